//! Looks for runs of hollow commits in one person's work.

use std::collections::HashMap;

use ludus_kernel::{Context, Result};
use ludus_rules::ids::UserId;
use ludus_rules::malice::{Event, FlagKind, FlagStatus, Hollow, find_bursts};
use ludus_rules::{Duration, Time};
use ludus_store::malice::HollowEvent;

use super::raising::{Finding, raise};

/// How far back a run is followed.
const MEMORY: Duration = Duration::days(60);

/// Flags runs of hollow commits by `author` around the period. It goes by author dates: by the day first seen, a
/// year's typo fixes that were merged at once would be a burst.
pub fn judge_bursts(cx: &Context, author: UserId, (from, to): (Time, Time)) -> Result<()> {
    let policy = &cx.policy().malice.bursts;
    let mut hollow = Vec::new();
    for event in cx.tx.hollow_events(author, from - MEMORY, to + MEMORY)? {
        // What a person has already judged is not counted again.
        let flag = event.flag_id.map(|id| cx.tx.flag(id)).transpose()?.flatten();
        if flag.as_ref().is_none_or(|flag| flag.status == FlagStatus::Open) {
            hollow.push((event, flag));
        }
    }
    let Some(first) = hollow.first().filter(|_| hollow.len() > 2).map(|(event, _)| event.at_ts)
    else {
        return Ok(());
    };

    let contributions = cx.tx.contributions_by(author, first - policy.gap, cx.now)?;
    let mut events: Vec<_> = (contributions.iter())
        .map(|made| Event {
            reference: made.reference.clone(),
            at: made.at_ts,
            hollow: None,
            work: made.work - made.cancelled_work(),
        })
        .collect();
    let places: HashMap<_, _> =
        contributions.iter().enumerate().map(|(place, made)| (&made.reference, place)).collect();
    for (event, _) in &hollow {
        let mark = Some(Hollow { kind: event.kind, shape: event.shape });
        match places.get(&event.reference) {
            Some(place) => events[*place].hollow = mark,
            None => events.push(Event {
                reference: event.reference.clone(),
                at: event.at_ts,
                hollow: mark,
                work: Default::default(),
            }),
        }
    }
    events.sort_by_key(|event| event.at);

    let by_reference: HashMap<_, _> =
        hollow.iter().map(|marked| (&marked.0.reference, marked)).collect();
    for burst in find_bursts(policy, &events) {
        let members: Vec<_> =
            burst.members.iter().map(|member| by_reference[&events[*member].reference]).collect();
        let mut rewards = Vec::new();
        for (event, _) in &members {
            rewards.extend(
                cx.tx
                    .rewards_for(event.contribution_id)?
                    .into_iter()
                    .filter(|reward| reward.user_id == author),
            );
        }
        let finding = Finding {
            kind: FlagKind::EmptyCommits,
            rewards,
            score: burst.score,
            reasons: burst.reasons,
        };
        let growing = members.iter().find_map(|(_, flag)| flag.clone());
        if let Some(flag) = raise(cx, finding, growing)? {
            for (event, _) in members.iter().filter(|(event, _)| event.flag_id.is_none()) {
                cx.tx.save_hollow_event(&HollowEvent { flag_id: Some(flag), ..event.clone() })?;
            }
        }
    }
    Ok(())
}
