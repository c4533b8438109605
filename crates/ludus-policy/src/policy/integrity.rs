//! Whether a binary's reward constants are those of the version that it says it is.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{constants, load::DEFAULT_SOURCE};

/// Each version with its digest. Changing a constant takes a new version and a new row, or honest
/// clients would be accused. A row is never edited once it is released.
const VERSIONS: [(&str, &str); 2] = [
    ("0.1.0", "eabae3326a9226babbaa8cddb82c77771342bc8e63ef4c8435a3147b3f161183"),
    ("0.2.0", "7c19d6fc21fe2494eaa30612fbeb5f24d432d275d42248cb45dfec00ad708830"),
];

/// What a binary says of itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Client {
    pub version: String,
    /// SHA-256 of its reward constants.
    pub digest: String,
}

impl Client {
    /// From the constants as they are in memory now.
    pub fn this() -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            digest: constants::digest(std::hint::black_box(DEFAULT_SOURCE)),
        }
    }

    pub fn is_as_built(&self) -> bool {
        self.digest == env!("LUDUS_REWARD_CONSTANTS")
    }

    /// An unknown version accuses nobody.
    pub fn is_altered(&self) -> bool {
        VERSIONS.iter().any(|(version, digest)| self.version == *version && self.digest != *digest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn this_version_is_listed_with_its_digest() {
        let client = Client::this();
        assert_eq!(
            VERSIONS.last(),
            Some(&(&*client.version, &*client.digest)),
            "changed constants need a new version"
        );
        assert!(client.is_as_built());
    }

    #[test]
    fn only_reward_constants_move_the_digest() {
        let is_same = |from, to| {
            constants::digest(&DEFAULT_SOURCE.replace(from, to)) == Client::this().digest
        };
        assert!(
            is_same("\n", "\r\n")
                && is_same("Pay is", "Payment is")
                && is_same("jury_size: 5", "jury_size: 7")
        );
        assert!(!is_same("commit: 30", "commit: 90") && !is_same("master: 1.5", "master: 9.5"));
    }
}
