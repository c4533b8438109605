//! The panels that review acts. Nobody sits who had a part in the act, or is tied to someone who had.

use ludus_court::court;
use ludus_kernel::{Actor, Context, Record, Result, flags};
use ludus_ledger::sha256;
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ActId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Position};
use ludus_store::act_reviews::{ActReview, ReviewKind, ReviewSeat, Ruling};

use super::acts;
use super::acts::{load, tell};
use super::roster::{Roster, subject_of};

/// Those most fit come first: the domain's High Auditors and then any, its Auditors, its curators, other domains' Auditors, and
/// the court's Masters and reviewers. Within each, the order is random.
fn draw(cx: &Context, act: &Act, kind: ReviewKind, filer: Option<UserId>) -> Result<Vec<UserId>> {
    let roster = Roster::load(cx)?;
    let here = act.domain_id;
    let salt = cx.random_hex(16);
    let is_senior = |position| position == Position::HighAuditor;
    let reviewers = cx
        .tx
        .grants_in_scope(GrantKind::ReviewGroup, "")?
        .into_iter()
        .filter(|grant| grant.holds_at(cx.now))
        .map(|grant| grant.user_id);
    let (pools, seats) = match kind {
        ReviewKind::Sample => (vec![roster.holders(here, Position::audits)], 1),
        _ => {
            let officials = [
                roster.holders(here, is_senior),
                roster.holders(None, is_senior),
                roster.holders(here, Position::audits),
                roster.holders(here, |position| position == Position::Curator),
                roster.holders(None, Position::audits),
            ];
            (
                officials
                    .into_iter()
                    .chain([reviewers.chain(cx.tx.masters()?).collect()])
                    .collect(),
                cx.policy().governance.review.seats as usize,
            )
        }
    };
    let parties: Vec<_> =
        [act.actor_id, subject_of(cx, act)?, filer].into_iter().flatten().collect();
    let (mut passed, mut panel): (Vec<_>, _) = (
        cx.tx
            .signatures(act.id)?
            .iter()
            .map(|signature| signature.user_id)
            .chain(parties.clone())
            .collect(),
        Vec::new(),
    );
    for mut pool in pools {
        pool.sort_by_cached_key(|user| sha256(format!("{salt}{user}")));
        for user in pool {
            if panel.len() < seats && !passed.contains(&user) {
                let ties = parties
                    .iter()
                    .map(|party| court::is_tied(cx, user, *party, None))
                    .collect::<Result<Vec<_>>>()?;
                panel.extend(
                    (!ties.contains(&true) && cx.tx.user(user)?.joined_ts.is_some())
                        .then_some(user),
                );
                passed.push(user);
            }
        }
    }
    Ok(panel)
}

pub(super) fn open(cx: &Context, act: &Act, kind: ReviewKind, statement: String) -> Result<()> {
    let filer_id = cx.actor.member();
    let deadline_ts = cx.now + cx.policy().governance.review.period;
    let panel = draw(cx, act, kind, filer_id)?;
    if kind == ReviewKind::Sample && panel.is_empty() {
        return Ok(());
    }
    let mut review = ActReview {
        id: 0,
        act_id: act.id,
        kind,
        filer_id,
        statement,
        filed_ts: cx.now,
        deadline_ts,
        outcome: None,
        decided_ts: None,
    };
    review.id = cx.tx.create_act_review(&review)?;
    cx.record(
        Record::new("review_opened")
            .stating(&review)
            .subject(act.subject_id)
            .public()
            .fact("act", act.id)
            .fact("kind", kind)
            .hide("statement", &review.statement),
    )?;
    for user_id in panel {
        let seat = ReviewSeat {
            id: 0,
            review_id: review.id,
            user_id,
            vote: None,
            rationale: None,
            voted_ts: None,
        };
        cx.acting_as(Actor::System).record(
            Record::new("review_seated")
                .stating(&ReviewSeat { id: cx.tx.create_review_seat(&seat)?, ..seat }),
        )?;
        tell(
            cx,
            Some(user_id),
            act,
            "needs your ruling",
            &format!("You sit on its {kind}. Rule by {}.", deadline_ts.minute()),
        )?;
    }
    act.actor_id.map_or(Ok(()), |actor| {
        tell(
            cx,
            Some(actor),
            act,
            "is under review",
            &format!("It stays in force until the {kind} is decided."),
        )
    })?;
    acts::wake(cx, act)
}

/// Sends some of officials' acts to an Auditor, and more of those by an official under scrutiny.
pub(super) fn sample(cx: &Context, act: &Act) -> Result<()> {
    let Some(actor) = act.actor_id.filter(|_| act.kind != ActKind::Lift) else { return Ok(()) };
    let policy = &cx.policy().governance.review;
    let chance = policy.sample
        * if flags::effects(cx, actor, act.domain_id)?.scrutiny { policy.scrutiny } else { 1.0 };
    let mut draw = [0; 2];
    cx.kernel.environment.entropy.fill(&mut draw);
    if f64::from(u16::from_le_bytes(draw)) < chance * 65_536.0 {
        open(
            &cx.acting_as(Actor::System),
            act,
            ReviewKind::Sample,
            "It was drawn at random.".into(),
        )
    } else {
        Ok(())
    }
}

pub(super) fn close_overdue(cx: &Context, act: ActId) -> Result<()> {
    let overdue = cx
        .tx
        .reviews_of_act(act)?
        .into_iter()
        .filter(|review| review.decided_ts.is_none() && review.deadline_ts <= cx.now);
    overdue.into_iter().try_for_each(|review| count(cx, review))
}

/// Closes it if a majority of its seats agree, or its time is up. Then an appeal that no majority has rejected succeeds.
pub(super) fn count(cx: &Context, review: ActReview) -> Result<()> {
    let seats = cx.tx.review_seats(review.id)?;
    let act = load(cx, review.act_id)?;
    let majority = Ruling::ALL.iter().copied().find(|ruling| {
        2 * seats.iter().filter(|seat| seat.vote == Some(*ruling)).count() > seats.len()
    });
    if majority.is_none()
        && cx.now < review.deadline_ts
        && seats.iter().any(|seat| seat.vote.is_none())
    {
        return Ok(());
    }
    // Silence must not let one person undo a promotion or a policy, so it favours only someone who was acted against.
    let outcome = majority
        .or((review.kind == ReviewKind::Appeal && act.kind.is_adverse())
            .then_some(Ruling::Overturn));
    let review = ActReview { outcome, decided_ts: Some(cx.now), ..review };
    let system = &cx.acting_as(Actor::System);
    cx.tx.save_act_review(&review)?;
    system.record(
        Record::new("review_closed")
            .stating(&review)
            .subject(act.subject_id)
            .public()
            .fact("act", act.id)
            .fact("outcome", outcome),
    )?;
    let why = if majority.is_some() {
        "A majority of the panel has ruled so. Their reasons are on its page."
    } else {
        "No majority ruled in time."
    };
    match (review.kind, outcome) {
        _ if act.status == ActStatus::Overturned => acts::wake(cx, &act),
        // An Auditor never decides alone.
        (ReviewKind::Sample, Some(Ruling::Overturn)) => open(
            cx,
            &act,
            ReviewKind::Referral,
            "The Auditor who sampled it found fault with it.".into(),
        ),
        (_, Some(Ruling::Overturn)) => {
            review
                .filer_id
                .filter(|_| !act.kind.is_adverse())
                .map_or(Ok(()), |filer| tell(cx, Some(filer), &act, "is overturned", why))?;
            acts::end(system, act, ActStatus::Overturned, why)
        }
        _ => review
            .filer_id
            .into_iter()
            .chain(act.actor_id)
            .try_for_each(|user| tell(cx, Some(user), &act, "stands", why))
            .and_then(|()| acts::wake(cx, &act)),
    }
}
