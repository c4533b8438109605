//! A table-driven lexer that tells code, strings, comments and documentation apart, a line at a
//! time. It needs no grammar, so it is fast and can start in the middle of a file.

mod detection;
mod languages;
mod markup;
mod scanner;
mod syntax;
mod tokens;
mod words;

pub use scanner::Scanner;
pub(crate) use syntax::Role;
pub use syntax::{Language, Region};
pub(crate) use tokens::{code_tokens, is_name_byte};
pub(crate) use words::{WHOLE_WORD, words};
