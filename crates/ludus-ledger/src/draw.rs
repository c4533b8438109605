//! The draw of a panel other than a jury, as the ledger has it. A jury's is part of its dispute's entries.

use ludus_rules::panel::{Pick, Terms, Ticket};

/// The entry that freezes a pool and fills the seats. Its evidence is `draw:N`.
pub const PANEL_DRAWN: &str = "panel_drawn";
/// The entry that offers a vacated seat to the next in turn.
pub const SEAT_REFILLED: &str = "seat_refilled";

/// Everything that is needed to redo one draw, and no name.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawRecord {
    /// What the panel is for, such as `act_review:3` or `trial:2/certify`. Each matter has one draw.
    pub matter: String,
    pub seed: String,
    pub name_key_sha256: String,
    pub terms: Terms,
    /// How many people the matter had seated without a recorded draw, as the first release did.
    pub seated_before: u32,
    /// The pool, with the best suited first.
    pub ranks: Vec<Vec<Ticket>>,
    /// In the order in which they were made.
    pub picks: Vec<Pick>,
}

impl DrawRecord {
    /// The tickets that were given a seat, in order.
    pub fn drawn(&self) -> Vec<Ticket> {
        self.picks.iter().filter_map(|pick| pick.ticket.clone()).collect()
    }
}
