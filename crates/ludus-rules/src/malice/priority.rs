//! Whether unmerged work came before the change that resembles it.
//!
//! Anyone can write any author and date on a commit, and offer it as a pull request. So dates can only speak
//! for the accused. What speaks against them must be what Ludus saw for itself, or what a forge numbered.

use crate::Time;

/// Unmerged code, in a pull request or on a branch.
#[derive(Clone, Copy, Debug)]
pub struct Proposal {
    /// When Ludus first saw it, or when the forge says that it last changed.
    pub seen: Time,
    /// The earliest that it can be from, by its own dates and by the commit that it builds on.
    pub dated: Time,
    /// None for a branch.
    pub number: Option<u64>,
    /// It was pushed to a pull request that was known before, so it is younger than that number.
    pub is_late_push: bool,
}

/// The change that is being judged.
pub struct Landing<'a> {
    /// When Ludus first saw it.
    pub seen: Time,
    pub dated: Time,
    /// The pull request that brought it in.
    pub number: Option<u64>,
    /// Its author's own unmerged work with the same code.
    pub drafts: &'a [Proposal],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Ludus saw the source at this time, and the change was nowhere then.
    Witnessed(Time),
    /// Ludus found both at once, and the source has the lower of these two numbers.
    LowerNumber(u64, u64),
}

impl Priority {
    pub fn in_words(self) -> String {
        match self {
            Self::Witnessed(seen) => {
                format!(
                    "That code was already there on {}, before this change appeared.",
                    seen.date()
                )
            }
            Self::LowerNumber(source, own) => format!(
                "Pull request {source} was opened before this change's own, {own}, \
                 though its commits may have been replaced since."
            ),
        }
    }
}

/// What shows that `source` came first, if anything does. `was_absent` says that Ludus looked at the main line when
/// it saw the source, and the change was not in it.
pub fn priority(source: Proposal, change: &Landing, was_absent: bool) -> Option<Priority> {
    let drafts = || change.drafts.iter();
    let own_number = drafts().filter_map(|draft| draft.number).chain(change.number).min();
    let numbers = source.number.zip(own_number);
    if numbers.is_some_and(|(source, own)| source >= own) {
        return None;
    }
    if was_absent && drafts().all(|draft| source.seen < draft.seen) {
        return Some(Priority::Witnessed(source.seen));
    }
    let was_seen_later =
        drafts().any(|draft| draft.seen < source.seen) || change.seen < source.seen;
    let claims_to_be_older =
        drafts().all(|draft| source.dated < draft.dated) && source.dated < change.dated;
    let (source_number, own_number) = numbers?;
    (claims_to_be_older && !was_seen_later && !source.is_late_push)
        .then_some(Priority::LowerNumber(source_number, own_number))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It claims to be older than anything.
    fn pull(number: u64, seen: i64) -> Proposal {
        Proposal { seen: Time(seen), dated: Time(0), number: Some(number), is_late_push: false }
    }

    fn landed(number: Option<u64>, drafts: &[Proposal]) -> Landing<'_> {
        Landing { seen: Time(100), dated: Time(50), number, drafts }
    }

    #[test]
    fn a_date_alone_proves_nothing() {
        assert_eq!(priority(pull(7, 100), &landed(None, &[]), false), None);
        assert_eq!(priority(pull(7, 100), &landed(Some(6), &[]), false), None);
    }

    #[test]
    fn a_sighting_or_a_lower_number_does() {
        assert_eq!(
            priority(pull(7, 90), &landed(None, &[]), true),
            Some(Priority::Witnessed(Time(90)))
        );
        assert_eq!(
            priority(pull(7, 100), &landed(Some(8), &[]), false),
            Some(Priority::LowerNumber(7, 8))
        );
    }

    #[test]
    fn copying_an_open_pull_request_does_not_frame_its_author() {
        let own = [Proposal { dated: Time(50), ..pull(8, 80) }];
        assert_eq!(priority(pull(9, 80), &landed(None, &own), true), None);
        assert_eq!(priority(pull(7, 90), &landed(None, &own), true), None);
        let pushed_into_an_old_one = Proposal { is_late_push: true, ..pull(7, 80) };
        assert_eq!(priority(pushed_into_an_old_one, &landed(None, &own), true), None);
    }
}
