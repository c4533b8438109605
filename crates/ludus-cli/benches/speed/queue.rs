//! The review queue, without a cache and with one that lacks a single pull request.

use std::path::Path;

use super::{Result, command, measure, race};

pub(super) fn against_git(repository: &str, scratch: &Path) -> Result<()> {
    // Its refs are changed, so it works on a clone that shares the objects.
    let clone = scratch.join("clone.git").display().to_string();
    measure(&mut command(
        "git",
        &["clone", "--quiet", "--mirror", "--shared", repository, &clone],
    ))?;
    let git = |arguments: &[&str]| command("git", &[&["-C", &clone], arguments].concat());
    let log = || {
        measure(&mut git(&["log", "-p", "--no-merges", "--glob=refs/pull/*/head", "--not", "HEAD"]))
    };
    let cache = scratch.join("cache");
    let queue = || {
        let mut queue = command(env!("CARGO_BIN_EXE_ludus"), &["queue", &clone, "--json"]);
        measure(
            queue.env_clear().env("LUDUS_DATA", scratch.join("none")).env("LUDUS_CACHE", &cache),
        )
    };
    let first_time = || {
        if cache.exists() {
            std::fs::remove_dir_all(&cache)?;
        }
        queue()
    };
    race(3, [("the first queue", &first_time), ("git log -p", &log)])?;

    let number = std::cell::Cell::new(1_000_000);
    let with_one_new = || {
        number.set(number.get() + 1);
        let title = format!("Undo the last commit, {}", number.get());
        let who = ["-c", "user.name=Example", "-c", "user.email=example@example.org"];
        let commit =
            git(&[&who[..], &["commit-tree", "HEAD~^{tree}", "-p", "HEAD", "-m", &title]].concat())
                .output()?;
        let name = format!("refs/pull/{}/head", number.get());
        measure(&mut git(&["update-ref", &name, String::from_utf8(commit.stdout)?.trim()]))?;
        queue()
    };
    race(3, [("with one new", &with_one_new), ("git log -p", &log)])
}
