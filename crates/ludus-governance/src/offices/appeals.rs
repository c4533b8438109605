//! Asking for the review of an act, and ruling on it.

use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{Act, ActStatus};
use ludus_store::act_reviews::{ActReview, ReviewKind, ReviewSeat, Ruling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::acts::load;
use super::panels;
use super::roster::subject_of;

/// Why `user` cannot ask for that kind of review now.
pub(super) fn obstacle(
    cx: &Context,
    act: &Act,
    kind: ReviewKind,
    user: UserId,
) -> Result<Option<Refusal>> {
    let policy = &cx.policy().governance.review;
    let reviews = cx.tx.reviews_of_act(act.id)?;
    let is_entitled = match (kind, act.domain_id) {
        (ReviewKind::Appeal, _) if act.kind.is_adverse() => subject_of(cx, act)? == Some(user),
        (ReviewKind::Appeal, Some(domain)) => {
            standing(cx, user, domain)?.rank() >= 2 || is_affected_by(cx, act, user)?
        }
        (ReviewKind::Appeal, None) => cx.actor_has_anywhere(Power::Propose)?,
        (_, Some(domain)) => cx.has_power(user, Power::ReferAct, domain)?,
        (_, None) => cx.actor_has_anywhere(Power::ReferAct)?,
    };
    // A ban has no end, so it can be appealed again after as long as a major strike lasts.
    let is_spent = |review: &ActReview| {
        review.kind == kind
            && (act.until_ts.is_some()
                || !act.kind.is_adverse()
                || cx.now < review.filed_ts + cx.policy().governance.strike_term.major)
    };
    let closes = if act.kind.is_adverse() { act.until_ts } else { act.until_ts.or(act.enacted_ts) };
    Ok(if !is_entitled {
        Some(Refusal::forbidden(
            "forbidden",
            "an act is appealed by the person whom it is against, or else by a contributor or someone whose claim or edit it touches, and is referred by an Auditor",
        ))
    } else if !act.kind.is_appealable()
        || !matches!(act.status, ActStatus::Enacted | ActStatus::Lifted)
    {
        Some(Refusal::conflict(
            "not_appealable",
            "only an act that has taken effect and stands can be reviewed",
        ))
    } else if reviews.iter().any(is_spent) {
        Some(Refusal::conflict("already_appealed", format!("this act has had its {kind}")))
    } else if closes.is_some_and(|end| end + policy.appeal_period <= cx.now) {
        Some(Refusal::conflict(
            "too_late",
            format!("it ended more than {} ago", policy.appeal_period.in_words()),
        ))
    } else {
        None
    })
}

fn ask(cx: &Context, id: ActId, kind: ReviewKind, statement: &str) -> Result<ActView> {
    let act = load(cx, id)?;
    obstacle(cx, &act, kind, cx.member()?)?.map_or(Ok(()), Err)?;
    panels::open(cx, &act, kind, cx.text(statement, "statement")?)?;
    ActView::load(cx, id)
}

/// Appeal an act to an independent panel. You can do this while banned
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppealAct {
    /// The act's number
    pub id: ActId,
    /// Why it is wrong; it is public
    #[arg(long)]
    pub statement: String,
}

impl Operation for AppealAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("appeal_act", "/acts/{id}/appeal");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(load(cx, self.id)?.domain_id.map(|domain| (Power::Appeal, domain)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        ask(cx, self.id, ReviewKind::Appeal, &self.statement)
    }
}

/// As an Auditor, send an official's act to a panel
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReferAct {
    /// The act's number
    pub id: ActId,
    /// What is doubtful about it; it is public
    #[arg(long)]
    pub statement: String,
}

impl Operation for ReferAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("refer_act", "/acts/{id}/refer");

    fn run(&self, cx: &Context) -> Result<ActView> {
        ask(cx, self.id, ReviewKind::Referral, &self.statement)
    }
}

pub(super) fn awaited_seat(
    cx: &Context,
    act: ActId,
    user: UserId,
) -> Result<Option<(ActReview, ReviewSeat)>> {
    for review in
        cx.tx.reviews_of_act(act)?.into_iter().filter(|review| review.decided_ts.is_none())
    {
        if let Some(seat) = cx
            .tx
            .review_seats(review.id)?
            .into_iter()
            .find(|seat| seat.user_id == user && seat.vote.is_none())
        {
            return Ok(Some((review, seat)));
        }
    }
    Ok(None)
}

/// Rule on an act that you were drawn to review. Rulings stay sealed until the review closes
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RuleOnAct {
    /// The act's number
    pub id: ActId,
    /// `uphold` or `overturn`
    pub ruling: Ruling,
    /// Why; it becomes public
    #[arg(long)]
    pub rationale: String,
}

impl Operation for RuleOnAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("rule_on_act", "/acts/{id}/ruling");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let (review, seat) = awaited_seat(cx, self.id, cx.member()?)?.ok_or_else(|| {
            Refusal::forbidden("forbidden", "no ruling of yours is awaited on this act")
        })?;
        let rationale = cx.text(&self.rationale, "rationale")?;
        let seat = ReviewSeat {
            vote: Some(self.ruling),
            rationale: Some(rationale.clone()),
            voted_ts: Some(cx.now),
            ..seat
        };
        cx.tx.save_review_seat(&seat)?;
        cx.record(Record::new("review_voted").stating(&seat).hide("rationale", rationale))?;
        panels::count(cx, review)?;
        ActView::load(cx, self.id)
    }
}

/// Whether `user` proposed the edit that `act` decides, or has a stake in its claim.
fn is_affected_by(cx: &Context, act: &Act, user: UserId) -> Result<bool> {
    if let Some(edit) = act.details_json.edit
        && cx.tx.edit(edit)?.is_some_and(|edit| edit.proposer_id == Some(user))
    {
        return Ok(true);
    }
    let Some(claim) = act.details_json.claim else { return Ok(false) };
    let is_author = cx.tx.claim(claim)?.is_some_and(|claim| claim.author_id == Some(user));
    Ok(is_author || cx.tx.stances_on(claim)?.iter().any(|stance| stance.user_id == user))
}
