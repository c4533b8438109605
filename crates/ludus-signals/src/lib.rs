//! Measurements on changes, ballots and forums, as pure functions. Internal to the `ludus` binary, with no stable
//! Rust API.

pub mod circles;
pub mod copying;
pub mod formats;
pub mod forum;
pub mod jurors;
pub mod lexer;
pub mod namesakes;
pub mod prose;
pub mod review;
pub mod sentences;
pub mod statistics;
pub mod work;
