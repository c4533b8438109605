//! The public leaderboard, and the operator's standings.

use ludus_engine::community::Role;
use ludus_engine::people::{Leaderboard, LeaderboardRow, Standings};
use ludus_rules::people::PersonKind;
use ludus_rules::wording::grouped;
use ludus_rules::work::View;
use maud::{Markup, html};

use super::challenge::challenge_link;
use super::components::{avatar, empty, heading, next_page, profile_link, tier};
use super::visit::{Reply, Visit};
use super::{corrections, views};

pub(super) fn leaderboard(visit: &Visit) -> Reply {
    let page = visit.ask::<Leaderboard>()?;
    let advice = match visit.viewer.role {
        Role::Operator => {
            "Everyone whom you imported is in the standings. Invite and verify people there, and they appear here."
        }
        _ => "Members appear here once they are Linked. Nobody is listed without having joined.",
    };
    visit.page(
        "Leaderboard",
        &html! {
            (heading(
                "Leaderboard",
                "Members by the work they have done. Open a name to see how each point was earned.",
            ))
            @if page.items.is_empty() {
                (empty("Nobody is on the board yet", advice))
            } @else {
                (table(visit, page.items.iter().map(|row| (row, tier(row.tier)))))
            }
            (next_page(visit, page.next_cursor.as_ref()))
        },
    )
}

pub(super) fn standings(visit: &Visit) -> Reply {
    let query = visit.operation::<Standings>()?;
    if !query.is_plain() || visit.viewer.role != Role::Operator {
        return views::narrow_standings(visit, &query);
    }
    let page = visit.run(&query)?;
    let rows = page.items.iter().map(|row| {
        let badge = if row.kind == PersonKind::Bot {
            html! { span.badge { "Bot" } }
        } else {
            tier(row.standing.tier)
        };
        (
            &row.standing,
            html! { (badge) @if !row.joined { small.account { (row.standing.handle) } } },
        )
    });
    visit.page("Standings", &html! {
        (heading(
            "Standings",
            "Everyone in the imported history. People who have not joined are on no public page, unless you publish one.",
        ))
        (views::tabs(visit, View::Standings.page()))
        @if visit.run(&ludus_engine::people::ListAppointments {})?.is_empty() {
            section.card #first-steps {
                h2 { "First steps" }
                ol.steps {
                    li { "Open a name below, and send that person an invitation." }
                    li { "Verify them once they have joined, which puts them on the leaderboard." }
                    li { "Appoint three reviewers on their pages, so that disputes can be heard." }
                }
            }
        }
        details.card.tool {
            summary { "Invite someone new" }
            form.inline method="post" action="/invitations" {
                label.field { span { "Their public name" } input name="handle" required; }
                button.primary { "Make a link" }
            }
            p.muted {
                "To invite someone who is listed below, open their name, so that their history comes with them."
            }
        }
        (views::narrowing(None, None, None, None))
        @if page.items.is_empty() {
            (empty("Nothing is imported yet", "Run `ludus import` with the path or URL of a repository."))
        } @else {
            (table(visit, rows))
        }
        (next_page(visit, page.next_cursor.as_ref()))
        @if !visit.viewer.demo { (corrections::offer_to_reweigh()) }
        (views::audience(visit, View::Standings))
    })
}

fn table<'a>(visit: &Visit, rows: impl Iterator<Item = (&'a LeaderboardRow, Markup)>) -> Markup {
    html! {
        table.card.board {
            thead {
                tr {
                    th.rank { "#" }
                    th { "Name" }
                    th.number.wide { "Level" }
                    th.number.wide { "Contributions" }
                    th.number.wide { "Lumens" }
                    th.number.wide { "Stellar" }
                    th.number { "XP" }
                    @if visit.viewer.can_file_disputes { td {} }
                }
            }
            tbody {
                @for (row, badges) in rows {
                    tr {
                        td.rank.podium[row.rank <= 3] { (row.rank) }
                        td {
                            div.who {
                                (avatar(&row.name))
                                div {
                                    a.person href=(profile_link(&row.handle)) { bdi { (row.name) } }
                                    @if row.reward_suppressed { span.badge.status-guilty { "Suppressed" } }
                                    (badges)
                                }
                            }
                        }
                        td.number.wide { (row.level) }
                        td.number.wide { (grouped(row.contributions as i64)) }
                        td.number.wide { (row.lumens.brief()) }
                        td.number.wide { (row.stellar.brief()) }
                        td.number { strong { (row.xp.brief()) } }
                        @if visit.viewer.can_file_disputes {
                            td.act {
                                @if !visit.is_own(Some(&row.handle)) {
                                    (challenge_link(&row.handle, &row.name))
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
