//! Explains a reward or a dispute, whichever the asker names.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Resource, Result, Spec};
use ludus_rules::ids::DisputeId;
use ludus_work::rewards;
use ludus_work::rewards::{Explanation, explain_reward};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::court;

/// Explain how a reward or a verdict came about
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Explain {
    /// A reward's number, a commit's hash, OWNER/REPO#NUMBER, or dispute:N
    pub id: String,
}

impl Explain {
    fn dispute(&self) -> Option<DisputeId> {
        self.id.trim().to_lowercase().strip_prefix("dispute:")?.parse().ok()
    }
}

impl Operation for Explain {
    type Output = Explanation;
    const SPEC: Spec = Spec::query("explain", "/explain/{id}");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        self.dispute().map_or_else(
            || Ok(rewards::visible_reward(cx, &self.id)?.1),
            |id| court::resource(cx, id),
        )
    }

    fn run(&self, cx: &Context) -> Result<Explanation> {
        match self.dispute() {
            Some(id) => explain_dispute(cx, id),
            None => explain_reward(cx, &rewards::visible_reward(cx, &self.id)?.0),
        }
    }
}

fn explain_dispute(cx: &Context, id: DisputeId) -> Result<Explanation> {
    let dispute = court::load(cx, id)?;
    let person = Person::load(cx, dispute.accused_id)?;
    let timeline =
        cx.tx.timeline(id)?.into_iter().map(|(at, text)| format!("{}: {text}", at.minute()));
    let policy = format!("It runs under version {} of the policy.", dispute.policy_snapshot_id);
    Ok(Explanation {
        summary: format!(
            "Dispute {id} charges {} with {}. Its status is {}.",
            person.name,
            dispute.charge.in_words(),
            dispute.status.in_words()
        ),
        steps: timeline.chain([policy]).collect(),
        person,
        reward: None,
        snapshot: None,
        payments: Vec::new(),
        disputes: vec![id],
        flag: None,
    })
}
