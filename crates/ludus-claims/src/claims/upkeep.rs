//! Keeps a claim's derived columns and its search terms in step with its edits, notes and votes.

use ludus_kernel::powers::standing;
use ludus_kernel::{Context, Record, Result};
use ludus_ledger::{Place, TextKind};
use ludus_rules::claims::{
    Backing, Claim, Edit, EditKind, EditStatus, NoteKind, Side, Tally, freshness,
};
use ludus_rules::ids::{ClaimId, EditId, NoteId};
use ludus_rules::offices::Standing;
use ludus_signals::sentences::{Wording, tag_term};

use super::bundle_views::BundleView;
use super::{load, mirror};

/// Stores a new claim, puts it on the ledger and makes it searchable.
pub(super) fn create(cx: &Context, claim: Claim) -> Result<Claim> {
    let mut claim = Claim { posted_ts: cx.now, listed: true, ..claim };
    rank(cx, &mut claim)?;
    claim.id = cx.tx.create_claim(&claim)?;
    let mut record = Record::new("claim_posted").stating(&claim).hide("text", &claim.text);
    if let Some(body) = &claim.body {
        record = record.hide("body", body);
    }
    if !claim.imported {
        record = record.public();
    }
    cx.record(record)?;
    index(cx, &claim)?;
    Ok(claim)
}

/// Saves a changed claim with an entry on the ledger, and works out again what follows from it.
pub(super) fn save(cx: &Context, claim: &Claim, record: Record) -> Result<()> {
    cx.tx.save_claim(claim)?;
    cx.record(record.stating(claim).public().with_changes())?;
    refresh(cx, claim.id)
}

/// Works out again a claim's wording, listing, backing and rank from its accepted edits, its notes and its votes.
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
    claim.backing = backing(cx, &claim)?;
    rank(cx, &mut claim)?;
    if claim != before {
        cx.tx.save_claim(&claim)?;
    }
    index(cx, &claim)?;
    // Its evidence counts for the claim that it is merged into, and no longer for one that it has left.
    for target in [before.merged_into, claim.merged_into].into_iter().flatten() {
        refresh(cx, target)?;
    }
    Ok(())
}

/// How well the best of its standing evidence backs a claim.
fn backing(cx: &Context, claim: &Claim) -> Result<Backing> {
    let certified = match BundleView::of(cx, claim)? {
        Some(bundle) if bundle.certificate.is_some() => bundle.evidence,
        _ => Vec::new(),
    };
    let mut evidence = cx.tx.notes_on(claim.id)?;
    evidence.retain(|note| {
        note.kind == NoteKind::Evidence && note.side == Some(Side::For) && note.closed_ts.is_none()
    });
    if evidence.iter().any(|note| certified.contains(&note.id)) {
        Ok(Backing::Certified)
    } else if evidence.is_empty() {
        Ok(Backing::None)
    } else {
        Ok(Backing::Evidence)
    }
}

/// Sets the heat by which feeds pick their candidates, and the cluster of the claim's author.
/// The author's sanctions are left out: they come and go with time, so the feed applies them when it is read.
fn rank(cx: &Context, claim: &mut Claim) -> Result<()> {
    let policy = cx.policy();
    let domain = claim.domain_id;
    // A cluster in which nobody has voted gets an empty tally.
    for cluster in cx.tx.clusters(domain)? {
        let cluster = Some(cluster.id);
        if claim.tallies_json.iter().all(|tally| tally.cluster != cluster) {
            claim.tallies_json.push(Tally { cluster, ..Tally::default() });
        }
    }
    claim.tallies_json.sort_by_key(|tally| tally.cluster);
    let mut author = match claim.author_id {
        Some(author) => standing(cx, author, domain)?,
        None => Standing::default(),
    };
    author.restrictions.clear();
    let mut merit = author.reach(&policy.reach);
    for factor in claim.factors(&policy.claims) {
        merit *= factor.times;
    }
    claim.heat = merit.max(1e-9).log2() + freshness(&policy.claims, claim.posted_ts);
    claim.cluster_id = match claim.author_id {
        Some(author) => cx.tx.cluster_of(domain, author)?.map(|membership| membership.cluster_id),
        None => None,
    };
    Ok(())
}

/// Stores the terms by which a search finds the claim.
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

/// After the text at `place` is erased, removes what was made from it: vectors, search terms and the analysis's copy.
pub fn follow_erasure(cx: &Context, place: Place) -> Result<()> {
    let claim = match place.kind {
        TextKind::ClaimText | TextKind::ClaimBody => {
            let claim = load(cx, ClaimId(place.id))?;
            cx.tx.remove_vectors(claim.id)?;
            mirror::erase(cx, claim.domain_id, &mirror::claim_reference(claim.id))?;
            Some(claim.id)
        }
        TextKind::NoteText | TextKind::NoteReference => {
            let id = NoteId(place.id);
            let note = cx.tx.claim_note(id)?;
            let claim = load(cx, note.map(|note| note.claim_id).unwrap_or_default())?;
            mirror::erase(cx, claim.domain_id, &mirror::note_reference(id))?;
            Some(claim.id)
        }
        TextKind::EditText => cx.tx.edit(EditId(place.id))?.and_then(|edit| edit.claim_id),
        _ => None,
    };
    if let Some(claim) = claim {
        refresh(cx, claim)?;
    }
    Ok(())
}
