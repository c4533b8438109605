//! What the person whom an act is against can read and say in private: through their link, or as a member.
//!
//! A moderator passes the link on, and so could use it. Therefore nothing that is done with it waives or uses up anything.

use ludus_forum::forum::Quoted;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Done, Operation, Record, Result, Spec};
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{self, Act, ActReview, Petitioner, ReviewKind, Term, may_add_answer};
use ludus_rules::{Duration, Time};
use ludus_store::acts::Answer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_details::{AnswerView, ReviewView};
use super::act_log::ActSummary;
use super::act_records::{load, own_part, tell, title};
use super::act_rights::{Permission, may_answer};
use super::act_views::ActView;
use super::private_links::act_behind_link;
use super::settling::load_settled;
use super::{evidence, reviews};

/// Stores an answer, and tells those who can still act on it: the panel of `appeal`, or else the act's author and signers.
fn add_answer(cx: &Context, act: &Act, statement: &str, appeal: Option<&ActReview>) -> Result<()> {
    let text = cx.text(statement, "statement")?;
    let by_link = cx.actor == Actor::Visitor;
    // What comes by link is counted apart, so that it cannot crowd out a member's own answer.
    let mut recent = cx.tx.answers(act.id)?;
    recent.retain(|answer| answer.by_link == by_link && cx.now < answer.at_ts + Duration::hours(1));
    may_add_answer(recent.len())?;
    let mut answer = Answer { id: 0, act_id: act.id, by_link, text, at_ts: cx.now };
    answer.id = cx.tx.add_answer(&answer)?;
    let entry = Record::new("act_answered").stating(&answer).subject(act.subject_id);
    cx.record(entry.fact("act", act.id).hide("statement", &answer.text))?;

    let readers: Vec<_> = match appeal {
        Some(review) => cx.tx.review_seats(review.id)?.iter().map(|seat| seat.user_id).collect(),
        None => {
            let signatures = cx.tx.signatures(act.whole())?;
            signatures.iter().map(|signature| signature.user_id).chain(act.actor_id).collect()
        }
    };
    for reader in readers {
        tell(cx, Some(reader), act, "has a new answer", "Read it on the act's page.")?;
    }
    Ok(())
}

/// Answer a suspension before it begins. Only the moderators and an appeal's panel read it, and you can still appeal
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AnswerAct {
    /// The act's number
    pub id: ActId,
    /// Your side of it
    #[arg(long)]
    pub statement: String,
}

impl Operation for AnswerAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("answer_act", "/acts/{id}/answer");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(load(cx, self.id)?.domain_id.map(|domain| (Power::Appeal, domain)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let user = cx.member()?;
        let act = own_part(cx, &load_settled(cx, self.id)?, user)?;
        may_answer(cx, &act, user)??;
        add_answer(cx, &act, &self.statement, None)?;
        ActView::load(cx, act.id)
    }
}

/// Read an act against you, with the private link that you were sent
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowNotice {
    /// The link
    pub link: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Notice {
    pub id: ActId,
    pub title: String,
    /// The sanction, with what it means.
    pub term: Option<Term>,
    pub reason: String,
    /// Such as `in force`, `ended` or `overturned`.
    pub state: String,
    pub until: Option<Time>,
    pub next: Option<String>,
    pub evidence: Vec<Quoted>,
    pub answers: Vec<AnswerView>,
    pub reviews: Vec<ReviewView>,
    /// What a statement would be now: an `answer` before it begins, an `appeal`, or an `addition` to an open appeal.
    pub you_can: Option<String>,
}

fn open_appeal(cx: &Context, act: &Act) -> Result<Option<ActReview>> {
    let reviews = cx.tx.reviews_of_act(act.id)?;
    Ok(reviews.into_iter().find(|review| review.kind == ReviewKind::Appeal && review.is_open()))
}

fn may_appeal(cx: &Context, act: &Act) -> Permission {
    let petitioner =
        Petitioner { is_subject: true, is_by_link: true, has_interest: false, can_refer: false };
    offices::may_ask_for_review(
        &cx.policy().governance,
        act,
        &[],
        ReviewKind::Appeal,
        &petitioner,
        cx.now,
    )
}

impl Operation for ShowNotice {
    type Output = Notice;
    const SPEC: Spec = Spec::query("show_notice", "/notices/{link}");

    fn run(&self, cx: &Context) -> Result<Notice> {
        let act = act_behind_link(cx, &self.link)?;
        let policy = cx.policy();
        // What the person has said as a member is not for whoever else has the link.
        let mut reviews = Vec::new();
        for review in cx.tx.reviews_of_act(act.id)?.iter().filter(|review| review.is_by_link()) {
            reviews.push(ReviewView::of(cx, review, true, str::to_owned)?);
        }
        let answers = cx.tx.answers(act.id)?.into_iter().filter(|answer| answer.by_link);
        let you_can = if act.begins().is_some() {
            Some("answer")
        } else if may_appeal(cx, &act).is_err() {
            None
        } else if open_appeal(cx, &act)?.is_some() {
            Some("addition")
        } else {
            Some("appeal")
        };
        Ok(Notice {
            id: act.id,
            title: title(cx, &act)?,
            term: act.details_json.restriction.map(|restriction| policy.theme.term(restriction)),
            state: ActSummary::of(cx, &act)?.state().into(),
            until: act.until_ts.or(act
                .begins()
                .zip(act.details_json.duration)
                .map(|(begins, term)| begins + term)),
            next: act.what_comes_next(&policy.governance.moderators, cx.now),
            evidence: evidence::of(cx, &act)?,
            answers: answers.map(AnswerView::of).collect(),
            reviews,
            you_can: you_can.map(str::to_owned),
            reason: act.reason,
        })
    }
}

/// Appeal or answer an act with its private link. Nothing that is sent this way uses up your right to appeal
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AnswerNotice {
    /// The link
    pub link: String,
    /// Your side of it; it is not published
    #[arg(long)]
    pub statement: String,
}

impl Operation for AnswerNotice {
    type Output = Done;
    const SPEC: Spec = Spec::command("answer_notice", "/notices/{link}/statements");

    fn run(&self, cx: &Context) -> Result<Done> {
        // The link alone is the authority here. A signed request would put it on the ledger, under its sender's name.
        cx.drop_signed_request();
        let cx = &cx.acting_as(Actor::Visitor);
        let act = load_settled(cx, act_behind_link(cx, &self.link)?.id)?;
        if act.begins().is_some() {
            add_answer(cx, &act, &self.statement, None)?;
            return Done::saying(
                "The moderators have your answer. If the suspension begins, you can appeal with this link.",
            );
        }
        may_appeal(cx, &act)?;
        if let Some(appeal) = open_appeal(cx, &act)? {
            add_answer(cx, &act, &self.statement, Some(&appeal))?;
            return Done::saying("It is added to the appeal that is under way.");
        }
        reviews::open(cx, &act, ReviewKind::Appeal, &self.statement)?;
        Done::saying(
            "Your appeal goes to people who had no part in the act. Come back to this link for the outcome.",
        )
    }
}
