//! Disowning work that only an author line attributes to you.

use ludus_kernel::deadlines::Timer;
use ludus_kernel::{Context, Done, Event, Operation, Record, Result, Spec};
use ludus_rules::rewards::{Cause, Reward};
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::find_rewards;
use super::settle::{Occasion, settle_contribution};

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
        // A verdict whose time for appeal has passed is final, whether or not its job has run.
        for dispute in cx.tx.disputes_about(contribution)? {
            Timer::new(JobKind::AdvanceDispute, dispute.id.0).settle(cx)?;
        }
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
        cx.announce(Event::WorkDisowned { user, contribution, lumens })?;
        Done::saying("You have disowned it, and its reward is reversed.")
    }
}
