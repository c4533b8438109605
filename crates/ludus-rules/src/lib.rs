//! Every rule of Ludus, as pure functions: time and randomness are
//! arguments. Internal to the `ludus` binary, with no stable Rust API.

pub mod activity;
pub mod appeal;
pub mod claims;
mod class;
pub mod collegia;
pub mod companion;
pub mod contests;
pub mod court;
#[cfg(test)]
mod examples;
pub mod forge;
pub mod forum;
pub mod malice;
pub mod merits;
pub mod offices;
pub mod panel;
pub mod quality;
pub mod queue;
pub mod reports;
pub mod rewards;
pub mod stellar;
pub mod work;

pub use ludus_people::{access, imports, people, platforms};
pub use ludus_policy::{
    Amount, Duration, Fixed, Refusal, RefusalKind, Time, Work, grants, ids, named_enum, parse_name,
    policy, wording,
};
use ludus_policy::{entries, roles, theme};
