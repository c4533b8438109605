//! The vocabulary of Ludus and every rule in it, as pure functions: time and randomness are
//! arguments. Internal to the `ludus` binary, with no stable Rust API.

pub mod access;
pub mod activity;
pub mod appeal;
pub mod claims;
mod class;
pub mod collegia;
pub mod companion;
pub mod contests;
pub mod court;
mod entries;
mod fixed;
pub mod forge;
pub mod forum;
pub mod grants;
pub mod ids;
pub mod imports;
pub mod malice;
pub mod merits;
mod named;
pub mod offices;
pub mod panel;
pub mod people;
pub mod platforms;
pub mod policy;
pub mod quality;
mod refusal;
pub mod rewards;
mod roles;
pub mod stellar;
mod time;
pub mod wording;
pub mod work;

pub use fixed::{Amount, Fixed, Work};
pub use named::parse_name;
pub use refusal::{Refusal, RefusalKind};
pub use time::{Duration, Time};
