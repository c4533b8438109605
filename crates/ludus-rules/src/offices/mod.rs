//! Governance: authority that is earned in one domain, split between roles, signed by several, and expires.

mod acts;
mod endorsements;
mod standing;
mod theme;

pub use acts::{Act, ActKind, ActStatus, Details, Ground, Knob};
pub use endorsements::{Endorser, Support};
pub use standing::{Class, Held, Phase, Standing};
pub use theme::{Sigil, Term, Titled};

pub use crate::policy::Theme;
pub use crate::roles::{Position, Restriction, Slot, conflict, scope, unfilled};
