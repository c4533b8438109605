//! Commits that may change next to nothing, and are still part of running a project.

/// The titles that forges give to a reviewer's suggestions when the author accepts them.
const SUGGESTION_TITLES: [&str; 4] =
    ["apply suggestion", "apply 1 suggestion", "apply review suggestion", "suggestion(s) to"];
const RELEASE_WORDS: &str =
    "release released releasing bump bumped bumping version publish prepare tag";

/// Whether a commit with this `message` makes a release, or accepts what a reviewer suggested. Such a commit is
/// never hollow. A farmer gains nothing by posing as one, since pay follows the work.
pub fn is_chore(message: &str) -> bool {
    let message = message.trim().to_lowercase();
    let title = message.lines().next().unwrap_or_default();
    is_release(title) || accepts_a_suggestion(title, &message)
}

/// Such as "chore: release v1.2.0", or only "1.2.0".
fn is_release(title: &str) -> bool {
    let is_version = |word: &&str| {
        word.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']))
    };
    let mut words = title.split(|c: char| !c.is_alphanumeric());
    let says_so = words.any(|word| RELEASE_WORDS.split(' ').any(|listed| listed == word));
    let versions = title.split_whitespace().filter(is_version).count();
    versions > 0 && (says_so || versions == title.split_whitespace().count())
}

/// The forge names the reviewer as a co-author, and titles a single suggestion "Update FILE".
fn accepts_a_suggestion(title: &str, message: &str) -> bool {
    SUGGESTION_TITLES.iter().any(|part| title.contains(part))
        || (title.starts_with("update ") && message.contains("\nco-authored-by:"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn releases_and_accepted_suggestions_are_chores() {
        let chores = [
            "chore: release v0.0.51",
            "Bump version number to 0.10.2",
            "v2.1.0-rc1",
            "Apply suggestions from code review",
            "Apply 3 suggestion(s) to 1 file(s)",
            "Update docs/a.rst\n\nCo-authored-by: Bo Example <bo@example.org>",
        ];
        let others = ["Update README.md", "Bump the counter to 12", "Wait 1.5 seconds", ""];
        assert_eq!(chores.map(is_chore), [true; 6]);
        assert_eq!(others.map(is_chore), [false; 4]);
    }
}
