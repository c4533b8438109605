//! Erasing harmful or personal content: the opening and its copies go, and the leaf stays.

use ludus_claims::claims;
use ludus_court::court;
use ludus_court::court::{Evidence, VotingEvidence};
use ludus_kernel::ledger::{ERASED, damaged, entry_at};
use ludus_kernel::{Context, Done, Error, Operation, Record, Result, Spec};
use ludus_ledger::{Leaf, LogEntry, Place, TextKind, fields, sha256};
use ludus_rules::Refusal;
use ludus_rules::ids::{DisputeId, PanelId, UserId};
use ludus_rules::wording::list;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Erase a text for good. Everyone can see that it was erased, and all proofs still hold
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Erase {
    /// The entry's number
    pub position: u64,
    /// Which of its texts, such as `statement`, `evidence` or `rationale_2`
    pub field: String,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Erase {
    type Output = Done;
    const SPEC: Spec = Spec::command("erase", "/ledger/entries/{position}/erase")
        .for_operator()
        .published()
        .scrubbed();

    fn run(&self, cx: &Context) -> Result<Done> {
        let stored = entry_at(cx, self.position)?;
        let reason = cx.text(&self.reason, "reason")?;
        let entry = stored.to_log_entry();
        let leaf = Leaf::parse(&entry.leaf).map_err(damaged)?;
        entry
            .value(&self.field)
            .filter(|_| fields::is_erasable(&self.field))
            .ok_or_else(|| self.not_erasable(&entry))?;
        erase_opening(cx, self.position, &self.field, &reason)?;
        let mut told: Vec<UserId> = entry.people().into_iter().flatten().collect();
        if let Some(place) =
            Place::of(&leaf, &self.field).filter(|place| place.kind == TextKind::Rationale)
        {
            told.extend(
                cx.tx
                    .ballots(PanelId(place.id))?
                    .iter()
                    .filter(|ballot| ballot.seat == place.seat)
                    .map(|ballot| ballot.user_id),
            );
        }
        let what =
            format!("The operator erased the `{}` of ledger entry {}", self.field, self.position);
        if let Some(dispute) = leaf.about("dispute") {
            cx.tx.add_to_timeline(DisputeId(dispute), cx.now, &format!("{what}."))?;
        }
        told.dedup();
        for user in told {
            cx.notify(user, &what, &format!("The operator's reason: {reason}"))?;
        }
        let copies = Place::of(&leaf, &self.field)
            .map(|place| frozen_copies(cx, place))
            .transpose()?
            .unwrap_or_default();
        let more = copies.iter().map(|id| {
            format!(" Dispute {id} froze a copy: erase the `evidence` of its filing too.")
        });
        Done::saying(format!(
            "The `{}` of entry {} is erased.{}",
            self.field,
            self.position,
            more.collect::<String>()
        ))
    }
}

/// Erases one text of an entry, and its copies in the tables, and records that. Does nothing if it is gone already.
pub(crate) fn erase_opening(cx: &Context, position: u64, field: &str, reason: &str) -> Result<()> {
    let stored = entry_at(cx, position)?;
    let mut entry = stored.to_log_entry();
    let leaf = Leaf::parse(&entry.leaf).map_err(damaged)?;
    let Some(text) = entry.value(field) else { return Ok(()) };
    cx.tx.overwrite_quotes(text, leaf.at, ERASED)?;
    let mut erased = Vec::new();
    // The signed command quotes its texts.
    for opening in entry.openings.iter_mut().filter(|opening| {
        [field, fields::REQUEST].contains(&&*opening.field) && !opening.is_erased()
    }) {
        opening.erase();
        erased.push(opening.field.clone());
    }
    cx.tx.save_openings(stored.id, &entry.openings)?;
    let record = Record::new("content_erased")
        .evidence("entry", position)
        .public()
        .fact("fields", erased)
        .hide("reason", reason);
    cx.record(match Place::of(&leaf, field) {
        Some(place) => record
            .fact("place", place.to_string())
            .hide(fields::REMAINS, sha256(overwrite(cx, place)?)),
        None => record,
    })
}

impl Erase {
    fn not_erasable(&self, entry: &LogEntry) -> Refusal {
        if entry.openings.iter().any(|opening| opening.field == self.field && opening.is_erased()) {
            return Refusal::conflict(
                "already_erased",
                format!("the `{}` of entry {} is already erased", self.field, self.position),
            );
        }
        let left = entry
            .openings
            .iter()
            .filter(|opening| fields::is_erasable(&opening.field) && !opening.is_erased());
        let left: Vec<_> = left.map(|opening| format!("`{}`", opening.field)).collect();
        let hint = if left.is_empty() {
            "It holds no text.".into()
        } else {
            format!("It holds {}.", list(&left))
        };
        Refusal::invalid(
            "not_erasable",
            format!("entry {} has no text named `{}`", self.position, self.field),
        )
        .hint(hint)
    }
}

/// The disputes whose evidence still holds what was at `place`. Erasing that is a decision of its own.
fn frozen_copies(cx: &Context, place: Place) -> Result<Vec<DisputeId>> {
    let contribution = match place.kind {
        TextKind::Evidence => court::load(cx, DisputeId(place.id))?.contribution_id,
        TextKind::BuildLog => cx.tx.build(place.id)?.contribution_id,
        _ => None,
    };
    let mut holders = Vec::new();
    for dispute in contribution.map(|id| cx.tx.disputes_about(id)).transpose()?.unwrap_or_default()
    {
        let evidence: Evidence = cx.tx.evidence(dispute.id)?;
        let has_copy = place.kind == TextKind::Evidence || !evidence.builds.is_empty();
        if has_copy && evidence.title != ERASED {
            holders.push(dispute.id);
        }
    }
    Ok(holders)
}

/// Overwrites a text in its table, and returns what stands there afterwards.
fn overwrite(cx: &Context, place: Place) -> Result<String> {
    let mut remains = ERASED.to_owned();
    if place.kind == TextKind::Evidence {
        let dispute = court::load(cx, DisputeId(place.id))?;
        let evidence = match dispute.contribution_id {
            Some(contribution) => {
                cx.tx.erase_content(contribution, ERASED)?;
                serde_json::to_string(&Evidence {
                    title: remains,
                    diff: String::new(),
                    text: String::new(),
                    diff_complete: false,
                    copies: Vec::new(),
                    builds: Vec::new(),
                    ..cx.tx.evidence(dispute.id)?
                })
            }
            None => serde_json::to_string(&VotingEvidence {
                reasons: vec![remains],
                ..cx.tx.evidence(dispute.id)?
            }),
        };
        remains = evidence.map_err(Error::internal)?;
    }
    cx.tx.overwrite_text(place, &remains)?;
    claims::follow_erasure(cx, place)?;
    Ok(remains)
}
