//! Who may post, vote and add notes to a claim, and how often.

use std::collections::BTreeSet;

use super::{Claim, Link, Note, NoteKind, Outcome, host};
use crate::class::Class;
use crate::ids::{NoteId, UserId};
use crate::policy::Policy;
use crate::wording::count;
use crate::{Refusal, RefusalKind, Time};

const MOST_NOTES: usize = 2_000;
const MOST_PINNED: usize = 10;

/// `posted` counts the person's posts of the last hour.
pub fn may_post(posted: u32, posts_per_hour: u32) -> Result<(), Refusal> {
    if posted < posts_per_hour {
        return Ok(());
    }
    let message = format!("you can make {} an hour in this domain", count(posts_per_hour, "post"));
    Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message)
        .hint("Try again later. `ludus can me post DOMAIN` explains the limit."))
}

/// Shields a newcomer from a pile-on: once enough people have answered or opposed them, others must wait.
/// `opponents` are those who have done so lately, the earliest first.
pub fn may_oppose(
    policy: &Policy,
    actor: UserId,
    target: Class,
    opponents: &[(UserId, Time)],
) -> Result<(), Refusal> {
    let policy = &policy.claims.pile_on;
    let is_among_them = opponents.iter().any(|(user, _)| *user == actor);
    let is_crowded = opponents.len() >= policy.people as usize;
    match opponents.first() {
        Some((_, earliest)) if target == Class::Initiate && is_crowded && !is_among_them => {
            let people = count(opponents.len(), "person");
            let message = format!("{people} have just answered or opposed this newcomer");
            let hint = format!("Try again after {}.", (*earliest + policy.window).minute());
            Err(Refusal::new(RefusalKind::RateLimited, "pile_on", message).hint(hint))
        }
        _ => Ok(()),
    }
}

/// The domain's own spelling of a typed tag.
pub fn known_tag(known: &[String], typed: &str) -> Result<String, Refusal> {
    if let Some(tag) = known.iter().find(|tag| tag.to_lowercase() == typed.to_lowercase()) {
        return Ok(tag.clone());
    }
    let hint = if known.is_empty() {
        "It has none until an editorial admin sets them.".into()
    } else {
        format!("Its tags are: {}.", known.join(", "))
    };
    Err(Refusal::invalid("unknown_tag", format!("the domain has no tag `{typed:.40}`")).hint(hint))
}

pub fn require_web_address(url: &str) -> Result<(), Refusal> {
    let message = "evidence's link is a web address, beginning with https:// or http://";
    host(url).map(drop).ok_or_else(|| Refusal::invalid("bad_url", message))
}

/// `notes` are those already on the claim. A flag is always heard, however long the discussion is.
pub fn may_add_note(kind: NoteKind, notes: &[Note]) -> Result<(), Refusal> {
    if kind != NoteKind::Flag && notes.len() >= MOST_NOTES {
        return Err(Refusal::conflict(
            "too_many",
            format!("a claim takes at most {MOST_NOTES} replies and other notes"),
        ));
    }
    Ok(())
}

/// `notes` are those already on the claim.
pub fn may_flag(user: UserId, notes: &[Note]) -> Result<(), Refusal> {
    if notes.iter().any(|note| note.kind == NoteKind::Flag && note.author_id == user) {
        return Err(Refusal::conflict("already_flagged", "you have flagged this claim"));
    }
    Ok(())
}

/// Two claims have at most one link between them.
pub fn may_link(existing: Option<&Link>) -> Result<(), Refusal> {
    let Some(Link { from_id, relation, to_id, .. }) = existing else { return Ok(()) };
    Err(Refusal::conflict(
        "already_linked",
        format!("a link says that claim {from_id} {relation} claim {to_id}"),
    ))
}

fn bad_bundle() -> Refusal {
    let message = format!(
        "a bundle is from 1 to {MOST_PINNED} numbers of evidence that stands, with commas between"
    );
    Refusal::invalid("bad_evidence", message)
}

/// The notes that a curator has named for a bundle, in order and each once.
pub fn typed_bundle(typed: &str) -> Result<Vec<NoteId>, Refusal> {
    let mut numbers = BTreeSet::new();
    for number in typed.split([',', ' ']).filter(|number| !number.is_empty()) {
        numbers.insert(number.parse().map_err(|_| bad_bundle())?);
    }
    if !(1..=MOST_PINNED).contains(&numbers.len()) {
        return Err(bad_bundle());
    }
    Ok(numbers.into_iter().collect())
}

impl Note {
    pub fn may_be_pinned(&self) -> Result<(), Refusal> {
        let is_standing_evidence = self.kind == NoteKind::Evidence && self.closed_ts.is_none();
        if is_standing_evidence { Ok(()) } else { Err(bad_bundle()) }
    }

    pub fn may_be_withdrawn_by(&self, user: UserId) -> Result<(), Refusal> {
        let is_discussion =
            matches!(self.kind, NoteKind::Reply | NoteKind::Annotation | NoteKind::Evidence);
        if self.author_id == user && self.closed_ts.is_none() && is_discussion {
            return Ok(());
        }
        Err(Refusal::conflict(
            "not_withdrawable",
            "only your own reply, annotation or evidence can be withdrawn, once",
        ))
    }
}

impl Claim {
    pub fn require_unmerged(&self) -> Result<(), Refusal> {
        let Some(target) = self.merged_into else { return Ok(()) };
        let message = format!("claim {} is merged into claim {target}", self.id);
        Err(Refusal::conflict("merged", message).hint("Use that one."))
    }

    pub fn require_author(&self, user: UserId) -> Result<(), Refusal> {
        if self.author_id == Some(user) {
            return Ok(());
        }
        Err(Refusal::forbidden("forbidden", "only its author can do this"))
    }

    /// Links and merges stay within one domain.
    pub fn require_neighbour(&self, other: &Self) -> Result<(), Refusal> {
        if other.id != self.id && other.domain_id == self.domain_id {
            return Ok(());
        }
        Err(Refusal::invalid("bad_claim", "the other must be a different claim of the same domain"))
    }

    pub fn require_quote(&self, quote: &str) -> Result<(), Refusal> {
        let texts = [&self.text, self.wording(), self.body.as_deref().unwrap_or_default()];
        if texts.iter().any(|text| text.contains(quote)) {
            return Ok(());
        }
        Err(Refusal::invalid("bad_quote", "the claim does not have those words"))
    }

    pub fn may_get_vote_from(&self, user: UserId) -> Result<(), Refusal> {
        self.require_unmerged()?;
        if self.author_id == Some(user) {
            return Err(Refusal::forbidden(
                "conflict_of_interest",
                "nobody votes on their own claim",
            ));
        }
        Ok(())
    }

    pub fn may_be_corrected(&self, says_the_same: bool) -> Result<(), Refusal> {
        let why = if self.corrected_ts.is_some() {
            "it has been corrected already"
        } else if says_the_same {
            "a correction must say something else"
        } else if self.outcome == Some(Outcome::Upheld) {
            "it was upheld, and only a re-check changes that"
        } else {
            return Ok(());
        };
        Err(Refusal::conflict("not_correctable", why))
    }
}
