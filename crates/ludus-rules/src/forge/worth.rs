//! The substance of a review or an issue, and when checks make a verified build.

use std::collections::HashSet;

use crate::Work;
use crate::policy::Rewards;

/// By distinct words outside quotations, so that neither repeating nor quoting pays.
pub fn prose_work(policy: &Rewards, text: &str) -> Work {
    let own = text.lines().filter(|line| !line.trim_start().starts_with('>'));
    let words = own
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| word.chars().any(char::is_alphabetic));
    // Scripts without spaces would make a whole sentence one word.
    let size = |word: &String| (word.chars().filter(|c| c.len_utf8() > 2).count() / 2).max(1);
    let count: usize = words.map(str::to_lowercase).collect::<HashSet<_>>().iter().map(size).sum();
    Work::floor(policy.standard_work * (count as f64 / policy.full_words).min(1.0))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckResult {
    Passed,
    /// Skipped or neutral, which a forge lets through, but which built nothing.
    Skipped,
    Running,
    Failed,
}

#[derive(Debug, PartialEq, Eq)]
pub enum ChecksVerdict {
    /// With the names of those that passed.
    Green(Vec<String>),
    Running,
    NoBuild,
}

pub fn judge_checks(
    policy: &Rewards,
    required: &[String],
    results: &[(String, CheckResult)],
) -> ChecksVerdict {
    let counts = |name: &String| {
        required.contains(name) || (required.is_empty() && policy.unrequired_checks)
    };
    let counted = || results.iter().filter(|(name, _)| counts(name));
    let any = |wanted| counted().any(|(_, result)| *result == wanted);
    let missing = required.iter().any(|name| results.iter().all(|(reported, _)| reported != name));
    match (any(CheckResult::Failed), any(CheckResult::Running)) {
        (false, true) => ChecksVerdict::Running,
        (false, false) if any(CheckResult::Passed) && !missing => ChecksVerdict::Green(
            counted()
                .filter(|(_, result)| *result == CheckResult::Passed)
                .map(|(name, _)| name.clone())
                .collect(),
        ),
        _ => ChecksVerdict::NoBuild,
    }
}

#[cfg(test)]
mod tests {
    use super::CheckResult::{Failed, Passed, Running, Skipped};
    use super::*;
    use crate::policy::Policy;

    #[test]
    fn only_a_reviewers_own_distinct_words_count() {
        let work = |text: &str| prose_work(&Policy::default().rewards, text).value();
        assert_eq!(
            [
                work("LGTM"),
                work("LGTM lgtm! 1 2 3"),
                work("> all of their words\nLGTM"),
                work("这个函数没有处理错误")
            ],
            [0.25, 0.25, 0.25, 1.25]
        );
        assert_eq!(
            work(&(0..500).map(|number| format!("word{number} ")).collect::<String>()),
            20.0
        );
    }

    #[test]
    fn every_required_check_must_be_green_and_one_must_have_run() {
        let judge = |unrequired_checks, required: &[&str], results: &[(&str, CheckResult)]| {
            let results: Vec<_> =
                results.iter().map(|(name, result)| (name.to_string(), *result)).collect();
            judge_checks(
                &Rewards { unrequired_checks, ..Policy::default().rewards },
                &required.iter().map(ToString::to_string).collect::<Vec<_>>(),
                &results,
            )
        };
        let green = ChecksVerdict::Green(vec!["test".into()]);
        assert_eq!(
            judge(
                false,
                &["test", "docs"],
                &[("test", Passed), ("docs", Skipped), ("extra", Failed)]
            ),
            green
        );
        assert_eq!(judge(true, &[], &[("test", Passed)]), green);
        assert_eq!(judge(false, &["test"], &[("test", Running)]), ChecksVerdict::Running);
        for (required, result) in [
            (&[][..], Passed),
            (&["test"], Skipped),
            (&["test"], Failed),
            (&["test", "lint"], Passed),
        ] {
            assert_eq!(judge(false, required, &[("test", result)]), ChecksVerdict::NoBuild);
        }
    }
}
