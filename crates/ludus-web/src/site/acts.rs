//! The log of officials' acts, and one act.

use ludus_engine::offices::{
    ActSummary, ActView, AnswerAct, AnswerView, AppealAct, LiftAct, ListActs, ReferAct,
    ReportOnAct, ReviewView, RuleOnAct, ShowAct, SignAct, WithdrawAct,
};
use ludus_rules::offices::ActStatus;
use maud::{Markup, html};

use super::components::{
    capitalized, date, domain_link, empty, filters, heading, moment, next_page, person, with_code,
    words,
};
use super::visit::{Reply, Visit, redirect};
use super::{forms, narratives, texts};

pub(super) fn to_act(_: &Visit, act: ActView) -> Reply {
    redirect(&format!("/acts/{}", act.summary.id))
}

fn badge(act: &ActSummary) -> Markup {
    let style = match act.status {
        ActStatus::Proposed => "pending",
        ActStatus::Overturned => "appealed",
        _ if act.in_force && act.kind.punishes() => "guilty",
        _ if act.in_force => "innocent",
        _ => "dismissed",
    };
    html! { span class={ "badge status-" (style) } { (capitalized(act.state())) } }
}

fn parties(act: &ActSummary) -> Markup {
    html! {
        "By "
        @match &act.actor {
            Some(actor) => (person(actor)),
            None => (act.author()),
        }
        @match &act.subject {
            Some(subject) => { ", about " (person(subject)) },
            None => @if let Some(several) = act.about() { ", about " (several) },
        }
        " · " (date(act.proposed_at))
    }
}

pub(super) fn rows(acts: &[ActSummary], with_reasons: bool) -> Markup {
    html! {
        ul.card.rows {
            @for act in acts {
                li {
                    div {
                        a.title href={ "/acts/" (act.id) } { span.muted { "#" (act.id) } " " (act.title) }
                        @if let Some(reason) = act.reason.as_ref().filter(|_| with_reasons) {
                            p.remark.words { (reason) }
                        }
                        small { (parties(act)) }
                    }
                    (badge(act))
                }
            }
        }
    }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let query = visit.operation::<ListActs>()?;
    let page = visit.run(&query)?;
    let statuses =
        [None, Some(ActStatus::Proposed), Some(ActStatus::Enacted), Some(ActStatus::Overturned)];
    let filter = |status: Option<ActStatus>| {
        (
            status.map_or("/acts".into(), |status| format!("/acts?status={status}")),
            status.map_or("All".into(), |status| words(status.as_str())),
            status == query.status,
        )
    };
    visit.page("Acts", &html! {
        div.toolbar {
            (heading("Acts", "Everything that officials have done, with their reasons."))
            div.inline {
                a.button href="/transparency" { "Transparency" }
                a.button href="/welcome" { "What the titles mean" }
            }
        }
        (filters(statuses.into_iter().map(filter)))
        @if page.items.is_empty() {
            (empty("No acts", "Acts begin when the operator appoints moderators or seed officials in a domain."))
        } @else {
            (rows(&page.items, false))
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn show(visit: &Visit) -> Reply {
    let view = visit.ask::<ShowAct>()?;
    let act = &view.summary;
    let theme = visit.viewer.theme;
    let term = view
        .details
        .position
        .map(|what| theme.term(what))
        .or(view.details.restriction.map(|what| theme.term(what)));
    visit.page(&format!("Act {}", act.id), &html! {
        header.heading {
            p.eyebrow {
                "Act " (act.id) " " span #status { (badge(act)) }
                @if let Some(domain) = &act.domain {
                    a.plain href={ (domain_link(domain)) "/governance" } { (domain) }
                }
            }
            h1 { (act.title) }
            p.lead { (parties(act)) }
        }
        section.card.standing {
            @if let Some(term) = &term { p { strong { (term.title) ": " } (term.meaning) } }
            @if let Some(next) = &view.next { p #next { (next) } }
            @if let Some(until) = act.until.filter(|_| act.in_force && !view.open_slots.is_empty()) {
                p { "Without that it ends at " (moment(until)) "." }
            }
            @if !view.open_slots.is_empty() {
                p #slots {
                    "By " (date(view.deadline)) " it needs the signature of: "
                    (view.open_slots.iter().map(|slot| words(slot.as_str())).collect::<Vec<_>>().join(", "))
                    "."
                }
            } @else if let Some(until) = act.until {
                p { @if act.in_force { "It lasts until " } @else { "It ended on " } (moment(until)) "." }
            } @else {
                p { "It is " (act.state()) "." }
            }
            @if !view.signers.is_empty() {
                p.inline { "Signed by " @for signer in &view.signers { (person(signer)) } }
            }
            @if let Some(due) = view.postmortem_due { p { "A postmortem is due by " (date(due)) "." } }
        }
        @for warning in &view.warnings { p.card.standing.warning { (with_code(warning)) } }
        (people(visit, &view))
        (substance(&view))
        (evidence(visit, &view))
        (hearing(&view.reviews, &view.answers))
        (options(&view))
    })
}

fn substance(view: &ActView) -> Markup {
    html! {
        section.card.notes {
            h2 { "The reason" }
            p.words {
                (view.summary.reason.as_deref().unwrap_or("It is withheld, since the person has not joined."))
            }
            @if let Some(flag) = view.details.flag {
                p { a href={ "/flags/" (flag) } { "It rests on flag " (flag) } }
            }
            @if let Some(edit) = view.details.edit {
                p { a href={ "/edits/" (edit) } { "See edit " (edit) } }
            }
            @if let Some(claim) = view.details.claim {
                p { a href={ "/claims/" (claim) } { "See claim " (claim) } }
            }
            @if let Some(tags) = &view.details.tags { p { "Tags: " (tags.join(", ")) } }
            @if let Some(narrative) = &view.details.narrative { p { "About “" (narrative) "”" } }
            @if let Some(yaml) = view.details.yaml.as_ref().filter(|_| view.details.document.is_some()) {
                pre tabindex="0" { (yaml) }
            }
            @for change in &view.changes {
                p { code { (change.key) } ": " (change.from) " becomes " (change.to) }
            }
        }
        @if let Some(report) = &view.report { section.card { h2 { "The report" } p.words { (report) } } }
        @if !view.findings.is_empty() {
            section.card.notes {
                h2 { "Findings in every domain" }
                @for (flag, finding) in &view.findings { p { "Flag " (flag) ": " (finding) } }
            }
        }
        @if let Some(spread) = &view.spread { (narratives::spread(spread)) }
    }
}

/// Whom it is against, with the private links that must be passed on.
fn people(visit: &Visit, view: &ActView) -> Markup {
    const PASS_ON: &str = "Ludus cannot reach someone who has not joined. \
        Send them their private link, with which they read the reason and can appeal.";
    let subject = view.summary.subject.as_ref().filter(|_| view.summary.kind.is_adverse());
    let reads_history =
        visit.viewer.reads_texts && (view.private_link.is_some() || !view.evidence.is_empty());
    html! {
        @if let Some(whole) = view.details.part_of {
            p { "It is one person's part of " a href={ "/acts/" (whole) } { "act " (whole) } "." }
        }
        @if let Some(subject) = subject.filter(|_| reads_history) {
            p { "See the history of " (texts::author(subject.handle.as_ref().unwrap_or(&subject.name))) "." }
        }
        @if let Some(link) = &view.private_link {
            section.card.call.notes { h2 { "Tell them" } p { (PASS_ON) } (private_link(link)) }
        }
        @if !view.parts.is_empty() {
            section #parts {
                h2 { "Whom it is against" }
                @if view.parts.iter().any(|part| part.private_link.is_some()) { p { (PASS_ON) } }
                ul.card.rows {
                    @for part in &view.parts {
                        li {
                            div {
                                a.title href={ "/acts/" (part.id) } {
                                    span.muted { "#" (part.id) } " " (part.subject.as_ref().map_or("", |subject| &subject.name))
                                }
                                @if let Some(link) = &part.private_link { (private_link(link)) }
                            }
                            span.badge { (capitalized(part.state())) }
                        }
                    }
                }
            }
        }
    }
}

/// It is shown to be copied, and not to be followed.
fn private_link(link: &str) -> Markup {
    html! { code.private-link.anywhere { (link) } }
}

fn evidence(visit: &Visit, view: &ActView) -> Markup {
    let reads_threads =
        visit.viewer.reads_texts || view.you_can.iter().any(|option| option == "rule");
    html! {
        @if !view.evidence.is_empty() {
            details.card.notes #evidence open[view.parts.is_empty()] {
                summary { "The evidence, which is not public" }
                @for text in &view.evidence { (texts::quoted(text, reads_threads)) }
            }
        }
    }
}

/// The reviews of an act, and what its subject has said in private.
pub(super) fn hearing(reviews: &[ReviewView], answers: &[AnswerView]) -> Markup {
    const BY_LINK: &str =
        "It came by the private link, which whoever passed that on could use too.";
    html! {
        @for answer in answers {
            section.card.notes.answer {
                h2 { "An answer" }
                small { (moment(answer.at)) @if answer.by_link { ". " (BY_LINK) } }
                p.words { (answer.text) }
            }
        }
        @for review in reviews {
            section.card.notes.review {
                h2 { (words(review.kind.as_str())) ": " (review.in_words()) }
                @if review.by_link { small { (BY_LINK) } }
                @if review.statement.is_empty() { p.muted { "Its statement is not public." } } @else { p.words { (review.statement) } }
                @for (judge, ruling, why) in &review.rulings {
                    blockquote.excerpt {
                        small { (person(judge)) " · " (ruling) }
                        p.words { (ReviewView::rationale_in_words(why)) }
                    }
                }
            }
        }
    }
}

fn options(view: &ActView) -> Markup {
    let id = view.summary.id.to_string();
    let given = &[("id", &*id)];
    html! {
        div.sides {
            @for option in &view.you_can {
                @match option.as_str() {
                    "sign" => (forms::open::<SignAct>("Sign it", given)),
                    "rule" => (forms::open::<RuleOnAct>("Give your ruling", given)),
                    "report" => (forms::open::<ReportOnAct>("Publish the report", given)),
                    "answer" => (forms::open::<AnswerAct>("Answer it", given)),
                    "appeal" => (forms::folded::<AppealAct>("Appeal", given)),
                    "refer" => (forms::folded::<ReferAct>("Send it to review", given)),
                    "lift" => (forms::folded::<LiftAct>("Lift it", given)),
                    _ => (forms::folded::<WithdrawAct>("Withdraw it", given)),
                }
            }
        }
    }
}
