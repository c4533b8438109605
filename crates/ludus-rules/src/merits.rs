//! Which of a person's deeds count toward a tier. [`TrackRecord`](crate::people::TrackRecord) then says how many it takes.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::activity::ContributionKind;
use crate::claims::Outcome;
use crate::ids::ClaimId;
use crate::policy::Tiers;
use crate::rewards::{Cause, Reward};
use crate::{Amount, Time, Work};

/// When each of their contributions got a verified build. Reviews, held rewards and small changes do not count.
pub fn verified_builds(policy: &Tiers, mut rewards: Vec<Reward>) -> Vec<Time> {
    let least_work = Work::floor(policy.proven.build_work);
    rewards.retain(|reward| {
        reward.snapshot_json.is_some_and(|snapshot| {
            snapshot.hold.is_none()
                && snapshot.factors.kind != ContributionKind::Review
                && snapshot.factors.verified_build
                && snapshot.factors.paid_work() >= least_work
        })
    });
    rewards.dedup_by_key(|reward| reward.contribution_id);
    rewards.iter().filter_map(|reward| reward.built_ts).collect()
}

/// A trial of one of the person's claims that has ended, with the claim as it is now.
#[derive(Clone, Copy, Deserialize)]
pub struct EndedTrial {
    pub claim: ClaimId,
    pub ended: Time,
    pub outcome: Option<Outcome>,
    pub claim_outcome: Option<Outcome>,
    pub claim_deleted: Option<Time>,
    pub claim_corrected: Option<Time>,
}

/// When each of their claims was last upheld. One that has since been overturned, deleted or corrected does not count.
pub fn upheld_claims(trials: &[EndedTrial]) -> Vec<Time> {
    let mut last_upheld = BTreeMap::new();
    for trial in trials {
        let is_withdrawn = trial.claim_deleted.is_some() || trial.claim_corrected.is_some();
        let claim_stands = trial.claim_outcome == Some(Outcome::Upheld) && !is_withdrawn;
        if claim_stands && trial.outcome == Some(Outcome::Upheld) {
            let latest = last_upheld.entry(trial.claim).or_insert(trial.ended);
            *latest = trial.ended.max(*latest);
        }
    }
    last_upheld.into_values().collect()
}

/// The changes in their lumens without what was sent or received, or a tier could be bought or given away.
pub fn earned_lumens(changes: Vec<(Time, Cause, Amount)>) -> Vec<(Time, Amount)> {
    let earned = changes
        .into_iter()
        .filter(|(_, cause, _)| !matches!(cause, Cause::Transfer | Cause::Recall));
    earned.map(|(at, _, amount)| (at, amount)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_claim_counts_once_and_only_while_it_stands() {
        let upheld = |claim, ended| EndedTrial {
            claim: ClaimId(claim),
            ended: Time(ended),
            outcome: Some(Outcome::Upheld),
            claim_outcome: Some(Outcome::Upheld),
            claim_deleted: None,
            claim_corrected: None,
        };
        let trials = [
            upheld(1, 20),
            upheld(1, 10),
            EndedTrial { outcome: None, ..upheld(1, 30) },
            EndedTrial { claim_outcome: Some(Outcome::Refuted), ..upheld(2, 40) },
            EndedTrial { claim_deleted: Some(Time(60)), ..upheld(3, 50) },
            EndedTrial { claim_corrected: Some(Time(60)), ..upheld(4, 50) },
        ];
        assert_eq!(upheld_claims(&trials), [Time(20)]);
    }

    #[test]
    fn lumens_that_were_sent_or_received_are_not_earned() {
        let changes = [Cause::Build, Cause::Transfer, Cause::Recall]
            .map(|cause| (Time(1), cause, Amount::whole(5)));
        assert_eq!(earned_lumens(changes.into()), [(Time(1), Amount::whole(5))]);
    }
}
