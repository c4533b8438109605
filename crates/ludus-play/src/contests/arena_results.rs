//! Scoring an arena, holding its prizes, and paying them once nothing can change its results.

use ludus_kernel::{Context, Record, Result};
use ludus_rules::contests::{Arena, ArenaStatus, Deed, Placing, place};
use ludus_rules::ids::{ArenaId, UserId};
use ludus_rules::stellar::multiplier;
use ludus_rules::{Amount, Duration, Time, Work};
use ludus_store::contests::Entrant;
use ludus_store::jobs::JobKind;

use super::awards::Contest;
use super::{deeds, is_contested, is_disqualified};

pub(super) fn contest(arena: &Arena) -> Contest {
    Contest {
        record: arena.record(),
        name: format!("the arena {}", arena.name),
        page: format!("/arenas/{}", arena.name),
    }
}

fn counted_deeds(cx: &Context, arena: &Arena) -> Result<Vec<Deed>> {
    let mut deeds = deeds(
        cx,
        &arena.repositories_json,
        [arena.starts_ts, arena.ends_ts, arena.closed_ts.unwrap_or(cx.now)],
    )?;
    deeds.retain(Deed::is_change);
    Ok(deeds)
}

/// `deeds` are in the order of their people.
fn own(deeds: &[Deed], person: UserId) -> Vec<&Deed> {
    deeds[deeds.partition_point(|deed| deed.user_id < person)..]
        .iter()
        .take_while(|deed| deed.user_id == person)
        .collect()
}

/// The entrants as things stand. Stellar scores stay as they were when it closed.
pub(super) fn score(cx: &Context, arena: &Arena) -> Result<Vec<Entrant>> {
    let deeds = counted_deeds(cx, arena)?;
    let scored = |entrant: Entrant| {
        let own = own(&deeds, entrant.user_id);
        Ok(Entrant {
            score: own.iter().map(|deed| deed.work()).sum(),
            contributions: own.iter().filter(|deed| deed.work() > Work::ZERO).count() as u32,
            stellar: if arena.closed_ts.is_some() {
                entrant.stellar
            } else {
                cx.tx.profile(entrant.user_id)?.stellar
            },
            disqualified: is_disqualified(cx, entrant.user_id, &own)?,
            ..entrant
        })
    };
    cx.tx.entrants(arena.id)?.into_iter().map(scored).collect()
}

pub(super) fn placings(arena: &Arena, entrants: &[Entrant]) -> Vec<Placing> {
    place(
        &arena.prizes_json,
        entrants
            .iter()
            .filter(|entrant| !entrant.disqualified)
            .map(|entrant| (entrant.user_id, entrant.score))
            .collect(),
    )
}

/// The end of the time for challenges, once its results are published.
pub(super) fn held_until(cx: &Context, arena: &Arena) -> Result<Option<Time>> {
    let period = cx.policy_at(arena.policy_snapshot_id)?.policy.contests.challenge_period;
    Ok(arena.closed_ts.map(|closed| closed + period))
}

pub fn advance_arena(cx: &Context, id: ArenaId) -> Result<()> {
    let mut arena = cx.tx.arena(id)?;
    if arena.status(cx.now) == ArenaStatus::Counting {
        let entrants = score(cx, &arena)?;
        arena.closed_ts = Some(cx.now);
        publish(cx, &arena, &entrants, "arena_closed")?;
    }
    let Some(until) = held_until(cx, &arena)?.filter(|_| arena.status(cx.now) == ArenaStatus::Held)
    else {
        return Ok(cx.tx.finish_job(JobKind::AdvanceArena, id.0)?);
    };
    if cx.now < until {
        return Ok(cx.tx.schedule(JobKind::AdvanceArena, id.0, until)?);
    }
    if is_any_contested(cx, &arena, until)? {
        return Ok(cx.tx.schedule(JobKind::AdvanceArena, id.0, cx.now + Duration::days(1))?);
    }
    arena.final_ts = Some(cx.now);
    publish(cx, &arena, &score(cx, &arena)?, "arena_settled")?;
    cx.tx
        .awards_in(&arena.record())?
        .into_iter()
        .try_for_each(|award| contest(&arena).pay(cx, award))?;
    Ok(cx.tx.finish_job(JobKind::AdvanceArena, id.0)?)
}

/// Anyone's place can move everyone's prize.
fn is_any_contested(cx: &Context, arena: &Arena, deadline: Time) -> Result<bool> {
    let deeds = counted_deeds(cx, arena)?;
    for entrant in cx.tx.entrants(arena.id)? {
        let own = own(&deeds, entrant.user_id);
        if !own.is_empty() && is_contested(cx, entrant.user_id, &own, deadline)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Stores the results, and makes the prizes that are held fit them.
fn publish(
    cx: &Context,
    arena: &Arena,
    entrants: &[Entrant],
    reason_code: &'static str,
) -> Result<()> {
    let contest = contest(arena);
    let placings = placings(arena, entrants);
    let file = cx.policy_at(arena.policy_snapshot_id)?;
    let mut held = cx.tx.awards_in(&contest.record)?;
    let until = held_until(cx, arena)?.unwrap_or(cx.now);
    cx.tx.save_arena(arena)?;
    cx.record(
        Record::new(reason_code)
            .stating(arena)
            .public()
            .fact("name", &arena.name)
            .fact("entrants", entrants.len()),
    )?;
    for entrant in entrants {
        cx.tx.save_entrant(entrant)?;
        let placing = placings.iter().find(|placing| placing.person == entrant.user_id);
        let offered = placing.map_or(Amount::ZERO, |placing| placing.offered);
        let outcome = match placing {
            Some(placing) => format!(
                "You are in place {} of {}, with {} of work.",
                placing.place,
                placings.len(),
                entrant.score
            ),
            None if entrant.disqualified => "A final guilty verdict disqualifies you.".into(),
            None => "No work of yours counts in it.".into(),
        };
        let earlier = held
            .iter()
            .position(|award| award.user_id == entrant.user_id)
            .map(|index| held.swap_remove(index));
        if earlier.as_ref().map_or(Amount::ZERO, |award| award.offered) != offered {
            earlier
                .map(|award| {
                    contest.void(cx, award, &format!("The results have changed. {outcome}"))
                })
                .transpose()?;
            let times = Some(multiplier(&file.policy.stellar, entrant.stellar));
            (!offered.is_zero())
                .then(|| contest.hold(cx, entrant.user_id, (offered, times), until))
                .transpose()?;
        }
        if arena.final_ts.is_none() {
            let body = format!(
                "{outcome} Anyone's work in it can be challenged until {}.",
                until.minute()
            );
            contest.tell(
                cx,
                entrant.user_id,
                &format!("The results of {} are out", arena.name),
                &body,
            )?;
        }
    }
    Ok(())
}
