//! Transfers, and the supply of each currency.

use ludus_engine::trade::{Supply, TransferView};

use super::listing;
use crate::output::{Render, Text};

impl Render for TransferView {
    fn render(&self, out: &mut Text) {
        out.line(&format!("You sent {} lumens to {}.", self.lumens, self.recipient.name));
    }
}

impl Render for Vec<TransferView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "You have sent and received no lumens.",
            [">#", "DATE", "FROM", "TO", ">LUMENS", ">RECALLED", "NOTE"],
            |row| {
                let from = row.sender.name.clone();
                let to = row.recipient.name.clone();
                let note = row.note.clone().unwrap_or_default();
                [
                    row.id.to_string(),
                    row.sent_at.date(),
                    from,
                    to,
                    row.lumens.to_string(),
                    row.recalled.to_string(),
                    note,
                ]
            },
        );
    }
}

impl Render for Supply {
    fn render(&self, out: &mut Text) {
        let holders = [
            ("people", self.people),
            ("escrow", self.escrow),
            ("treasury", self.treasury),
            ("sum", self.people + self.escrow + self.treasury),
        ];
        out.table(
            ["", ">XP", ">CRYSTALS", ">LUMENS"],
            holders.map(|(holder, held)| {
                [
                    holder.into(),
                    held.xp.to_string(),
                    held.crystals.to_string(),
                    held.lumens.to_string(),
                ]
            }),
        );
    }
}
