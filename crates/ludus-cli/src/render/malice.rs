//! Flags, corpora and similar files.

use ludus_engine::malice::{Analysis, CopiedCode, CorpusView, FlagDetail, FlagView, excerpt};
use ludus_engine::similar::Similarity;
use ludus_rules::wording::count;
use serde::Serialize;

use super::listing;
use crate::output::{Render, Text, shortened};

/// Marked with `=` where they match, and `…` between stretches.
impl Render for CopiedCode {
    fn render(&self, out: &mut Text) {
        out.heading(&self.path).block("", &excerpt(&self.lines));
        out.heading(&format!("{} in {}", self.origin_path, self.origin))
            .block("", &excerpt(&self.origin_lines));
    }
}

impl Render for Vec<FlagView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No flags.",
            [">#", "KIND", ">SCORE", "PERSON", "APPEALED", "ABOUT"],
            |flag| {
                let appealed = if flag.appeal.is_some() { "yes" } else { "" };
                [
                    flag.id.to_string(),
                    flag.kind.to_string(),
                    format!("{:.2}", flag.score),
                    flag.person.name.clone(),
                    appealed.into(),
                    shortened(&flag.title, 50),
                ]
            },
        );
    }
}

impl Render for FlagView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("Flag {}: {}, with a score of {:.2}", self.id, self.kind, self.score));
        out.line(&format!("{}: {}", self.person.name, self.title))
            .block("  ", &self.reasons.join("\n"));
        if !self.withheld.is_zero() {
            out.line(&format!("It withholds {}.", self.withheld));
        }
        if self.scrutiny {
            out.line("Someone in it is under scrutiny, so look closely.");
        }
        out.line(&self.next);
        if let Some(appeal) = &self.appeal {
            out.heading("Their answer").block("  ", appeal);
        }
    }
}

impl Render for FlagDetail {
    fn render(&self, out: &mut Text) {
        self.flag.render(out);
        if let Some(finding) = &self.finding {
            finding.render(out);
        }
        for copy in self.evidence.iter().flat_map(|evidence| &evidence.copies) {
            copy.render(out);
        }
    }
}

impl Render for Analysis {
    fn render(&self, out: &mut Text) {
        out.line(&match self.open_flags {
            0 => "No flag is open.".into(),
            open => format!("Open now: {}. `ludus flags` lists them.", count(open, "flag")),
        });
    }
}

#[derive(Serialize)]
pub(crate) struct CorpusAdded {
    #[serde(flatten)]
    pub(crate) corpus: CorpusView,
    #[serde(flatten)]
    pub(crate) analysis: Analysis,
}

impl Render for CorpusAdded {
    fn render(&self, out: &mut Text) {
        self.analysis.render(out.line(&format!(
            "The corpus {} holds {}.",
            self.corpus.name,
            count(self.corpus.files, "file")
        )));
    }
}

impl Render for Vec<CorpusView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No corpora. Add one with `ludus corpus add`.",
            ["NAME", ">FILES", "ADDED", "FROM"],
            |corpus| {
                [
                    corpus.name.clone(),
                    corpus.files.to_string(),
                    corpus.added_at.date(),
                    corpus.location.clone(),
                ]
            },
        );
    }
}

impl Render for Similarity {
    fn render(&self, out: &mut Text) {
        let empty = format!(
            "No pair among {} reaches the least score.",
            count(self.paths.len(), self.unit)
        );
        listing(out, &self.pairs().collect::<Vec<_>>(), &empty, [">SCORE", "A", "B"], |pair| {
            [format!("{:.2}", pair.score), pair.a.into(), pair.b.into()]
        });
    }
}
