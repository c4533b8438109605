//! Asks the user's own `git` about the working copy that they are in.

use std::process::{Command, Stdio};

use crate::failure::{Failure, Result};

/// Returns what git prints.
pub(crate) fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).stdin(Stdio::null()).output();
    let output =
        output.map_err(|error| Failure::new("no_git", format!("cannot run git: {error}")))?;
    if !output.status.success() {
        let errors = String::from_utf8_lossy(&output.stderr);
        let reason = errors.lines().next().unwrap_or("git failed").trim_start_matches("fatal: ");
        return Err(
            Failure::new("git", reason).hint("Run this in a working copy that has a commit.")
        );
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
}
