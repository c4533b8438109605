//! A companion, drawn in characters.

use ludus_engine::companions::{CompanionView, CosmeticView};
use ludus_rules::companion::{Cosmetic, Form, Mood};
use serde::Serialize;

use super::listing;
use crate::output::{DIM, Render, Text};

/// Its crown, its face and its neck.
fn drawing(companion: &CompanionView) -> [String; 3] {
    let (mut head, mouth, mut neck) = match companion.look.form {
        Form::Egg => (" .---. ", '.', " '---' "),
        Form::Fox => ("/\\___/\\", 'v', " \\___/~"),
        Form::Owl => (" ,___, ", 'V', " /)_(\\ "),
        Form::Moth => ("  \\ /  ", '.', "}}(_){{"),
        Form::Beaver => (" o___o ", 'm', " (___)#"),
        Form::Cat => (" /\\_/\\ ", 'w', " (___)/"),
    };
    let mut eye = match companion.look.mood {
        Mood::Lively => '^',
        Mood::Calm => 'o',
        Mood::Asleep => '-',
    };
    for item in &companion.wearing {
        match item {
            Cosmetic::Scarf => neck = " =====,",
            Cosmetic::BowTie => neck = " (>o<) ",
            Cosmetic::Spectacles => eye = 'O',
            Cosmetic::Laurel => head = " >>.<< ",
            Cosmetic::WizardHat => head = " _/*\\_ ",
            Cosmetic::Crown => head = " |VVV| ",
        }
    }
    [head.into(), format!("( {eye}{mouth}{eye} )"), neck.into()]
}

impl Render for CompanionView {
    fn render(&self, out: &mut Text) {
        for (drawn, words) in drawing(self).iter().zip([&self.in_words(), self.look.reason(), ""]) {
            out.line(format!("  {drawn}   {words}").trim_end());
        }
        for hint in &self.hints {
            out.line(&format!("{} says: {hint}", self.name));
        }
    }
}

#[derive(Serialize)]
pub(crate) struct OfflineStatus {
    pub(crate) companion: CompanionView,
}

impl Render for OfflineStatus {
    fn render(&self, out: &mut Text) {
        self.companion.render(out);
        out.styled(
            DIM,
            "This is offline. For a standing, give --server URL, or as the operator name a person.",
        );
    }
}

impl Render for Vec<CosmeticView> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "Nothing is for sale.", ["ITEM", "WORN ON", ">CRYSTALS", ""], |row| {
            let state = if row.worn {
                "worn"
            } else if row.owned {
                "owned"
            } else {
                ""
            };
            [row.item.to_string(), row.place.clone(), row.crystals.to_string(), state.into()]
        });
    }
}
