//! Ludus as one whole: the list of all operations, the wiring between the crates below, and the few use cases that
//! reach into all of them. The command line and the site import everything from here.

pub mod access;
pub mod backup;
mod catalog;
pub mod check;
pub mod community;
pub mod demo;
pub mod doctor;
mod engine;
pub mod forum;
pub mod github;
pub mod import;
pub mod jurors;
pub mod ledger;
pub mod malice;
pub mod offices;
pub mod people;
pub mod policy;
pub mod queue;
mod reactions;
pub mod rewards;
mod reweighing;
mod tasks;

pub use catalog::{OperationVisitor, each_operation};
pub use engine::Engine;
pub use ludus_claims::claims;
pub use ludus_court::{court, simulation, stellar};
pub use ludus_kernel::{
    Clock, Credential, Done, Effect, Entropy, Environment, Error, Operation, Page, Paging, Result,
    Spec, inbox,
};
pub use ludus_moderation as moderation;
pub use ludus_play::{collegia, companions, contests, trade};
pub use ludus_sources::connecting::{Pace, Secret};
pub use ludus_sources::http::client as http_client;
pub use ludus_sources::text::decode as decode_text;
pub use ludus_store::Location;
pub use ludus_work::similar;
