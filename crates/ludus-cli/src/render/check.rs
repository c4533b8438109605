//! One checked change, for a terminal.

use ludus_engine::check::{Check, figures, headline};

use crate::output::{Render, Text};

impl Render for Check {
    fn render(&self, out: &mut Text) {
        figures(self).iter().fold(out.heading(headline(self)), |out, [name, value]| {
            out.line(&format!("  {name:<13} {value}"))
        });
        for (title, sentences) in [("Why", &self.reasons), ("Hints", &self.hints)]
            .into_iter()
            .filter(|(_, sentences)| !sentences.is_empty())
        {
            sentences
                .iter()
                .fold(out.heading(title), |out, sentence| out.line(&format!("  {sentence}")));
        }
        self.copies.iter().filter(|copy| !copy.credited).for_each(|copy| copy.render(out));
    }
}
