//! Creating an arena, entering it and calling it off.

use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, grants};
use ludus_rules::contests::{Arena, ArenaStatus, arena_period, may_enter, typed_prizes};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::ArenaId;
use ludus_rules::people::public_name;
use ludus_store::contests::Entrant;
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::arena_results::contest;
use super::arena_views::{ArenaView, find};
use super::find_repository;

/// Create a contest that is scored from the weighed work in chosen repositories
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CreateArena {
    /// Letters, digits, `-`, `_` and `.`
    pub name: String,
    /// What it is about
    #[arg(long)]
    pub description: String,
    /// Names of imported repositories, with commas between [default: all]
    #[arg(long = "repos", value_name = "NAMES")]
    pub repositories: Option<String>,
    /// A date or a time, in UTC [default: now]
    #[arg(long, value_name = "WHEN")]
    pub starts: Option<String>,
    /// Its last day, a time, or how long it lasts, such as 48h
    #[arg(long, value_name = "WHEN")]
    pub ends: String,
    /// Lumens from the first place down, such as 100,50,25. The winner's Stellar score multiplies each
    #[arg(long, value_name = "LUMENS")]
    pub prizes: Option<String>,
    /// Admit only those who are Proven and hold a vouch
    #[arg(long)]
    #[serde(default)]
    pub ranked: bool,
}

impl Operation for CreateArena {
    type Output = ArenaView;
    const SPEC: Spec = Spec::command("create_arena", "/arenas").for_operator();

    fn run(&self, cx: &Context) -> Result<ArenaView> {
        let name = public_name(&self.name, "an arena")?;

        let namesake = cx.tx.arena_named(&name)?;
        let (starts_ts, ends_ts) =
            arena_period(namesake.as_ref(), self.starts.as_deref(), &self.ends, cx.now)?;

        let description = cx.text(&self.description, "description")?;
        let mut repositories = Vec::new();
        for name in self.repositories.as_deref().unwrap_or_default().split(',') {
            if !name.trim().is_empty() {
                repositories.push(find_repository(cx, name)?);
            }
        }
        let prizes =
            typed_prizes(&cx.policy().contests, self.prizes.as_deref().unwrap_or_default())?;
        let mut arena = Arena {
            id: ArenaId(0),
            name,
            description,
            ranked: self.ranked,
            repositories_json: repositories,
            prizes_json: prizes,
            policy_snapshot_id: cx.policy_version,
            starts_ts,
            ends_ts,
            closed_ts: None,
            final_ts: None,
            cancelled_ts: None,
        };
        arena.id = cx.tx.create_arena(&arena)?;
        let record = Record::new("arena_created")
            .stating(&arena)
            .public()
            .hide("description", &arena.description)
            .fact("name", &arena.name)
            .fact("prizes", &arena.prizes_json)
            .fact("until", ends_ts);
        cx.record(record)?;
        let closes = ends_ts + cx.policy().contests.import_grace;
        cx.tx.schedule(JobKind::AdvanceArena, arena.id.0, closes)?;
        ArenaView::of(cx, &arena)
    }
}

/// Enter an arena. Your work counts from its start
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct EnterArena {
    /// The arena's name
    pub name: String,
}

impl Operation for EnterArena {
    type Output = Done;
    const SPEC: Spec = Spec::command("enter_arena", "/arenas/{name}/enter")
        .denial("only members who are Linked or above can enter an arena");

    fn run(&self, cx: &Context) -> Result<Done> {
        let arena = find(cx, &self.name)?;
        let user = cx.member()?;
        check_entry(cx, &arena)?;
        cx.tx.add_entrant(&Entrant { arena_id: arena.id, user_id: user, ..Entrant::default() })?;
        cx.record(Record::new("arena_entered").evidence("arena", arena.id).public())?;
        Done::saying(format!(
            "You have entered {}. Work counts from {} until {}.",
            arena.name,
            arena.starts_ts.minute(),
            arena.ends_ts.minute()
        ))
    }
}

pub(super) fn has_entered(cx: &Context, arena: &Arena) -> Result<bool> {
    Ok(cx.tx.entrants(arena.id)?.iter().any(|entrant| Some(entrant.user_id) == cx.actor.member()))
}

/// Checks the arena's own conditions of entry. The access policies have already let the actor enter arenas at all.
pub(super) fn check_entry(cx: &Context, arena: &Arena) -> Result<()> {
    arena.require_new_entrant(has_entered(cx, arena)?)?;
    let record = grants::track_record(cx, cx.member()?)?;
    let tier = record.tier_at(&cx.policy().tiers, cx.now);
    let has_vouch = record.holds(GrantKind::Vouch, cx.now);
    Ok(may_enter(arena, tier, has_vouch, cx.now)?)
}

/// Leave an arena before it ends
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LeaveArena {
    /// The arena's name
    pub name: String,
}

impl Operation for LeaveArena {
    type Output = Done;
    const SPEC: Spec = Spec::command("leave_arena", "/arenas/{name}/leave");

    fn run(&self, cx: &Context) -> Result<Done> {
        let arena = find(cx, &self.name)?;
        arena.may_leave(has_entered(cx, &arena)?, cx.now)?;
        cx.tx.remove_entrant(arena.id, cx.member()?)?;
        cx.record(Record::new("arena_left").evidence("arena", arena.id).public())?;
        Done::saying(format!("You have left {}.", arena.name))
    }
}

/// Call off an arena whose results are not published yet
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CancelArena {
    /// The arena's name
    pub name: String,
    /// Why; it is public, and the entrants are told
    #[arg(long)]
    pub reason: String,
}

impl Operation for CancelArena {
    type Output = Done;
    const SPEC: Spec = Spec::command("cancel_arena", "/arenas/{name}/cancel").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let arena = find(cx, &self.name)?;
        let reason = cx.text(&self.reason, "reason")?;
        // Once prizes are won, only the court takes them away.
        if arena.status(cx.now) != ArenaStatus::Counting {
            arena.require_not_over(cx.now)?;
        }
        let arena = Arena { cancelled_ts: Some(cx.now), ..arena };
        cx.tx.save_arena(&arena)?;
        cx.tx.finish_job(JobKind::AdvanceArena, arena.id.0)?;
        cx.record(Record::new("arena_cancelled").stating(&arena).public().hide("reason", &reason))?;
        let message = format!("The arena {} is called off", arena.name);
        let body = format!("The operator's reason: {reason}");
        let contest = contest(&arena);
        for entrant in cx.tx.entrants(arena.id)? {
            contest.tell(cx, entrant.user_id, &message, &body)?;
        }
        Done::saying(message + ".")
    }
}
