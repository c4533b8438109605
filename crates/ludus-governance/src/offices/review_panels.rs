//! Seating the panel that reviews an act. Nobody sits who had a part in the act, or is tied to someone who had.
//! Nor does anyone who has ever reported its subject in that domain.

use ludus_kernel::panels::{self, Convening, Ties};
use ludus_kernel::powers::standing;
use ludus_kernel::{Actor, Context, Record, Result};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{Act, ActReview, Bystander, Position, ReviewKind, ReviewSeat};

use super::act_records::{all_subjects, subject_of, tell};
use super::roster::Roster;

/// Whether enough people sit on it to decide. The first release could seat a single person, with no draw on record.
pub(super) fn has_quorum(cx: &Context, review: &ActReview) -> Result<bool> {
    let terms = review.kind.panel(&cx.policy().governance.review);
    let seated = cx.tx.review_seats(review.id)?.len();
    // A panel that was drawn had the quorum of its day, whatever the policy says now.
    Ok(terms.has_quorum(seated) || cx.tx.draw_for(&review.matter())?.is_some())
}

/// Everyone who holds an office that reviews acts, with the best suited first.
fn ranks(cx: &Context, act: &Act, kind: ReviewKind) -> Result<Vec<Vec<UserId>>> {
    let roster = Roster::load(cx)?;
    let here = act.domain_id;
    let anywhere = None;
    if kind == ReviewKind::Sample {
        return Ok(vec![roster.holders(here, Position::audits)]);
    }
    if let Some(domain) = here.filter(|_| act.is_by_moderator()) {
        return ranks_for_moderators(cx, &roster, domain);
    }
    let court = [cx.tx.masters()?, reviewers(cx)?].concat();
    let is_high_auditor = |position| position == Position::HighAuditor;
    Ok(vec![
        roster.holders(here, is_high_auditor),
        roster.holders(anywhere, is_high_auditor),
        roster.holders(here, Position::audits),
        roster.holders(here, |position| position == Position::Curator),
        roster.holders(anywhere, Position::audits),
        court,
    ])
}

fn reviewers(cx: &Context) -> Result<Vec<UserId>> {
    let grants = cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")?;
    Ok(grants.iter().filter(|grant| grant.holds_at(cx.now)).map(|grant| grant.user_id).collect())
}

/// Everyone who could hear an appeal against a moderator of the domain, with the best suited first.
pub(super) fn ranks_for_moderators(
    cx: &Context,
    roster: &Roster,
    domain: DomainId,
) -> Result<Vec<Vec<UserId>>> {
    Ok(vec![
        roster.holders(Some(domain), |position| position == Position::Moderator),
        reviewers(cx)?,
        roster.holders(Some(domain), Position::audits),
        members_of_long_standing(cx, domain)?,
    ])
}

fn members_of_long_standing(cx: &Context, domain: DomainId) -> Result<Vec<UserId>> {
    let policy = &cx.policy().governance;
    let mut members = Vec::new();
    for (member, first, last) in cx.tx.presences_of_members(domain)? {
        let mut bystander = Bystander { active: (first, last), has_blemish: false };
        // Most members are too new, and then nothing else need be looked up.
        if !bystander.is_of_long_standing(policy) {
            continue;
        }
        bystander.has_blemish = !standing(cx, member, domain)?.restrictions.is_empty()
            || !cx.tx.findings_on(member)?.is_empty()
            || cx.tx.strikes_of(member)?.iter().any(|strike| strike.holds_at(cx.now));
        if bystander.is_of_long_standing(policy) {
            members.push(member);
        }
    }
    Ok(members)
}

/// Those who are free to sit on a review that `filer` has asked for, besides any who are `seated` on it already.
pub(super) fn pool(
    cx: &Context,
    act: &Act,
    kind: ReviewKind,
    filer: Option<UserId>,
    seated: &[UserId],
) -> Result<Vec<Vec<UserId>>> {
    let mut left_out = seated.to_vec();
    if let Some((subject, domain)) = subject_of(cx, act)?.zip(act.domain_id) {
        let reports = cx.tx.reports_about(subject, domain)?;
        left_out.extend(reports.iter().map(|report| report.reporter_id));
    }
    free(cx, act, kind, filer, left_out)
}

/// How many people could hear an appeal, as far as anyone may know. Leaving out reporters would give them away.
pub(super) fn known_hearers(cx: &Context, act: &Act) -> Result<usize> {
    Ok(free(cx, act, ReviewKind::Appeal, None, Vec::new())?.concat().len())
}

fn free(
    cx: &Context,
    act: &Act,
    kind: ReviewKind,
    filer: Option<UserId>,
    mut left_out: Vec<UserId>,
) -> Result<Vec<Vec<UserId>>> {
    let parties = [act.actor_id, subject_of(cx, act)?, filer].into_iter().flatten().collect();
    left_out.extend(cx.tx.signatures(act.whole())?.iter().map(|signature| signature.user_id));
    left_out.extend(all_subjects(cx, act)?);
    Ties::to(cx, parties, None)?.free_among(cx, ranks(cx, act, kind)?, &left_out)
}

/// Draws the review's panel, and returns whether enough people were free for one.
pub(super) fn convene(cx: &Context, act: &Act, review: &ActReview) -> Result<bool> {
    let seated: Vec<_> = cx.tx.review_seats(review.id)?.iter().map(|seat| seat.user_id).collect();
    let seated_before = seated.len() as u32;
    let convening = Convening {
        matter: review.matter(),
        terms: review.kind.panel(&cx.policy().governance.review).besides(seated_before),
        seated_before,
        ranks: pool(cx, act, review.kind, review.filer_id, &seated)?,
    };
    let Some(panel) = panels::convene(cx, convening)? else { return Ok(false) };

    let body = format!("You sit on its {}. Rule by {}.", review.kind, review.deadline_ts.minute());
    for user_id in panel.people {
        let mut seat = ReviewSeat {
            id: 0,
            review_id: review.id,
            user_id,
            vote: None,
            rationale: None,
            voted_ts: None,
        };
        seat.id = cx.tx.create_review_seat(&seat)?;
        let entry = Record::new("review_seated").stating(&seat).fact("draw", panel.draw);
        cx.acting_as(Actor::System).record(entry)?;
        tell(cx, Some(user_id), act, "needs your ruling", &body)?;
    }
    Ok(true)
}
