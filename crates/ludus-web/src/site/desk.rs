//! The desk, and confidential reports.

use ludus_engine::Paging;
use ludus_engine::community::Role;
use ludus_engine::forum::{DomainSummary, ListDomains};
use ludus_engine::moderation::{
    AddNote, CloseReport, DeskItem, FileReport, ListReports, ReportView, ShowDesk, ShowRecord,
    ShowReport,
};
use ludus_engine::offices::ShowGovernance;
use ludus_rules::reports::ReportStatus;
use maud::{Markup, html};

use super::components::{date, empty, heading, moment, next_page, with_code, words};
use super::forms::{self, Forms};
use super::visit::{Reply, Visit, back, page, redirect};
use super::{sanctioning, texts};
use crate::request::Routes;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/desk", page(desk))
        .route("/reports", page(list))
        .route("/reports/{id}", page(show))
        .route("/search", page(texts::search))
        .route("/thread", page(texts::thread))
        .route("/people/{handle}/record", page(record))
        .form::<FileReport>(|_, report| redirect(&format!("/reports/{}", report.id)))
        .form::<CloseReport>(|_, _| redirect("/desk"))
        .form::<AddNote>(back)
}

fn desk(visit: &Visit) -> Reply {
    let items = visit.ask::<ShowDesk>()?;
    let mut warnings = Vec::new();
    for domain in &visit.viewer.moderates {
        let warning = visit.run(&ShowGovernance { domain: domain.clone() })?.appeal_warning;
        warnings.extend(warning.map(|warning| (domain, warning)));
    }
    visit.page("Desk", &html! {
        div.toolbar {
            (heading("Desk", "Everything that waits for you, the most urgent first."))
            div.inline {
                @let only_files = visit.viewer.moderates.is_empty() && visit.viewer.role == Role::Member;
                a.button href="/reports" { @if only_files { "Report someone" } @else { "All reports" } }
            }
        }
        @for (domain, warning) in &warnings { p.card.standing.warning { strong { (domain) ": " } (with_code(warning)) } }
        @if visit.viewer.reads_texts { (texts::search_form("")) }
        @if items.is_empty() {
            (empty("Nothing waits for you", "Reports, findings, signatures, ballots and appeals show here when they need you."))
        } @else {
            ul.card.rows #desk { @for item in &items { (row(visit, item)) } }
        }
    })
}

fn row(visit: &Visit, item: &DeskItem) -> Markup {
    html! {
        li class=(item.kind) {
            div {
                a.title.anywhere href=(item.page) { (item.title) }
                @if let Some(detail) = &item.detail { small.anywhere { (detail) } }
            }
            div.number {
                span.badge { (words(item.kind.as_str())) }
                @match item.due {
                    Some(due) if due <= visit.viewer.now => small.unmet { "Overdue since " (moment(due)) },
                    Some(due) => small { "By " (moment(due)) },
                    None => {},
                }
            }
        }
    }
}

fn badge(report: &ReportView) -> Markup {
    let style = if report.status == ReportStatus::Open { "pending" } else { "dismissed" };
    html! { span class={ "badge status-" (style) } { (words(report.status.as_str())) } }
}

fn rows(reports: &[ReportView]) -> Markup {
    html! {
        ul.card.rows {
            @for report in reports {
                li {
                    div {
                        a.title.anywhere href={ "/reports/" (report.id) } { (report.title()) }
                        small { (report.domain) " · " (date(report.filed_at)) }
                    }
                    (badge(report))
                }
            }
        }
    }
}

fn list(visit: &Visit) -> Reply {
    let page = visit.ask::<ListReports>()?;
    let domains = visit
        .run(&ListDomains { paging: Paging { limit: Some(Paging::LARGEST), cursor: None } })?
        .items;
    visit.page("Reports", &html! {
        (heading("Reports", "A report goes to the domain's moderators, and never to the person whom it is about."))
        @if visit.viewer.role == Role::Member {
            (report_form(visit, &domains))
        }
        @if page.items.is_empty() {
            (empty("No reports", "Those that you make show here, and so do those that you handle."))
        } @else {
            (rows(&page.items))
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

/// Where there are several domains, the reader first chooses one.
fn report_form(visit: &Visit, domains: &[DomainSummary]) -> Markup {
    let asked = visit.request.query().into_iter().find(|(name, _)| name == "domain");
    let is_chosen = |domain: &DomainSummary| {
        domains.len() == 1 || asked.as_ref().is_some_and(|(_, name)| *name == domain.name)
    };
    html! {
        @if let Some(domain) = domains.iter().find(|domain| is_chosen(domain)) {
            (forms::open::<FileReport>(&format!("Report someone in {}", domain.name), &[("domain", &domain.name)]))
        } @else if !domains.is_empty() {
            form.card.inline #where action="/reports" {
                label.field {
                    span { "Where did it happen?" }
                    select name="domain" required {
                        option value="" {}
                        @for domain in domains { option value=(domain.name) { (domain.name) } }
                    }
                }
                button.primary { "Report someone there" }
            }
        }
    }
}

fn show(visit: &Visit) -> Reply {
    let report = visit.ask::<ShowReport>()?;
    visit.page("Report", &html! {
        header.heading {
            p.eyebrow { a.plain href="/reports" { "Report" } " " span #status { (badge(&report)) } " " (report.domain) }
            h1.anywhere { (report.title()) }
            p.lead { "Nobody is shown who made it, and the person never sees it." }
        }
        section.card.standing {
            @match &report.outcome {
                Some(outcome) => p.words #outcome { (outcome) },
                None => p { "It should be answered by " (moment(report.due)) "." },
            }
            @if let Some(act) = report.act { p { a href={ "/acts/" (act) } { "See act " (act) } } }
        }
        @if let Some(text) = &report.about {
            section.card.notes #text {
                h2 { "The text" }
                @if report.is_misdirected { p.unmet { "It is not by " (report.handle) "." } }
                (texts::quoted(text, visit.viewer.reads_texts))
            }
        }
        section.card.notes {
            h2 { "What was reported" }
            @for statement in &report.statements {
                blockquote.excerpt {
                    small { (words(statement.ground.as_str())) " · " (moment(statement.at)) }
                    p.words { (statement.statement) }
                }
            }
        }
        @if report.is_yours_to_handle { (handling(visit, &report)) }
    })
}

/// What is known of the person, and what the handler can do.
fn handling(visit: &Visit, report: &ReportView) -> Markup {
    let latest = ShowRecord {
        handle: report.handle.clone(),
        paging: Paging { limit: Some(1), cursor: None },
    };
    let evidence =
        report.about.as_ref().filter(|_| !report.is_misdirected).map_or("", |text| &text.id);
    let filled =
        [("handle", &*report.handle), ("ground", report.ground.as_str()), ("evidence", evidence)];
    html! {
        // Someone who has written nothing in the handler's domains has no record for them to see.
        @if let Ok(record) = visit.run(&latest) {
            section.card.notes #person {
                h2 { "About " (texts::author(&record.handle)) }
                (texts::background(&record))
            }
        }
        @if report.status == ReportStatus::Open {
            div.sides {
                (sanctioning::form(visit, &report.domain, "Sanction them", &filled))
                (forms::folded::<CloseReport>("Close it with no act", &[("id", &report.id.to_string())]))
            }
        }
    }
}

fn record(visit: &Visit) -> Reply {
    let record = visit.ask::<ShowRecord>()?;
    let is_own = visit.is_own(Some(&record.handle));
    let whom = [("handle", &*record.handle)];
    visit.page("History", &html! {
        header.heading {
            p.eyebrow { "History" }
            h1.anywhere { (record.handle) }
            p.lead {
                @if record.has_joined { "A member. " } @else { "Has not joined. " }
                a href={ (super::components::profile_link(&record.handle)) "/reputation" } { "See their reputation" }
            }
        }
        section.card.notes #person { h2 { "On record" } (texts::background(&record)) }
        @if !record.reports.is_empty() { section { h2 { "Reports" } (rows(&record.reports)) } }
        @for domain in visit.viewer.moderates.iter().filter(|_| !is_own) {
            div.sides {
                (sanctioning::form(visit, domain, &format!("Sanction them in {domain}"), &whom))
                (forms::folded::<AddNote>(&format!("Leave a note in {domain}"), &[("domain", domain), whom[0]]))
            }
        }
        section.card.notes #texts {
            h2 { "What they wrote" }
            @if record.texts.is_empty() { p.muted { "Nothing that you may see." } }
            @for text in &record.texts { (texts::text(text, visit.viewer.reads_texts)) }
        }
        (next_page(visit, record.next_cursor.as_ref()))
    })
}
