//! The public leaderboard, and the ranking by XP that the operator's standings use too.

use ludus_rules::ids::UserId;
use ludus_rules::people::Tier;
use ludus_rules::rewards::Level;
use ludus_rules::{Amount, Fixed};
use ludus_store::people::Profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::name;
use crate::{Context, Operation, Page, Paging, Result, Spec};

/// Show the public leaderboard: members who are Linked or above
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Leaderboard {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LeaderboardRow {
    pub rank: i64,
    pub handle: String,
    pub name: String,
    pub tier: Tier,
    pub level: u32,
    pub xp: Amount,
    pub crystals: Amount,
    pub lumens: Amount,
    pub stellar: Amount,
    pub contributions: u64,
    pub reward_suppressed: bool,
}

impl LeaderboardRow {
    pub fn of(cx: &Context, rank: i64, profile: &Profile) -> Self {
        Self {
            rank,
            handle: profile.handle.clone(),
            name: name(&profile.handle, &profile.display_name),
            tier: profile.trust_tier,
            level: Level::of(&cx.policy().rewards, profile.xp).level,
            xp: profile.xp,
            crystals: profile.crystals,
            lumens: profile.lumens,
            stellar: profile.stellar,
            contributions: profile.contributions,
            reward_suppressed: profile.reward_suppressed,
        }
    }
}

impl Operation for Leaderboard {
    type Output = Page<LeaderboardRow>;
    const SPEC: Spec = Spec::query("leaderboard", "/leaderboard");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        ranked(cx, &self.paging, true, |standing, _| standing)
    }
}

/// One page of people by their XP. `public` keeps to members above Novice.
pub fn ranked<T>(
    cx: &Context,
    paging: &Paging,
    public: bool,
    item: impl Fn(LeaderboardRow, &Profile) -> T,
) -> Result<Page<T>> {
    let [xp, user, rank] = paging.position([i64::MAX, 0, 0])?;
    let profiles =
        cx.tx.profiles_by_xp(public, (Fixed(xp), UserId(user)), paging.rows_to_fetch())?;
    let rows = (1..).map(|place| rank.saturating_add(place)).zip(profiles).collect();
    paging.page(
        rows,
        |(rank, profile): &(i64, Profile)| [profile.xp.0, profile.user_id.0, *rank],
        |(rank, profile)| Ok(item(LeaderboardRow::of(cx, rank, &profile), &profile)),
    )
}
