//! Stances and votes, and the limits on how fast anyone speaks.

use ludus_governance::offices::Limits;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::claims::speaking::{may_oppose, may_post};
use ludus_rules::claims::{Claim, Side, Stance};
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ClaimId, DomainId, UserId};
use ludus_rules::{Duration, named_enum};
use ludus_store::claims::Vote;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::views::ClaimView;
use super::{forum_ties, load, trials, upkeep};

pub(super) fn limits(cx: &Context, user: UserId, domain: DomainId) -> Result<Limits> {
    Limits::of(cx, Some(user), &standing(cx, user, domain)?, domain)
}

/// Refuses a post beyond the actor's hourly limit.
pub(super) fn pace(cx: &Context, domain: DomainId) -> Result<()> {
    let user = cx.member()?;
    let since = cx.now - Duration::hours(1);
    let most = limits(cx, user, domain)?.posts_per_hour;
    Ok(may_post(cx.tx.count_posts(domain, user, since)?, most)?)
}

/// Has the actor wait, if enough others are already on a newcomer.
pub(super) fn shield(cx: &Context, target: Option<UserId>, domain: DomainId) -> Result<()> {
    let Some(target) = target else { return Ok(()) };
    let opponents = cx.tx.opponents(target, cx.now - cx.policy().claims.pile_on.window)?;
    if opponents.is_empty() {
        return Ok(());
    }
    let class = limits(cx, target, domain)?.class;
    Ok(may_oppose(cx.policy(), cx.member()?, class, &opponents)?)
}

pub(super) fn take(cx: &Context, claim: &Claim, probability: f64) -> Result<()> {
    let stance =
        Stance { id: 0, claim_id: claim.id, user_id: cx.member()?, probability, at_ts: cx.now };
    cx.record(
        Record::new("stance_taken")
            .stating(&Stance { id: cx.tx.create_stance(&stance)?, ..stance })
            .public(),
    )?;
    let day = format!("day:{}", cx.now.date());
    Ok(cx.tx.add_reputation_event(
        (claim.domain_id, stance.user_id),
        ludus_rules::forum::Cause::ActiveDay,
        &day,
        cx.now,
    )?)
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
        shield(cx, claim.author_id.filter(|_| value < 0), claim.domain_id)?;
        cx.tx.save_vote(&Vote {
            claim_id: claim.id,
            user_id,
            value,
            weight: limits(cx, user_id, claim.domain_id)?.weight,
            at_ts: Some(cx.now),
        })?;
        if claim.author_id.is_some() {
            let target = Some(forum_ties::claim_reference(claim.id));
            forum_ties::mirror(
                cx,
                claim.domain_id,
                ActivityKind::Vote,
                cx.random_hex(12),
                |bare| Activity { target, value: Some(value), ..bare },
            )?;
        }
        upkeep::refresh(cx, claim.id)?;
        ClaimView::load(cx, claim.id)
    }
}
