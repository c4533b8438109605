//! Looks for runs of hollow commits in one person's work.

use std::collections::HashMap;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{FlagId, UserId};
use ludus_rules::malice::{Burst, Event, FlagKind, FlagStatus, Hollow, Past, find_bursts};
use ludus_rules::rewards::Reward;
use ludus_rules::wording::count;
use ludus_rules::{Duration, Time};
use ludus_store::malice::HollowEvent;

use super::raising::{Finding, raise};

/// How far back a run is followed.
const MEMORY: Duration = Duration::days(60);

/// A run, with its commits.
struct Run {
    burst: Burst,
    commits: Vec<HollowEvent>,
}

/// Flags runs of hollow commits by `author` around the period. It goes by author dates: by the day first seen, a
/// year's typo fixes that were merged at once would be a burst.
pub fn judge_bursts(cx: &Context, author: UserId, period: (Time, Time)) -> Result<()> {
    let mut serious = Vec::new();
    for run in find_runs(cx, author, period)? {
        for commit in &run.commits {
            cx.tx.raise_malice(commit.contribution_id, run.burst.score, &run.burst.reasons)?;
        }
        if run.burst.score >= cx.policy().malice.flag_score {
            serious.push(run);
        }
    }
    // Several runs by one person are one habit, and so one finding. It is put in the words of the worst.
    serious.sort_by(|a, b| a.burst.score.total_cmp(&b.burst.score));
    let Some(worst) = serious.last() else { return Ok(()) };
    let commits: Vec<_> = serious.iter().flat_map(|run| &run.commits).collect();
    let mut reasons = worst.burst.reasons.clone();
    if serious.len() > 1 {
        let more = count(commits.len() - worst.commits.len(), "more hollow commit");
        reasons.push(format!(
            "The flag also covers {more}, in {}.",
            count(serious.len() - 1, "other run")
        ));
    }
    let mut rewards: Vec<Reward> = Vec::new();
    for commit in &commits {
        let all = cx.tx.rewards_for(commit.contribution_id)?;
        rewards.extend(all.into_iter().filter(|reward| reward.user_id == author));
    }
    let growing = commits.iter().find_map(|commit| commit.flag_id);
    let growing = growing.map(|id| cx.tx.flag(id)).transpose()?.flatten();
    let finding = Finding::new(FlagKind::EmptyCommits, rewards, worst.burst.score, reasons);
    if let Some(flag) = raise(cx, finding, growing)? {
        for commit in commits.into_iter().filter(|commit| commit.flag_id.is_none()) {
            cx.tx.save_hollow_event(&HollowEvent { flag_id: Some(flag), ..commit.clone() })?;
        }
    }
    Ok(())
}

/// Judges everyone's commits, from the first to the last.
pub fn judge_all_bursts(cx: &Context) -> Result<()> {
    for (author, from, to) in cx.tx.hollow_spans()? {
        judge_bursts(cx, author, (from, to))?;
    }
    Ok(())
}

/// Whether some commit of the flag's is still in a run that would be flagged.
pub(super) fn is_still_a_burst(cx: &Context, author: UserId, flag: FlagId) -> Result<bool> {
    let holds = |run: &Run| {
        run.burst.score >= cx.policy().malice.flag_score
            && run.commits.iter().any(|commit| commit.flag_id == Some(flag))
    };
    Ok(find_runs(cx, author, (Time(0), cx.now))?.iter().any(holds))
}

fn find_runs(cx: &Context, author: UserId, (from, to): (Time, Time)) -> Result<Vec<Run>> {
    let policy = &cx.policy().malice.bursts;
    let mut hollow = Vec::new();
    for event in cx.tx.hollow_events(author, from - MEMORY, to + MEMORY)? {
        // What a person has already judged is not counted again.
        let flag = event.flag_id.map(|id| cx.tx.flag(id)).transpose()?.flatten();
        if flag.is_none_or(|flag| flag.status == FlagStatus::Open) {
            hollow.push(event);
        }
    }
    let Some(first) = hollow.first().filter(|_| hollow.len() > 2) else { return Ok(Vec::new()) };
    let events = timeline(cx, author, first.at_ts - policy.gap, &hollow)?;
    let by_reference: HashMap<_, _> =
        hollow.iter().map(|event| (&event.reference, event)).collect();

    let mut runs = Vec::new();
    for burst in find_bursts(policy, &events) {
        let commit = |member: &usize| by_reference[&events[*member].reference].clone();
        let commits: Vec<_> = burst.members.iter().map(commit).collect();
        if !is_excused_as_history(cx, author, &commits)? {
            runs.push(Run { burst, commits });
        }
    }
    Ok(runs)
}

/// The author's commits from `since` on, oldest first, with those in `hollow` marked.
fn timeline(
    cx: &Context,
    author: UserId,
    since: Time,
    hollow: &[HollowEvent],
) -> Result<Vec<Event>> {
    let mut events = cx.tx.commit_timeline(author, since)?;
    let places: HashMap<_, _> =
        events.iter().enumerate().map(|(place, event)| (event.reference.clone(), place)).collect();
    for event in hollow {
        let mark = Some(Hollow { kind: event.kind, shape: event.shape });
        match places.get(&event.reference) {
            Some(place) => events[*place].hollow = mark,
            // Landing a reverted commit again makes no contribution of its own.
            None => events.push(Event {
                reference: event.reference.clone(),
                at: event.at_ts,
                hollow: mark,
                work: Default::default(),
            }),
        }
    }
    events.sort_by_key(|event| event.at);
    Ok(events)
}

fn is_excused_as_history(cx: &Context, author: UserId, commits: &[HollowEvent]) -> Result<bool> {
    let Some(last) = commits.last() else { return Ok(true) };
    if cx.tx.contribution(last.contribution_id)?.counted_ts >= cx.instance.created_ts {
        return Ok(false);
    }
    let past = Past {
        hollow_commits: cx.tx.hollow_count(author)?,
        real_commits: cx.tx.real_commit_count(author)?,
        newest_activity: cx.tx.newest_activity()?,
    };
    Ok(past.excuses(last.at_ts))
}
