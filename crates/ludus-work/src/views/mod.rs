//! The questions that maintainers ask of the work: who is active, who knows what, and whom to thank.
//!
//! The answers name people who never joined, so they are the operator's until the operator publishes one.

mod areas;
mod credits;
mod files;
mod markdown;
mod publishing;
mod releases;
mod standings;

pub use areas::{Area, AreaHolder, ListAreas};
pub use credits::{Credited, Credits, ShowCredits};
pub use publishing::PublishView;
pub use standings::{Standings, StandingsRow};
