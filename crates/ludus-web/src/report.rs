//! Reports, each one HTML file that needs nothing else.

use ludus_engine::Error;
use ludus_engine::similar::Similarity;
use ludus_engine::simulation::Simulation;
use ludus_rules::wording::count;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::site::{STYLES, charts, side_by_side};

const PAIRS_SHOWN: usize = 100;

fn report(title: &str, content: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(STYLES)) }
            }
            body { main { (content) } }
        }
    };
    page.into_string()
}

pub fn simulation_report(simulation: &Simulation) -> String {
    report(
        "Simulation",
        &html! {
            header.heading { h1 { "Simulation" } p.lead { (simulation.in_words()) } }
            (charts(simulation))
        },
    )
}

pub fn similarity_report(similarity: &Similarity) -> Result<String, Error> {
    let content = html! {
        header.heading {
            h1 { "Similar files" }
            p.lead {
                (count(similarity.pairs().len(), "pair")) " among " (count(similarity.paths.len(), similarity.unit))
                @if similarity.pairs().len() > PAIRS_SHOWN {
                    ", of which the first " (PAIRS_SHOWN) " are shown"
                }
                ". A score says how much of the smaller one is in the other, names and layout aside. "
                "It does not say who copied, or whether anyone did."
            }
        }
        @for (position, pair) in similarity.pairs().take(PAIRS_SHOWN).enumerate() {
            @let [a, b] = similarity.sides(position)?;
            details.pair open[position == 0] {
                summary {
                    span.badge.status-pending { (format!("{:.2}", pair.score)) } " " code { (pair.a) } " and "
                    code { (pair.b) }
                }
                (side_by_side([(pair.a, &a), (pair.b, &b)]))
            }
        }
    };
    Ok(report("Similar files", &content))
}

pub fn transparency_report(figures: &ludus_engine::offices::Transparency) -> String {
    report("Transparency", &crate::site::dashboard(figures))
}
