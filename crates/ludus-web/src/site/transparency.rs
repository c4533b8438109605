//! The public dashboard.

use ludus_engine::offices::{ShowTransparency, Transparency};
use maud::{Markup, html};

use super::components::{empty, heading};
use super::plots;
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let figures = visit.ask::<ShowTransparency>()?;
    let query = visit.request.uri.query().unwrap_or_default();
    visit.page(
        "Transparency",
        &html! {
            (dashboard(&figures))
            div.inline {
                a.button href={ "/transparency/csv?" (query) } { "CSV" }
                a.button href={ "/api/v1/transparency?" (query) } { "JSON" }
            }
        },
    )
}

pub(crate) fn dashboard(figures: &Transparency) -> Markup {
    let most =
        figures.officials.iter().flat_map(|(_, weeks)| weeks.iter().copied()).max().unwrap_or(1);
    html! {
        (heading(
            "Transparency",
            &format!(
                "How power has been used since {}. Figures in brackets are 90% intervals.",
                figures.since.date()
            ),
        ))
        dl.card.facts {
            @for (name, value) in figures.figures() {
                div { dt { (name) } dd { strong { (value) } } }
            }
        }
        section.card.notes {
            h2 { "Do sanctions fall more on one cluster?" }
            @for domain in &figures.uneven {
                p.unmet { "In " (domain) " they do, by more than chance explains." }
            }
            table.bars {
                @for (domain, cluster, share) in &figures.clusters {
                    tr {
                        th scope="row" { "Cluster " (cluster) " in " (domain) }
                        @match share {
                            Some(share) => td {
                                (plots::interval([share.low, share.rate, share.high]))
                                small { (share) }
                            },
                            None => td { small { "Hidden, as too few" } },
                        }
                    }
                }
            }
            small { "Acts are public, so a small count would give a person's cluster away." }
        }
        @if figures.officials.is_empty() {
            (empty("No official has acted", "Acts and signatures are counted here by week."))
        } @else {
            section.card {
                h2 { "Acts and signatures, by week" }
                table.bars.lanes {
                    @for (name, weeks) in &figures.officials {
                        tr {
                            th.anywhere scope="row" { (name.strip_prefix("member:").unwrap_or(name)) }
                            td { (plots::columns(weeks, most, "ink-0")) }
                            td.number { (weeks.iter().sum::<u32>()) }
                        }
                    }
                }
            }
        }
    }
}
