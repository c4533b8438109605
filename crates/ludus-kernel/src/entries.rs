//! Moving XP, crystals and lumens. A balance is the sum of its entries, and no entry is ever deleted.

use ludus_rules::Amount;
use ludus_rules::ids::{DisputeId, EntryId, UserId};
use ludus_rules::rewards::{Balance, Cause, Currency, Entry};

use crate::{Context, Result};

/// Books a payment that is neither a reward nor a penalty, such as a prize. It counts from now.
pub fn pay(
    cx: &Context,
    (user, counterparty): (UserId, &str),
    change: Balance,
    cause: Cause,
    dispute: Option<DisputeId>,
) -> Result<()> {
    book(cx, user, change, |(currency, amount)| Entry {
        id: EntryId(0),
        user_id: user,
        counterparty: counterparty.into(),
        currency,
        amount,
        cause,
        reward_id: None,
        dispute_id: dispute,
        effective_ts: cx.now,
        recorded_ts: cx.now,
    })
}

/// Stores one entry for each currency in `change`, and notes the change for the ledger.
pub fn book(
    cx: &Context,
    user: UserId,
    change: Balance,
    entry: impl Fn((Currency, Amount)) -> Entry,
) -> Result<()> {
    if change.is_zero() {
        return Ok(());
    }
    cx.tx.post(user, &change.parts().map(entry).collect::<Vec<_>>())?;
    cx.changes
        .borrow_mut()
        .balances
        .entry(user)
        .and_modify(|sum| *sum = *sum + change)
        .or_insert(change);
    Ok(())
}
