//! Rewards and entries.

use ludus_rules::ids::{ContributionId, RewardId, UserId};
use ludus_rules::rewards::{Balance, Cause, Currency, Entry, Reward, Snapshot};
use ludus_rules::{Amount, Time};

use crate::{Result, Tx};

impl Tx {
    pub fn create_reward(&self, reward: &Reward) -> Result<RewardId> {
        self.create("rewards", reward, vec![])
    }

    pub fn reward(&self, id: RewardId) -> Result<Option<Reward>> {
        self.find("rewards WHERE id = $1", args![id])
    }

    pub fn save_reward(&self, reward: &Reward) -> Result<()> {
        self.update("rewards", &["id"], reward)
    }

    pub fn save_snapshot(&self, reward: RewardId, snapshot: &Snapshot) -> Result<()> {
        self.execute("UPDATE rewards SET snapshot_json = $2 WHERE id = $1", args![reward, snapshot])
    }

    /// The author's reward comes first.
    pub fn rewards_for(&self, contribution: ContributionId) -> Result<Vec<Reward>> {
        self.select("rewards WHERE contribution_id = $1 ORDER BY id", args![contribution])
    }

    /// Those that count from `from` to just before `to`, in the order they were first seen.
    pub fn rewards_counted(&self, user: UserId, from: Time, to: Time) -> Result<Vec<Reward>> {
        self.select(
            "rewards WHERE user_id = $1 AND counted_ts >= $2 AND counted_ts < $3 ORDER BY id",
            args![user, from, to],
        )
    }

    pub fn rewards_of(&self, user: UserId) -> Result<Vec<Reward>> {
        self.rewards_counted(user, Time(i64::MIN), Time(i64::MAX))
    }

    /// The newest first, and all older than the given time and reward.
    pub fn recent_rewards(
        &self,
        user: UserId,
        (at, before): (Time, RewardId),
        limit: u32,
    ) -> Result<Vec<Reward>> {
        let from =
            "rewards WHERE user_id = $1 AND counted_ts <= $2 AND (counted_ts < $2 OR id < $3)
                    ORDER BY counted_ts DESC, id DESC LIMIT $4";
        self.select(from, args![user, at, before, limit])
    }

    pub fn rewards_with_builds(&self, user: UserId) -> Result<Vec<Reward>> {
        self.select("rewards WHERE user_id = $1 AND built_ts IS NOT NULL ORDER BY id", args![user])
    }

    pub fn recount_contributions(&self, user: UserId) -> Result<()> {
        let sql = "UPDATE profiles SET contributions =
                   (SELECT COUNT(DISTINCT contribution_id) FROM rewards
                    WHERE user_id = $1 AND disowned_ts IS NULL AND superseded_by IS NULL) WHERE user_id = $1";
        self.execute(sql, args![user])
    }

    /// With how many of the person's contributions each other person shares, of those that count
    /// from `since` and were known by `known`.
    pub fn collaborators(
        &self,
        user: UserId,
        since: Time,
        known: Time,
    ) -> Result<Vec<(UserId, u32)>> {
        let sql = "SELECT other.user_id, COUNT(DISTINCT own.contribution_id) FROM rewards own
                   JOIN rewards other ON other.contribution_id = own.contribution_id AND other.user_id <> own.user_id
                   WHERE own.user_id = $1 AND own.counted_ts >= $2 AND own.seen_ts <= $3
                   AND own.disowned_ts IS NULL AND other.disowned_ts IS NULL
                   GROUP BY other.user_id";
        self.rows(sql, args![user, since, known])
    }

    /// The only way that a balance changes.
    pub fn post(&self, user: UserId, entries: &[Entry]) -> Result<()> {
        for entry in entries {
            self.create::<i64>("entries", entry, vec![])?;
        }
        self.add_to_balance(
            user,
            entries.iter().map(|entry| Balance::of(entry.currency, entry.amount)).sum(),
        )
    }

    pub fn entries_for(&self, reward: &Reward) -> Result<Vec<Entry>> {
        self.select(
            "entries WHERE reward_id = $1 AND user_id = $2 ORDER BY id",
            args![reward.id, reward.user_id],
        )
    }

    /// What each person's entries add up to, in each currency.
    pub fn entry_sums(&self) -> Result<Vec<(UserId, Currency, Amount)>> {
        // `+ 0` keeps the database off the index, through which it would read the table in random order.
        self.rows("SELECT user_id + 0, currency, CAST(SUM(amount) AS BIGINT) FROM entries GROUP BY user_id + 0, currency", args![])
    }

    /// The change in one currency at each moment, oldest first.
    pub fn changes(&self, user: UserId, currency: Currency) -> Result<Vec<(Time, Amount)>> {
        let sql = "SELECT effective_ts, CAST(SUM(amount) AS BIGINT) FROM entries WHERE user_id = $1 AND currency = $2
                   GROUP BY effective_ts ORDER BY effective_ts";
        self.rows(sql, args![user, currency])
    }

    /// Like [`Self::changes`], with each cause apart.
    pub fn changes_by_cause(
        &self,
        user: UserId,
        currency: Currency,
    ) -> Result<Vec<(Time, Cause, Amount)>> {
        let sql = "SELECT effective_ts, cause, CAST(SUM(amount) AS BIGINT) FROM entries WHERE user_id = $1 AND currency = $2
                   GROUP BY effective_ts, cause ORDER BY effective_ts";
        self.rows(sql, args![user, currency])
    }

    /// What rewards have paid the person for the time since `since`, and they still have.
    pub fn gain_since(&self, user: UserId, since: Time) -> Result<Balance> {
        let sql = "SELECT currency, CAST(SUM(amount) AS BIGINT) FROM entries
                   WHERE user_id = $1 AND effective_ts > $2 AND reward_id IS NOT NULL GROUP BY currency";
        let sums = self.rows::<(Currency, Amount)>(sql, args![user, since])?;
        Ok(sums.into_iter().map(|(currency, amount)| Balance::of(currency, amount)).sum())
    }
}
