//! The use cases of Ludus, one module for each, and its background jobs. Internal to the `ludus`
//! binary, with no stable Rust API.

pub mod access;
pub mod backup;
pub mod check;
pub mod claims;
pub mod collegia;
pub mod community;
pub mod companions;
pub mod contests;
pub mod court;
pub mod demo;
pub mod doctor;
mod engine;
mod environment;
mod error;
pub mod forum;
pub mod github;
pub mod import;
pub mod inbox;
mod jobs;
pub mod jurors;
mod leases;
pub mod ledger;
pub mod malice;
pub mod offices;
pub mod people;
mod pipeline;
pub mod policy;
pub mod rewards;
pub mod similar;
pub mod simulation;
pub mod stellar;
pub mod trade;

pub use engine::Engine;
pub use environment::{Clock, Entropy, Environment};
pub use error::Error;
pub use ludus_sources::http::client as http_client;
pub use ludus_sources::text::decode as decode_text;
pub use ludus_store::Location;
pub use pipeline::{
    Credential, Done, Effect, Operation, OperationVisitor, Page, Paging, Spec, each_operation,
};

pub type Result<T> = std::result::Result<T, Error>;
