//! The ranks and offices that a person can hold. The policy names them, so they come before it and before `offices`.

mod positions;
mod slots;

pub use positions::{Position, Restriction, conflict, scope};
pub use slots::{Slot, unfilled};
