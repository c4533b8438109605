//! What a tier entitles a member to do.

use super::Tier;
use crate::named_enum;

named_enum! {
    /// Each is named as the action that it opens in the authorization policies.
    pub enum Privilege {
        FileDispute = "file_dispute",
        ReviewWork = "review_work",
        EnterArena = "enter_arena",
        RequestSync = "request_sync",
        FoundCollegium = "found_collegium",
        JoinCollegium = "join_collegium",
        SendLumens = "send_lumens",
        Vouch = "vouch",
        SetQuest = "set_quest",
    }
}

impl Privilege {
    pub fn lowest_tier(self) -> Tier {
        match self {
            Self::FileDispute | Self::ReviewWork | Self::EnterArena | Self::RequestSync => {
                Tier::Linked
            }
            Self::FoundCollegium | Self::JoinCollegium | Self::SendLumens => Tier::Proven,
            Self::Vouch | Self::SetQuest => Tier::Master,
        }
    }
}

impl Tier {
    pub fn allows(self, privilege: Privilege) -> bool {
        self >= privilege.lowest_tier()
    }

    pub fn is_lowest(self) -> bool {
        self == Self::Novice
    }

    /// Those who may send lumens are the only ones who may receive them.
    pub fn may_receive_lumens(self) -> bool {
        self.allows(Privilege::SendLumens)
    }
}
