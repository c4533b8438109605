//! Places in a change that deserve a careful look. They are notes, and accuse nobody.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::named_enum;

named_enum! {
    /// Those that can do harm without a merge, or unseen, come first.
    pub enum RiskKind {
        InvisibleCharacters = "invisible_characters",
        InstallScript = "install_script",
        Permissions = "permissions",
        Secret = "secret",
        ProcessExecution = "process_execution",
        Deserialization = "deserialization",
        Ci = "ci",
        Binary = "binary",
        Network = "network",
        Dependency = "dependency",
        Unread = "unread",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct Risk {
    pub kind: RiskKind,
    pub path: String,
    /// In the new version of the file. None where the note is about the whole file.
    pub line: Option<u32>,
    /// What is there, as in "runs a program with `os.system`". It never repeats a secret.
    pub note: String,
}

impl Risk {
    pub fn in_words(&self) -> String {
        match self.line {
            Some(line) => format!("{}:{line} {}.", self.path, self.note),
            None => format!("{} {}.", self.path, self.note),
        }
    }
}
