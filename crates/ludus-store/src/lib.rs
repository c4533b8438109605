//! Migrations and SQL, written once for SQLite and PostgreSQL. Makes no decisions. Internal to
//! the `ludus` binary, with no stable Rust API.

#[macro_use]
mod database;

pub mod access;
pub mod act_reviews;
pub mod activity;
pub mod acts;
pub mod builds;
pub mod circles;
pub mod citations;
pub mod claims;
mod collegia;
pub mod companions;
pub mod contests;
pub mod court;
pub mod credit;
pub mod deliveries;
pub mod domains;
pub mod draws;
pub mod endorsements;
mod erasure;
mod export;
pub mod findings;
pub mod forge;
pub mod forum;
mod grants;
pub mod instance;
pub mod jobs;
pub mod jurors;
pub mod keys;
pub mod labels;
pub mod ledger;
pub mod listings;
pub mod malice;
pub mod narratives;
pub mod notifications;
pub mod people;
pub mod permissions;
pub mod queue;
pub mod reports;
pub mod reputation;
pub mod rewards;
mod reweighing;
mod scratch;
pub mod stellar;
mod strikes;
pub mod syncing;
mod texts;
mod trade;
pub mod writings;

pub use database::{Backup, Blob, Database, Location, StoreError, Tx};
pub use erasure::ErasedAccounts;
pub use scratch::ScratchDatabase;

use database::Result;
