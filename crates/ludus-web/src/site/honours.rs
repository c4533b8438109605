//! Offices and sigils on a profile, and the page that explains the titles.

use ludus_engine::community::Role;
use ludus_engine::offices::{DomainHonours, Honours, ShowGlossary, SigilView, Tenure};
use maud::{Markup, html};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::components::{date, domain_link};
use super::visit::{Reply, Visit};

pub(super) fn cards(visit: &Visit, honours: &Honours) -> Markup {
    html! {
        div.sides #honours {
            @for domain in &honours.domains { (card(visit, &honours.handle, domain)) }
        }
    }
}

fn card(visit: &Visit, handle: &str, domain: &DomainHonours) -> Markup {
    let here = domain_link(&domain.domain);
    html! {
        section.card.notes {
            h2 {
                a.plain href={ (here) "/governance" } { (domain.domain) } " "
                span.badge { "Rank " (domain.rank) }
            }
            p { strong { (domain.class.title) } " " small { (domain.class.meaning) } }
            @for position in &domain.positions { (tenure(position, "innocent")) }
            @for restriction in &domain.restrictions { (tenure(restriction, "guilty")) }
            @for held in &domain.sigils { (sigil(held)) }
            @if visit.viewer.role != Role::Visitor {
                a href={ (here) "/eligibility/" (utf8_percent_encode(handle, NON_ALPHANUMERIC)) } {
                    small { "Promotion and endorsement" }
                }
            }
        }
    }
}

/// The badge borrows its colour from the verdict named by `style`.
fn tenure(tenure: &Tenure, style: &str) -> Markup {
    html! {
        p {
            a class={ "badge status-" (style) } href={ "/acts/" (tenure.act) } { (tenure.what.title) } " "
            small {
                (tenure.what.meaning)
                @if let Some(until) = tenure.until { " Until " (date(until)) "." }
            }
        }
    }
}

fn sigil(held: &SigilView) -> Markup {
    let opacity = format!("{:.2}", 0.25 + 0.75 * held.strength);
    let drawing = match held.sigil.id.as_str() {
        "calibration" => "M20 9V31M10 14H30M10 14L6 23H14ZM30 14L26 23H34ZM15 31H25",
        "watchful_eye" => "M6 20Q20 6 34 20Q20 34 6 20ZM20 16A4 4 0 1 0 20.1 16",
        _ => "M20 7L23 17L33 20L23 23L20 33L17 23L7 20L17 17Z",
    };
    html! {
        div.sigil {
            svg viewBox="0 0 40 40" aria-hidden="true" opacity=(opacity) {
                circle cx="20" cy="20" r="18" {}
                path d=(drawing) {}
            }
            p {
                strong { (held.sigil.title) } " "
                small {
                    (held.sigil.meaning)
                    (format!(" It is at {:.0}%, and fades.", 100.0 * held.strength))
                }
            }
        }
    }
}

pub(super) fn welcome(visit: &Visit) -> Reply {
    let glossary = visit.run(&ShowGlossary {})?;
    visit.page(&glossary.heading, &html! {
        section.narrow.stack {
            h1 { (glossary.heading) }
            @for paragraph in &glossary.welcome { p { (paragraph) } }
            p {
                "Work on code earns XP by what it changes, and each reward's page explains its figure. "
                "Tiers, from Novice to Master, "
                "show how well the community knows you. Only malice can be charged: a panel with no ties to either "
                "side decides, and you can appeal."
            }
        }
        div.sides {
            @for (name, terms) in &glossary.sections {
                section.card.notes {
                    h2 { (name) }
                    @for term in terms {
                        p {
                            strong { (term.title) } " " small { (term.meaning) }
                            @if let Some(motto) = &term.motto { br; em.muted { (motto) } }
                        }
                    }
                }
            }
        }
    })
}
