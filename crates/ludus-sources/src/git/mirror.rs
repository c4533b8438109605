//! Keeps a copy of a remote repository with its pull requests, so that a later look has only the news to fetch.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Repository, remote};
use crate::{Doing, Result, SourceError, cache};

/// A page that is reloaded does not ask the remote each time.
const FRESH_FOR: Duration = Duration::from_secs(120);
const REFS: [&str; 3] = [
    "+refs/heads/*:refs/heads/*",
    "+refs/pull/*:refs/pull/*",
    "+refs/merge-requests/*:refs/merge-requests/*",
];

impl Repository {
    /// Like [`Self::open`], but a URL comes with its pull requests. If the remote cannot be reached and an earlier copy
    /// is there, that is used, and the text says why.
    pub fn open_with_pulls(source: &str) -> Result<(Self, Option<String>)> {
        if !remote::is_url(source) || Path::new(source).exists() {
            return Ok((Self::open(Path::new(source))?, None));
        }
        let location = remote::without_credentials(source);
        let folder = cache::folder_for(&location).ok_or_else(|| {
            SourceError::new(format!("there is no folder to keep a copy of {location} in"))
                .hint("Set LUDUS_CACHE to one, or give the path of a clone.")
        })?;
        let copy = folder.join("copy.git");
        let stamp = folder.join("fetched");
        let age = stamp.metadata().and_then(|stamp| stamp.modified()).ok();
        let age = age.and_then(|at| at.elapsed().ok()).filter(|_| copy.exists());
        let mut warning = None;
        if age.is_none_or(|age| age > FRESH_FOR) {
            match fetch(source, &folder, &copy) {
                Ok(()) => std::fs::write(&stamp, "").doing("write to the cache folder")?,
                Err(error) if age.is_some() => warning = Some(error.message),
                Err(error) => return Err(error),
            }
        }
        let repository = gix::open(&copy).doing("open the copy")?;
        Ok((Self::new(repository, location, None), warning))
    }
}

fn fetch(url: &str, folder: &Path, copy: &Path) -> Result<()> {
    if !copy.exists() {
        std::fs::create_dir_all(folder).doing("make the cache folder")?;
        let clone = remote::clone(url, folder)?;
        // Its settings would keep a password that the URL has in it.
        git(clone.path(), &["remote", "remove", "origin"], url)?;
        std::fs::rename(clone.path(), copy).doing("keep the copy")?;
    }
    let fetch = ["fetch", "--quiet", "--prune", "--no-tags", "--no-write-fetch-head", "--", url];
    git(copy, &[&fetch[..], &REFS].concat(), url)
}

fn git(repository: &Path, arguments: &[&str], url: &str) -> Result<()> {
    let output = Command::new("git")
        .arg("--git-dir")
        .arg(repository)
        .args(arguments)
        .stdin(Stdio::null())
        .output()
        .doing("run git")?;
    if output.status.success() {
        Ok(())
    } else {
        Err(remote::failure("fetch", url, &output.stderr))
    }
}
