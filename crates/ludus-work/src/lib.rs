//! What a change is worth, and whether it is honest: git imports, rewards, and the search for copying and farming.

pub mod attribution;
pub mod check;
pub mod commits;
pub mod diffs;
pub mod links;
pub mod malice;
pub mod queue;
pub mod rewards;
pub mod similar;
pub mod views;
