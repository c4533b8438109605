//! Which edits of a claim or an event page may be proposed, and who may decide them.

use super::{Claim, Edit, EditKind, EditStatus, host};
use crate::ids::EditId;
use crate::people::{line, sentence};
use crate::{Refusal, named_enum};

const MOST_OPEN: u32 = 20;
const MOST_PARTS: usize = 5;

named_enum! {
    #[schemars(rename = "EditDecision")]
    pub enum Decision { Accept = "accept", Reject = "reject", Undo = "undo", }
}

/// `open` counts the proposer's edits that await a decision.
pub fn may_propose(open: u32) -> Result<(), Refusal> {
    if open >= MOST_OPEN {
        return Err(Refusal::conflict(
            "too_many",
            format!("you have {MOST_OPEN} edits that await a decision"),
        ));
    }
    Ok(())
}

/// The parts that a claim is to be split into, typed on a line each.
pub fn typed_parts(typed: &str) -> Result<Vec<String>, Refusal> {
    let lines = typed.lines().filter(|part| !part.trim().is_empty());
    let parts = lines.map(|part| sentence(part, "part")).collect::<Result<Vec<_>, _>>()?;
    if !(2..=MOST_PARTS).contains(&parts.len()) {
        return Err(Refusal::invalid(
            "bad_parts",
            format!("a split has from 2 to {MOST_PARTS} parts, on a line each"),
        ));
    }
    Ok(parts)
}

/// The site that a note on a source is about. Its `https://` can be left out.
pub fn typed_site(typed: &str) -> Result<String, Refusal> {
    let source = line(typed, "source")?;
    let site = host(&source).or_else(|| host(&format!("https://{source}")));
    site.ok_or_else(|| Refusal::invalid("bad_url", "a source is a site, such as example.org"))
}

/// People's stances follow a claim through a rewrite or a merge, so neither may change what it says.
pub fn require_same_meaning(may_differ: bool) -> Result<(), Refusal> {
    if !may_differ {
        return Ok(());
    }
    let message = "the two wordings may mean different things: they differ in a negation, an opposite or a number";
    let hint =
        "Stances follow only a wording that means the same. Post a new claim, and link the two.";
    Err(Refusal::conflict("other_meaning", message).hint(hint))
}

fn not_editable(why: impl Into<String>) -> Result<(), Refusal> {
    Err(Refusal::conflict("not_editable", why))
}

impl Claim {
    /// Only a name that the claim uses can be disambiguated.
    pub fn require_name(&self, name: &str) -> Result<(), Refusal> {
        let wordings = format!("{} {}", self.text, self.wording()).to_lowercase();
        if wordings.contains(&name.to_lowercase()) {
            return Ok(());
        }
        Err(Refusal::invalid("bad_quote", "the claim does not have that name"))
    }

    /// Whether it can be rewritten, merged or split.
    pub fn may_be_reshaped(&self, is_on_trial: bool) -> Result<(), Refusal> {
        if self.listed && self.outcome.is_none() && !is_on_trial {
            return Ok(());
        }
        not_editable(format!(
            "claim {} is on trial, or has been tried, merged, split, corrected or deleted",
            self.id
        ))
    }

    /// `related` are the claims that derive from this one. `contradicts` says that a link opposes it to its target.
    pub fn may_be_merged(&self, related: &[Self], contradicts: bool) -> Result<(), Refusal> {
        if related.iter().any(|other| other.merged_into == Some(self.id)) {
            return not_editable(format!(
                "others are merged into claim {}, so merge the other way",
                self.id
            ));
        }
        if contradicts {
            return not_editable("a link says that they contradict each other");
        }
        Ok(())
    }
}

/// A disambiguation can reconcile two claims only if a link says that they contradict each other.
pub fn may_reconcile(contradicts: bool) -> Result<(), Refusal> {
    if contradicts { Ok(()) } else { not_editable("no link says that they contradict each other") }
}

/// What is known of someone who would decide an edit.
pub struct Decider {
    pub has_power: bool,
    pub is_proposer: bool,
    /// A Lexicant may accept their own edits of a wording.
    pub may_accept_own: bool,
    /// They wrote one of the edit's claims, or took a stance on one.
    pub has_stake: bool,
    /// They have an open flag on the edit's claim.
    pub has_flagged: bool,
}

impl Edit {
    /// A revision must be written against what its page says now.
    pub fn require_base(&self, current: Option<EditId>) -> Result<(), Refusal> {
        if self.base_id == current {
            return Ok(());
        }
        Err(Refusal::conflict("stale_revision", "the page has changed since this was written")
            .hint("Revise what it says now."))
    }

    /// `is_tried` says that one of its claims is on trial, or has been.
    pub fn may_be_decided(
        &self,
        decision: Decision,
        decider: &Decider,
        is_tried: bool,
    ) -> Result<(), Refusal> {
        if !decider.has_power {
            return Err(Refusal::forbidden("forbidden", "a Lexicant or a curator decides this"));
        }
        let needed = match decision {
            Decision::Accept | Decision::Reject => EditStatus::Proposed,
            Decision::Undo => EditStatus::Accepted,
        };
        if self.status != needed {
            return Err(Refusal::conflict(
                "not_decidable",
                format!("this edit is {}", self.status),
            ));
        }
        let accepts_own =
            decision == Decision::Accept && decider.is_proposer && !decider.may_accept_own;
        let judges_own_flag = self.kind == EditKind::Demotion && decider.has_flagged;
        if accepts_own || decider.has_stake || judges_own_flag {
            let message = "someone else must decide this, since the proposal, a flag, the claim or a stance on it is yours";
            return Err(Refusal::forbidden("conflict_of_interest", message));
        }
        if decision == Decision::Undo && self.kind == EditKind::Rewrite && is_tried {
            let message = "the claim has gone to trial, so only an appeal changes its wording";
            return Err(Refusal::conflict("not_decidable", message));
        }
        Ok(())
    }
}
