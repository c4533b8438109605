//! Verified builds, which pay lumens and count toward Proven.

use ludus_rules::Amount;
use ludus_rules::rewards::Cause;
use ludus_store::activity::Build;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Occasion, find_rewards, settle_contribution};
use crate::ledger::Record;
use crate::pipeline::Context;
use crate::{Done, Operation, Result, Spec};

const LOG_TAIL_BYTES: usize = 64 << 10;

/// Record that you have seen a contribution build and pass its tests
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RecordBuild {
    /// A commit's hash, or a reward's number
    pub contribution: String,
    /// The build's output. Its last 64 KiB are kept as evidence
    pub log: String,
}

impl RecordBuild {
    /// With only the part of `log` that would be kept, so that a long one can be sent.
    pub fn new(contribution: String, log: &str) -> Self {
        Self { contribution, log: tail(log) }
    }
}

fn tail(log: &str) -> String {
    log[log.ceil_char_boundary(log.len().saturating_sub(LOG_TAIL_BYTES))..].to_owned()
}

impl Operation for RecordBuild {
    type Output = Done;
    const SPEC: Spec = Spec::command("record_build", "/builds").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let contribution = find_rewards(cx, &self.contribution)?[0].contribution_id;
        let log = tail(&self.log);
        let build = Build {
            id: 0,
            contribution_id: contribution,
            verified_by: "operator".into(),
            log,
            recorded_ts: cx.now,
        };
        cx.record(
            Record::new("build_recorded")
                .evidence("build", cx.tx.add_build(&build)?)
                .fact("contribution", contribution),
        )?;

        for mut reward in
            cx.tx.rewards_for(contribution)?.into_iter().filter(|reward| reward.built_ts.is_none())
        {
            reward.apply_build(cx.now, &cx.tx.grants_of(reward.user_id)?);
            cx.tx.save_reward(&reward)?;
        }
        settle_contribution(cx, contribution, Occasion::of(Cause::Build))?;
        let rewards = cx.tx.rewards_for(contribution)?;
        let lumens: Amount = rewards.iter().map(|reward| reward.paid().lumens).sum();
        Done::saying(format!(
            "The build is recorded. It pays {lumens} lumens; `ludus explain {}` says why.",
            rewards[0].id
        ))
    }
}
