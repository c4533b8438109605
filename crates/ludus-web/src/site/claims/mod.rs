//! The pages of claims, edits and events.

mod actions;
mod discussion;
mod edits;
mod events;
mod lists;
mod page;

use ludus_engine::claims::*;
use maud::{Markup, html};

use super::components::{date, domain_link, person, words};
use super::forms::Forms;
use super::visit::{self, Reply, Visit, back, redirect};
use crate::request::Routes;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/claims", visit::page(lists::search))
        .route("/claims/{id}", visit::page(page::show))
        .route("/domains/{domain}/feed", visit::page(lists::feed))
        .route("/domains/{domain}/suggestions", visit::page(lists::suggestions))
        .route("/edits", visit::page(edits::list))
        .route("/edits/{id}", visit::page(edits::show))
        .route("/events/{id}", visit::page(events::show))
        .form::<OpenDomain>(back)
        .form::<PostClaim>(to_claim)
        .form::<LiftClaim>(to_claim)
        .form::<CorrectClaim>(to_claim)
        .form::<DeleteClaim>(to_claim)
        .form::<TakeStance>(to_claim)
        .form::<VoteOnClaim>(to_claim)
        .form::<ludus_engine::claims::Reply>(to_claim)
        .form::<AnnotateClaim>(to_claim)
        .form::<AttachEvidence>(to_claim)
        .form::<FlagClaim>(to_claim)
        .form::<WithdrawNote>(to_claim)
        .form::<LinkClaims>(to_claim)
        .form::<UnlinkClaims>(to_claim)
        .form::<PinEvidence>(to_claim)
        .form::<CertifyEvidence>(to_claim)
        .form::<OpenTrial>(to_claim)
        .form::<OrderRecheck>(to_claim)
        .form::<RewriteForTrial>(to_claim)
        .form::<GiveContext>(to_claim)
        .form::<GiveOutcome>(to_claim)
        .form::<ProposeRewrite>(to_edit)
        .form::<ProposeMerge>(to_edit)
        .form::<ProposeSplit>(to_edit)
        .form::<ProposeDisambiguation>(to_edit)
        .form::<ProposeSourceNote>(to_edit)
        .form::<DecideEdit>(to_edit)
        .form::<CreateEvent>(to_edit)
        .form::<ReviseEvent>(to_edit)
        .form::<LockSnapshot>(back)
}

fn to_claim(_: &Visit, claim: ClaimView) -> Reply {
    redirect(&format!("/claims/{}", claim.summary.id))
}

fn to_edit(_: &Visit, edit: EditView) -> Reply {
    redirect(&format!("/edits/{}", edit.summary.id))
}

fn feed_link(domain: &str) -> String {
    domain_link(domain) + "/feed"
}

fn badge(state: &str) -> Markup {
    let style = match state {
        "upheld" | "accepted" => "status-innocent",
        "refuted" => "status-guilty",
        "unresolved" | "proposed" => "status-pending",
        "certified" => "tier-2",
        _ => "",
    };
    html! { span class={ "badge " (style) } { (words(state)) } }
}

fn tag(name: &str) -> Markup {
    let query = form_urlencoded::Serializer::new(String::new()).append_pair("tag", name).finish();
    html! { a.tag href={ "/claims?" (query) } { "#" (name) } }
}

fn byline(claim: &ClaimSummary) -> Markup {
    html! {
        @if let Some(author) = &claim.author { (person(author)) " · " }
        (date(claim.posted_at))
        @for name in &claim.tags { " " (tag(name)) }
    }
}

/// In a sentence, with its states.
fn cited(claim: &ClaimSummary) -> Markup {
    html! {
        a.plain href={ "/claims/" (claim.id) } { bdi { (claim.claim) } }
        @for state in claim.states() { " " (badge(state)) }
    }
}

fn row(claim: &ClaimSummary, more: &Markup) -> Markup {
    html! {
        li {
            div {
                a.title href={ "/claims/" (claim.id) } {
                    span.muted { "#" (claim.id) } " " bdi { (claim.claim) }
                }
                small { (byline(claim)) }
                (more)
            }
            div.badges { @for state in claim.states() { (badge(state)) } }
        }
    }
}

fn rows(claims: &[ClaimSummary]) -> Markup {
    html! { ul.card.rows { @for claim in claims { (row(claim, &html! {})) } } }
}

fn factors(factors: &[ludus_rules::claims::Factor]) -> Markup {
    html! {
        dl.pairs.factors {
            @for factor in factors { dt { (format!("×{:.2}", factor.times)) } dd { (factor.why) } }
        }
    }
}
