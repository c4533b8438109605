//! Transfers, and where each currency is.

use ludus_rules::ids::UserId;
use ludus_rules::rewards::{Balance, Currency, Transfer};
use ludus_rules::{Amount, Time};

use crate::{Result, Tx};

impl Tx {
    pub fn create_transfer(&self, transfer: &Transfer) -> Result<i64> {
        self.create("transfers", transfer, vec![])
    }

    pub fn save_transfer(&self, transfer: &Transfer) -> Result<()> {
        self.update("transfers", &["id"], transfer)
    }

    /// Sent or received, the newest first.
    pub fn transfers_of(&self, user: UserId, before: i64, limit: u32) -> Result<Vec<Transfer>> {
        let from = "transfers WHERE (sender_id = $1 OR recipient_id = $1) AND id < $2 ORDER BY id DESC LIMIT $3";
        self.select(from, args![user, before, limit])
    }

    /// The newest first.
    pub fn transfers_sent(&self, user: UserId, since: Time) -> Result<Vec<Transfer>> {
        self.select(
            "transfers WHERE sender_id = $1 AND sent_ts >= $2 ORDER BY id DESC",
            args![user, since],
        )
    }

    pub fn all_transfers(&self) -> Result<Vec<Transfer>> {
        self.select("transfers", args![])
    }

    /// What entries have moved from `counterparty` to people.
    pub fn paid_from(&self, counterparty: &str) -> Result<Balance> {
        let sql = "SELECT currency, CAST(SUM(amount) AS BIGINT) FROM entries WHERE counterparty = $1 GROUP BY currency";
        let sums = self.rows::<(Currency, Amount)>(sql, args![counterparty])?;
        Ok(sums.into_iter().map(|(currency, amount)| Balance::of(currency, amount)).sum())
    }

    pub fn held_by_people(&self) -> Result<Balance> {
        let [xp, crystals, lumens] = ["xp", "crystals", "lumens"].map(|column| {
            self.scalar(
                &format!("SELECT CAST(COALESCE(SUM({column}), 0) AS BIGINT) FROM profiles"),
                args![],
            )
        });
        Ok(Balance { xp: xp?, crystals: crystals?, lumens: lumens? })
    }

    /// What awards have moved from the treasury to the escrow, whether or not it has been paid on.
    pub fn put_in_escrow(&self) -> Result<Amount> {
        self.scalar(
            "SELECT CAST(COALESCE(SUM(lumens), 0) AS BIGINT) FROM awards WHERE status <> 'void'",
            args![],
        )
    }
}
