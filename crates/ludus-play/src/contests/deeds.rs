//! The work that counts in a contest, and what can hold up or take away a prize that was won with it.

use ludus_court::court;
use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::contests::Deed;
use ludus_rules::grants::{GrantKind, held};
use ludus_rules::ids::{CommunityId, UserId};
use ludus_rules::malice::FlagStatus;
use ludus_rules::rewards::Hold;

/// When work must have been done, and by when it must have been imported, to count.
pub(super) struct Window {
    pub(super) from: Time,
    pub(super) to: Time,
    pub(super) seen_by: Time,
}

/// Members' work in the window, sorted by person. An empty list of `repositories` means all of them.
pub(super) fn deeds(
    cx: &Context,
    repositories: &[CommunityId],
    window: Window,
) -> Result<Vec<Deed>> {
    // A repository on a forge and its git history count as one.
    let mut chosen = repositories.to_vec();
    for community in cx.tx.communities()? {
        let Some(twin) = community.same_as else { continue };
        if repositories.contains(&community.id) || repositories.contains(&twin) {
            chosen.extend([community.id, twin]);
        }
    }
    let mut deeds = cx.tx.deeds(window.from, window.to)?;
    deeds.retain(|deed| deed.seen_ts <= window.seen_by);
    if !chosen.is_empty() {
        deeds.retain(|deed| chosen.contains(&deed.community_id));
    }
    Ok(deeds)
}

/// Picks one person's deeds out of a list that is sorted by person.
pub(super) fn deeds_of(deeds: &[Deed], person: UserId) -> &[Deed] {
    let first = deeds.partition_point(|deed| deed.user_id < person);
    let end = deeds.partition_point(|deed| deed.user_id <= person);
    &deeds[first..end]
}

/// Whether anything undecided could still change what `person` has won with `deeds`. A dispute
/// that is filed after `deadline` does not count, or filing again and again could hold a prize for ever.
pub(super) fn is_contested(
    cx: &Context,
    person: UserId,
    deeds: &[Deed],
    deadline: Time,
) -> Result<bool> {
    let mut disputes = cx.tx.disputes_involving(person)?;
    disputes.retain(|dispute| dispute.accused_id == person && dispute.is_open());
    if disputes.iter().any(|dispute| dispute.filed_ts <= deadline || dispute.penalty_applied) {
        return Ok(true);
    }

    for id in deeds.iter().filter_map(|deed| deed.flag_id) {
        let Some(flag) = cx.tx.flag(id)? else { continue };
        if flag.status == FlagStatus::Open && flag.lapses_ts.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a final conviction has forfeited some of `deeds`, or suppresses the person's rewards.
pub(super) fn is_disqualified(cx: &Context, person: UserId, deeds: &[Deed]) -> Result<bool> {
    let grants = cx.tx.grants_of(person)?;
    let suppressing =
        held(&grants, GrantKind::Suppression, cx.now).and_then(|grant| grant.dispute_id);
    let forfeits = deeds.iter().filter(|deed| deed.snapshot_json.hold == Some(Hold::Forfeited));
    for dispute in forfeits.filter_map(|deed| deed.snapshot_json.held_by).chain(suppressing) {
        if court::load(cx, dispute)?.is_final_conviction() {
            return Ok(true);
        }
    }
    Ok(false)
}
