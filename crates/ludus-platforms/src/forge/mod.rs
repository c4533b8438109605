//! What all forges share. A forge's own folder turns its replies into sightings, and hands them to this one.
//!
//! Every channel ends in `intake`, which merges facts. What they pay is then a function of all that is known, so neither
//! the order nor the number of reports can matter.

pub(crate) mod accounts;
mod changes;
pub(crate) mod deliveries;
pub(crate) mod fetched;
pub(crate) mod intake;
mod paying;
mod pulls;
mod reviews;
mod settling;
pub(crate) mod sign_in;
pub(crate) mod targets;

pub use accounts::numbered;
pub use changes::{note_commit_change, note_person_change};
pub use intake::observe_batch;
pub use settling::settle_forge_work;
pub use targets::describe_syncing;
