//! The evidence that a curator has pinned to a claim, as people see it.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Result};
use ludus_ledger::sha256;
use ludus_rules::claims::Claim;
use ludus_rules::ids::{ActId, NoteId};
use ludus_rules::offices::Act;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct BundleView {
    pub act: ActId,
    pub curator: Person,
    pub evidence: Vec<NoteId>,
    /// Of the claim's wording and each piece of evidence, as they are now.
    pub sha256: String,
    /// The act and its Auditor, while nothing has changed since.
    pub certificate: Option<(ActId, Person)>,
    /// It was certified, and has since changed.
    pub voided: bool,
}

/// Loads an act if it is still in force.
pub(super) fn holding(cx: &Context, act: Option<ActId>) -> Result<Option<Act>> {
    let Some(id) = act else { return Ok(None) };
    Ok(cx.tx.act(id)?.filter(|act| act.holds_at(cx.now)))
}

impl BundleView {
    pub fn in_words(&self) -> String {
        match &self.certificate {
            Some((_, auditor)) => format!("It is certified by {}.", auditor.name),
            None if self.voided => "Its certificate is void, since something has changed.".into(),
            None => "It is not certified yet.".into(),
        }
    }

    /// The evidence that is pinned to a claim, if any is.
    pub fn of(cx: &Context, claim: &Claim) -> Result<Option<Self>> {
        let Some(pinning) = holding(cx, claim.bundle_id)? else { return Ok(None) };
        let Some(curator) = pinning.actor_id else { return Ok(None) };
        let Some(evidence) = pinning.details_json.evidence else { return Ok(None) };
        let act = pinning.id;
        let notes = cx.tx.notes_on(claim.id)?;
        let pieces: Vec<_> = notes
            .iter()
            .filter(|note| evidence.contains(&note.id) && note.closed_ts.is_none())
            .map(|note| (note.id, note.side, &note.reference, &note.text))
            .collect();
        let sha256 = sha256(serde_json::json!((act, claim.wording(), pieces)).to_string());

        // A certificate names the hash that was checked, so any later change voids it.
        let given = holding(cx, claim.certificate_id)?;
        let mut certificate = None;
        if let Some(given) = &given
            && given.details_json.sha256.as_ref() == Some(&sha256)
            && let Some(auditor) = given.actor_id
        {
            certificate = Some((given.id, Person::load(cx, auditor)?));
        }
        Ok(Some(Self {
            act,
            curator: Person::load(cx, curator)?,
            evidence,
            sha256,
            voided: given.is_some() && certificate.is_none(),
            certificate,
        }))
    }
}
