//! Arenas and quests.

mod arena_acts;
mod arena_results;
mod arena_views;
mod awards;
mod quest_results;
mod quests;

pub use arena_acts::{CancelArena, CreateArena, EnterArena, LeaveArena};
pub use arena_results::advance_arena;
pub use arena_views::{
    ArenaExport, ArenaStanding, ArenaSummary, ArenaView, ExportArena, ListArenas, ShowArena,
};
pub use quest_results::advance_quest;
pub use quests::{ListQuests, QuestView, SetQuest, ShowQuest, Winner};

use ludus_court::court;
use ludus_kernel::{Context, Result};
use ludus_rules::contests::Deed;
use ludus_rules::grants::{GrantKind, held};
use ludus_rules::ids::{CommunityId, UserId};
use ludus_rules::malice::FlagStatus;
use ludus_rules::wording::{closest, list};
use ludus_rules::{Refusal, Time};
use ludus_store::jobs::JobKind;

/// Work or a dispute has changed, so whatever waits on them looks again.
pub fn wake(cx: &Context) -> Result<()> {
    let quests = cx.tx.open_quests()?.into_iter().map(|id| (JobKind::AdvanceQuest, id.0));
    let arenas = cx.tx.held_arenas()?.into_iter().map(|id| (JobKind::AdvanceArena, id.0));
    Ok(quests
        .chain(arenas)
        .try_for_each(|(kind, subject)| cx.tx.schedule_by(kind, subject, cx.now))?)
}

/// The imported repository of that name.
fn find_repository(cx: &Context, typed: &str) -> Result<CommunityId> {
    let all = cx.tx.communities()?;
    let wanted = typed.trim().to_lowercase();
    let named: Vec<_> = all
        .iter()
        .filter(|one| one.name.to_lowercase() == wanted || one.location == typed.trim())
        .collect();
    match named[..] {
        [only] => Ok(only.id),
        [] => {
            let names: Vec<_> = all.iter().map(|one| one.name.clone()).collect();
            let hint = match closest(&wanted, names.iter().map(String::as_str)) {
                Some(name) => format!("Did you mean `{name}`?"),
                None if names.is_empty() => "Nothing is imported yet.".into(),
                None => format!("Imported so far: {}.", list(&names[..names.len().min(20)])),
            };
            Err(Refusal::not_found(format!("the repository `{typed}`")).hint(hint).into())
        }
        _ => Err(Refusal::invalid(
            "ambiguous_name",
            format!("more than one repository is named `{typed}`"),
        )
        .hint("Give the whole path or URL that it was imported from.")
        .into()),
    }
}

/// Members' work in the period that was known by `seen`. No `repositories` means all. A repository
/// on a forge and its git history count as one.
fn deeds(
    cx: &Context,
    repositories: &[CommunityId],
    [from, to, seen]: [Time; 3],
) -> Result<Vec<Deed>> {
    let pairs = cx.tx.communities()?.into_iter().filter_map(|one| Some([one.id, one.same_as?]));
    let twins: Vec<_> =
        pairs.filter(|pair| pair.iter().any(|id| repositories.contains(id))).flatten().collect();
    let is_chosen = |id| repositories.is_empty() || repositories.contains(id) || twins.contains(id);
    let all = cx.tx.deeds(from, to)?;
    Ok(all
        .iter()
        .filter(|deed| deed.seen_ts <= seen && is_chosen(&deed.community_id))
        .cloned()
        .collect())
}

/// Whether anything undecided could still change what `person` has won with `deeds`. A dispute
/// that is filed after `deadline` does not count, or filing again and again could hold a prize for ever.
fn is_contested(cx: &Context, person: UserId, deeds: &[&Deed], deadline: Time) -> Result<bool> {
    let mut disputes = cx.tx.disputes_involving(person)?;
    disputes.retain(|dispute| dispute.accused_id == person && dispute.is_open());
    if disputes.iter().any(|dispute| dispute.filed_ts <= deadline || dispute.penalty_applied) {
        return Ok(true);
    }
    for flag in deeds.iter().filter_map(|deed| deed.flag_id) {
        if cx
            .tx
            .flag(flag)?
            .is_some_and(|flag| flag.status == FlagStatus::Open && flag.lapses_ts.is_some())
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Some of `deeds` was finally found malicious, or the person's rewards are finally suppressed.
fn is_disqualified(cx: &Context, person: UserId, deeds: &[&Deed]) -> Result<bool> {
    let grants = cx.tx.grants_of(person)?;
    let suppressing =
        held(&grants, GrantKind::Suppression, cx.now).and_then(|grant| grant.dispute_id);
    let forfeits = deeds
        .iter()
        .filter(|deed| deed.snapshot_json.hold == Some(ludus_rules::rewards::Hold::Forfeited));
    for dispute in forfeits.filter_map(|deed| deed.snapshot_json.held_by).chain(suppressing) {
        if court::load(cx, dispute)?.is_final_conviction() {
            return Ok(true);
        }
    }
    Ok(false)
}
