//! Changes to what continuous integration runs, and to what it may do.

use std::sync::LazyLock;

use ludus_rules::activity::LineChange;
use ludus_rules::queue::{Risk, RiskKind};
use regex::bytes::Regex;

use super::file::{File, Line, pattern, quoted};

const FOLDERS: [&str; 7] = [
    ".github/workflows/",
    ".github/actions/",
    ".gitea/workflows/",
    ".forgejo/workflows/",
    ".circleci/",
    ".buildkite/",
    ".woodpecker",
];
const FILES: &str = ".gitlab-ci.yml .travis.yml .drone.yml .cirrus.yml appveyor.yml .appveyor.yml azure-pipelines.yml \
    bitbucket-pipelines.yml Jenkinsfile";

/// Each with what it means for a workflow to gain it. A note quotes the group `it`.
#[rustfmt::skip]
const GAINS: [(RiskKind, &str, &str); 6] = [
    (RiskKind::Permissions, "asks for", r"(?<it> \b[\w-]+:\s*write(-all)? )\b"),
    (RiskKind::Permissions, "runs with the repository's rights on", r"\b(?<it> pull_request_target|workflow_run|issue_comment )\b"),
    (RiskKind::Permissions, "runs on the project's own machines, as", r"(?<it> self-hosted )"),
    (RiskKind::Permissions, "reads", r"(?<it> \bsecrets\.\w+ | toJSON\(secrets\) | secrets:\s*inherit )"),
    (RiskKind::Ci, "puts a stranger's text into a step with",
        r"(?<it> github\.event\.\w+\.(title|body|head\.(ref|sha)) )"),
    (RiskKind::Ci, "uses the action", r#"\buses:\s*["']? (?<it> \w[\w.-]*/[\w.-]+ | docker://[\w./-]+ )"#),
];
static GAIN_PATTERNS: LazyLock<[Regex; 6]> = LazyLock::new(|| GAINS.map(|gain| pattern(gain.2)));
static STEP: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"^\s*(-\s*)?(run|script|before_script|after_script|command|commands|sh|bash)\b\s*[:'(]",
    )
});

pub(super) fn find(file: &File) -> Vec<Risk> {
    let change = file.listing.file;
    let was_ci = change.old_path.as_deref().is_some_and(is_ci);
    let is_ci_now = change.new_path.as_deref().is_some_and(is_ci);
    if file.name() == "CODEOWNERS" && !file.lines.is_empty() {
        return vec![file.note(RiskKind::Permissions, "changes who must approve changes")];
    }
    if !was_ci && !is_ci_now {
        return Vec::new();
    }
    let mut risks = gains(file);
    if !was_ci {
        risks.push(file.note(RiskKind::Ci, "is a new part of CI"));
    } else if !is_ci_now {
        risks.push(file.note(RiskKind::Ci, "is taken out of CI"));
    } else {
        risks.extend(new_step(file));
        risks.extend(lifted_limits(file));
    }
    risks
}

fn is_ci(path: &str) -> bool {
    let is_in_place = FOLDERS.iter().any(|folder| path.starts_with(folder))
        || FILES.split(' ').any(|name| name == path);
    is_in_place && !path.ends_with(".md")
}

fn is_comment(line: &Line) -> bool {
    line.text.trim_ascii_start().starts_with(b"#")
}

fn gains(file: &File) -> Vec<Risk> {
    let mut risks = Vec::new();
    for ((kind, action, _), regex) in GAINS.iter().zip(GAIN_PATTERNS.iter()) {
        let found = |line: &Line| -> Vec<String> {
            let all = regex.captures_iter(line.text).filter(|_| !is_comment(line));
            all.map(|found| quoted(&found["it"])).collect()
        };
        let had: Vec<_> = file.old_lines().flat_map(found).collect();
        // GitHub's own actions and the workflow's own token are in nearly every workflow.
        let is_usual = |it: &str| it.starts_with("`actions/") || it == "`secrets.GITHUB_TOKEN`";
        for line in file.lines.iter().filter(|line| line.change == LineChange::Added) {
            for it in found(line).iter().filter(|it| !had.contains(it) && !is_usual(it)) {
                risks.push(file.note_at(line, *kind, format!("{action} {it}")));
            }
        }
    }
    risks
}

fn new_step(file: &File) -> Option<Risk> {
    let is_step = |line: &&Line| STEP.is_match(line.text);
    let steps = |side| file.lines.iter().filter(is_step).filter(|line| line.change == side).count();
    let first = file.new_lines().find(is_step)?;
    (steps(LineChange::Added) > steps(LineChange::Removed))
        .then(|| file.note_at(first, RiskKind::Ci, "gives CI a new command to run"))
}

/// Without `permissions`, a workflow has the repository's default rights, which may include writing.
fn lifted_limits(file: &File) -> Option<Risk> {
    let mentions = |side| {
        let is_limit = |line: &Line| line.text.trim_ascii_start().starts_with(b"permissions:");
        file.lines.iter().any(|line| line.change == side && is_limit(line))
    };
    let is_lifted = mentions(LineChange::Removed)
        && !mentions(LineChange::Added)
        && !mentions(LineChange::Context);
    is_lifted.then(|| file.note(RiskKind::Permissions, "no longer limits its `permissions`"))
}
