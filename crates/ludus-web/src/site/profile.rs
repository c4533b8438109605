//! A person's page.

use ludus_engine::community::Role;
use ludus_engine::moderation::ShowRecord;
use ludus_engine::people::{ShowHistory, ShowStatus, Status};
use ludus_engine::rewards::{ListRewards, RewardView};
use ludus_rules::people::{PersonKind, Tier};
use ludus_rules::rewards::Hold;
use ludus_rules::wording::{grouped, list};
use maud::{Markup, html};

use super::components::{
    avatar, capitalized, date, empty, next_page, profile_link, suppression_banner, tier,
};
use super::visit::{Reply, Visit, redirect};
use super::{chart, companion, docket, trust};

pub(super) fn show(visit: &Visit) -> Reply {
    let status = match visit.ask::<ShowStatus>() {
        // The profile of someone who never joined is not public, but an official of their domain can read their history.
        Err(_) if visit.ask::<ShowRecord>().is_ok() => {
            return redirect(&format!("{}/record", visit.request.uri.path()));
        }
        other => other?,
    };
    let rewards = visit.ask::<ListRewards>()?;
    let history = visit.ask::<ShowHistory>()?;
    let own = visit.is_own(Some(&status.handle));
    visit.page(&status.name, &html! {
        @if let Some(suppression) = &status.suppression { (suppression_banner(suppression, own)) }
        (introduction(&status, visit.viewer.role != Role::Visitor))
        (figures(&status))
        @if visit.viewer.reads_texts {
            p { a.button href={ (profile_link(&status.handle)) "/record" } { "What they wrote" } }
        }
        @if visit.viewer.role == Role::Operator && status.kind == PersonKind::Person {
            (operator_tools(&status))
        }
        @if status.joined_at.is_some() {
            div.grid { (companion::card(&status, own)) (trust::card(&status, own)) }
            (trust::tools(visit, &status))
        }
        (super::honours::cards(visit, &visit.ask::<ludus_engine::offices::ShowHonours>()?))
        @if !history.is_empty() {
            section.card { h2 { "XP over time" } (chart::history(&history, visit.viewer.now)) }
        }
        @if !status.disputes.is_empty() { section { h2 { "Disputes" } (docket::rows(&status.disputes)) } }
        section {
            h2 { "Rewards" }
            @if rewards.items.is_empty() {
                (empty(
                    "No contributions yet",
                    "Work shows here once it is imported, from an account that is linked to this person.",
                ))
            } @else {
                ul.card.rows { @for reward in &rewards.items { (reward_row(reward)) } }
            }
            (next_page(visit, rewards.next_cursor.as_ref()))
        }
    })
}

fn introduction(status: &Status, is_signed_in: bool) -> Markup {
    let next_tier = Tier::ALL
        .into_iter()
        .find(|next| *next > status.tier)
        .filter(|_| !status.next_tier_needs.is_empty());
    html! {
        header.introduction {
            (avatar(&status.name))
            div {
                h1 {
                    bdi { (status.name) } " "
                    @if status.kind == PersonKind::Bot { span.badge { "Bot" } } @else { (tier(status.tier)) }
                }
                p.muted {
                    @match status.joined_at {
                        Some(joined) => { "Joined " (date(joined)) ". " },
                        None => "Has not joined, so this page is not public. ",
                    }
                    @for appointment in &status.appointments {
                        (capitalized(appointment.office.title()))
                        @if let Some(until) = appointment.until { " until " (date(until)) }
                        ". "
                    }
                    @if let Some(pulls) = status.pull_requests_in_words() { (pulls) " " }
                    @for note in &status.notes { (note) " " }
                    @if let Some(name) = &status.collegium {
                        "In the collegium " a href={ "/collegia/" (name) } { (name) } ". "
                    }
                    @if is_signed_in {
                        a #reputation href={ (profile_link(&status.handle)) "/reputation" } {
                            "Reputation by domain"
                        }
                        ". "
                    }
                    @if let Some(next) = next_tier {
                        (next.name()) " needs " (list(&status.next_tier_needs)) "."
                    }
                }
            }
        }
    }
}

fn figures(status: &Status) -> Markup {
    let level = &status.level;
    html! {
        dl.figures {
            div.card.level {
                dt { "Level " (level.level) }
                dd {
                    span #xp { (status.xp) } " XP"
                    progress aria-label="Progress to the next level"
                        value=((status.xp - level.level_xp).0.max(0))
                        max=((level.next_level_xp - level.level_xp).0) {}
                    small { "Level " (level.level + 1) " at " (level.next_level_xp) }
                }
            }
            div.card { dt { "Crystals" } dd #crystals { (status.crystals) } }
            div.card { dt { "Lumens" } dd #lumens { (status.lumens) } }
            div.card {
                dt { a href={ (profile_link(&status.handle)) "/stellar" } { "Stellar" } }
                dd #stellar { (status.stellar) }
            }
            div.card { dt { "Contributions" } dd { (grouped(status.contributions as i64)) } }
        }
    }
}

fn reward_row(reward: &RewardView) -> Markup {
    html! {
        li {
            div {
                a.title href={ "/rewards/" (reward.id) } {
                    (reward.title)
                    @if reward.title.is_empty() { "Untitled" }
                }
                small {
                    (date(reward.at)) " · " code { (format!("{:.8}", reward.reference)) } " · " (reward.work)
                    " work"
                }
            }
            div.number {
                @match reward.hold {
                    Some(Hold::Flagged) => span.badge { "In review" },
                    Some(hold) => span.badge { (capitalized(hold.as_str())) },
                    None => strong { (reward.paid.xp.signed()) " XP" },
                }
                @if !reward.paid.lumens.is_zero() { small { (reward.paid.lumens.signed()) " lumens" } }
            }
        }
    }
}

fn operator_tools(status: &Status) -> Markup {
    let here = profile_link(&status.handle);
    html! {
        details.card.tool open[status.joined_at.is_none()] {
            summary { "Operator's tools" }
            p.muted { "Each of these goes on the ledger. Accounts: " (status.accounts.join(", ")) }
            form.inline method="post" action="/invitations" {
                input type="hidden" name="handle" value=(status.handle);
                button {
                    @if status.joined_at.is_none() { "Make an invitation" } @else { "Make a sign-in link" }
                }
            }
            form.inline method="post" action={ (here) "/verify" } {
                label.field { span { "How you checked who they are" } input name="reason" required; }
                button { "Verify" }
            }
            form.inline method="post" action={ (here) "/appoint" } {
                label.field {
                    span { "Office" }
                    select name="office" {
                        option value="master" { "Founding Master" }
                        option value="reviewer" { "Review group" }
                        option value="auditor" { "Auditor" }
                    }
                }
                label.field { span { "Public reason" } input name="reason" required; }
                button { "Appoint" }
            }
        }
    }
}
