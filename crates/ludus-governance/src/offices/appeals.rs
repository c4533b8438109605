//! Asking for the review of an act, and ruling on it.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{ReviewKind, ReviewSeat, Ruling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::{load, own_part};
use super::act_rights::{may_ask_for_review, may_rule, part_to_rule_on};
use super::act_views::ActView;
use super::evidence::refuse_quotation;
use super::reviews;
use super::settling::load_settled;

fn ask(cx: &Context, id: ActId, kind: ReviewKind, statement: &str) -> Result<ActView> {
    let user = cx.member()?;
    let act = own_part(cx, &load_settled(cx, id)?, user)?;
    may_ask_for_review(cx, &act, kind, user)??;
    reviews::open(cx, &act, kind, statement)?;
    ActView::load(cx, act.id)
}

/// Appeal an act to an independent panel. You can do this while banned
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppealAct {
    /// The act's number
    pub id: ActId,
    /// Why it is wrong; it is public, unless the act is for abuse such as harassment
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

/// Rule on an act that you were drawn to review. Rulings stay sealed until the review closes
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RuleOnAct {
    /// The act's number
    pub id: ActId,
    /// `uphold` or `overturn`
    pub ruling: Ruling,
    /// Why; it becomes public, as the act's own reason does
    #[arg(long)]
    pub rationale: String,
}

impl Operation for RuleOnAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("rule_on_act", "/acts/{id}/ruling");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = part_to_rule_on(cx, &load_settled(cx, self.id)?, cx.member()?)?;
        let (review, seat) = may_rule(cx, &act, cx.member()?)??;
        let rationale = cx.text(&self.rationale, "rationale")?;
        refuse_quotation(cx, &act, "rationale", &rationale)?;
        let seat = ReviewSeat {
            vote: Some(self.ruling),
            rationale: Some(rationale.clone()),
            voted_ts: Some(cx.now),
            ..seat
        };
        cx.tx.save_review_seat(&seat)?;
        cx.record(Record::new("review_voted").stating(&seat).hide("rationale", rationale))?;
        reviews::count(cx, review)?;
        ActView::load(cx, act.id)
    }
}
