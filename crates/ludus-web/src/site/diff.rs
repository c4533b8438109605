//! The evidence package, with its highlighted diff.

use ludus_engine::Error;
use ludus_engine::court::{DiffFile, Evidence, HighlightedLine, Region};
use ludus_rules::activity::{Attribution, LineChange};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{date, moment};
use super::side_by_side;

/// Later files start folded, so that a large change stays readable.
const OPEN_FILES: usize = 10;

/// Common to many languages. Colouring one too many does no harm.
const KEYWORDS: &str = "as async await break case catch class const continue def defer do elif else end enum except export \
    extends false final finally fn for from fun func function if impl import in interface let loop match mod module mut \
    new nil null package private pub public raise return self static struct switch this throw trait true try type use val \
    var void when where while with yield False None True";

pub(super) fn evidence(title: &str, evidence: &Evidence) -> Result<Markup, Error> {
    Ok(html! {
        section.stack #evidence {
            h2 { (title) }
            (facts(evidence))
            @if !evidence.malice_reasons.is_empty() {
                section.card {
                    h3 { "Why it scores that" }
                    ol.steps { @for reason in &evidence.malice_reasons { li { (reason) } } }
                }
            }
            @if !evidence.text.is_empty() { section.card { h3 { "Its text" } p.words { (evidence.text) } } }
            @for copy in &evidence.copies {
                (side_by_side([
                    (&copy.path, &copy.lines),
                    (&format!("{} in {}", copy.origin_path, copy.origin), &copy.origin_lines),
                ]))
            }
            @for build in &evidence.builds {
                details.card.file {
                    summary {
                        "Build attested by " (build.signed_by) " on " (moment(build.recorded_at)) ". "
                        (build.status.in_words())
                    }
                    pre { (build.log) }
                }
            }
            @for (index, changed) in evidence.files()?.iter().enumerate() {
                (file(changed, index < OPEN_FILES && evidence.copies.is_empty()))
            }
            @if !evidence.diff_complete {
                p.muted { "The change is too large to show whole. The files that earned most come first." }
            }
        }
    })
}

pub(super) fn file(file: &DiffFile, open: bool) -> Markup {
    html! {
        details.card.file open[open] {
            summary {
                @match (&file.old_path, &file.new_path) {
                    (Some(old), Some(new)) if old != new => code { (old) " → " (new) },
                    (None, Some(new)) => { code { (new) } " " span.badge { "New" } },
                    (Some(old), None) => { code { (old) } " " span.badge { "Deleted" } },
                    (_, path) => code { (path.as_deref().unwrap_or_default()) },
                }
            }
            @if file.binary { p.muted { "Binary, or too large to read." } }
            div.scroll tabindex="0" role="group" aria-label="The diff" {
                table.diff {
                    @for hunk in &file.hunks { tbody { @for shown in hunk { (line(shown)) } } }
                }
            }
        }
    }
}

fn line(line: &HighlightedLine) -> Markup {
    let sign = match line.change {
        LineChange::Added => "+",
        LineChange::Removed => "−",
        LineChange::Context => " ",
    };
    html! {
        tr class=(line.change) {
            @for number in [line.old_number, line.new_number] {
                td.at { @if let Some(number) = number { (number) } }
            }
            td.sign { (sign) }
            td { @for (region, text) in &line.spans { (span(*region, text)) } }
        }
    }
}

fn span(region: Region, text: &str) -> Markup {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    html! {
        @match region {
            Region::String => span.string { (text) },
            Region::Comment | Region::Documentation => span.comment { (text) },
            Region::Code => @for piece in text.split_inclusive(|c| !is_name(c)) {
                @let (word, rest) = piece.split_at(piece.trim_end_matches(|c| !is_name(c)).len());
                @if KEYWORDS.split(' ').any(|keyword| keyword == word) {
                    span.keyword { (word) }
                } @else if word.starts_with(|c: char| c.is_ascii_digit()) {
                    span.literal { (word) }
                } @else {
                    (word)
                }
                (rest)
            },
        }
    }
}

fn facts(evidence: &Evidence) -> Markup {
    let weight = &evidence.weight;
    html! {
        dl.card.facts {
            div {
                dt { "Contribution" }
                dd {
                    code { (format!("{:.10}", evidence.reference)) } " in " (evidence.repository) ", "
                    (date(evidence.authored_at))
                }
            }
            div {
                dt { "Authorship" }
                dd {
                    @match evidence.attribution {
                        Attribution::Verified => "Verified, by a signature or by the forge.",
                        Attribution::Claimed => "Only claimed. Anyone can write an author line.",
                    }
                }
            }
            div {
                dt { "Work" }
                dd {
                    (weight.work)
                    @if weight.files_changed > 0 {
                        " in " (count(weight.lines_changed, "changed line")) ". "
                        (weight.reasons().join(" "))
                    }
                }
            }
            div {
                dt { "Malice score" }
                dd {
                    @match evidence.malice_score {
                        Some(score) => {
                            (format!("{score:.2}")) " of 1. A score is evidence, never a verdict."
                        },
                        None => "Not assessed.",
                    }
                }
            }
            @if !evidence.checks.is_empty() {
                div { dt { "Checks that passed" } dd { (evidence.checks.join(", ")) } }
            } @else if evidence.builds.is_empty() {
                div { dt { "Builds" } dd { "None verified." } }
            }
        }
    }
}
