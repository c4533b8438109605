//! Quests.

use ludus_engine::contests::{ListQuests, QuestView, ShowQuest};
use ludus_rules::contests::{AwardStatus, Goal};
use ludus_rules::people::Privilege;
use maud::{Markup, html};

use super::components::{date, empty, field, heading, next_page, person, tool};
use super::visit::{Reply, Visit, redirect};

pub(super) fn list(visit: &Visit) -> Reply {
    let setters_tier = Privilege::SetQuest.lowest_tier().name();
    let page = visit.ask::<ListQuests>()?;
    visit.page("Quests", &html! {
        (heading(
            "Quests",
            &format!(
                "Goals that {setters_tier}s have set. Nobody signs up: work completes them \
                    by itself, and nobody wins their own."
            ),
        ))
        @if visit.may(Privilege::SetQuest) { (tool("Set a quest", "/quests", "Set it", &setting())) }
        @if page.items.is_empty() {
            (empty(
                "No quest yet",
                &format!(
                    "A quest pays lumens for reaching a goal, such as ten reviews. \
                            Any {setters_tier} can set one on this page."
                ),
            ))
        }
        div.grid { @for quest in &page.items { (card(quest)) } }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

fn setting() -> Markup {
    let meaning = |goal| match goal {
        Goal::Work => "Units of work",
        Goal::Builds => "Changes with a verified build",
        Goal::Reviews => "Reviews of pull requests",
        Goal::Days => "Days with a change",
    };
    html! {
        (field("title", "Title"))
        div.grid {
            label.field {
                span { "What counts" }
                select name="goal" { @for goal in Goal::ALL { option value=(goal) { (meaning(*goal)) } } }
            }
            label.field { span { "How many" } input type="number" name="target" min="1" required; }
            label.field { span { "Only in this repository (optional)" } input name="repository"; }
            label.field { span { "Last day" } input type="date" name="deadline" required; }
            label.field {
                span { "Lumens for each winner" }
                input type="number" name="lumens" min="0.01" step="0.01" required;
            }
            label.field { span { "Winners" } input type="number" name="places" min="1" value="1" required; }
        }
    }
}

pub(super) fn set(_: &Visit, quest: QuestView) -> Reply {
    redirect(&format!("/quests/{}", quest.id))
}

pub(super) fn show(visit: &Visit) -> Reply {
    let quest = visit.ask::<ShowQuest>()?;
    visit.page(
        &quest.title,
        &html! {
            div.narrow.stack {
                h1 { "Quest " (quest.id) }
                (card(&quest))
                p {
                    a href="/quests" { "All quests" } " · "
                    a href={ "/ledger?evidence=quest:" (quest.id) } { "On the ledger" }
                }
            }
        },
    )
}

fn card(quest: &QuestView) -> Markup {
    html! {
        article.card.notes {
            p.eyebrow {
                span.badge.status-innocent[quest.open] { @if quest.open { "Open" } @else { "Closed" } }
                small { "Set by " (person(&quest.setter)) }
            }
            h2 { a.plain href={ "/quests/" (quest.id) } { (quest.title) } }
            p { (quest.terms) }
            @if let Some(progress) = quest.your_progress {
                div {
                    progress aria-label="Your progress" value=(progress.value()) max=(quest.target) {}
                    small { "You are at " (progress) " of " (quest.target) }
                }
            }
            @for winner in &quest.winners {
                p {
                    (person(&winner.person)) " won " (winner.lumens) " lumens "
                    small {
                        @if winner.status == AwardStatus::Paid {
                            "paid"
                        } @else {
                            "held until " (date(winner.held_until))
                        }
                    }
                }
            }
        }
    }
}
