//! GitHub: its payloads of every era, files of them, and its REST API.

mod api;
mod credentials;
pub mod oauth;
pub mod payloads;
pub mod pulls;
mod records;
pub mod webhook;

pub use api::{Api, ApiError, Pace, Trouble, api_url, unless_forbidden};
pub use credentials::{App, Credentials, Secret};
pub use records::{Record, Records, is_record_file};
