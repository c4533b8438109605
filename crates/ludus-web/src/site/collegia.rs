//! The team board, and one collegium.

use ludus_engine::Done;
use ludus_engine::collegia::{
    CollegiumView, FoundCollegium, ListCollegia, ShowCollegium, ShowCollegiumLog,
};
use ludus_rules::people::Privilege;
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::components::{
    avatar, button, date, empty, field, guarded, heading, next_page, text_area, tool, who,
};
use super::ledger::rows;
use super::visit::{Reply, Visit, redirect};

fn readers(public: bool) -> Markup {
    html! {
        label.field {
            span { "Who reads its audit log" }
            select name="log" {
                option value="public" { "Everyone" }
                option value="members" selected[!public] { "Its members" }
            }
        }
    }
}

pub(super) fn list(visit: &Visit) -> Reply {
    let founders_tier = Privilege::FoundCollegium.lowest_tier().name();
    let joiners_tier = Privilege::JoinCollegium.lowest_tier().name();
    let collegia = visit.ask::<ListCollegia>()?;
    visit.page("Collegia", &html! {
        (heading(
            "Collegia",
            &format!("Guilds of {joiners_tier} members, by the XP that they have earned since joining."),
        ))
        @if visit.may(Privilege::FoundCollegium) {
            (tool("Found a collegium", "/collegia", "Found it", &html! {
                (field("name", "Its name, in letters, digits, - _ and ."))
                (text_area("charter", "Its charter", "What it is for. This is public."))
                (readers(true))
            }))
        }
        @if collegia.is_empty() {
            (empty("No collegium yet", &format!("Any member who is {founders_tier} can found one.")))
        } @else {
            table.card.board {
                thead { tr { th.rank { "#" } th { "Collegium" } th.number { "Members" } th.number { "XP" } } }
                tbody {
                    @for (rank, row) in (1..).zip(&collegia) {
                        tr {
                            td.rank.podium[rank <= 3] { (rank) }
                            td {
                                div.who {
                                    (avatar(&row.name))
                                    div {
                                        a.person href={ "/collegia/" (row.name) } { (row.name) }
                                        small.account.clipped { (row.charter) }
                                    }
                                }
                            }
                            td.number { (row.members) }
                            td.number { strong { (row.xp.brief()) } }
                        }
                    }
                }
            }
        }
    })
}

pub(super) fn founded(visit: &Visit, _: Done) -> Reply {
    let name = visit.operation::<FoundCollegium>()?.name;
    redirect(&format!("/collegia/{}", visit.run(&ShowCollegium { name })?.summary.name))
}

pub(super) fn show(visit: &Visit) -> Reply {
    let collegium = visit.ask::<ShowCollegium>()?;
    let summary = &collegium.summary;
    let log = collegium.you_can_read_log.then(|| visit.ask::<ShowCollegiumLog>()).transpose()?;
    visit.page(&summary.name, &html! {
        header.heading {
            p.eyebrow { "Collegium" @if summary.dissolved_at.is_some() { span.badge { "Dissolved" } } }
            h1 { (summary.name) }
            p.lead.words { (summary.charter) }
        }
        (your_part(&collegium))
        section {
            h2 { (count(summary.members, "member")) ", with " (summary.xp.brief()) " XP" }
            @if !collegium.roster.is_empty() {
                ul.card.rows {
                    @for member in &collegium.roster {
                        li {
                            (who(&member.person))
                            div.number {
                                strong { (member.xp.brief()) " XP" }
                                small { @if member.steward { "Steward · " } "joined " (date(member.since)) }
                            }
                        }
                    }
                }
            }
        }
        section #log {
            h2 { "Audit log " @if !summary.public_log { span.badge { "Members only" } } }
            @match &log {
                Some(log) => { (rows(&log.items)) (next_page(visit, log.next_cursor.as_ref())) },
                None => {
                    (empty(
                        "It is for members",
                        "The ledger shows that its entries exist, but not whom they name.",
                    ))
                },
            }
        }
    })
}

fn your_part(collegium: &CollegiumView) -> Markup {
    let joiners_tier = Privilege::JoinCollegium.lowest_tier().name();
    let here = format!("/collegia/{}", collegium.summary.name);
    html! {
        @if collegium.you_are_invited {
            div.card.call.toolbar #invited {
                strong { "You are invited." }
                (button(&format!("{here}/join"), "Join"))
            }
        }
        @if collegium.you_are_member {
            div.grid.tools {
                (tool(
                    "Invite someone",
                    &format!("{here}/invite"),
                    "Invite",
                    &field("handle", &format!("A {joiners_tier} member's name")),
                ))
                @if collegium.you_are_steward {
                    (tool("Remove a member", &format!("{here}/remove"), "Remove", &html! {
                        (field("handle", "Whom"))
                        (field("reason", "Why; they are told"))
                    }))
                    (tool(
                        "Change who reads the log",
                        &format!("{here}/log"),
                        "Change it",
                        &readers(collegium.summary.public_log),
                    ))
                }
            }
            (guarded(
                "Leave this collegium",
                "You need a new invitation to return. The last to leave dissolves it.",
                &format!("{here}/leave"),
                "Leave",
            ))
        }
    }
}
