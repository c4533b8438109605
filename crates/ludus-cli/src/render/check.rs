//! One checked change, for a terminal.

use ludus_engine::check::{Check, figures, limits, sections, title};

use crate::output::{DIM, Render, Text};

/// `companion` is the name of whoever passes on the hints.
pub(crate) fn render_check(check: &Check, companion: Option<&str>, out: &mut Text) {
    let hints = companion.map_or("Hints".into(), |name| format!("Hints from {name}"));
    out.heading(&title(check));
    for [name, value] in figures(check) {
        out.line(&format!("  {name:<13} {value}"));
    }
    for (title, sentences) in sections(check) {
        section(out, title, &sentences);
    }
    section(out, "Why", &check.reasons);
    section(out, &hints, &check.hints);
    for copy in check.copies.iter().filter(|copy| !copy.credited) {
        copy.render(out);
    }
    out.line("").styled(DIM, &limits(check));
}

fn section(out: &mut Text, title: &str, sentences: &[String]) {
    if !sentences.is_empty() {
        out.heading(title);
    }
    for sentence in sentences {
        out.line(&format!("  {sentence}"));
    }
}

impl Render for Check {
    fn render(&self, out: &mut Text) {
        render_check(self, None, out);
    }
}
