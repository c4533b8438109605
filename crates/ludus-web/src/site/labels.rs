//! Memetic labels, with the forms for contesting and deciding on them.

use ludus_engine::forum::{LabelView, ListLabels};
use ludus_rules::forum::{LabelGroup, LabelStatus, Likelihood};
use maud::{Markup, html};

use super::components::{
    date, empty, excerpt, field, filters, heading, next_page, reputed, text_area, words,
};
use super::visit::{Reply, Visit};

pub(super) fn list(visit: &Visit) -> Reply {
    let query = visit.operation::<ListLabels>()?;
    let page = visit.run(&query)?;
    let choices = [
        ("/labels", "All", None),
        ("/labels?status=contested", "Contested", Some(LabelStatus::Contested)),
    ];
    visit.page("Labels", &html! {
        (heading(
            "Labels",
            "A model's description of behaviour. Each fades, can be contested, and never grants or removes a power.",
        ))
        (filters(
            choices
                .into_iter()
                .map(|(link, title, status)| (link.into(), title.into(), status == query.status)),
        ))
        @if page.items.is_empty() {
            (empty(
                "No labels",
                "Labels come from the analysis of a forum, and are withheld on thin evidence. You may see only those of members.",
            ))
        }
        @if !page.items.is_empty() { h2 { "In force, or contested" } }
        div.sides { @for label in &page.items { (card(label, true)) } }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn card(label: &LabelView, with_person: bool) -> Markup {
    let (_, group, pattern) = label.label.meaning();
    let Likelihood { probability, low, high } = label.likelihood;
    let (style, group) = match group {
        LabelGroup::DangerousNotEvil => ("pending", "Dangerous, not evil"),
        LabelGroup::HighRisk => ("guilty", "High risk"),
        LabelGroup::Stabiliser => ("innocent", "Stabiliser"),
    };
    html! {
        article.card.notes.label {
            h3 {
                (label.title) " " span class={ "badge status-" (style) } { (group) }
                @if label.status != LabelStatus::Given { " " span.badge { (words(label.status.as_str())) } }
            }
            @if with_person { p { (reputed(&label.handle)) " in " (label.domain) } }
            p {
                (pattern) " "
                small {
                    (format!("Probability {probability:.2}, from {low:.2} to {high:.2}. Last seen "))
                    (date(label.seen_at)) "."
                }
            }
            @for reason in &label.reasons { p.remark { (reason) } }
            @if !label.examples.is_empty() {
                details { summary { "Examples" } @for text in &label.examples { (excerpt(&html! {}, text)) } }
            }
            @if let Some(contest) = &label.contest { p.words.speech { (contest) } }
            @if let Some(deadline) = label.decide_by {
                p { "It is removed unless an Auditor decides by " (date(deadline)) "." }
            }
            @if label.can_contest {
                details {
                    summary { "Contest it" }
                    form.stack method="post" action={ "/labels/" (label.id) "/contest" } {
                        (text_area(
                            "statement",
                            "Why it is wrong",
                            "It has no effect until an Auditor has decided, and is removed if none does in time.",
                        ))
                        div { button.primary { "Contest the label" } }
                    }
                }
            }
            @if label.can_decide {
                details {
                    summary { "Decide on it" }
                    form.inline method="post" action={ "/labels/" (label.id) "/decision" } {
                        (field("reason", "Why; they are told"))
                        // Enter sends a form with its first button, so the choice is a field that starts empty.
                        label.field {
                            span { "Decision" }
                            select name="decision" required {
                                option value="" {}
                                @if label.status == LabelStatus::Contested { option value="keep" { "Keep" } }
                                option value="remove" { "Remove" }
                            }
                        }
                        button { "Decide" }
                    }
                }
            }
        }
    }
}
