//! The two ways from a ticket to a person: a juror finds their own, and an Auditor opens all.

use ludus_kernel::ledger::receipt;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Record, Resource, Result, Spec};
use ludus_ledger::{BallotSeal, Checked, Leaf, Receipt};
use ludus_rules::court::{Stage, Ticket, Verdict};
use ludus_rules::ids::{DisputeId, PanelId, UserId};
use ludus_store::ledger::LedgerSearch;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::records::{load, load_settled, note, resource, tell_juror};

/// Confirm that you were in the pool, and that your ballot was counted as you cast it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowBallot {
    /// The dispute's number
    pub id: DisputeId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct OwnBallot {
    pub dispute: DisputeId,
    /// With `salt`, it gives your ticket.
    pub person: UserId,
    pub salt: String,
    pub ticket: Ticket,
    pub in_pool: bool,
    pub seat: Option<u32>,
    pub verdict: Option<Verdict>,
    /// The ledger's public key.
    pub key: String,
    /// The note that it signed when you voted. Keep it: it proves how you voted.
    pub seal: Option<String>,
    /// Of the vote's close; null until then.
    pub receipt: Option<Receipt>,
}

impl OwnBallot {
    pub fn in_words(&self) -> String {
        match (
            self.seat,
            self.verdict,
            self.receipt.as_ref().and_then(|receipt| receipt.entry.position),
        ) {
            (Some(seat), Some(verdict), Some(entry)) => format!(
                "You voted {verdict} in seat {seat}, and ledger entry {entry} counts it so."
            ),
            (Some(seat), Some(verdict), None) => format!(
                "You voted {verdict} in seat {seat}. It is sealed, and goes on the ledger when the vote closes."
            ),
            (Some(seat), None, _) => {
                format!("You were given seat {seat}, and have cast no ballot.")
            }
            (None, ..) if self.in_pool => "You were in the pool, and have not been drawn.".into(),
            (None, ..) => "You were not in the pool.".into(),
        }
    }

    /// Checks everything that it holds against everything else.
    pub fn confirm(&self) -> Checked<()> {
        if self.ticket != Ticket::salted(&self.salt, self.person) {
            return Err("the ticket is not yours".into());
        }
        let Some(verdict) = self.verdict else { return Ok(()) };
        let ballot = BallotSeal { dispute: self.dispute, ticket: &self.ticket, verdict };
        if !self.seal.as_ref().is_some_and(|seal| ballot.is_sealed_by(&self.key, seal)) {
            return Err(format!(
                "the server holds your ballot as {verdict}, which is not what it sealed when you voted"
            ));
        }
        match &self.receipt {
            Some(receipt) if receipt.key != self.key => {
                Err("the receipt is from another ledger".into())
            }
            Some(receipt) => ballot.confirm(receipt),
            None => Ok(()),
        }
    }
}

impl Operation for ShowBallot {
    type Output = OwnBallot;
    const SPEC: Spec = Spec::query("show_ballot", "/disputes/{id}/ballot").published();

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<OwnBallot> {
        let person = cx.member()?;
        let dispute = load(cx, self.id)?;
        let seat = cx.tx.seats(self.id)?.into_iter().rfind(|seat| seat.user_id == person);
        let ballots = seat.as_ref().map(|seat| cx.tx.ballots(seat.panel_id)).transpose()?;
        let ballot = ballots.into_iter().flatten().find(|ballot| ballot.user_id == person);
        let pools = [cx.tx.pool(self.id, Stage::Trial)?, cx.tx.pool(self.id, Stage::Appeal)?];
        Ok(OwnBallot {
            dispute: self.id,
            person,
            salt: Ticket::salt(&dispute.name_key, person),
            ticket: Ticket::of(&dispute.name_key, person),
            in_pool: pools.concat().contains(&person),
            receipt: seat
                .as_ref()
                .map(|seat| closing_receipt(cx, self.id, seat.panel_id))
                .transpose()?
                .flatten(),
            seat: seat.map(|seat| seat.seat),
            verdict: ballot.as_ref().map(|ballot| ballot.verdict),
            key: cx.log_key()?.public().into(),
            seal: ballot.map(|ballot| ballot.seal),
        })
    }
}

fn closing_receipt(cx: &Context, dispute: DisputeId, panel: PanelId) -> Result<Option<Receipt>> {
    let search = LedgerSearch {
        reason_code: Some("vote_closed".into()),
        evidence: Some(format!("dispute:{dispute}")),
        ..LedgerSearch::default()
    };
    let closings = cx.tx.search_ledger(&search, i64::MAX, u32::MAX)?;
    let own = closings.iter().find(|entry| {
        Leaf::parse(&entry.leaf_json).and_then(|leaf| leaf.fact("panel")) == Ok(panel)
    });
    own.map(|entry| receipt(cx, entry)).transpose()
}

/// As an Auditor, open the names of an ended dispute's jurors. It is logged, and they are told
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct OpenNames {
    /// The dispute's number
    pub id: DisputeId,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct NamedSeat {
    pub panel: PanelId,
    pub seat: u32,
    pub juror: Person,
    /// With `salt`, it gives the ticket that the ledger has in this seat.
    pub person: UserId,
    pub salt: String,
    pub ticket: Ticket,
}

impl Operation for OpenNames {
    type Output = Vec<NamedSeat>;
    const SPEC: Spec = Spec::command("open_names", "/disputes/{id}/open-names")
        .denial("only an Auditor who is no party to it can open the names")
        .secret();

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let dispute = load_settled(cx, self.id)?;
        let reason = cx.text(&self.reason, "reason")?;
        dispute.may_open_names()?;
        let auditor = Person::load(cx, cx.member()?)?.name;
        note(
            cx,
            &dispute,
            Record::new("names_opened").hide("reason", &reason),
            &format!("The Auditor {auditor} opened the jurors' names."),
        )?;
        let mut named = Vec::new();
        for seat in cx.tx.seats(self.id)? {
            let person = seat.user_id;
            tell_juror(
                cx,
                person,
                &dispute,
                "an Auditor has learned that you sat",
                &format!("{auditor} gave this reason: {reason}"),
            )?;
            let salt = Ticket::salt(&dispute.name_key, person);
            let ticket = Ticket::of(&dispute.name_key, person);
            named.push(NamedSeat {
                panel: seat.panel_id,
                seat: seat.seat,
                juror: Person::load(cx, person)?,
                person,
                salt,
                ticket,
            });
        }
        Ok(named)
    }
}
