//! Why an operation did not happen.

use ludus_rules::Refusal;
use ludus_sources::SourceError;
use ludus_sources::github::ApiError;
use ludus_store::StoreError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The request was wrong or not allowed.
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Store(#[from] StoreError),
    /// A fault on our side.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    pub fn code(&self) -> &'static str {
        match self {
            Self::Refused(refusal) => refusal.code,
            Self::Store(error) if error.is_passing() => "unavailable",
            Self::Store(_) => "database",
            Self::Internal(_) => "internal",
        }
    }

    pub fn hint(&self) -> Option<&str> {
        match self {
            Self::Refused(refusal) => refusal.hint.as_deref(),
            Self::Store(error) => error.hint(),
            Self::Internal(_) => None,
        }
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

impl From<SourceError> for Error {
    fn from(error: SourceError) -> Self {
        Self::Refused(Refusal {
            hint: error.hint,
            ..Refusal::invalid("unreadable_input", error.message)
        })
    }
}

impl From<ApiError> for Error {
    fn from(error: ApiError) -> Self {
        Self::Refused(error.into())
    }
}

pub type Result<T> = std::result::Result<T, Error>;
