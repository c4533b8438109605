//! The commands and options that are GitHub's.

pub(crate) mod action;
pub(crate) mod login;
pub(crate) mod settings;
pub(crate) mod sync;
