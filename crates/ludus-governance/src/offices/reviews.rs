//! The course of an act's review, from its opening to its outcome. An appeal, a referral and a sample all take it.

use ludus_kernel::appeals::{self, Appeal, Appealed, Waiting};
use ludus_kernel::{Actor, Context, Record, Result, flags};
use ludus_rules::appeal::Silence;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{
    Act, ActKind, ActReview, ActStatus, ReviewKind, Ruling, Tally, chance_of_sample,
    outcome_of_silence, tally_rulings,
};

use super::act_deadlines::wake;
use super::act_endings;
use super::act_records::{load, tell};
use super::review_panels::{convene, has_quorum, pool};

const BY_MAJORITY: &str = "A majority of the panel has ruled so. Their reasons are on its page.";
const BY_SILENCE: &str = "No majority ruled in time.";

/// What becomes of `review` if no majority rules.
fn silence(cx: &Context, review: &ActReview) -> Result<Silence> {
    let act = load(cx, review.act_id)?;
    Ok(review.kind.procedure(&cx.policy().governance.review, act.kind, 0).silence)
}

/// Opens a review in the actor's name, and draws its panel.
pub(super) fn open(cx: &Context, act: &Act, kind: ReviewKind, statement: &str) -> Result<()> {
    let is_by_link = cx.actor == Actor::Visitor;
    let earlier = cx.tx.reviews_of_act(act.id)?;
    let repeats = earlier.iter().filter(|review| is_by_link && review.is_by_link()).count();
    let procedure = kind.procedure(&cx.policy().governance.review, act.kind, repeats);
    let appeal = Appeal::new(cx, procedure, statement)?;
    let mut review = ActReview {
        id: 0,
        act_id: act.id,
        kind,
        filer_id: cx.actor.member(),
        statement: appeal.statement.clone(),
        filed_ts: cx.now,
        deadline_ts: appeal.deadline,
        outcome: None,
        decided_ts: None,
    };
    review.id = cx.tx.create_act_review(&review)?;
    let entry = appeal.entry("review_opened").stating(&review).subject(act.subject_id);
    let entry = if review.is_private(act) { entry } else { entry.public() };
    cx.record(entry.fact("act", act.id).fact("kind", kind))?;
    if !convene(cx, act, &review)? {
        warn_of_no_panel(cx, act, &review, appeal.procedure.silence)?;
    }
    if let Some(author) = act.actor_id {
        let body = format!("It stays in force until the {kind} is decided.");
        tell(cx, Some(author), act, "is under review", &body)?;
    }
    wake(cx, act)
}

/// Tells whoever asked for the review, a moderator whose act it is, and the operator, who can appoint more people in time.
fn warn_of_no_panel(cx: &Context, act: &Act, review: &ActReview, silence: Silence) -> Result<()> {
    let body = format!(
        "Its {} needs {} people with no part in the act and no tie to a party, and there are fewer. \
         A panel is drawn once there are enough. If none has ruled by {}, {}.",
        review.kind,
        review.kind.panel(&cx.policy().governance.review).quorum,
        review.deadline_ts.minute(),
        silence.in_words(),
    );
    if review.filer_id.is_some() {
        tell(cx, review.filer_id, act, "waits for a panel", &body)?;
    }
    if act.is_by_moderator() {
        tell(cx, act.actor_id, act, "waits for a panel", &body)?;
    }
    let advice = format!("{body} You can appoint reviewers with `ludus members appoint`.");
    tell(cx, None, act, "waits for a panel", &advice)
}

/// Sends some of officials' acts to an Auditor, and more of those by an official who is under scrutiny.
pub(super) fn sample(cx: &Context, act: &Act) -> Result<()> {
    let Some(author) = act.actor_id else { return Ok(()) };
    if act.kind == ActKind::Lift || act.is_part() {
        return Ok(());
    }
    let is_under_scrutiny = flags::effects(cx, author, act.domain_id)?.scrutiny;
    let chance = chance_of_sample(&cx.policy().governance.review, is_under_scrutiny);
    if random_share(cx) >= chance {
        return Ok(());
    }
    // Nobody has asked for this review, so it is dropped if no Auditor is free for it.
    if pool(cx, act, ReviewKind::Sample, None, &[])?.concat().is_empty() {
        return Ok(());
    }
    open(&cx.acting_as(Actor::System), act, ReviewKind::Sample, "It was drawn at random.")
}

/// A random number from 0 up to, but not including, 1.
fn random_share(cx: &Context) -> f64 {
    let mut bytes = [0; 2];
    cx.kernel.environment.entropy.fill(&mut bytes);
    f64::from(u16::from_le_bytes(bytes)) / 65_536.0
}

/// Closes the review if its rulings so far decide it.
pub(super) fn count(cx: &Context, review: ActReview) -> Result<()> {
    let seats = cx.tx.review_seats(review.id)?;
    match tally_rulings(has_quorum(cx, &review)?, &seats) {
        Tally::Open => Ok(()),
        Tally::Majority(ruling) => close(cx, review, Some(ruling), BY_MAJORITY),
        Tally::Split => {
            let outcome = outcome_of_silence(silence(cx, &review)?);
            close(cx, review, outcome, BY_SILENCE)
        }
    }
}

/// Closes the act's reviews whose time has run out, and looks again for a panel for any that has none.
pub(super) fn settle(cx: &Context, id: ActId) -> Result<()> {
    appeals::end_overdue(cx, &ReviewedAct(id))?;
    for review in cx.tx.reviews_of_act(id)?.iter().filter(|review| review.is_open()) {
        if !has_quorum(cx, review)? {
            convene(cx, &load(cx, id)?, review)?;
        }
    }
    Ok(())
}

/// Someone has become able to sit, so each review that has no panel tries for one.
pub fn convene_waiting_reviews(cx: &Context) -> Result<()> {
    for review in cx.tx.reviews_without_panel()?.iter().filter(|review| cx.now < review.deadline_ts)
    {
        convene(cx, &load(cx, review.act_id)?, review)?;
    }
    Ok(())
}

struct ReviewedAct(ActId);

impl Appealed for ReviewedAct {
    type Appeal = ActReview;

    fn waiting(&self, cx: &Context) -> Result<Vec<Waiting<ActReview>>> {
        let mut waiting = Vec::new();
        for review in cx.tx.reviews_of_act(self.0)?.into_iter().filter(ActReview::is_open) {
            waiting.push(Waiting {
                deadline: review.deadline_ts,
                silence: silence(cx, &review)?,
                appeal: review,
            });
        }
        Ok(waiting)
    }

    fn end_unheard(&self, cx: &Context, review: ActReview, silence: Silence) -> Result<()> {
        close(cx, review, outcome_of_silence(silence), BY_SILENCE)
    }
}

fn close(cx: &Context, review: ActReview, outcome: Option<Ruling>, why: &str) -> Result<()> {
    // Whoever gives the last ruling must not appear as the author of the outcome.
    let system = &cx.acting_as(Actor::System);
    let act = load(cx, review.act_id)?;
    let review = ActReview { outcome, decided_ts: Some(cx.now), ..review };
    cx.tx.save_act_review(&review)?;
    let entry = Record::new("review_closed").stating(&review).subject(act.subject_id).public();
    system.record(entry.fact("act", act.id).fact("outcome", outcome))?;

    match (review.kind, outcome) {
        // Another review has undone it already.
        _ if act.status == ActStatus::Overturned => wake(cx, &act),
        // An Auditor never decides alone, so the one who sampled it now refers it.
        (ReviewKind::Sample, Some(Ruling::Overturn)) => {
            open(cx, &act, ReviewKind::Referral, "The Auditor who sampled it found fault with it.")
        }
        (_, Some(Ruling::Overturn)) => {
            // The subject of an act against them is told as it ends.
            if review.filer_id.is_some() && !act.kind.is_adverse() {
                tell(cx, review.filer_id, &act, "is overturned", why)?;
            }
            act_endings::end(system, act, ActStatus::Overturned, why)
        }
        _ => {
            for user in [review.filer_id, act.actor_id].into_iter().flatten() {
                tell(cx, Some(user), &act, "stands", why)?;
            }
            wake(cx, &act)
        }
    }
}
