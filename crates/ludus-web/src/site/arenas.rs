//! Arenas, and one arena's standings.

use ludus_engine::community::Role;
use ludus_engine::contests::{ArenaSummary, ArenaView, ExportArena, ListArenas, ShowArena};
use ludus_rules::contests::ArenaStatus;
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::challenge::challenge_link;
use super::components::{
    button, date, empty, field, heading, next_page, text_area, tool, who, words,
};
use super::visit::{Reply, Visit, redirect};

fn badges(arena: &ArenaSummary) -> Markup {
    html! {
        @if arena.ranked { span.badge.tier-2 { "Ranked" } " " }
        span class={ "badge arena-" (arena.status) } { (words(arena.status.as_str())) }
    }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let page = visit.ask::<ListArenas>()?;
    visit.page("Arenas", &html! {
        (heading("Arenas", "Contests for a set time, scored by weighed work. Prizes are held until nobody can challenge them."))
        @if visit.viewer.role == Role::Operator {
            (tool("Create an arena", "/arenas", "Create it", &creation()))
        }
        @if page.items.is_empty() {
            (empty(
                "No arena yet",
                "The operator can create one for a hackathon, or for a month of contributions.",
            ))
        } @else {
            ul.card.rows {
                @for arena in &page.items {
                    li {
                        div {
                            a.title href={ "/arenas/" (arena.name) } { (arena.name) }
                            p.clipped { (arena.description) }
                            small {
                                (count(arena.entrants, "entrant")) " · from " (date(arena.starts_at)) " · "
                                (arena.next)
                            }
                        }
                        div.badges { (badges(arena)) }
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

fn creation() -> Markup {
    html! {
        (field("name", "Its name, in letters, digits, - _ and ."))
        (text_area("description", "What it is about", "This is public."))
        div.grid {
            label.field {
                span { "Starts, in UTC" }
                small { "Empty is now." }
                input type="datetime-local" name="starts";
            }
            label.field {
                span { "Ends, in UTC" }
                small { "Work counts until then." }
                input type="datetime-local" name="ends" required;
            }
            label.field { span { "Prizes" } small { "Lumens, such as 100, 50, 25." } input name="prizes"; }
            label.field {
                span { "Repositories" }
                small { "With commas between. Empty is all." }
                input name="repositories";
            }
        }
        label.check {
            input type="checkbox" name="ranked";
            "Ranked: only for those who are Proven and hold a vouch"
        }
    }
}

pub(super) fn created(_: &Visit, arena: ArenaView) -> Reply {
    redirect(&format!("/arenas/{}", arena.summary.name))
}

pub(super) fn show(visit: &Visit) -> Reply {
    let arena = visit.ask::<ShowArena>()?;
    let summary = &arena.summary;
    let here = format!("/arenas/{}", arena.summary.name);
    let is_on = matches!(summary.status, ArenaStatus::Upcoming | ArenaStatus::Running);
    visit.page(&summary.name, &html! {
        header.heading {
            p.eyebrow { "Arena " (badges(summary)) }
            h1 { (summary.name) }
            p.lead.words { (summary.description) }
        }
        section.card.standing { p #next { strong { (summary.next) } } p { (summary.terms()) } }
        div.toolbar {
            h2 { "Standings" }
            div.inline {
                @if arena.you_can_enter {
                    form #enter method="post" action={ (here) "/enter" } { button.primary { "Enter" } }
                }
                @if arena.you_have_entered && is_on { (button(&format!("{here}/leave"), "Leave")) }
                a.button href={ (here) "/results.csv" } { "Download CSV" }
            }
        }
        @if arena.standings.is_empty() {
            (empty("Nobody has entered", "An entrant's work counts from the start, whenever they enter."))
        } @else {
            (standings(visit, &arena))
        }
        @if visit.viewer.role == Role::Operator && (is_on || summary.status == ArenaStatus::Counting) {
            (tool(
                "Call it off",
                &format!("{here}/cancel"),
                "Call it off",
                &field("reason", "Why; it is public"),
            ))
        }
    })
}

fn standings(visit: &Visit, arena: &ArenaView) -> Markup {
    let can_challenge = visit.viewer.can_file_disputes && arena.summary.status < ArenaStatus::Final;
    html! {
        table.card.board {
            thead {
                tr {
                    th.rank { "#" }
                    th { "Entrant" }
                    th.number.wide { "Contributions" }
                    th.number { "Work" }
                    th.number.wide { "Stellar" }
                    th.number { "Prize" }
                    @if can_challenge { td.wide {} }
                }
            }
            tbody {
                @for row in &arena.standings {
                    tr {
                        td.rank.podium[!row.prize.is_zero()] { @if let Some(place) = row.place { (place) } }
                        td { (who(&row.person)) }
                        td.number.wide { (row.contributions) }
                        td.number { strong { (row.score.brief()) } }
                        td.number.wide { "× " (format!("{:.2}", row.stellar_multiplier)) }
                        td.number {
                            @if row.disqualified { span.badge.status-guilty { "Disqualified" } }
                            @if !row.prize.is_zero() {
                                (row.prize) " "
                                small.below { (row.prize_status.map_or("so far", |status| status.as_str())) }
                            }
                        }
                        @if can_challenge {
                            td.act.wide {
                                @if let Some(handle) = row.person.handle.as_ref().filter(|handle| !visit.is_own(Some(handle))) {
                                    (challenge_link(handle, &row.person.name))
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

pub(super) fn export(visit: &Visit) -> Reply {
    let export = visit.ask::<ExportArena>()?;
    super::visit::download("text/csv", Some(&export.file_name), export.csv)
}
