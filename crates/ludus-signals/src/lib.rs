//! Measurements on changes, as pure functions. Internal to the `ludus` binary, with no stable
//! Rust API.

pub mod copying;
pub mod lexer;
pub mod work;
