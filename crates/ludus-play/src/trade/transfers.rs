//! Sending lumens.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Page, Paging, Record, Result, Spec, grants, people};
use ludus_rules::ids::{QuestId, UserId};
use ludus_rules::people::line;
use ludus_rules::rewards::{Cause, Sending, Transfer, may_send, typed_lumens};
use ludus_rules::{Amount, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Send lumens to another Proven member. They do not count toward Master
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SendLumens {
    /// To whom
    pub handle: String,
    /// How many, with at most two decimals
    #[arg(allow_negative_numbers = true)]
    pub lumens: f64,
    /// What for; only the two of you, Auditors and the operator read it
    #[arg(long)]
    pub note: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TransferView {
    pub id: i64,
    pub sender: Person,
    pub recipient: Person,
    pub lumens: Amount,
    /// The part that was taken back to cover a penalty.
    pub recalled: Amount,
    pub note: Option<String>,
    pub sent_at: Time,
}

impl TransferView {
    fn of(cx: &Context, transfer: Transfer) -> Result<Self> {
        let Transfer { id, lumens, recalled, note, sent_ts, .. } = transfer;
        let sender = Person::load(cx, transfer.sender_id)?;
        let recipient = Person::load(cx, transfer.recipient_id)?;
        Ok(Self { id, sender, recipient, lumens, recalled, note, sent_at: sent_ts })
    }
}

impl Operation for SendLumens {
    type Output = TransferView;
    const SPEC: Spec = Spec::command("send_lumens", "/transfers")
        .denial("only members who are Proven or above can send lumens");

    fn run(&self, cx: &Context) -> Result<TransferView> {
        let sender = cx.member()?;
        let recipient = people::find(cx, &self.handle)?.id;
        let lumens = typed_lumens(self.lumens)?;
        let recipient_tier =
            grants::track_record(cx, recipient)?.tier_at(&cx.policy().tiers, cx.now);
        let disputes = cx.tx.disputes_involving(sender)?;
        may_send(&Sending {
            sender,
            recipient,
            recipient_tier,
            lumens,
            balance: cx.tx.profile(sender)?.lumens,
            accused: disputes
                .iter()
                .any(|dispute| dispute.accused_id == sender && dispute.is_open()),
            won_quest: won_quest(cx, sender, recipient)?,
        })?;
        let note = self.note.as_deref().map(|note| line(note, "note")).transpose()?;
        let mut transfer = Transfer {
            id: 0,
            sender_id: sender,
            recipient_id: recipient,
            lumens,
            recalled: Amount::ZERO,
            note,
            sent_ts: cx.now,
        };
        transfer.id = cx.tx.create_transfer(&transfer)?;
        super::move_lumens(cx, sender, recipient, lumens, Cause::Transfer, None)?;
        let mut record =
            Record::new("lumens_sent").stating(&transfer).subject(recipient).fact("lumens", lumens);
        if let Some(note) = &transfer.note {
            record = record.hide("note", note);
        }
        cx.record(record.with_changes())?;

        let view = TransferView::of(cx, transfer)?;
        let subject = format!("{} sent you {lumens} lumens", view.sender.name);
        let body = view.note.as_deref().unwrap_or("They do not count toward Master.");
        cx.send(Some(recipient), About::Page("/lumens"), &subject, body)?;
        Ok(view)
    }
}

/// Finds a quest that `setter` set and `winner` has lately won. A gift between them could hand its prize back to its setter.
fn won_quest(cx: &Context, winner: UserId, setter: UserId) -> Result<Option<QuestId>> {
    let ban = cx.policy().quests.gift_ban;
    if ban.0 <= 0 {
        return Ok(None);
    }
    let mut recent = cx.tx.awards_of(winner)?;
    recent.retain(|award| cx.now < award.held_until_ts + ban);
    for quest in cx.tx.quests_set_by(setter)? {
        if recent.iter().any(|award| award.contest == quest.record()) {
            return Ok(Some(quest.id));
        }
    }
    Ok(None)
}

/// List the lumens that you have sent and received, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListTransfers {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListTransfers {
    type Output = Page<TransferView>;
    const SPEC: Spec = Spec::query("list_transfers", "/transfers");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let transfers = cx.tx.transfers_of(cx.member()?, before, self.paging.rows_to_fetch())?;
        self.paging.page(
            transfers,
            |transfer| [transfer.id],
            |transfer| TransferView::of(cx, transfer),
        )
    }
}
