//! GitHub: its payloads of every era, and its REST API.

mod api;
mod credentials;
mod history;
pub mod oauth;
pub mod payloads;
pub mod pulls;

pub mod webhook;

pub use crate::connecting::{Pace, Secret};
pub use api::{Api, ApiError, Trouble, api_url, unless_forbidden};
pub use credentials::{App, Credentials};

/// Whether the JSON that begins with `head` may be GitHub's events or payloads.
pub fn is_among(head: &[u8]) -> bool {
    ["\"sender\"", "\"actor\"", "\"hook_id\"", "\"action\"", "\"repository\""]
        .iter()
        .any(|key| memchr::memmem::find(head, key.as_bytes()).is_some())
}
