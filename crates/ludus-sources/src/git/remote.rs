//! Clones a URL with the user's own `git`, which knows their credentials, proxies and SSH set-up.

use std::process::{Command, Stdio};

use crate::{Doing, Result, SourceError};

pub(super) fn is_url(text: &str) -> bool {
    let has_scheme = ["https://", "http://", "ssh://", "git://", "file://"]
        .iter()
        .any(|scheme| text.starts_with(scheme));
    has_scheme
        || text.split_once(':').is_some_and(|(host, _)| host.contains('@') && !host.contains('/'))
}

pub(super) fn without_credentials(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let authority = rest.split('/').next().unwrap_or(rest);
    format!("{scheme}://{}", &rest[authority.rfind('@').map_or(0, |at| at + 1)..])
}

/// Into a new folder inside `parent`.
pub(super) fn clone(url: &str, parent: &std::path::Path) -> Result<tempfile::TempDir> {
    let shown = without_credentials(url);
    let folder = tempfile::Builder::new()
        .prefix("ludus-clone-")
        .tempdir_in(parent)
        .doing("make a temporary folder")?;
    let output = Command::new("git")
        .args(["clone", "--quiet", "--bare", "--single-branch", "--", url])
        .arg(folder.path())
        .stdin(Stdio::null())
        .output()
        .doing(&format!("run git to clone {shown}"))
        .map_err(|error| error.hint("Install git, or give the path of a clone."))?;
    if !output.status.success() {
        return Err(failure("clone", url, &output.stderr));
    }
    Ok(folder)
}

/// From what git printed, without any password.
pub(super) fn failure(verb: &str, url: &str, printed: &[u8]) -> SourceError {
    let shown = without_credentials(url);
    let reason = String::from_utf8_lossy(printed).replace(url, &shown);
    let reason = reason.lines().next().unwrap_or("git failed").trim_start_matches("fatal: ");
    SourceError::new(format!("cannot {verb} {shown}: {reason}"))
        .hint("Check that `git clone` works for it.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_is_not_kept() {
        assert_eq!(
            without_credentials("https://me:s3cret@example.org/a@b.git"),
            "https://example.org/a@b.git"
        );
        assert!(is_url("git@example.org:team/tool.git") && !is_url("./a@b:c"));
    }
}
