//! Arenas and quests.

mod arena_acts;
mod arena_results;
mod arena_views;
mod awards;
mod deeds;
mod quest_results;
mod quests;

pub use arena_acts::{CancelArena, CreateArena, EnterArena, LeaveArena};
pub use arena_results::advance_arena;
pub use arena_views::{
    ArenaExport, ArenaStanding, ArenaSummary, ArenaView, ExportArena, ListArenas, ShowArena,
};
pub use quest_results::advance_quest;
pub use quests::{ListQuests, QuestView, SetQuest, ShowQuest, Winner};

use ludus_kernel::{Context, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::CommunityId;
use ludus_rules::wording::{closest, list};
use ludus_store::jobs::JobKind;

/// Has every open quest and every arena with held prizes look again, because work or a dispute has changed.
pub fn wake(cx: &Context) -> Result<()> {
    for quest in cx.tx.open_quests()? {
        cx.tx.schedule_by(JobKind::AdvanceQuest, quest.0, cx.now)?;
    }
    for arena in cx.tx.held_arenas()? {
        cx.tx.schedule_by(JobKind::AdvanceArena, arena.0, cx.now)?;
    }
    Ok(())
}

/// Finds an imported repository by its name, or by the path or URL that it was imported from.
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
