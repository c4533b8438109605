//! A prize's way from the treasury, through the escrow, to its winner or back.

use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, entries, grants};
use ludus_rules::contests::{Award, AwardStatus};
use ludus_rules::ids::{AwardId, UserId};
use ludus_rules::rewards::{Balance, Cause, Currency, ESCROW};
use ludus_rules::{Amount, Time};

/// The arena or quest that prizes are for.
pub(super) struct Contest {
    /// Its key in awards and on the ledger, which is `arena:N` or `quest:N`.
    pub(super) record: String,
    /// Its name in a sentence, as in "You won it in quest 4."
    pub(super) name: String,
    pub(super) page: String,
}

impl Contest {
    pub(super) fn tell(&self, cx: &Context, user: UserId, subject: &str, body: &str) -> Result<()> {
        cx.send(Some(user), About::Page(&self.page), subject, body)
    }

    /// Puts a prize in escrow for its winner, until the time for challenges has ended.
    pub(super) fn hold(
        &self,
        cx: &Context,
        user: UserId,
        offered: Amount,
        stellar_multiplier: Option<f64>,
        until: Time,
    ) -> Result<Award> {
        let lumens = offered.times(stellar_multiplier.unwrap_or(1.0));
        let mut award = Award {
            id: AwardId(0),
            user_id: user,
            contest: self.record.clone(),
            offered,
            stellar_multiplier,
            lumens,
            status: AwardStatus::Held,
            won_ts: cx.now,
            held_until_ts: until,
        };
        award.id = cx.tx.create_award(&award)?;
        let record = self
            .entry("prize_held", &award)
            .fact("offered", offered)
            .fact("stellar_multiplier", stellar_multiplier)
            .fact("until", until);
        cx.record(record)?;
        let reckoning = stellar_multiplier
            .map(|times| format!("That is {offered} times {times} for your Stellar score. "))
            .unwrap_or_default();
        let body = format!(
            "{reckoning}It is paid once the time for challenges has ended, at {}, and any dispute with it.",
            until.minute()
        );
        self.tell(cx, user, &format!("You have won {lumens} lumens in {}", self.name), &body)?;
        Ok(award)
    }

    /// Pays a held prize out of the escrow.
    pub(super) fn pay(&self, cx: &Context, award: Award) -> Result<()> {
        let award = Award { status: AwardStatus::Paid, ..award };
        cx.tx.save_award(&award)?;
        let prize = Balance::of(Currency::Lumens, award.lumens);
        entries::pay(cx, (award.user_id, ESCROW), prize, Cause::Prize, None)?;
        cx.record(self.entry("prize_paid", &award).with_changes())?;
        let subject = format!("Your prize of {} lumens is paid", award.lumens);
        let body = format!("You won it in {}.", self.name);
        self.tell(cx, award.user_id, &subject, &body)?;
        grants::refresh_trust(cx, award.user_id)
    }

    /// Takes back a held prize, and tells its winner why.
    pub(super) fn void(&self, cx: &Context, award: Award, why: &str) -> Result<()> {
        let award = Award { status: AwardStatus::Void, ..award };
        cx.tx.save_award(&award)?;
        cx.record(self.entry("prize_voided", &award))?;
        let subject = format!("Your prize of {} lumens in {} is void", award.lumens, self.name);
        self.tell(cx, award.user_id, &subject, why)
    }

    fn entry(&self, reason_code: &'static str, award: &Award) -> Record {
        Record::new(reason_code)
            .stating(award)
            .subject(award.user_id)
            .public()
            .fact("contest", &self.record)
            .fact("lumens", award.lumens)
    }
}
