//! Gathers the facts for what one person may do with an act, and asks the rules. Commands and pages both use these,
//! so a page offers exactly what the command would accept.

use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{FlagId, UserId};
use ludus_rules::offices::{
    self, Act, ActKind, ActReview, Petitioner, Position, ReviewKind, ReviewSeat, Signatures, Signer,
};

use super::act_records::{all_subjects, subject_of, with_parts};
use super::roster::Roster;

/// What the rules say, as against a failure to ask them.
pub(super) type Permission<T = ()> = std::result::Result<T, Refusal>;

pub(super) fn findings_on(cx: &Context, user: UserId) -> Result<Vec<FlagId>> {
    Ok(cx.tx.findings_on(user)?.into_iter().map(|(flag, ..)| flag).collect())
}

fn signer(cx: &Context, roster: &Roster, act: &Act, user: UserId) -> Result<Signer> {
    Ok(Signer {
        user,
        positions: roster.signing_positions(user, act),
        findings: findings_on(cx, user)?,
        is_its_judge: is_judge_of(cx, act, user)?,
    })
}

/// Whether `user` has been drawn to review the act, or any part of it.
pub(super) fn is_judge_of(cx: &Context, act: &Act, user: UserId) -> Result<bool> {
    for one in with_parts(cx, act)? {
        if cx.tx.review_seats_on(one.id)?.iter().any(|seat| seat.user_id == user) {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn has_signed(cx: &Context, act: &Act, user: UserId) -> Result<bool> {
    Ok(cx.tx.signatures(act.whole())?.iter().any(|signature| signature.user_id == user))
}

/// The subject that the rules need to know of when `user` wants to do something with the act: `user`, if it is about them.
fn if_subject(cx: &Context, act: &Act, user: UserId) -> Result<Option<UserId>> {
    Ok(all_subjects(cx, act)?.contains(&user).then_some(user))
}

/// The officials who have no part in the act, each with the positions with which they could sign it.
pub(super) fn possible_signers(
    cx: &Context,
    roster: &Roster,
    act: &Act,
) -> Result<Vec<(UserId, Vec<Position>)>> {
    let subjects = all_subjects(cx, act)?;
    let findings_of_parties = signatures(cx, roster, act)?.findings_of_parties;
    let mut signers = Vec::new();
    for official in roster.holders(act.domain_id, |_| true) {
        let Signer { positions, findings, is_its_judge, .. } = signer(cx, roster, act, official)?;
        let fits = positions.iter().any(|held| act.slots_json.iter().any(|slot| slot.takes(*held)));
        let is_party = act.actor_id == Some(official) || subjects.contains(&official);
        let acts_with_a_party =
            findings.iter().any(|finding| findings_of_parties.contains(finding));
        if fits && !is_party && !is_its_judge && !acts_with_a_party {
            signers.push((official, positions));
        }
    }
    Ok(signers)
}

pub(super) fn why_unsignable(cx: &Context, roster: &Roster, act: &Act) -> Result<Option<String>> {
    let signers = possible_signers(cx, roster, act)?;
    let positions: Vec<_> = signers.into_iter().map(|(_, positions)| positions).collect();
    Ok(offices::why_unsignable(act, &positions))
}

/// Each signature counts by the positions that its signer holds now.
pub(super) fn signatures(cx: &Context, roster: &Roster, act: &Act) -> Result<Signatures> {
    let mut signatures = Signatures { signers: Vec::new(), findings_of_parties: Vec::new() };
    let beneficiary = act.subject_id.filter(|_| !act.kind.is_adverse());
    for party in [act.actor_id, beneficiary].into_iter().flatten() {
        signatures.findings_of_parties.extend(findings_on(cx, party)?);
    }
    for signature in cx.tx.signatures(act.whole())? {
        signatures.signers.push(signer(cx, roster, act, signature.user_id)?);
    }
    Ok(signatures)
}

pub(super) fn may_sign(
    cx: &Context,
    roster: &Roster,
    act: &Act,
    user: UserId,
) -> Result<Permission> {
    let signatures = signatures(cx, roster, act)?;
    let signer = signer(cx, roster, act, user)?;
    Ok(offices::may_sign(act, if_subject(cx, act, user)?, &signatures, &signer, cx.now))
}

/// Whether `user` has the power that proposing `act` took. None if it took none that must be kept.
pub(super) fn has_power_behind(cx: &Context, act: &Act, user: UserId) -> Result<Option<bool>> {
    let power = match act.kind {
        ActKind::Removal => Power::ProposeRemoval,
        ActKind::Sanction => Power::Sanction,
        ActKind::Ban => Power::Ban,
        ActKind::Strike => Power::Strike,
        ActKind::Investigation | ActKind::DeepReview | ActKind::SourceDemand => Power::Investigate,
        ActKind::Correlation | ActKind::Trace => Power::Correlate,
        ActKind::PolicyChange => Power::ChangePolicy,
        ActKind::Advisory => Power::Advise,
        ActKind::Tuning => Power::Tune,
        _ => return Ok(None),
    };
    act.domain_id.map(|domain| cx.has_power(user, power, domain)).transpose()
}

pub(super) fn may_lift(cx: &Context, act: &Act, user: UserId) -> Result<Permission> {
    let has_power = has_power_behind(cx, act, user)? == Some(true);
    Ok(offices::may_lift(act, if_subject(cx, act, user)?, user, has_power, cx.now))
}

pub(super) fn may_withdraw(cx: &Context, act: &Act, user: UserId) -> Result<Permission> {
    Ok(offices::may_withdraw(act, user, has_signed(cx, act, user)?, cx.now))
}

pub(super) fn may_answer(cx: &Context, act: &Act, user: UserId) -> Result<Permission> {
    Ok(offices::may_answer(act, subject_of(cx, act)? == Some(user)))
}

pub(super) fn may_report(cx: &Context, act: &Act, user: UserId) -> Result<Permission> {
    Ok(offices::may_report(act, subject_of(cx, act)?, user, cx.now))
}

/// `user` is the actor.
pub(super) fn may_ask_for_review(
    cx: &Context,
    act: &Act,
    kind: ReviewKind,
    user: UserId,
) -> Result<Permission> {
    let petitioner = Petitioner {
        is_subject: subject_of(cx, act)? == Some(user),
        is_by_link: false,
        has_interest: match act.domain_id {
            Some(domain) => {
                standing(cx, user, domain)?.rank() >= 2 || is_affected_by(cx, act, user)?
            }
            None => cx.actor_has_anywhere(Power::Propose)?,
        },
        can_refer: match act.domain_id {
            Some(domain) => cx.has_power(user, Power::ReferAct, domain)?,
            None => cx.actor_has_anywhere(Power::ReferAct)?,
        },
    };
    let reviews = cx.tx.reviews_of_act(act.id)?;
    Ok(offices::may_ask_for_review(
        &cx.policy().governance,
        act,
        &reviews,
        kind,
        &petitioner,
        cx.now,
    ))
}

/// The review in which `user` has yet to rule, and their seat on it.
pub(super) fn may_rule(
    cx: &Context,
    act: &Act,
    user: UserId,
) -> Result<Permission<(ActReview, ReviewSeat)>> {
    let reviews = cx.tx.reviews_of_act(act.id)?;
    let seats = cx.tx.review_seats_on(act.id)?;
    let awaited = offices::awaited_seat(&reviews, &seats, user, cx.now);
    Ok(awaited.map(|(review, seat)| (review.clone(), seat.clone())))
}

/// The one part of `act` on which `user` has yet to rule, or else the act itself. With several, they must name one.
pub(super) fn part_to_rule_on(cx: &Context, act: &Act, user: UserId) -> Result<Act> {
    let mut awaiting = Vec::new();
    for one in with_parts(cx, act)? {
        if may_rule(cx, &one, user)?.is_ok() {
            awaiting.push(one);
        }
    }
    Ok(if awaiting.len() == 1 { awaiting.remove(0) } else { act.clone() })
}

/// Whether the act decides on an edit of theirs, or on a claim that they wrote or have a stance on.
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
