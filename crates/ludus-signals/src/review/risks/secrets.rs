//! Keys, tokens and passwords that are written into a file.

use std::sync::LazyLock;

use ludus_rules::queue::{Risk, RiskKind};
use regex::bytes::Regex;

use super::file::{File, pattern, quoted};
use crate::lexer::Role;

/// Formats that their issuers made easy to recognise.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\b( (AKIA|ASIA)[0-9A-Z]{16} | gh[pousr]_[0-9A-Za-z]{30,} | github_pat_\w{40,} | glpat-[\w-]{20,}
        | xox[abprs]-[\w-]{20,} | [sr]k_live_[0-9A-Za-z]{20,} | sk-(proj-|ant-)?[\w-]*[0-9A-Za-z]{32,} | AIza[\w-]{35}
        | npm_[0-9A-Za-z]{36} | pypi-AgE[\w-]{50,} | hf_[0-9A-Za-z]{34} )",
    )
});
static PRIVATE_KEY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"-----BEGIN\ ([A-Z]+\ )?PRIVATE\ KEY(\ BLOCK)?-----"));
static ASSIGNMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"(?i) (?<name> \w*(password|passwd|secret|(secret|api|access|private)_?key|(api|auth|access)_?token) )
        ["']? \]? \s* (:\s*&?\w+\s*)? (:=|=>|=|:) \s* ["'] (?<value> [^"'\s]{6,} ) ["']"#,
    )
});
static IN_ADDRESS: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"\w://[^\s/:@"']+ : (?<value> [^\s/:@"']{4,} ) @ [\w.-]+"#));
/// What shows a value to be a stand-in, or the name of the place where the real one is kept.
static STAND_IN: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i) example|sample|dummy|fake|test|mock|your|change.?me|placeholder|redacted|xxx|\*\*\*|\.\.\.|[$%{}<>]
        | ^[a-z_.:/-]+$",
    )
});

pub(super) fn find(file: &File) -> Vec<Risk> {
    let is_live = matches!(file.listing.language.role, Role::Logic | Role::Configuration)
        && !file.is_sample();
    let mut risks = Vec::new();
    for line in file.new_lines() {
        let found = if TOKEN.find(line.text).is_some_and(|token| !is_blanked(token.as_bytes())) {
            Some("holds what looks like an access token".to_owned())
        } else if PRIVATE_KEY.is_match(line.text) && !file.is_sample() {
            Some("holds a private key".to_owned())
        } else if is_live {
            password(line.text)
        } else {
            None
        };
        risks.extend(found.map(|note| file.note_at(line, RiskKind::Secret, note)));
    }
    risks
}

/// As in `ghp_xxxxxxxx…`.
fn is_blanked(token: &[u8]) -> bool {
    token.windows(8).any(|run| run.iter().all(|byte| *byte == run[0]))
}

fn password(line: &[u8]) -> Option<String> {
    let is_real = |found: &regex::bytes::Captures| !STAND_IN.is_match(&found["value"]);
    if let Some(found) = ASSIGNMENT.captures(line).filter(is_real) {
        return Some(format!("sets {} to a fixed value", quoted(&found["name"])));
    }
    IN_ADDRESS.captures(line).filter(is_real).map(|_| "has a password in an address".to_owned())
}
