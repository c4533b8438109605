//! What the REST API knows of one pull request or one account, beyond its listing.

use base64::prelude::*;
use ludus_rules::activity::{Content, FileChange, Opaque};
use ludus_rules::forge::CheckResult;
pub use ludus_rules::forge::{Diff, Profile, PullCommit};
use serde_json::Value;

use super::Api;
use super::api::{Result, unless_forbidden};
use super::payloads::{self, account, hash, time};
use crate::text::decode;

pub(super) fn file_change(file: &Value) -> Option<FileChange> {
    let name = file["filename"].as_str()?;
    let status = file["status"].as_str().unwrap_or_default();
    let opaque = |why| Content::Opaque {
        why,
        old_id: String::new(),
        new_id: file["sha"].as_str().unwrap_or_default().into(),
    };
    let hunks = |patch| {
        crate::patch::parse(&format!("--- a/file\n+++ b/file\n{patch}")).ok()?.into_iter().next()
    };
    let content = match file["patch"].as_str().and_then(hunks) {
        Some(parsed) => parsed.content,
        None if file["changes"].as_u64().is_some_and(|lines| lines > 0) => opaque(Opaque::TooLarge),
        None if status == "renamed" => Content::Hunks(Vec::new()),
        None => opaque(Opaque::Binary),
    };
    let old_path = (!matches!(status, "added" | "copied"))
        .then(|| file["previous_filename"].as_str().unwrap_or(name).to_owned());
    Some(FileChange {
        old_path,
        new_path: (status != "removed").then(|| name.to_owned()),
        declared: None,
        originals: Vec::new(),
        content,
    })
}

fn commit(commit: &Value) -> Option<PullCommit> {
    let author = &commit["commit"]["author"];
    let message = &commit["commit"]["message"];
    Some(PullCommit {
        reference: hash(&commit["sha"])?,
        authored: time(&author["date"]).unwrap_or_default(),
        title: payloads::line(message).unwrap_or_default(),
        message: message.as_str().unwrap_or_default().into(),
        name: payloads::line(&author["name"]).unwrap_or_default(),
        address: payloads::line(&author["email"]).unwrap_or_default(),
        account: account(&commit["author"]).map(|account| account.id),
    })
}

fn strings(list: &Value, field: &str) -> Vec<String> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(|item| item.as_str().or(item[field].as_str()))
        .map(str::to_owned)
        .collect()
}

/// As one part of a URL.
pub fn escaped(part: &str) -> String {
    form_urlencoded::byte_serialize(part.as_bytes()).collect::<String>().replace('+', "%20")
}

/// `repository` is `owner/name` throughout.
impl Api<'_> {
    /// `pull` is the whole pull request. None if GitHub will not list its files.
    pub fn diff(&self, repository: &str, pull: &Value) -> Result<Option<Diff>> {
        let Some(listed) =
            self.list(&format!("/repos/{repository}/pulls/{}/files", pull["number"]))?
        else {
            return Ok(None);
        };
        let files: Vec<_> = listed.iter().filter_map(file_change).collect();
        let has_patch = |file: &FileChange| {
            !matches!(file.content, Content::Opaque { why: Opaque::TooLarge, .. })
        };
        Ok(Some(Diff {
            complete: files.iter().all(has_patch)
                && pull["changed_files"].as_u64() <= Some(files.len() as u64),
            files,
        }))
    }

    /// At most the first 250.
    pub fn commits(&self, repository: &str, number: i64) -> Result<Vec<PullCommit>> {
        Ok(self
            .list(&format!("/repos/{repository}/pulls/{number}/commits"))?
            .iter()
            .flatten()
            .filter_map(commit)
            .collect())
    }

    pub fn commit(&self, repository: &str, reference: &str) -> Result<Option<PullCommit>> {
        Ok(unless_forbidden(
            self.find(&format!("/repos/{repository}/commits/{reference}?per_page=1")),
        )?
        .as_ref()
        .and_then(commit))
    }

    /// By branch protection or by a ruleset, as they are now.
    pub fn required_checks(&self, repository: &str, branch: &str) -> Result<Vec<String>> {
        let protected = self
            .find(&format!("/repos/{repository}/branches/{}", escaped(branch)))?
            .unwrap_or_default();
        // A private repository on a free plan has no rulesets, and says so with a 403.
        let rules = unless_forbidden(
            self.list(&format!("/repos/{repository}/rules/branches/{}", escaped(branch))),
        )?
        .unwrap_or_default();
        let lists = rules
            .iter()
            .map(|rule| &rule["parameters"]["required_status_checks"])
            .chain([&protected["protection"]["required_status_checks"]["contexts"]]);
        Ok(lists.flat_map(|list| strings(list, "context")).collect())
    }

    /// The latest of each check run and status.
    pub fn check_results(
        &self,
        repository: &str,
        commit: &str,
    ) -> Result<Vec<(String, CheckResult)>> {
        let mut results = Vec::new();
        for (listing, name, outcome) in
            [("check-runs", "name", "conclusion"), ("status", "context", "state")]
        {
            for check in self
                .list(&format!("/repos/{repository}/commits/{commit}/{listing}"))?
                .unwrap_or_default()
            {
                let result = match check[outcome].as_str() {
                    Some("success") => CheckResult::Passed,
                    Some("neutral" | "skipped") => CheckResult::Skipped,
                    Some("pending") | None => CheckResult::Running,
                    Some(_) => CheckResult::Failed,
                };
                results.extend(payloads::line(&check[name]).map(|name| (name, result)));
            }
        }
        Ok(results)
    }

    pub fn can_push(&self, repository: &str, login: &str) -> Result<bool> {
        let access = self
            .find(&format!("/repos/{repository}/collaborators/{}/permission", escaped(login)))?
            .unwrap_or_default();
        Ok(matches!(access["permission"].as_str(), Some("admin" | "write")))
    }

    /// None if there is no such file.
    pub fn file(&self, repository: &str, path: &str, revision: &str) -> Result<Option<String>> {
        let path: Vec<_> = path.split('/').map(escaped).collect();
        let file = self
            .find(&format!(
                "/repos/{repository}/contents/{}?ref={}",
                path.join("/"),
                escaped(revision)
            ))?
            .unwrap_or_default();
        let bytes = file["content"]
            .as_str()
            .and_then(|content| BASE64_STANDARD.decode(content.replace('\n', "")).ok());
        Ok(bytes.map(|bytes| decode(&bytes).into_owned()))
    }

    /// By id, since the login may be someone else's by now. None for a deleted account.
    pub fn profile(&self, id: i64, login: &str) -> Result<Option<Profile>> {
        let by_login = || {
            if payloads::is_name(login) { self.find(&format!("/users/{login}")) } else { Ok(None) }
        };
        let user = unless_forbidden(self.find(&format!("/user/{id}")))?
            .map_or_else(by_login, |user| Ok(Some(user)))?;
        user.filter(|user| user["id"] == id).map_or(Ok(None), |user| self.profile_of(&user))
    }

    pub fn profile_of(&self, user: &Value) -> Result<Option<Profile>> {
        let Some(account) = account(user) else { return Ok(None) };
        let noticed = match user["followers"].as_u64() {
            Some(0) if user["public_repos"] == 0 || account.bot => Some(false),
            Some(0) => {
                let repositories =
                    unless_forbidden(self.list(&format!("/users/{}/repos", account.login)))?;
                repositories.map(|all| {
                    all.iter().any(|repository| repository["stargazers_count"].as_u64() > Some(0))
                })
            }
            followers => followers.map(|_| true),
        };
        Ok(Some(Profile { account, opened: time(&user["created_at"]), noticed }))
    }

    /// Those for signing in, and those for signing.
    pub fn published_keys(&self, login: &str) -> Result<Vec<String>> {
        let lists = [
            self.list(&format!("/users/{login}/keys"))?,
            self.list(&format!("/users/{login}/ssh_signing_keys"))?,
        ];
        Ok(strings(&lists.into_iter().flatten().flatten().collect(), "key"))
    }
}
