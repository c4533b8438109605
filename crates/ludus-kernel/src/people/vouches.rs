//! A Master's vouch, which the Master tier and ranked arenas require.

use ludus_rules::Refusal;
use ludus_rules::grants::GrantKind;
use ludus_rules::people::{Vouching, may_vouch, may_withdraw_vouch};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup;
use super::lookup::{Person, find};
use crate::grants::{bestow, new_grant, take_back};
use crate::{Context, Done, Operation, Result, Spec};

/// Vouch for a member, or renew your vouch
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Vouch {
    /// Whom you vouch for
    pub handle: String,
    /// What you know of them
    #[arg(long)]
    pub reason: String,
}

impl Operation for Vouch {
    type Output = Done;
    const SPEC: Spec =
        Spec::command("vouch", "/people/{handle}/vouch").denial("only a Master can vouch");

    fn run(&self, cx: &Context) -> Result<Done> {
        let voucher = cx.member()?;
        let person = find(cx, &self.handle)?;
        let given = cx.tx.grants_given_by(voucher)?.into_iter();
        let open = given.filter(|grant| grant.kind == GrantKind::Vouch && grant.holds_at(cx.now));
        let vouched: Vec<_> = open.map(|grant| grant.user_id).collect();
        let in_court = lookup::is_in_court(cx, voucher)? || lookup::is_in_court(cx, person.id)?;
        may_vouch(
            &cx.policy().vouches,
            &Vouching { voucher, person: person.id, vouched: &vouched, in_court },
        )?;

        let reason = cx.text(&self.reason, "reason")?;
        let until = cx.now + cx.policy().vouches.term;
        cx.notify(
            person.id,
            &format!("{} vouches for you", Person::load(cx, voucher)?.name),
            &reason,
        )?;
        bestow(cx, &new_grant(cx, person.id, GrantKind::Vouch, reason, Some(until)))?;
        let stake = (100.0 * cx.policy().stellar.loss.voucher).round();
        Done::saying(format!(
            "You vouch for {} until {}. If they are found guilty, you lose {stake}% of your Stellar score.",
            person.handle,
            until.date()
        ))
    }
}

/// Withdraw your vouch for a member
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawVouch {
    /// Whom you vouched for
    pub handle: String,
    /// Why; they are told
    #[arg(long)]
    pub reason: String,
}

impl Operation for WithdrawVouch {
    type Output = Done;
    const SPEC: Spec = Spec::command("withdraw_vouch", "/people/{handle}/vouch/withdraw");

    fn run(&self, cx: &Context) -> Result<Done> {
        let person = find(cx, &self.handle)?;
        let reason = cx.text(&self.reason, "reason")?;
        may_withdraw_vouch(lookup::is_in_court(cx, person.id)?)?;
        if !take_back(cx, person.id, GrantKind::Vouch, &reason)? {
            return Err(Refusal::conflict(
                "not_held",
                format!("you do not vouch for {}", person.handle),
            )
            .into());
        }
        cx.notify(
            person.id,
            &format!("{} no longer vouches for you", Person::load(cx, cx.member()?)?.name),
            &reason,
        )?;
        Done::saying(format!("You no longer vouch for {}.", person.handle))
    }
}
