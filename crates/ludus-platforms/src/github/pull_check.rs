//! `ludus check` on a pull request, read through the API alone, so that none of its code is ever run.

use std::path::Path;

use ludus_kernel::{Kernel, Result, policy};
use ludus_rules::Refusal;
use ludus_rules::forge::Diff;
use ludus_rules::policy::{Policy, Queue};
use ludus_sources::github::pulls::escaped;
use ludus_sources::github::{Api, payloads};
use ludus_sources::vouched;
use ludus_work::check::{Change, Check, CheckRequest};
use serde_json::Value;

use super::neighbours;

/// A chain of pull requests that is longer than this is taken for a circle.
const DEEPEST_STACK: usize = 20;

pub struct Judged {
    pub pull: Value,
    pub head: String,
    pub check: Check,
    /// GitHub showed all of the diff.
    pub complete: bool,
}

/// How a pull request is to be checked.
#[derive(Default)]
pub struct PullCheck<'a> {
    /// `owner/name`
    pub repository: &'a str,
    pub number: i64,
    /// Without one, duplicates and reviewers are asked of GitHub.
    pub community: Option<&'a Kernel>,
    /// It tells the project's habits.
    pub checkout: Option<&'a Path>,
    /// It is read from the project's own branch, as `VOUCHED.td` is, so that no contributor can change what they are
    /// judged by.
    pub policy_file: Option<&'a str>,
    /// The branch under its stack, if an event has named that.
    pub stack_base: Option<&'a str>,
}

/// The same as [`PullCheck::run`].
pub fn check_pull(
    api: &Api,
    repository: &str,
    number: i64,
    community: Option<&Kernel>,
    checkout: Option<&Path>,
    policy_file: Option<&str>,
) -> Result<Judged> {
    PullCheck { repository, number, community, checkout, policy_file, stack_base: None }.run(api)
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().to_owned()
}

impl PullCheck<'_> {
    pub fn run(&self, api: &Api) -> Result<Judged> {
        let Self { repository, number, .. } = *self;
        let pull = api.get(&format!("/repos/{repository}/pulls/{number}"))?;
        let branch = self.projects_branch(api, &pull)?;
        let from_base = |path: &str| api.file(repository, path, &branch);
        let diff = api
            .diff(repository, &pull)?
            .ok_or_else(|| Refusal::invalid("github_refused", "GitHub does not list its files"))?;
        let commits = api.commits(repository, number)?;
        let read_policy = |path| {
            let missing = || Refusal::not_found(format!("`{path}` on the base branch"));
            policy::check(&from_base(path)?.ok_or_else(missing)?)
        };
        let policy = self.policy_file.map(read_policy).transpose()?.map(|file| file.policy);
        let queue = policy.as_ref().map_or_else(|| Policy::default().queue, |it| it.queue.clone());
        let login =
            payloads::account(&pull["user"]).map(|author| format!("github:{}", author.login));
        let description = format!("{}\n\n{}", text(&pull["title"]), text(&pull["body"]));
        let messages = commits.iter().map(|commit| commit.message.clone());
        let request = CheckRequest {
            policy,
            corpora: Vec::new(),
            authors: login.into_iter().collect(),
            vouched: vouched::PATHS
                .iter()
                .find_map(|path| from_base(path).transpose())
                .transpose()?,
            change: Change::Files {
                files: diff.files.clone(),
                messages: [description].into_iter().chain(messages).collect(),
                addresses: commits.into_iter().map(|commit| commit.address).collect(),
                repository: self.checkout.map(Path::to_owned),
            },
        };
        let mut check = request.run(self.community)?;
        if !diff.complete {
            check
                .reasons
                .push("GitHub does not show all of this diff, so only a part was judged.".into());
        }
        // The verdict stands without these, and the summary says what was not compared.
        if self.community.is_none()
            && self.look_around(api, &queue, &pull, &diff, &mut check).is_err()
        {
            check
                .reasons
                .push("GitHub did not show all that duplicates and reviewers are found by.".into());
        }
        Ok(Judged { head: text(&pull["head"]["sha"]), pull, check, complete: diff.complete })
    }

    fn look_around(
        &self,
        api: &Api,
        policy: &Queue,
        pull: &Value,
        diff: &Diff,
        check: &mut Check,
    ) -> Result<()> {
        let found = &mut check.neighbourhood;
        neighbours::find_duplicates(api, policy, self.repository, pull, &diff.files, found)?;
        let reviewers =
            neighbours::find_reviewers(api, policy, self.repository, pull, &check.paths)?;
        found.set_reviewers(reviewers.into_iter());
        Ok(())
    }

    /// The branch that the pull request is finally for. In a stack, its own base is a contributor's branch.
    fn projects_branch(&self, api: &Api, pull: &Value) -> Result<String> {
        if let Some(base) = pull["stack"]["base"]["ref"].as_str().or(self.stack_base) {
            return Ok(base.to_owned());
        }
        // A pull request is opened before it joins a stack, and many stacks are made by hand.
        let home = &pull["base"]["repo"];
        let owner = self.repository.split('/').next().unwrap_or_default();
        let mut branch = text(&pull["base"]["ref"]);
        for _ in 0..DEEPEST_STACK {
            if home["default_branch"] == branch {
                return Ok(branch);
            }
            let head = escaped(&format!("{owner}:{branch}"));
            let offers = api
                .first(&format!("/repos/{}/pulls?state=open&head={head}", self.repository), 100)?;
            let offers_it = |other: &&Value| {
                other["head"]["ref"] == branch && other["head"]["repo"]["id"] == home["id"]
            };
            let Some(below) = offers.iter().find(offers_it) else { return Ok(branch) };
            branch = text(&below["base"]["ref"]);
        }
        Ok(text(&home["default_branch"]))
    }
}

pub fn own_comment(
    api: &Api,
    listing: &str,
    is_own: impl Fn(&Value) -> bool,
) -> Result<Option<Value>> {
    Ok(api.list(listing)?.into_iter().flatten().find(is_own))
}
