//! Scoring an arena, holding its prizes, and paying them once nothing can change its results.

use ludus_kernel::{Context, Record, Result};
use ludus_rules::contests::{Arena, ArenaStatus, Deed, Placing, place};
use ludus_rules::ids::ArenaId;
use ludus_rules::stellar::multiplier;
use ludus_rules::{Amount, Duration, Time, Work};
use ludus_store::contests::Entrant;
use ludus_store::jobs::JobKind;

use super::awards::Contest;
use super::deeds::{Window, deeds, deeds_of, is_contested, is_disqualified};

pub(super) fn contest(arena: &Arena) -> Contest {
    Contest {
        record: arena.record(),
        name: format!("the arena {}", arena.name),
        page: format!("/arenas/{}", arena.name),
    }
}

fn counted_deeds(cx: &Context, arena: &Arena) -> Result<Vec<Deed>> {
    let window = Window {
        from: arena.starts_ts,
        to: arena.ends_ts,
        seen_by: arena.closed_ts.unwrap_or(cx.now),
    };
    let mut deeds = deeds(cx, &arena.repositories_json, window)?;
    deeds.retain(Deed::is_change);
    Ok(deeds)
}

/// Scores the entrants as things stand now. Once the arena has closed, their Stellar scores stay as they were then.
pub(super) fn score(cx: &Context, arena: &Arena) -> Result<Vec<Entrant>> {
    let deeds = counted_deeds(cx, arena)?;
    let mut entrants = cx.tx.entrants(arena.id)?;
    for entrant in &mut entrants {
        let own = deeds_of(&deeds, entrant.user_id);
        entrant.score = own.iter().map(Deed::work).sum();
        entrant.contributions = own.iter().filter(|deed| deed.work() > Work::ZERO).count() as u32;
        if arena.closed_ts.is_none() {
            entrant.stellar = cx.tx.profile(entrant.user_id)?.stellar;
        }
        entrant.disqualified = is_disqualified(cx, entrant.user_id, own)?;
    }
    Ok(entrants)
}

pub(super) fn placings(arena: &Arena, entrants: &[Entrant]) -> Vec<Placing> {
    let qualified = entrants.iter().filter(|entrant| !entrant.disqualified);
    let scores = qualified.map(|entrant| (entrant.user_id, entrant.score)).collect();
    place(&arena.prizes_json, scores)
}

/// The end of the time for challenges, once its results are published.
pub(super) fn held_until(cx: &Context, arena: &Arena) -> Result<Option<Time>> {
    let period = cx.policy_at(arena.policy_snapshot_id)?.policy.contests.challenge_period;
    Ok(arena.closed_ts.map(|closed| closed + period))
}

/// Takes an arena as far as it can go now: it publishes the results, waits out challenges and disputes, and then pays.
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
    let entrants = score(cx, &arena)?;
    publish(cx, &arena, &entrants, "arena_settled")?;
    let contest = contest(&arena);
    for award in cx.tx.awards_in(&arena.record())? {
        contest.pay(cx, award)?;
    }
    Ok(cx.tx.finish_job(JobKind::AdvanceArena, id.0)?)
}

/// Whether any entrant's result is still in doubt. That holds up all prizes, since one person's place can move everyone else's.
fn is_any_contested(cx: &Context, arena: &Arena, deadline: Time) -> Result<bool> {
    let deeds = counted_deeds(cx, arena)?;
    for entrant in cx.tx.entrants(arena.id)? {
        let own = deeds_of(&deeds, entrant.user_id);
        if !own.is_empty() && is_contested(cx, entrant.user_id, own, deadline)? {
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
    let record = Record::new(reason_code)
        .stating(arena)
        .public()
        .fact("name", &arena.name)
        .fact("entrants", entrants.len());
    cx.record(record)?;

    for entrant in entrants {
        cx.tx.save_entrant(entrant)?;
        let placing = placings.iter().find(|placing| placing.person == entrant.user_id);
        let outcome = outcome_in_words(entrant, placing, placings.len());

        let index = held.iter().position(|award| award.user_id == entrant.user_id);
        let earlier = index.map(|index| held.swap_remove(index));
        let offered_before = earlier.as_ref().map_or(Amount::ZERO, |award| award.offered);
        let offered = placing.map_or(Amount::ZERO, |placing| placing.offered);
        if offered != offered_before {
            if let Some(award) = earlier {
                contest.void(cx, award, &format!("The results have changed. {outcome}"))?;
            }
            if !offered.is_zero() {
                let times = multiplier(&file.policy.stellar, entrant.stellar);
                contest.hold(cx, entrant.user_id, offered, Some(times), until)?;
            }
        }

        if arena.final_ts.is_none() {
            let subject = format!("The results of {} are out", arena.name);
            let body = format!(
                "{outcome} Anyone's work in it can be challenged until {}.",
                until.minute()
            );
            contest.tell(cx, entrant.user_id, &subject, &body)?;
        }
    }
    Ok(())
}

fn outcome_in_words(entrant: &Entrant, placing: Option<&Placing>, places: usize) -> String {
    match placing {
        Some(placing) => format!(
            "You are in place {} of {places}, with {} of work.",
            placing.place, entrant.score
        ),
        None if entrant.disqualified => "A final guilty verdict disqualifies you.".into(),
        None => "No work of yours counts in it.".into(),
    }
}
