//! The site and the HTTP API. Holds no rules and no SQL. Internal to the `ludus` binary, with no
//! stable Rust API.

mod api;
mod badge;
mod clients;
mod fields;
mod github;
mod metrics;
mod problem;
mod report;
mod request;
mod server;
mod site;
mod tiles;
mod workers;

pub use api::{API_PREFIX, openapi, signature_headers};
pub use badge::companion_badge;
pub use clients::Proxies;
pub use problem::Problem;
pub use report::{similarity_report, simulation_report, transparency_report};
pub use server::{serve, work};
pub use workers::Duties;
