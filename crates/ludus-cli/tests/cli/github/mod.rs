//! Everything that talks to GitHub, against a fake of it over HTTP.

mod action;
mod channels;
mod description;
mod fake;
mod files;
mod hosts;
mod identity;
mod objects;
mod queue;
mod routes;
mod scene;
mod sync;
mod upgrade;
mod webhooks;
mod workflows;
