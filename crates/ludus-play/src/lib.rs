//! Guilds, contests, companions and trade.

pub mod collegia;
pub mod companions;
pub mod contests;
pub mod trade;
