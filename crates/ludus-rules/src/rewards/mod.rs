//! What work pays, and the entries that record it.

mod builds;
mod disowning;
mod explanation;
mod pricing;
mod settlement;
mod trade;

pub use builds::{Attested, BuildStatus, judge_build};
pub use disowning::{Accusation, may_claim, may_disown};
pub use pricing::{Byline, Factors, Level, Price, apply_policy, counted_time, unequal_share};
pub use settlement::{Earning, Hold, Reward, Snapshot, settle_day};
pub use trade::{Sending, Transfer, may_send, typed_lumens};

pub use crate::entries::{Balance, Cause, Currency, ESCROW, Entry, TREASURY};

/// The name that [`Earning`] was released under.
pub type Claim<'a> = Earning<'a>;
