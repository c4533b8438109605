//! What is imported from forums, and how far.

use ludus_rules::Time;
use ludus_rules::forum::{Activity, Forecast};
use ludus_rules::ids::{ActivityId, ClusterId, CommunityId, DomainId, IdentityId, UserId};
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::platforms::Platform;
use serde::{Deserialize, Serialize};

use crate::people::{Identity, User};
use crate::{Result, Tx};

#[derive(Default, Deserialize)]
pub struct Progress {
    pub rows_done: u64,
    pub finished: bool,
}

#[derive(Serialize, Deserialize)]
pub struct AccountClaim {
    pub user_id: UserId,
    pub name: String,
    pub code_hash: String,
    pub expires_ts: Time,
}

/// A post or comment, with where it stands and who wrote it.
#[derive(Deserialize)]
pub struct Cited {
    pub id: ActivityId,
    pub at_ms: i64,
    pub reference: String,
    pub thread: Option<String>,
    pub text: String,
    pub provider: Provider,
    pub community: String,
    pub domain_id: DomainId,
    pub domain: String,
    pub identity_id: Option<IdentityId>,
    pub user_id: Option<UserId>,
    pub handle: Option<String>,
    pub cluster_id: Option<ClusterId>,
}

impl Cited {
    pub fn at(&self) -> Time {
        Time(self.at_ms.div_euclid(1000))
    }
}

impl Tx {
    /// Returns how many were new.
    pub fn add_activities(&self, activities: &[&Activity]) -> Result<u64> {
        let added = self.add_new("activities", activities)?;
        let mut removed = 0;
        for Activity { community_id, reference, .. } in
            activities.iter().filter(|activity| activity.removed)
        {
            let sql = "UPDATE activities SET removed = TRUE WHERE community_id = $1 AND reference = $2 AND NOT removed RETURNING id";
            removed += self.column::<i64>(sql, args![community_id, reference])?.len();
        }
        Ok(added + removed as u64)
    }

    /// Those whose reference begins with `folder` and a slash.
    pub fn activities_under(&self, community: CommunityId, folder: &str) -> Result<Vec<Activity>> {
        // `0` is the character after the slash.
        let from = "activities WHERE community_id = $1 AND reference > $2 AND reference < $3";
        self.select(from, args![community, format!("{folder}/"), format!("{folder}0")])
    }

    /// Returns whether it was new, or had a new outcome.
    pub fn save_forecast(&self, forecast: &Forecast) -> Result<bool> {
        let tail = "ON CONFLICT (identity_id, community_id, claim, at_ts, probability, repeat) DO UPDATE SET outcome = excluded.outcome
            WHERE excluded.outcome IS NOT NULL AND (forecasts.outcome IS NULL OR forecasts.outcome <> excluded.outcome) RETURNING 1";
        Ok(!self.insert_all::<(i64,)>("forecasts", &[forecast], tail)?.is_empty())
    }

    pub fn forecasts(&self) -> Result<Vec<Forecast>> {
        self.select("forecasts ORDER BY at_ts, claim, probability", args![])
    }

    pub fn activities_after(&self, after: ActivityId, limit: u32) -> Result<Vec<Activity>> {
        self.select("activities WHERE id > $1 ORDER BY id LIMIT $2", args![after, limit])
    }

    /// In the order of their references.
    pub fn activities_in(
        &self,
        community: CommunityId,
        after: Option<&str>,
        limit: u32,
    ) -> Result<Vec<Activity>> {
        let comparison = if after.is_some() { ">" } else { ">=" };
        let from = format!(
            "activities WHERE community_id = $1 AND reference {comparison} $2 ORDER BY reference LIMIT $3"
        );
        self.select(&from, args![community, after.unwrap_or_default(), limit])
    }

    /// `word` is of ASCII letters and digits in lower case, or empty.
    pub fn texts_with(
        &self,
        word: &str,
        after: ActivityId,
        limit: u32,
    ) -> Result<Vec<(ActivityId, String)>> {
        let sql = "SELECT id, text FROM activities WHERE id > $1 AND text <> '' AND LOWER(text) LIKE $2 AND NOT removed
                   ORDER BY id LIMIT $3";
        self.rows(sql, args![after, format!("%{word}%"), limit])
    }

    /// The earliest first.
    pub fn cited(&self, ids: &[ActivityId]) -> Result<Vec<Cited>> {
        let sql = "SELECT a.id, at_ms, reference, thread, text, c.provider, c.name, d.id, d.name, i.id, u.id, u.handle, m.cluster_id
            FROM activities a JOIN communities c ON c.id = community_id JOIN domains d ON d.id = c.domain_id
            LEFT JOIN identities i ON i.id = identity_id LEFT JOIN users u ON u.id = i.user_id
            LEFT JOIN cluster_memberships m ON m.domain_id = d.id AND m.user_id = u.id WHERE a.id IN";
        let mut cited: Vec<Cited> = self.rows_in(sql, args![], ids)?;
        cited.sort_by_key(|one| (one.at_ms, one.id));
        Ok(cited)
    }

    pub fn identities_by_stable_id(
        &self,
        platform: &Platform,
        ids: &[&str],
    ) -> Result<Vec<Identity>> {
        let sql = "SELECT id, user_id, provider, host, stable_id, name, opened_ts, verified_ts FROM identities
                   WHERE provider = $1 AND host = $2 AND stable_id IN";
        self.rows_in(sql, args![platform.provider, platform.host], ids)
    }

    /// Each has one account, and a handle that no other of them has. Returns the accounts' ids with their stable ids.
    pub fn create_people(
        &self,
        mut people: Vec<(User, Identity)>,
    ) -> Result<Vec<(IdentityId, String)>> {
        #[derive(Serialize)]
        struct Profile {
            user_id: UserId,
        }
        people.sort_by(|a, b| a.0.handle.cmp(&b.0.handle));
        let mut ids: Vec<(String, UserId)> = self.insert_all(
            "users",
            &people.iter().map(|(user, _)| user).collect::<Vec<_>>(),
            "RETURNING handle, id",
        )?;
        ids.sort();
        self.add_all(
            "profiles",
            &ids.iter().map(|(_, user_id)| Profile { user_id: *user_id }).collect::<Vec<_>>(),
        )?;
        let identities: Vec<_> = people
            .into_iter()
            .zip(ids)
            .map(|((_, identity), (_, user_id))| Identity { user_id, ..identity })
            .collect();
        self.insert_all("identities", &identities, "RETURNING id, stable_id")
    }

    /// Each account with its holder, their kind, and when it was opened.
    #[expect(clippy::type_complexity, reason = "it is one row")]
    pub fn account_holders(&self) -> Result<Vec<(IdentityId, UserId, PersonKind, Option<Time>)>> {
        self.rows("SELECT i.id, user_id, kind, opened_ts FROM identities i JOIN users u ON u.id = user_id", args![])
    }

    pub fn import_progress(&self, key: &str) -> Result<Progress> {
        Ok(self.find("import_progress WHERE key = $1", args![key])?.unwrap_or_default())
    }

    pub fn save_import_progress(&self, key: &str, progress: &Progress) -> Result<()> {
        let sql = "INSERT INTO import_progress (key, rows_done, finished) VALUES ($1, $2, $3) ON CONFLICT (key) DO UPDATE
                   SET rows_done = $2, finished = $3";
        self.execute(sql, args![key, progress.rows_done, progress.finished])
    }

    /// In place of the member's last.
    pub fn save_account_claim(&self, claim: &AccountClaim) -> Result<()> {
        self.execute("DELETE FROM account_claims WHERE user_id = $1", args![claim.user_id])?;
        self.insert("account_claims", claim)
    }

    /// Uses it up, and returns whose it was.
    pub fn take_account_claim(
        &self,
        name: &str,
        code_hash: &str,
        now: Time,
    ) -> Result<Option<UserId>> {
        let sql = "DELETE FROM account_claims WHERE name = $1 AND code_hash = $2 AND expires_ts > $3 RETURNING user_id";
        Ok(self.column(sql, args![name, code_hash, now])?.pop())
    }

    /// Notes that something new has come from it.
    pub fn note_import(&self, communities: &[CommunityId], now: Time) -> Result<()> {
        communities.iter().try_for_each(|community| self.finish_import(*community, now))
    }
}
