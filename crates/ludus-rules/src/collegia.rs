//! Collegia: guilds of Proven members. Membership is a grant.

use serde::{Deserialize, Serialize};

use crate::grants::Grant;
use crate::ids::{CollegiumId, UserId};
use crate::people::Tier;
use crate::policy::Collegia;
use crate::{Refusal, Time};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Collegium {
    pub id: CollegiumId,
    pub name: String,
    pub charter: String,
    /// Of entries from now on. Earlier ones stay as they were written.
    pub public_log: bool,
    pub created_ts: Time,
    /// When its last member left.
    pub dissolved_ts: Option<Time>,
}

impl Collegium {
    /// Of its memberships, and as the evidence of its ledger entries.
    pub fn scope(&self) -> String {
        format!("collegium:{}", self.id)
    }
}

pub struct Joining<'a> {
    /// The collegium that the person is in.
    pub current: Option<&'a str>,
    /// The person is a party to a dispute that is not over.
    pub in_court: bool,
    pub members: usize,
}

pub fn may_join(policy: &Collegia, joining: &Joining) -> Result<(), Refusal> {
    if let Some(current) = joining.current {
        return Err(Refusal::conflict(
            "already_in_collegium",
            format!("you are in {current}, and nobody is in two collegia"),
        )
        .hint("Leave it first."));
    }
    // Its members could then not judge the dispute.
    if joining.in_court {
        return Err(Refusal::conflict(
            "party_to_open_dispute",
            "a party to an open dispute cannot join a collegium",
        ));
    }
    if joining.members >= policy.most_members as usize {
        return Err(Refusal::conflict(
            "collegium_full",
            format!("it has {} members, which is the most allowed", joining.members),
        ));
    }
    Ok(())
}

/// Someone whom a member of a collegium would invite.
pub struct Guest<'a> {
    pub name: &'a str,
    pub tier: Tier,
    pub is_member: bool,
    pub is_invited: bool,
}

/// A name is never used twice, so that an old audit log cannot be taken for a new collegium's.
pub fn may_found(namesake: Option<&Collegium>) -> Result<(), Refusal> {
    let Some(Collegium { name, .. }) = namesake else { return Ok(()) };
    Err(Refusal::conflict("name_taken", format!("there is or was a collegium named {name}")))
}

impl Collegium {
    pub fn may_invite(&self, guest: &Guest) -> Result<(), Refusal> {
        if guest.tier < Tier::Proven {
            return Err(Refusal::conflict(
                "not_proven",
                format!("{} is not Proven yet", guest.name),
            ));
        }
        if guest.is_member || guest.is_invited {
            let message = format!("{} is in {}, or is invited already", guest.name, self.name);
            return Err(Refusal::conflict("already_invited", message));
        }
        Ok(())
    }

    pub fn require_invitation(&self, user: UserId, invited: &[UserId]) -> Result<(), Refusal> {
        if self.dissolved_ts.is_none() && invited.contains(&user) {
            return Ok(());
        }
        let message = format!("you hold no invitation to {}", self.name);
        Err(Refusal::forbidden("not_invited", message).hint("Any of its members can invite you."))
    }
}

/// The first of `memberships` is the steward's, who cannot be removed.
pub fn may_remove(memberships: &[Grant], user: UserId, handle: &str) -> Result<(), Refusal> {
    if memberships.iter().skip(1).any(|grant| grant.user_id == user) {
        return Ok(());
    }
    Err(Refusal::conflict("not_held", format!("{handle} is not one of its other members")))
}
