//! The lines of an imported `VOUCHED.td`.

use ludus_rules::ids::{IdentityId, UserId};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredListing {
    pub platform: String,
    pub name: String,
    pub denounced: bool,
    pub details: String,
    pub identity_id: Option<IdentityId>,
}

impl Tx {
    pub fn listings(&self) -> Result<Vec<StoredListing>> {
        self.select("vouch_listings", args![])
    }

    pub fn listings_of(&self, user: UserId) -> Result<Vec<StoredListing>> {
        let from = "vouch_listings WHERE identity_id IN (SELECT id FROM identities WHERE user_id = $1) ORDER BY platform, name";
        self.select(from, args![user])
    }

    pub fn replace_listings(&self, listings: &[StoredListing]) -> Result<()> {
        self.execute("DELETE FROM vouch_listings", args![])?;
        listings.iter().try_for_each(|listing| self.insert("vouch_listings", listing))
    }

    /// Gives the line with this name to its first known holder, and returns it if there was one.
    pub fn bind_listing(
        &self,
        platform: &str,
        name: &str,
        identity: IdentityId,
    ) -> Result<Option<StoredListing>> {
        let sql = "UPDATE vouch_listings SET identity_id = $3 WHERE platform = $1 AND name = $2 AND identity_id IS NULL
                   RETURNING platform, name, denounced, details, identity_id";
        Ok(self.rows(sql, args![platform, name, identity])?.pop())
    }
}
