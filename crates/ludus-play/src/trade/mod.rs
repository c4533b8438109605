//! Lumens between members.

mod recall;
mod supply;
mod transfers;

pub use recall::{recall, recall_for};
pub use supply::{ShowSupply, Supply};
pub use transfers::{ListTransfers, SendLumens, TransferView};

use ludus_kernel::{Context, Result, entries};
use ludus_rules::Amount;
use ludus_rules::ids::{DisputeId, UserId};
use ludus_rules::rewards::{Balance, Cause, Currency};

/// Moves lumens from one person to another, with an entry on each side.
fn move_lumens(
    cx: &Context,
    from: UserId,
    to: UserId,
    lumens: Amount,
    cause: Cause,
    dispute: Option<DisputeId>,
) -> Result<()> {
    let change = Balance::of(Currency::Lumens, lumens);
    entries::pay(cx, (from, &format!("person:{to}")), -change, cause, dispute)?;
    entries::pay(cx, (to, &format!("person:{from}")), change, cause, dispute)
}
