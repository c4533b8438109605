//! Disowning work that only an author line attributes to you.

use ludus_rules::court::Ending;
use ludus_rules::rewards::{Cause, Reward};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Occasion, find_rewards, settle_contribution};
use crate::ledger::Record;
use crate::pipeline::Context;
use crate::{Done, Operation, Result, Spec, court};

/// Say that a commit in your name is not yours. Its reward is reversed, and any dispute about it ends
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Disown {
    /// A commit's hash, or a reward's number
    pub contribution: String,
}

impl Operation for Disown {
    type Output = Done;
    const SPEC: Spec = Spec::command("disown", "/contributions/{contribution}/disown");

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = cx.member()?;
        let contribution = find_rewards(cx, &self.contribution)?[0].contribution_id;
        let mut own = cx.tx.rewards_for(contribution)?;
        own.retain(|reward| reward.user_id == user);
        let mut disputes = cx.tx.disputes_about(contribution)?;
        disputes.retain(|dispute| dispute.accused_id == user);
        ludus_rules::rewards::may_disown(&own, &disputes)?;

        let first = own[0].id;
        let lumens = own.iter().map(|reward| reward.stake().lumens).sum();
        for reward in own {
            cx.tx.save_reward(&Reward { disowned_ts: Some(cx.now), ..reward })?;
        }
        settle_contribution(cx, contribution, Occasion::of(Cause::Disowned))?;
        cx.record(Record::new("disowned").evidence("reward", first).public().with_changes())?;
        cx.tx.recount_contributions(user)?;
        for dispute in disputes.into_iter().filter(|dispute| dispute.is_open()) {
            court::end_early(cx, dispute, Ending::Disowned)?;
        }
        cx.record_changes()?;
        crate::trade::recall(cx, user, (lumens, contribution), None)?;
        Done::saying("You have disowned it, and its reward is reversed.")
    }
}
