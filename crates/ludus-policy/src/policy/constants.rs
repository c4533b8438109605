//! The digest of the reward constants. The build script includes this file too.

use sha2::{Digest, Sha256};

const SECTIONS: [&str; 4] = ["work:", "rewards:", "quality:", "tiers:"];

/// Comments, spacing and line endings do not count, so every checkout of one version agrees.
pub(crate) fn digest(default_policy: &str) -> String {
    let mut hasher = Sha256::new();
    let mut inside = false;
    for line in default_policy
        .lines()
        .filter_map(|line| line.split('#').next())
        .filter(|line| !line.trim().is_empty())
    {
        inside = if line.starts_with(' ') { inside } else { SECTIONS.contains(&line.trim()) };
        if inside {
            hasher.update(format!("{}\n", line.replace(char::is_whitespace, "")));
        }
    }
    hex::encode(hasher.finalize())
}
