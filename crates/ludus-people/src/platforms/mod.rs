//! The places where people have accounts: their kinds, what each kind can do, and the hosts of one kind.
//!
//! Code outside a platform's own folder asks what a [`Provider`] can do, and never which one it is.

mod features;
pub mod github;
mod hosts;
mod provider;
pub mod reddit;
pub mod sign_in;

pub use hosts::{Host, Platform, choose_host, host_in};
pub use provider::{PrivateAddress, Provider};
