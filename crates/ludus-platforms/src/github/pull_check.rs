//! `ludus check` on a pull request, read through the API alone, so that none of its code is ever run.

use std::path::Path;

use ludus_kernel::{Kernel, Result, policy};
use ludus_rules::Refusal;
use ludus_sources::github::{Api, payloads};
use ludus_sources::vouched;
use ludus_work::check::{Change, Check, CheckRequest};
use serde_json::Value;

pub struct Judged {
    pub pull: Value,
    pub head: String,
    pub check: Check,
    /// GitHub showed all of the diff.
    pub complete: bool,
}

/// `checkout` tells the project's habits. `policy_file` is read from the base branch, as `VOUCHED.td` is,
/// so that a pull request cannot change what it is judged by.
pub fn check_pull(
    api: &Api,
    repository: &str,
    number: i64,
    community: Option<&Kernel>,
    checkout: Option<&Path>,
    policy_file: Option<&str>,
) -> Result<Judged> {
    let pull = api.get(&format!("/repos/{repository}/pulls/{number}"))?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let from_base = |path: &str| api.file(repository, path, &text(&pull["base"]["ref"]));
    let diff = api
        .diff(repository, &pull)?
        .ok_or_else(|| Refusal::invalid("github_refused", "GitHub does not list its files"))?;
    let commits = api.commits(repository, number)?;
    let read_policy = |path| {
        policy::check(
            &from_base(path)?
                .ok_or_else(|| Refusal::not_found(format!("`{path}` on the base branch")))?,
        )
    };
    let login = payloads::account(&pull["user"]).map(|author| format!("github:{}", author.login));
    let request = CheckRequest {
        policy: policy_file.map(read_policy).transpose()?.map(|file| file.policy),
        corpora: Vec::new(),
        authors: login.into_iter().collect(),
        vouched: vouched::PATHS.iter().find_map(|path| from_base(path).transpose()).transpose()?,
        change: Change::Files {
            files: diff.files,
            messages: [format!("{}\n\n{}", text(&pull["title"]), text(&pull["body"]))]
                .into_iter()
                .chain(commits.iter().map(|commit| commit.message.clone()))
                .collect(),
            addresses: commits.into_iter().map(|commit| commit.address).collect(),
            repository: checkout.map(Path::to_owned),
        },
    };
    let mut check = request.run(community)?;
    check.reasons.extend(
        (!diff.complete)
            .then(|| "GitHub does not show all of this diff, so only a part was judged.".into()),
    );
    Ok(Judged { head: text(&pull["head"]["sha"]), pull, check, complete: diff.complete })
}

pub fn own_comment(
    api: &Api,
    listing: &str,
    is_own: impl Fn(&Value) -> bool,
) -> Result<Option<Value>> {
    Ok(api.list(listing)?.into_iter().flatten().find(is_own))
}
