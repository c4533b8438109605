//! Small samples of what has happened in a repository or to an account, each in one request.

use ludus_rules::Time;
use ludus_rules::activity::FileChange;
use ludus_rules::forge::Account;
use ludus_rules::queue::PublicPull;
use serde_json::Value;

use super::Api;
use super::api::{ApiError, Result, Trouble};
use super::payloads::{account, is_name, time};
use super::pulls::{escaped, file_change};

const ONE_PAGE: usize = 100;

impl Api<'_> {
    /// The first `most` items of a listing. None are given for one that GitHub refuses to make.
    pub fn first(&self, path: &str, most: usize) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        let listed = self.pages(path, None, |page| {
            items.extend(page);
            Ok::<_, ApiError>(items.len() < most)
        });
        items.truncate(most);
        match listed {
            Err(error) if error.trouble != Trouble::Refused => Err(error),
            _ => Ok(items),
        }
    }

    pub fn first_files(&self, repository: &str, number: &Value) -> Result<Vec<FileChange>> {
        let files = self.first(&format!("/repos/{repository}/pulls/{number}/files"), ONE_PAGE)?;
        Ok(files.iter().filter_map(file_change).collect())
    }

    /// Who wrote each of the latest commits to `path` on the default branch, and when.
    pub fn committers_of(
        &self,
        repository: &str,
        path: &str,
        since: Time,
    ) -> Result<Vec<(Account, Time)>> {
        let query = format!("path={}&since={}", escaped(path), escaped(&since.to_string()));
        let commits = self.first(&format!("/repos/{repository}/commits?{query}"), ONE_PAGE)?;
        let signed = |commit: &Value| {
            Some((account(&commit["author"])?, time(&commit["commit"]["author"]["date"])?))
        };
        Ok(commits.iter().filter_map(signed).collect())
    }

    /// The account's latest. Its own repositories are left out, since there it could merge anything.
    pub fn public_pulls(&self, login: &str) -> Result<Vec<PublicPull>> {
        if !is_name(login) {
            return Ok(Vec::new());
        }
        let search =
            format!("/search/issues?q=author:{login}+type:pr+is:public+-user:{login}&sort=created");
        let pull = |item: &Value| {
            Some(PublicPull {
                repository: item["repository_url"].as_str()?.split_once("/repos/")?.1.to_owned(),
                opened: time(&item["created_at"])?,
                merged: time(&item["pull_request"]["merged_at"]),
            })
        };
        Ok(self.first(&search, ONE_PAGE)?.iter().filter_map(pull).collect())
    }
}
