//! What can go wrong in the database.

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot open the database: {0}")]
    Open(String),
    #[error("this database is at version {found}, and this Ludus knows only up to {known}")]
    TooNew { found: i64, known: i64 },
    /// A migration was applied with another text than this Ludus has, so the tables may not be what it expects.
    #[error("migration {version} of this database differs from the one in this Ludus")]
    OtherMigration { version: i64 },
    /// The upgrade was rolled back as a whole.
    #[error("the database could not be upgraded from version {from}: {cause}")]
    NotUpgraded { from: i64, cause: String },
    /// Another process has upgraded the database since this one opened it.
    #[error(
        "the database is now at version {found}, so this Ludus, which has version {known}, has stopped writing"
    )]
    Superseded { found: i64, known: i64 },
    /// The connection was lost. A command may or may not have been committed.
    #[error("the database cannot be reached: {0}")]
    Unreachable(String),
    /// Another transaction got there first. Running this one again can succeed.
    #[error("the database is busy: {0}")]
    Contended(String),
    #[error("the database failed: {0}")]
    Failed(String),
}

impl StoreError {
    /// Whether the same request may succeed later, or at another node.
    pub fn is_passing(&self) -> bool {
        matches!(self, Self::Unreachable(_) | Self::Contended(_) | Self::Superseded { .. })
    }

    /// What the operator can do about it.
    pub fn hint(&self) -> Option<&'static str> {
        match self {
            Self::Open(_) => Some("Check --data and --database."),
            Self::TooNew { .. } => Some("Use a newer Ludus. The database was not changed."),
            Self::OtherMigration { .. } => Some(
                "Use the build of Ludus that made it, or restore a backup. The database was not changed.",
            ),
            Self::NotUpgraded { .. } => {
                Some("The database was not changed, and the Ludus that made it can still use it.")
            }
            Self::Superseded { .. } => Some("Replace this process with the newer Ludus."),
            Self::Unreachable(_) | Self::Contended(_) | Self::Failed(_) => None,
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, StoreError>;
