//! The review queue, for a terminal.

use ludus_engine::queue::{Comparison, Queue, QueuedPull};
use ludus_rules::queue::NEUTRAL;
use ludus_rules::wording::{count, list};

use crate::output::{BOLD, DIM, Render, Text, shortened};

const MOST_RISKS: usize = 4;
const MOST_FACTORS: usize = 3;

impl Render for Queue {
    fn render(&self, out: &mut Text) {
        if self.repositories.is_empty() {
            out.line("This community has no repository. Name a clone, or bring one in with `ludus import`.");
        } else if self.total == 0 {
            out.line("No pull request is waiting.");
        }
        for (stage, pulls) in self.stages() {
            out.heading(stage.title());
            for pull in pulls {
                entry(pull, self.repositories.len() > 1, out);
            }
        }
        let hidden = self.total - self.pulls.len() as u64;
        if hidden > 0 {
            out.line("").line(&format!(
                "There are {hidden} more. `--limit {}` shows them all.",
                self.total
            ));
        }
    }
}

fn entry(pull: &QueuedPull, with_repository: bool, out: &mut Text) {
    let repository = if with_repository { &pull.repository } else { "" };
    out.line("")
        .styled(BOLD, &format!("  {repository}#{}  {}", pull.number, shortened(&pull.title, 90)));
    let mut facts: Vec<_> = pull.author_name.iter().cloned().collect();
    facts.push(pull.opened.date());
    facts.extend(pull.lines_changed.map(|lines| count(lines, "line")));
    facts.push(format!("doubt {:.2}", pull.doubt));
    if pull.state != Default::default() {
        facts.push(pull.state.to_string());
    }
    out.styled(DIM, &format!("    {}", facts.join(" · ")));
    // Of someone who is trusted, the weightiest reason is enough.
    let most = if pull.doubt < NEUTRAL { 1 } else { MOST_FACTORS };
    let factors = pull.factors.iter().take(most).map(|factor| &factor.fact);
    for sentence in pull.findings.iter().chain(factors) {
        out.line(&format!("    {sentence}"));
    }
    for risk in pull.risks.iter().take(MOST_RISKS) {
        out.line(&format!("    Look closely: {}", risk.in_words()));
    }
    if pull.risks.len() > MOST_RISKS {
        let more = count(pull.risks.len() - MOST_RISKS, "more note");
        out.line(&format!("    `ludus check {}` has {more}.", pull.number));
    }
    if !pull.reviewer_names.is_empty() {
        out.line(&format!("    Reviewers: {}", list(&pull.reviewer_names)));
    }
}

impl Render for Comparison {
    fn render(&self, out: &mut Text) {
        for side in [&self.a, &self.b] {
            out.heading(&format!("#{}  {}", side.number, side.title)).block("", &side.diff);
        }
    }
}
