//! What the parties and jurors do once a dispute is filed.

use ludus_kernel::appeals::Appeal;
use ludus_kernel::panels::Ties;
use ludus_kernel::{Context, Error, Operation, Record, Resource, Result, Spec};
use ludus_ledger::BallotSeal;
use ludus_rules::court::{
    Ballot, Dispute, Ending, Panel, Seat, SeatState, Ticket, Verdict, appeal_dispute, may_judge,
    nonce, seat_of, verdict_procedure,
};
use ludus_rules::ids::DisputeId;
use ludus_store::court::Appeal as StoredAppeal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bench::Candidates;
use super::panels;
use super::proceedings::{advance, end_early};
use super::records::{load_settled, note, resource, tell_accuser};
use super::views::{DisputeView, may_add_nonce};

/// Add your own randomness to the draw, so that the server alone does not decide who sits
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AddNonce {
    /// The dispute's number
    pub id: DisputeId,
    /// Any text that the operator could not have guessed. Its SHA-256 is published
    pub nonce: String,
}

impl Operation for AddNonce {
    type Output = DisputeView;
    const SPEC: Spec =
        Spec::command("add_nonce", "/disputes/{id}/nonce").denial("only a party can add a nonce");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let dispute = load_settled(cx, self.id)?;
        may_add_nonce(cx, &dispute)?;
        add_nonce(cx, &dispute, &self.nonce)?;
        DisputeView::load(cx, self.id)
    }
}

fn add_nonce(cx: &Context, dispute: &Dispute, text: &str) -> Result<()> {
    let party = cx.member()?;
    let nonce = nonce(&cx.text(text, "nonce")?);
    cx.tx.add_nonce(dispute.id, dispute.stage(), party, &nonce)?;
    let who = if party == dispute.accused_id { "accused" } else { "accuser" };
    note(
        cx,
        dispute,
        Record::new("nonce_added").fact("party", who).fact("nonce", nonce),
        &format!("The {who} added a nonce to the draw."),
    )
}

/// Answer a charge against you
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Defend {
    /// The dispute's number
    pub id: DisputeId,
    /// Your defence; it is public, and can be given once
    #[arg(long, required_unless_present = "rest")]
    pub statement: Option<String>,
    /// Give up the rest of the defence period, so that the panel is drawn now
    #[arg(long)]
    #[serde(default)]
    pub rest: bool,
}

impl Operation for Defend {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("defend", "/disputes/{id}/defend")
        .denial("only the accused can give a defence");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let mut dispute = load_settled(cx, self.id)?;
        dispute.may_defend(cx.now)?;
        if self.statement.is_some() || !self.rest {
            dispute.may_state_defence()?;
            let defence = cx.text(self.statement.as_deref().unwrap_or_default(), "defence")?;
            note(
                cx,
                &dispute,
                Record::new("defence_given").hide("statement", &defence),
                "The accused gave a defence.",
            )?;
            tell_accuser(
                cx,
                &dispute,
                "the accused has answered",
                "Their defence is on the dispute's page.",
            )?;
            dispute.defence = Some(defence);
            dispute.defence_ts = Some(cx.now);
        }
        if self.rest {
            note(
                cx,
                &dispute,
                Record::new("defence_rested"),
                "The accused gave up the rest of the defence period.",
            )?;
            dispute.defence_deadline_ts = Some(cx.now);
        }
        advance(cx, dispute)?;
        DisputeView::load(cx, self.id)
    }
}

/// The actor's seat on the sitting panel, if they may still act in it.
fn own_seat(cx: &Context, dispute: &Dispute) -> Result<(Panel, Seat)> {
    let sitting = panels::sitting(cx, dispute.id)?;
    Ok(seat_of(cx.member()?, sitting, &cx.tx.seats(dispute.id)?, cx.now)?)
}

/// Cast your ballot. It is final, and sealed until the vote closes
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CastVote {
    /// The dispute's number
    pub id: DisputeId,
    /// `guilty` or `innocent`
    pub verdict: Verdict,
    /// Your reasons, published under your seat's number and not your name
    #[arg(long)]
    pub rationale: String,
}

impl Operation for CastVote {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("cast_vote", "/disputes/{id}/vote")
        .denial("only those seated on this dispute can vote");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let dispute = load_settled(cx, self.id)?;
        let (panel, seat) = own_seat(cx, &dispute)?;
        may_judge(Ties::in_dispute(cx, &dispute)?.conflict(seat.user_id))?;
        let seal = BallotSeal {
            dispute: dispute.id,
            ticket: &Ticket::of(&dispute.name_key, seat.user_id),
            verdict: self.verdict,
        };
        cx.tx.add_ballot(&Ballot {
            dispute_id: dispute.id,
            panel_id: panel.id,
            seat: seat.seat,
            user_id: seat.user_id,
            verdict: self.verdict,
            rationale: cx.text(&self.rationale, "rationale")?,
            cast_ts: cx.now,
            seal: seal.sign(&cx.log_key()?).map_err(Error::Internal)?,
        })?;
        cx.tx.save_seat(&Seat { state: SeatState::Voted, ..seat })?;
        advance(cx, dispute)?;
        DisputeView::load(cx, self.id)
    }
}

/// Give up your seat
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Recuse {
    /// The dispute's number
    pub id: DisputeId,
}

impl Operation for Recuse {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("recuse", "/disputes/{id}/recuse")
        .denial("only those seated on this dispute can recuse themselves");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let dispute = load_settled(cx, self.id)?;
        let (panel, seat) = own_seat(cx, &dispute)?;
        let file = cx.policy_at(dispute.policy_snapshot_id)?;
        panels::vacate(cx, &file.policy.court, &dispute, &panel, &seat, SeatState::Recused)?;
        advance(cx, dispute)?;
        DisputeView::load(cx, self.id)
    }
}

/// Appeal a penalty to a new panel
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppealDispute {
    /// The dispute's number
    pub id: DisputeId,
    /// Why the verdict is wrong; it is public
    #[arg(long)]
    pub statement: String,
    /// Any text that the operator could not have guessed, which goes into the new draw
    #[arg(long)]
    pub nonce: Option<String>,
}

impl Operation for AppealDispute {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("appeal_dispute", "/disputes/{id}/appeal")
        .denial("only the accused can appeal");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let mut dispute = load_settled(cx, self.id)?;
        appeal_dispute(&mut dispute, cx.now)?;
        let procedure = verdict_procedure(&cx.policy_at(dispute.policy_snapshot_id)?.policy.court);
        let appeal = Appeal::new(cx, procedure, &self.statement)?;
        note(cx, &dispute, appeal.entry("appeal_filed"), "The accused appealed.")?;
        cx.tx.add_appeal(&StoredAppeal {
            dispute_id: dispute.id,
            appellant_id: dispute.accused_id,
            statement: appeal.statement,
            filed_ts: cx.now,
        })?;
        tell_accuser(cx, &dispute, "the verdict is appealed", "A new panel will hear it.")?;
        Candidates::load(cx, &dispute)?.fill_pool()?;
        if let Some(text) = &self.nonce {
            add_nonce(cx, &dispute, text)?;
        }
        advance(cx, dispute)?;
        DisputeView::load(cx, self.id)
    }
}

/// Withdraw a dispute that you filed, before a panel sits
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawDispute {
    /// The dispute's number
    pub id: DisputeId,
}

impl Operation for WithdrawDispute {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("withdraw_dispute", "/disputes/{id}/withdraw")
        .denial("only the accuser can withdraw a dispute");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let dispute = load_settled(cx, self.id)?;
        dispute.may_withdraw(cx.tx.panels(dispute.id)?.len())?;
        end_early(cx, dispute, Ending::Withdrawn)?;
        DisputeView::load(cx, self.id)
    }
}
