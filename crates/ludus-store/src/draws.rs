//! The draws of panels other than juries, whose draws are kept with their disputes.

use ludus_rules::ids::UserId;
use ludus_rules::panel::{Pick, Terms};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredDraw {
    pub id: i64,
    /// What the panel is for, such as `act_review:3`.
    pub matter: String,
    pub seed: String,
    /// It turns people into tickets, and is never published.
    pub name_key: String,
    pub terms_json: Terms,
    /// How many people the matter had seated before it had a draw.
    pub seated_before: u32,
    /// The frozen pool, with the best suited first.
    pub ranks_json: Vec<Vec<UserId>>,
    pub picks_json: Vec<Pick>,
}

impl Tx {
    pub fn create_draw(&self, draw: &StoredDraw) -> Result<i64> {
        self.create("draws", draw, vec![])
    }

    pub fn save_draw(&self, draw: &StoredDraw) -> Result<()> {
        self.update("draws", &["id"], draw)
    }

    pub fn draw_for(&self, matter: &str) -> Result<Option<StoredDraw>> {
        self.find("draws WHERE matter = $1", args![matter])
    }

    pub fn all_draws(&self) -> Result<Vec<StoredDraw>> {
        self.select("draws ORDER BY id", args![])
    }
}
