//! Claims: statements that members post, discuss, edit and put on trial.

pub mod claims;
