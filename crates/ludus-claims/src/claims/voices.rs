//! Stances and votes, and the limits on how fast anyone speaks.

use ludus_governance::offices::Limits;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::claims::speaking::{may_oppose, may_post};
use ludus_rules::claims::{Claim, Side, Stance};
use ludus_rules::forum::{Activity, ActivityKind, Cause};
use ludus_rules::ids::{ClaimId, DomainId, UserId};
use ludus_rules::{Duration, named_enum};
use ludus_store::claims::Vote;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{load, mirror, trials, upkeep};

/// What a person's rank and sanctions allow them in a domain.
pub(super) fn limits(cx: &Context, user: UserId, domain: DomainId) -> Result<Limits> {
    let standing = standing(cx, user, domain)?;
    Limits::of(cx, Some(user), &standing, domain)
}

/// Refuses a post beyond the actor's hourly limit.
pub(super) fn pace(cx: &Context, domain: DomainId) -> Result<()> {
    let user = cx.member()?;
    let since = cx.now - Duration::hours(1);
    let most = limits(cx, user, domain)?.posts_per_hour;
    Ok(may_post(cx.tx.count_posts(domain, user, since)?, most)?)
}

/// Protects a newcomer from a pile-on: the actor must wait if enough others have lately opposed `target`.
pub(super) fn shield(cx: &Context, target: Option<UserId>, domain: DomainId) -> Result<()> {
    let Some(target) = target else { return Ok(()) };
    let opponents = cx.tx.opponents(target, cx.now - cx.policy().claims.pile_on.window)?;
    if opponents.is_empty() {
        return Ok(());
    }
    let class = limits(cx, target, domain)?.class;
    Ok(may_oppose(cx.policy(), cx.member()?, class, &opponents)?)
}

/// Records the actor's stance on a claim, which also counts as a day of activity in its domain.
pub(super) fn take(cx: &Context, claim: &Claim, probability: f64) -> Result<()> {
    let user_id = cx.member()?;
    let mut stance = Stance { id: 0, claim_id: claim.id, user_id, probability, at_ts: cx.now };
    stance.id = cx.tx.create_stance(&stance)?;
    cx.record(Record::new("stance_taken").stating(&stance).public())?;
    let day = format!("day:{}", cx.now.date());
    cx.tx.add_reputation_event((claim.domain_id, user_id), Cause::ActiveDay, &day, cx.now)?;
    Ok(())
}

/// Say whether a claim is true, and how sure you are. A trial scores the mean of your first and your last stance before it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct TakeStance {
    /// The claim's number
    pub id: ClaimId,
    /// `for` or `against`
    pub side: Side,
    /// In percent, from 50 to 99
    #[arg(long)]
    pub confidence: f64,
}

impl Operation for TakeStance {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("take_stance", "/claims/{id}/stances");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Vote, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        claim.require_unmerged()?;
        trials::refuse_if_seated(cx, &claim)?;
        take(cx, &claim, self.side.probability(self.confidence)?)?;
        ClaimView::load(cx, claim.id)
    }
}

named_enum! {
    #[schemars(rename = "ClaimBallot")]
    pub enum Ballot { Down = "down", Pass = "pass", Up = "up", }
}

impl Ballot {
    /// What it adds to a tally.
    fn weight(self) -> i64 {
        match self {
            Self::Down => -1,
            Self::Pass => 0,
            Self::Up => 1,
        }
    }

    /// The ballot that a stored vote stands for.
    pub(super) fn with_weight(weight: i64) -> Self {
        match weight {
            ..0 => Self::Down,
            0 => Self::Pass,
            1.. => Self::Up,
        }
    }
}

/// Vote on whether you accept a claim. Votes decide its reach and your cluster, and are never scored
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct VoteOnClaim {
    /// The claim's number
    pub id: ClaimId,
    /// `up`, `down` or `pass`
    pub vote: Ballot,
}

impl Operation for VoteOnClaim {
    type Output = ClaimView;
    const SPEC: Spec = Spec::command("vote_on_claim", "/claims/{id}/votes");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Vote, load(cx, self.id)?.domain_id)))
    }

    fn run(&self, cx: &Context) -> Result<ClaimView> {
        let claim = load(cx, self.id)?;
        let user_id = cx.member()?;
        let value = self.vote.weight();
        claim.may_get_vote_from(user_id)?;
        if self.vote == Ballot::Down {
            shield(cx, claim.author_id, claim.domain_id)?;
        }
        let weight = limits(cx, user_id, claim.domain_id)?.weight;
        cx.tx.save_vote(&Vote {
            claim_id: claim.id,
            user_id,
            value,
            weight,
            at_ts: Some(cx.now),
        })?;
        if claim.author_id.is_some() {
            let reference = cx.random_hex(12);
            let target = Some(mirror::claim_reference(claim.id));
            let fill = |bare| Activity { target, value: Some(value), ..bare };
            mirror::mirror(cx, claim.domain_id, ActivityKind::Vote, reference, fill)?;
        }
        upkeep::refresh(cx, claim.id)?;
        ClaimView::load(cx, claim.id)
    }
}
