//! People, their accounts and their tiers.

mod dev_rank;
mod handle;
mod privileges;
mod text;
mod tiers;
mod vouches;

pub use crate::platforms::Provider;
pub use dev_rank::{AccountFacts, DevRank};
pub use handle::{Handle, member_name, public_name};
pub use privileges::Privilege;
pub use text::{composed, line, sentence, site_address, statement};
pub use tiers::{Tier, TrackRecord};
pub use vouches::{Vouching, may_vouch, may_withdraw_vouch};

crate::named_enum! {
    pub enum PersonKind {
        Person = "person",
        Bot = "bot",
    }
}
