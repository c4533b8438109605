//! Who may sign in with an account that a forge has vouched for.

use super::provider::Provider;
use crate::Refusal;

/// What is known when someone has proved that an account on a forge is theirs.
pub struct SignIn {
    pub provider: Provider,
    /// They are signed in already, and are connecting the account.
    pub is_member: bool,
    /// The account's history belongs to a member.
    pub held_by_member: bool,
    /// Its holder has signed in with it before.
    pub was_verified: bool,
    pub held_by_bot: bool,
}

impl SignIn {
    /// An account can come to a member through a mail address, which proves nothing about who holds the account.
    /// So it opens that member's door only once they have connected it themselves.
    pub fn check(&self) -> Result<(), Refusal> {
        let is_unconnected = self.held_by_member && !self.was_verified;
        if self.held_by_bot || (is_unconnected && !self.is_member) {
            let message =
                "this account's history is a member's who has not connected it, or a bot's";
            let hint = format!(
                "Sign in with a link from the operator, and connect {} on your account page.",
                self.provider.title()
            );
            return Err(Refusal::forbidden("not_connected", message).hint(hint));
        }
        Ok(())
    }
}

/// Only offering the sign-in opens a community to everyone on a forge. Without it, a published key admits known accounts only.
pub fn may_register_key(
    offers_sign_in: bool,
    is_member: bool,
    is_known_account: bool,
) -> Result<(), Refusal> {
    if offers_sign_in || is_member || is_known_account {
        return Ok(());
    }
    Err(Refusal::forbidden("unknown_account", "this community has seen nothing of your account")
        .hint("Ask its operator for an invitation."))
}
