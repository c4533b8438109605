//! One person's reputation in each domain.

use ludus_engine::forum::{DomainReputation, ShowReputation};
use ludus_rules::forum::Dimension;
use maud::{Markup, html};

use super::components::{domain_link, empty, excerpt, heading, profile_link, words};
use super::visit::{Reply, Visit};
use super::{labels, plots};

pub(super) fn show(visit: &Visit) -> Reply {
    let detail = visit.ask::<ShowReputation>()?;
    let title = format!(
        "The reputation of {}",
        detail.handle.strip_prefix("member:").unwrap_or(&detail.handle)
    );
    visit.page(&title, &html! {
        (heading(
            &title,
            "Each dimension runs from 0 to 1, with a 90% interval. Old evidence fades, and harm weighs more than merit.",
        ))
        @if visit.viewer.reads_texts {
            p { a.button href={ (profile_link(&detail.handle)) "/record" } { "What they wrote" } }
        }
        @if detail.domains.is_empty() {
            (empty(
                "No domain yet",
                "A reputation begins with a contribution, a claim, or comments from a linked forum account.",
            ))
        }
        @for domain in &detail.domains { (in_domain(domain)) }
    })
}

fn in_domain(domain: &DomainReputation) -> Markup {
    let lines: Vec<_> =
        domain.history.iter().map(|(dimension, points)| (*dimension as usize, points)).collect();
    html! {
        section.card.stack.reputation {
            h2 {
                a.plain href=(domain_link(&domain.row.domain)) { (domain.row.domain) }
                @if let Some(cluster) = domain.cluster { " " span.badge { "Cluster " (cluster) } }
            }
            table.bars.lanes {
                @for dimension in Dimension::ALL {
                    tr class=(plots::ink(*dimension as usize)) {
                        th scope="row" { span.key {} (words(dimension.as_str())) }
                        @match domain.row.vector.get(*dimension) {
                            Some(estimate) => {
                                td {
                                    (plots::interval([estimate.low, estimate.value, estimate.high]))
                                    small {
                                        (format!("{:.2} to {:.2}. ", estimate.low, estimate.high))
                                        (estimate.reasons.join(" "))
                                    }
                                }
                                td.number { strong { (format!("{:.2}", estimate.value)) } }
                            },
                            None => td colspan="2" { small { "Unknown: there is no evidence." } },
                        }
                    }
                }
            }
            @if !lines.is_empty() {
                div.sides {
                    div { h3 { "Over time" } (plots::bands(&lines)) }
                    @if !domain.reliability.is_empty() {
                        figure.reliability {
                            h3 { "Reliability" }
                            (plots::reliability(&domain.reliability))
                            figcaption {
                                small {
                                    "On the dashed line, things came true as often as was said. "
                                    "A larger dot is more forecasts."
                                }
                            }
                        }
                    }
                }
            }
            @if !domain.examples.is_empty() {
                details {
                    summary { "The latest texts behind it" }
                    @for text in &domain.examples { (excerpt(&html! {}, text)) }
                }
            }
            @for label in &domain.labels { (labels::card(label, false)) }
            @if !domain.labels.is_empty() {
                p {
                    small {
                        "These labels multiply their endorsements here by "
                        (format!("{:.2}", domain.label_effects.endorsement_weight))
                        ". No label grants or removes a power."
                    }
                }
            }
        }
    }
}
