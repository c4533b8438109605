//! Seating the panel that reviews an act. Nobody sits who had a part in the act, or is tied to someone who had.

use ludus_kernel::panels::{self, Convening, Ties};
use ludus_kernel::{Actor, Context, Record, Result};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::offices::{Act, ActReview, Position, ReviewKind, ReviewSeat};

use super::act_records::{subject_of, tell};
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
    let mut court = cx.tx.masters()?;
    for grant in cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")? {
        if grant.holds_at(cx.now) {
            court.push(grant.user_id);
        }
    }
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

/// Those who are free to sit on a review that `filer` has asked for, besides any who are `seated` on it already.
pub(super) fn pool(
    cx: &Context,
    act: &Act,
    kind: ReviewKind,
    filer: Option<UserId>,
    seated: &[UserId],
) -> Result<Vec<Vec<UserId>>> {
    let parties = [act.actor_id, subject_of(cx, act)?, filer].into_iter().flatten().collect();
    let mut had_part = seated.to_vec();
    had_part.extend(cx.tx.signatures(act.id)?.iter().map(|signature| signature.user_id));
    Ties::to(cx, parties, None)?.free_among(cx, ranks(cx, act, kind)?, &had_part)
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
