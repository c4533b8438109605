//! Why an operation did not happen.

use ludus_rules::{Refusal, RefusalKind};
use ludus_sources::SourceError;
use ludus_sources::github::{ApiError, Trouble};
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
    fn from(ApiError { trouble, message }: ApiError) -> Self {
        let (code, hint) = match trouble {
            Trouble::Unauthorized => (
                "github_unauthorized",
                "The token or the App's key is wrong, expired or revoked. What was read is kept.",
            ),
            Trouble::Refused | Trouble::Forbidden => {
                ("github_refused", "Check the name, and that the token may see it.")
            }
            Trouble::Unavailable => {
                ("github_unavailable", "Try again later. What was read is kept.")
            }
            Trouble::Interrupted => {
                ("github_interrupted", "Try again later. What was read is kept.")
            }
        };
        Refusal::new(RefusalKind::Upstream, code, message).hint(hint).into()
    }
}

pub type Result<T> = std::result::Result<T, Error>;
