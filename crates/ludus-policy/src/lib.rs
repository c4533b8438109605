//! The policy, and the vocabulary that it and the rules are written in: times, amounts, grants, roles and refusals.
//! Other crates take these from `ludus-rules`. Internal to the `ludus` binary, with no stable Rust API.

pub mod entries;
mod fixed;
pub mod grants;
pub mod ids;
mod named;
pub mod policy;
mod refusal;
pub mod roles;
pub mod theme;
mod time;
pub mod wording;

pub use fixed::{Amount, Fixed, Work};
pub use named::parse_name;
pub use refusal::{Refusal, RefusalKind};
pub use time::{Duration, Time};
