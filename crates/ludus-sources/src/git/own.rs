//! The commits of whoever is working in a repository.

use ludus_rules::Time;

use super::Repository;
use crate::{Doing, Result};

/// Enough for months of a busy project, and still quick.
const SEARCHED: usize = 5000;

impl Repository {
    /// The hashes and dates of the latest commits by git's configured author, the newest first.
    pub fn own_commits(&self, most: usize) -> Result<Vec<(String, Time)>> {
        let local = self.local();
        let address = local
            .config_snapshot()
            .string("user.email")
            .map(|address| address.to_ascii_lowercase());
        let Some((address, head)) = address.zip(super::refs::head(&local)?) else {
            return Ok(Vec::new());
        };
        let own = |commit: gix::Commit| {
            let author = commit.author().ok()?;
            let is_own =
                author.email.eq_ignore_ascii_case(&address) && commit.parent_ids().count() < 2;
            is_own.then(|| (commit.id.to_string(), Time(author.seconds())))
        };
        let walk = local.rev_walk([head]).all().doing("list the commits")?;
        let mut commits: Vec<_> = walk
            .take(SEARCHED)
            .map_while(|info| info.ok()?.object().ok())
            .filter_map(own)
            .collect();
        commits.sort_by_key(|(_, at)| std::cmp::Reverse(*at));
        commits.truncate(most);
        Ok(commits)
    }
}
