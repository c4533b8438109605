//! A person's rewards.

use ludus_kernel::{Context, Operation, Page, Paging, Resource, Result, Spec, people};
use ludus_rules::activity::{Attribution, ContributionKind};
use ludus_rules::ids::RewardId;
use ludus_rules::rewards::{Balance, Hold, Reward};
use ludus_rules::{Time, Work};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// List a person's rewards, newest first
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListRewards {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct RewardView {
    pub id: RewardId,
    pub kind: ContributionKind,
    /// A commit's hash.
    pub reference: String,
    pub title: String,
    pub repository: String,
    pub at: Time,
    pub attribution: Attribution,
    pub work: Work,
    /// What it pays as things stand.
    #[serde(flatten)]
    pub paid: Balance,
    pub hold: Option<Hold>,
}

impl RewardView {
    pub fn of(cx: &Context, reward: &Reward) -> Result<Self> {
        let contribution = cx.tx.contribution(reward.contribution_id)?;
        Ok(Self {
            id: reward.id,
            kind: contribution.kind,
            title: cx.audience(&[reward.user_id]).text(&contribution.title),
            reference: contribution.reference,
            repository: cx.tx.community(contribution.community_id)?.name,
            at: reward.at_ts,
            attribution: reward.attribution,
            work: contribution.work,
            paid: reward.paid(),
            hold: reward.snapshot_json.and_then(|snapshot| snapshot.hold),
        })
    }
}

impl Operation for ListRewards {
    type Output = Page<RewardView>;
    const SPEC: Spec = Spec::query("list_rewards", "/people/{handle}/rewards");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(people::resource(&people::find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [at, id] = self.paging.position([i64::MAX; 2])?;
        let user = people::find(cx, &self.handle)?.id;
        let rewards =
            cx.tx.recent_rewards(user, (Time(at), RewardId(id)), self.paging.rows_to_fetch())?;
        self.paging.page(
            rewards,
            |reward| [reward.counted_ts.0, reward.id.0],
            |reward| RewardView::of(cx, &reward),
        )
    }
}
