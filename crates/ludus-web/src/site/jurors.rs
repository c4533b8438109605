//! One's own record as a juror, and for Auditors everyone's.

use ludus_engine::Error;
use ludus_engine::community::Role;
use ludus_engine::jurors::{JurorView, ListJurors, ShowJuror};
use maud::{Markup, html};

use super::components::{empty, heading, who};
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let own =
        (visit.viewer.role != Role::Operator).then(|| visit.run(&ShowJuror {})).transpose()?;
    let everyone = match visit.run(&ListJurors {}) {
        Err(Error::Refused(_)) => None,
        records => Some(records?),
    };
    visit.page("Jury duty", &html! {
        (heading(
            "Jury duty",
            "Those who vote with the final outcome earn Justice Lumens. \
             Only random or collusive voting is ever referred to the court, and never honest \
             dissent.",
        ))
        @if let Some(own) = &own {
            section.card.notes #record {
                h2 { "Your record" }
                @for sentence in own.in_words() { p { (sentence) } }
                p { small { "Only you, the Auditors and the operator see it." } }
            }
        }
        @if let Some(records) = &everyone {
            section {
                h2 { "All jurors" }
                @if records.is_empty() {
                    (empty("No record yet", "Records are reviewed in the week after a dispute has ended."))
                } @else {
                    (table(records))
                }
            }
        }
    })
}

fn table(records: &[JurorView]) -> Markup {
    html! {
        table.card.board {
            thead {
                tr {
                    th { "Juror" }
                    th.number.wide { "Ballots" }
                    th.number.wide { "Paid" }
                    th.number { "Reliability" }
                }
            }
            tbody {
                @for record in records {
                    tr {
                        td {
                            div.who {
                                (who(&record.juror))
                                @if let Some(bloc) = record.bloc {
                                    span.badge.status-pending { "Bloc " (bloc) }
                                }
                            }
                        }
                        td.number.wide { (record.ballots) }
                        td.number.wide { (record.lumens_paid) }
                        td.number { @if let Some(estimate) = &record.reliability { (estimate) } }
                    }
                }
            }
        }
    }
}
