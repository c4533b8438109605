//! What a check tells a reviewer besides its verdict: duplicates, risks, and whom to ask.

use ludus_rules::wording::{count, list};

use super::Check;

/// A weaker likeness is not worth a reviewer's click.
const WORTH_A_LOOK: f64 = 0.25;

/// Each with its title. Those with nothing to say are left out.
pub fn sections(check: &Check) -> Vec<(&'static str, Vec<String>)> {
    let names = &check.neighbourhood.reviewer_names;
    let reviewers =
        (!names.is_empty()).then(|| format!("{} lately worked on these files.", list(names)));
    let all = [
        ("Duplicates", duplicates(check)),
        ("Look closely at", check.risks.iter().map(|risk| risk.in_words()).collect()),
        ("Reviewers", reviewers.into_iter().collect()),
    ];
    all.into_iter().filter(|(_, sentences)| !sentences.is_empty()).collect()
}

fn duplicates(check: &Check) -> Vec<String> {
    let found = &check.neighbourhood;
    let mut sentences = Vec::new();
    if found.on_default_branch {
        sentences.push("The default branch already has this change.".to_owned());
    }
    if let Some(earliest) = found.duplicate_of {
        sentences
            .push(format!("It seems to make the same change as #{earliest}, which came first."));
    }
    let others =
        found.similar.iter().flatten().filter(|other| Some(other.number) != found.duplicate_of);
    for other in others.filter(|other| other.is_same_change() || other.score >= WORTH_A_LOOK) {
        let relation =
            if other.is_same_change() { "seems to make the same change" } else { "is similar" };
        sentences.push(format!("#{} {relation} ({:.2}).", other.number, other.score));
    }
    sentences
}

/// What follows the verdict in a headline.
pub(super) fn in_brief(check: &Check) -> Option<String> {
    let repeats = check.neighbourhood.duplicate_of.map(|_| "it seems to be a duplicate".to_owned());
    let risks = (!check.risks.is_empty())
        .then(|| format!("it has {}", count(check.risks.len(), "risk note")));
    let parts: Vec<_> = repeats.into_iter().chain(risks).collect();
    (!parts.is_empty()).then(|| list(&parts))
}

/// So that nobody takes a check for a review.
pub fn limits(check: &Check) -> String {
    let compared = check.neighbourhood.similar.is_some();
    let others = if compared { "" } else { ", and had no other pull requests to compare it with" };
    format!("Ludus has not checked whether the change is correct or safe{others}.")
}
