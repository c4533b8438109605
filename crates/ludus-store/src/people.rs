//! People, their accounts and their profiles.

use ludus_rules::ids::{IdentityId, UserId};
use ludus_rules::imports::ChosenNames;
use ludus_rules::people::{Handle, PersonKind, Provider, Tier};
use ludus_rules::platforms::Platform;
use ludus_rules::rewards::Balance;
use ludus_rules::{Amount, Time};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

/// The ids of the accounts of the person `$1`.
pub(crate) const ACCOUNTS: &str = "(SELECT id FROM identities WHERE user_id = $1)";
/// The ids of the person `$1`, and of everyone who was linked to them, directly or not.
pub(crate) const SELVES: &str =
    "(WITH RECURSIVE selves(id) AS (SELECT CAST($1 AS BIGINT) UNION SELECT u.id FROM selves s
    JOIN users u ON u.merged_into = s.id) SELECT id FROM selves)";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct User {
    pub id: UserId,
    pub kind: PersonKind,
    pub handle: String,
    pub display_name: String,
    pub created_ts: Time,
    pub joined_ts: Option<Time>,
    pub merged_into: Option<UserId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Identity {
    pub id: IdentityId,
    pub user_id: UserId,
    pub provider: Provider,
    /// As in [`Platform::host`].
    pub host: String,
    pub stable_id: String,
    pub name: String,
    pub opened_ts: Option<Time>,
    pub verified_ts: Option<Time>,
}

impl Identity {
    pub fn platform(&self) -> Platform {
        Platform::new(self.provider, &self.host)
    }

    pub fn handle(&self) -> Handle {
        Handle { provider: self.provider, name: self.platform().qualify(&self.name) }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IdentityLink {
    pub id: i64,
    pub identity_id: IdentityId,
    pub from_user_id: UserId,
    pub to_user_id: UserId,
    pub linked_ts: Time,
    pub undone_ts: Option<Time>,
}

/// The part of a profile that follows from grants.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trust {
    pub user_id: UserId,
    pub trust_tier: Tier,
    pub reward_suppressed: bool,
    pub suppressed_until_ts: Option<Time>,
    pub suppression_reason: Option<String>,
    pub stale_ts: Option<Time>,
}

/// A person with their profile.
#[derive(Clone, Debug, Deserialize)]
pub struct Profile {
    pub user_id: UserId,
    pub kind: PersonKind,
    pub handle: String,
    pub display_name: String,
    pub joined_ts: Option<Time>,
    pub xp: Amount,
    pub crystals: Amount,
    pub lumens: Amount,
    pub contributions: u64,
    pub stellar: Amount,
    pub trust_tier: Tier,
    pub reward_suppressed: bool,
}

impl Tx {
    pub fn create_user(&self, user: &User) -> Result<UserId> {
        let id = self.create("users", user, vec![])?;
        self.execute("INSERT INTO profiles (user_id) VALUES ($1)", args![id])?;
        Ok(id)
    }

    pub fn user(&self, id: UserId) -> Result<User> {
        self.get("users WHERE id = $1", args![id])
    }

    /// Whoever their accounts belong to now.
    pub fn successor(&self, user: UserId) -> Result<UserId> {
        self.user(user)?.merged_into.map_or(Ok(user), |next| self.successor(next))
    }

    pub fn save_user(&self, user: &User) -> Result<()> {
        self.update("users", &["id"], user)
    }

    /// Ignores case only in ASCII, where the two databases agree.
    pub fn users_displayed_as(&self, name: &str) -> Result<Vec<User>> {
        let filter = "users WHERE (display_name = $1 OR LOWER(display_name) = $2) AND merged_into IS NULL ORDER BY id";
        self.select(filter, args![name, name.to_ascii_lowercase()])
    }

    pub fn members(&self) -> Result<Vec<User>> {
        self.select("users WHERE joined_ts IS NOT NULL ORDER BY id", args![])
    }

    pub fn create_identity(&self, identity: &Identity) -> Result<IdentityId> {
        self.create("identities", identity, vec![])
    }

    pub fn identity(&self, id: IdentityId) -> Result<Identity> {
        self.get("identities WHERE id = $1", args![id])
    }

    /// `handle` has the stable id for its name. An erased account is found too.
    pub fn identity_by_handle(&self, handle: &Handle) -> Result<Option<Identity>> {
        let (platform, stable_id) = handle.split();
        let from = "identities WHERE provider = $1 AND host = $2 AND stable_id = $3";
        let known = self.find(from, args![platform.provider, platform.host, stable_id])?;
        known.map_or_else(|| self.erased_account(handle), |known| Ok(Some(known)))
    }

    pub fn identities_named(&self, name: &str) -> Result<Vec<Identity>> {
        // Most names are their stable id too, and are in its index only.
        let providers: Vec<_> =
            Provider::ALL.iter().map(|provider| format!("'{provider}'")).collect();
        let mut named: Vec<Identity> = self.select(
            &format!(
                "identities WHERE provider IN ({}) AND stable_id = $1 AND name = $1",
                providers.join(", ")
            ),
            args![name],
        )?;
        named.extend(self.select("identities WHERE name = $1 AND name <> stable_id", args![name])?);
        named.sort_by_key(|identity| identity.id);
        Ok(named)
    }

    /// Of everyone who has a reward.
    pub fn contributors_identities(&self) -> Result<Vec<Identity>> {
        self.select(
            "identities WHERE user_id IN (SELECT user_id FROM rewards) ORDER BY id",
            args![],
        )
    }

    pub fn identities_of(&self, user: UserId) -> Result<Vec<Identity>> {
        self.select("identities WHERE user_id = $1 ORDER BY id", args![user])
    }

    pub fn save_identity(&self, identity: &Identity) -> Result<()> {
        self.update("identities", &["id"], identity)
    }

    /// The git accounts that have never been linked, and whose address is `…+…@` and then `domain_prefix`.
    pub fn unlinked_addresses_at(&self, domain_prefix: &str) -> Result<Vec<Identity>> {
        let from = "identities WHERE provider = 'git' AND name LIKE $1
                    AND id NOT IN (SELECT identity_id FROM identity_links) ORDER BY id";
        self.select(from, args![format!("%+%@{domain_prefix}%")])
    }

    /// Notes that the holder of this member name picked it themselves.
    pub fn add_chosen_name(&self, account: IdentityId) -> Result<()> {
        self.execute("INSERT INTO chosen_names (identity_id) VALUES ($1)", args![account])
    }

    pub fn chosen_names(&self) -> Result<ChosenNames> {
        let names = self
            .column("SELECT name FROM chosen_names JOIN identities ON id = identity_id", args![])?;
        Ok(ChosenNames(names.into_iter().collect()))
    }

    pub fn add_link(&self, link: &IdentityLink) -> Result<i64> {
        self.create("identity_links", link, vec![])
    }

    pub fn save_link(&self, link: &IdentityLink) -> Result<()> {
        self.update("identity_links", &["id"], link)
    }

    /// The newest first.
    pub fn links_of(&self, identity: IdentityId) -> Result<Vec<IdentityLink>> {
        self.select("identity_links WHERE identity_id = $1 ORDER BY id DESC", args![identity])
    }

    pub fn profile(&self, user: UserId) -> Result<Profile> {
        self.get("profiles JOIN users ON id = user_id WHERE user_id = $1", args![user])
    }

    /// By XP, from after the given XP and person. `public` keeps to members above Novice.
    pub fn profiles_by_xp(
        &self,
        public: bool,
        (xp, after): (Amount, UserId),
        limit: u32,
    ) -> Result<Vec<Profile>> {
        let who = if public {
            "trust_tier > 0 AND joined_ts IS NOT NULL AND kind = 'person'"
        } else {
            "merged_into IS NULL"
        };
        let from = format!(
            "profiles JOIN users ON id = user_id WHERE {who} AND xp <= $1 AND (xp < $1 OR user_id > $2)
             ORDER BY xp DESC, user_id LIMIT $3"
        );
        self.select(&from, args![xp, after, limit])
    }

    /// Everyone who has a reward, the most XP first.
    pub fn contributors_by_xp(&self) -> Result<Vec<Profile>> {
        let from = "profiles JOIN users ON id = user_id WHERE user_id IN (SELECT user_id FROM rewards) ORDER BY xp DESC, user_id";
        self.select(from, args![])
    }

    pub fn masters(&self) -> Result<Vec<UserId>> {
        self.column("SELECT user_id FROM profiles WHERE trust_tier >= 3 ORDER BY user_id", args![])
    }

    /// Everyone whose tier a change of policy could move.
    pub fn people_with_trust(&self) -> Result<Vec<UserId>> {
        self.column("SELECT user_id FROM grants UNION SELECT user_id FROM identities WHERE verified_ts IS NOT NULL ORDER BY 1", args![])
    }

    /// Some of them, the longest stale first.
    pub fn stale_profiles(&self, now: Time) -> Result<Vec<UserId>> {
        self.column(
            "SELECT user_id FROM profiles WHERE stale_ts <= $1 ORDER BY stale_ts LIMIT 256",
            args![now],
        )
    }

    pub fn trust(&self, user: UserId) -> Result<Trust> {
        self.get("profiles WHERE user_id = $1", args![user])
    }

    pub fn tiers_of(&self, users: &[UserId]) -> Result<Vec<(UserId, Tier)>> {
        self.rows_in("SELECT user_id, trust_tier FROM profiles WHERE user_id IN", args![], users)
    }

    pub fn save_trust(&self, trust: &Trust) -> Result<()> {
        self.update("profiles", &["user_id"], trust)
    }

    pub(crate) fn add_to_balance(&self, user: UserId, change: Balance) -> Result<()> {
        let sql = "UPDATE profiles SET xp = xp + $2, crystals = crystals + $3, lumens = lumens + $4 WHERE user_id = $1";
        self.execute(sql, args![user, change.xp, change.crystals, change.lumens])
    }

    pub fn all_profiles(&self, members_only: bool) -> Result<Vec<Profile>> {
        self.select("profiles JOIN users ON id = user_id WHERE joined_ts IS NOT NULL OR NOT $1 ORDER BY user_id", args![members_only])
    }
}
