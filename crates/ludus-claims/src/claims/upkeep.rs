//! Keeps a claim's derived columns and its search terms in step with its edits, notes and votes.

use ludus_kernel::powers::standing;
use ludus_kernel::{Context, Record, Result};
use ludus_ledger::{Place, TextKind};
use ludus_rules::claims::{
    Backing, Claim, Edit, EditKind, EditStatus, NoteKind, Side, Tally, freshness,
};
use ludus_rules::ids::{ClaimId, EditId, NoteId};
use ludus_signals::sentences::{Wording, tag_term};

use super::bundles::BundleView;
use super::{forum_ties, load};

pub(super) fn create(cx: &Context, claim: Claim) -> Result<Claim> {
    let mut claim = Claim { posted_ts: cx.now, listed: true, ..claim };
    rank(cx, &mut claim)?;
    claim.id = cx.tx.create_claim(&claim)?;
    let record = Record::new("claim_posted").stating(&claim).hide("text", &claim.text);
    let record = claim.body.iter().fold(record, |record, body| record.hide("body", body));
    cx.record(if claim.imported { record } else { record.public() })?;
    index(cx, &claim).map(|()| claim)
}

/// Saves it with an entry on the ledger.
pub(super) fn save(cx: &Context, claim: &Claim, record: Record) -> Result<()> {
    cx.tx.save_claim(claim)?;
    cx.record(record.stating(claim).public().with_changes())?;
    refresh(cx, claim.id)
}

pub(super) fn refresh(cx: &Context, id: ClaimId) -> Result<()> {
    let before = load(cx, id)?;
    let mut edits = cx.tx.edits_of(id)?;
    edits.retain(|edit| edit.status == EditStatus::Accepted && edit.claim_id == Some(id));
    edits.sort_by_key(|edit| edit.act_id);
    let latest = |kind| edits.iter().rfind(|edit: &&Edit| edit.kind == kind);
    let mut claim = Claim {
        canonical: latest(EditKind::Rewrite).and_then(|edit| edit.text.clone()),
        merged_into: latest(EditKind::Merge).and_then(|edit| edit.other_id),
        demoted: latest(EditKind::Demotion).is_some(),
        tallies_json: cx.tx.tallies(id, before.domain_id)?,
        ..before.clone()
    };
    claim.listed = claim.deleted_ts.or(claim.corrected_ts).is_none()
        && claim.merged_into.is_none()
        && latest(EditKind::Split).is_none();
    let notes = cx.tx.notes_on(id)?;
    let backs = |note: &&ludus_rules::claims::Note| {
        note.kind == NoteKind::Evidence && note.side == Some(Side::For) && note.closed_ts.is_none()
    };
    let certified = BundleView::of(cx, &claim)?
        .filter(|bundle| bundle.certificate.is_some())
        .map(|bundle| bundle.evidence)
        .unwrap_or_default();
    claim.backing = notes
        .iter()
        .filter(backs)
        .map(
            |note| {
                if certified.contains(&note.id) { Backing::Certified } else { Backing::Evidence }
            },
        )
        .max()
        .unwrap_or_default();
    rank(cx, &mut claim)?;
    if claim != before {
        cx.tx.save_claim(&claim)?;
    }
    index(cx, &claim)?;
    // Its evidence counts for the claim that it is merged into.
    before
        .merged_into
        .into_iter()
        .chain(claim.merged_into)
        .try_for_each(|target| refresh(cx, target))
}

/// Sanctions come and go with time, so the feed applies them.
fn rank(cx: &Context, claim: &mut Claim) -> Result<()> {
    let policy = cx.policy();
    let domain = claim.domain_id;
    for cluster in cx.tx.clusters(domain)?.iter().map(|cluster| Some(cluster.id)) {
        if claim.tallies_json.iter().all(|tally| tally.cluster != cluster) {
            claim.tallies_json.push(Tally { cluster, ..Tally::default() });
        }
    }
    claim.tallies_json.sort_by_key(|tally| tally.cluster);
    let mut author =
        claim.author_id.map(|author| standing(cx, author, domain)).transpose()?.unwrap_or_default();
    author.restrictions.clear();
    let merit = claim
        .factors(&policy.claims)
        .iter()
        .fold(author.reach(&policy.reach), |merit, factor| merit * factor.times);
    claim.heat = merit.max(1e-9).log2() + freshness(&policy.claims, claim.posted_ts);
    claim.cluster_id = claim
        .author_id
        .map(|author| cx.tx.cluster_of(domain, author))
        .transpose()?
        .flatten()
        .map(|membership| membership.cluster_id);
    Ok(())
}

fn index(cx: &Context, claim: &Claim) -> Result<()> {
    let texts =
        [Some(&claim.text), claim.canonical.as_ref(), claim.body.as_ref()].into_iter().flatten();
    let mut terms: Vec<_> = texts
        .flat_map(|text| Wording::of(text).terms())
        .chain(claim.tags_json.iter().map(|tag| tag_term(tag)))
        .collect();
    terms.sort_unstable();
    terms.dedup();
    Ok(cx.tx.index_claim(claim, &terms)?)
}

/// Whatever was made from the text at `place` goes with it.
pub fn follow_erasure(cx: &Context, place: Place) -> Result<()> {
    let claim = match place.kind {
        TextKind::ClaimText | TextKind::ClaimBody => {
            let claim = load(cx, ClaimId(place.id))?;
            cx.tx.remove_vectors(claim.id)?;
            forum_ties::erase(cx, claim.domain_id, &forum_ties::claim_reference(claim.id))?;
            Some(claim.id)
        }
        TextKind::NoteText | TextKind::NoteReference => {
            let claim = load(
                cx,
                cx.tx.claim_note(NoteId(place.id))?.map(|note| note.claim_id).unwrap_or_default(),
            )?;
            forum_ties::erase(cx, claim.domain_id, &forum_ties::note_reference(NoteId(place.id)))?;
            Some(claim.id)
        }
        TextKind::EditText => cx.tx.edit(EditId(place.id))?.and_then(|edit| edit.claim_id),
        _ => None,
    };
    claim.map_or(Ok(()), |claim| refresh(cx, claim))
}
