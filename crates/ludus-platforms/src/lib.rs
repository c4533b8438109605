//! Keeping in step with the forges and forums on which a community lives.

pub mod connectors;
pub mod forge;
pub mod github;
pub mod reddit;
