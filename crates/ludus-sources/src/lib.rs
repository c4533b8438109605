//! Outside formats in, activities and changes out. Knows no database. Internal to the `ludus`
//! binary, with no stable Rust API.

pub mod archive;
pub mod cache;
pub mod connecting;
pub mod folder;
pub mod forum;
pub mod git;
pub mod github;
pub mod http;
pub mod input;
pub mod model;
pub mod pairs;
pub mod patch;
pub mod records;
pub mod text;
pub mod vouched;

/// Why a source could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct SourceError {
    pub message: String,
    pub hint: Option<String>,
}

impl SourceError {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

type Result<T> = std::result::Result<T, SourceError>;

/// Says what was being done, followed by the root cause.
trait Doing<T> {
    fn doing(self, what: &str) -> Result<T>;
}

impl<T, E: std::error::Error> Doing<T> for std::result::Result<T, E> {
    fn doing(self, what: &str) -> Result<T> {
        self.map_err(|error| {
            let causes = std::iter::successors(error.source(), |cause| cause.source());
            let cause = causes.last().map_or_else(|| error.to_string(), ToString::to_string);
            SourceError::new(format!("cannot {what}: {cause}"))
        })
    }
}
