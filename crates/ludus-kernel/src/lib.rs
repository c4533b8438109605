//! The write path and the mechanisms that features share: people, access, grants, entries, the ledger,
//! notices and jobs. It knows no feature, and reaches those above it only by announcing an [`Event`].

pub mod access;
pub mod appeals;
mod authorization;
mod cedar;
pub mod community;
mod credential;
pub mod deadlines;
pub mod domains;
pub mod entries;
mod environment;
mod error;
mod events;
pub mod flags;
pub mod grants;
pub mod imports;
pub mod inbox;
pub mod jobs;
mod leases;
pub mod ledger;
pub mod notices;
mod operation;
pub mod panels;
pub mod people;
mod pipeline;
pub mod policy;
pub mod powers;
mod spec;
mod transaction;

pub use authorization::{Resource, action_names};
pub use credential::Credential;
pub use environment::{Clock, Entropy, Environment};
pub use error::{Error, Result};
pub use events::Event;
pub use operation::{Admitted, Done, Glance, Operation, Page, Paging};
pub use pipeline::limit_rate;
pub use spec::{Effect, Spec};
pub use transaction::{Actor, Audience, Circle, Context, Kernel, Record, Wiring};
