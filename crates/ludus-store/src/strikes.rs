//! Strikes.

use ludus_rules::court::Strike;
use ludus_rules::ids::UserId;

use crate::people::SELVES;
use crate::{Result, Tx};

impl Tx {
    pub fn create_strike(&self, strike: &Strike) -> Result<i64> {
        self.create("strikes", strike, vec![])
    }

    pub fn strikes_of(&self, user: UserId) -> Result<Vec<Strike>> {
        self.select(&format!("strikes WHERE user_id IN {SELVES} ORDER BY id"), args![user])
    }

    pub fn strike(&self, id: i64) -> Result<Strike> {
        self.get("strikes WHERE id = $1", args![id])
    }

    pub fn save_strike(&self, strike: &Strike) -> Result<()> {
        self.update("strikes", &["id"], strike)
    }

    pub fn all_strikes(&self) -> Result<Vec<Strike>> {
        self.select("strikes", args![])
    }
}
