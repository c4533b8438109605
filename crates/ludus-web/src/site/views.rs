//! The views of people's work: standings, trends, areas and credits. They share one row of tabs.

use ludus_engine::community::Role;
use ludus_engine::people::{Area, ListAreas, PublishView, ShowCredits, Standings, StandingsRow};
use ludus_rules::people::PersonKind;
use ludus_rules::wording::{count, grouped};
use ludus_rules::work::View;
use maud::{Markup, html};

use super::components::{avatar, date, empty, heading, next_page, profile_link};
use super::forms;
use super::visit::{Reply, Visit};

const DRIFTING: &str = "/standings?drifting=true";

/// Those that the viewer may see. `here` is one of their links.
pub(super) fn tabs(visit: &Visit, here: &str) -> Markup {
    let is_operator = visit.viewer.role == Role::Operator;
    let tabs = [
        (View::Standings.page(), "Everyone", Some(View::Standings)),
        (View::Rising.page(), "Rising", Some(View::Rising)),
        (DRIFTING, "Drifting away", None),
        (View::Areas.page(), "Areas", Some(View::Areas)),
        (View::Credits.page(), "Credits", Some(View::Credits)),
        ("/links", "Same person?", None),
    ];
    let is_public =
        |view: Option<View>| view.is_some_and(|view| visit.viewer.published_views.contains(&view));
    html! {
        nav.filters aria-label="Views" {
            @for (link, label, _) in tabs.into_iter().filter(|(.., view)| is_operator || is_public(*view)) {
                a href=(link) aria-current=[(link == here).then_some("true")] { (label) }
            }
        }
    }
}

/// Tells the operator who sees the view, and lets them change that.
pub(super) fn audience(visit: &Visit, view: View) -> Markup {
    let given = ("view", view.as_str());
    html! {
        @if visit.viewer.role != Role::Operator {
        } @else if visit.viewer.published_views.contains(&view) {
            div.toolbar {
                p.muted { "Anyone can see this view, with names but no addresses." }
                (forms::button::<PublishView>("Make it private", &[given, ("withdraw", "true")]))
            }
        } @else {
            details.guarded {
                summary { "Only you see this view. Publish it" }
                p { "Anyone could then see the names of people who never joined, but not their addresses." }
                (forms::button::<PublishView>("Publish this view", &[given]))
            }
        }
    }
}

fn date_field(name: &str, label: &str, value: Option<&str>) -> Markup {
    html! { label.field { span { (label) } input type="date" name=(name) value=[value]; } }
}

/// `kept` is the name of a switch that stays on.
pub(super) fn narrowing(
    since: Option<&str>,
    until: Option<&str>,
    path: Option<&str>,
    kept: Option<&str>,
) -> Markup {
    html! {
        form.card.inline method="get" {
            @if let Some(name) = kept { input type="hidden" name=(name) value="true"; }
            (date_field("since", "From", since))
            (date_field("until", "To", until))
            label.field { span { "Folder or pattern" } input name="path" value=[path] placeholder="src/net"; }
            button { "Show" }
        }
    }
}

/// A link only for someone whose page the viewer may open.
pub(super) fn named(handle: &str, name: &str) -> Markup {
    html! {
        @if handle.is_empty() { bdi { (name) } } @else { a.person href=(profile_link(handle)) { bdi { (name) } } }
    }
}

/// The standings for a period, a path or a trend, or as the public sees them.
pub(super) fn narrow_standings(visit: &Visit, query: &Standings) -> Reply {
    let page = visit.run(query)?;
    let (title, lead, here, switch, view) = match (query.rising, query.drifting) {
        (true, _) => (
            "Rising",
            "Newcomers of the last year who keep coming back with more. XP is for the last 90 days of activity, or the period that you give.",
            View::Rising.page(),
            Some("rising"),
            Some(View::Rising),
        ),
        (_, true) => (
            "Drifting away",
            "Regulars who have fallen quiet, with what they earned in the year before. This view is never public.",
            DRIFTING,
            Some("drifting"),
            None,
        ),
        _ => (
            "Standings",
            "People by the work that they have done.",
            View::Standings.page(),
            None,
            Some(View::Standings),
        ),
    };
    visit.page(title, &html! {
        (heading(title, lead))
        (tabs(visit, here))
        (narrowing(query.since.as_deref(), query.until.as_deref(), query.path.as_deref(), switch))
        @if page.items.is_empty() {
            (empty(query.when_empty().trim_end_matches('.'), "Try a longer period, or a wider path."))
        } @else {
            (standings_table(&page.items))
        }
        (next_page(visit, page.next_cursor.as_ref()))
        @if let Some(view) = view { (audience(visit, view)) }
    })
}

fn standings_table(rows: &[StandingsRow]) -> Markup {
    let has_dates = rows.iter().any(|row| row.last_active.is_some());
    html! {
        table.card.board {
            thead {
                tr {
                    th.rank { "#" }
                    th { "Name" }
                    @if has_dates { th.number.wide { "Last active" } }
                    th.number.wide { "Contributions" }
                    th.number { "XP" }
                }
            }
            tbody {
                @for StandingsRow { standing, kind, last_active, trend, .. } in rows {
                    tr {
                        td.rank { (standing.rank) }
                        td {
                            div.who {
                                (avatar(&standing.name))
                                div {
                                    (named(&standing.handle, &standing.name))
                                    @if *kind == PersonKind::Bot { span.badge { "Bot" } }
                                    @if let Some(trend) = trend { small.account { (trend) } }
                                }
                            }
                        }
                        @if let Some(last_active) = last_active { td.number.wide { (date(*last_active)) } }
                        td.number.wide { (grouped(standing.contributions as i64)) }
                        td.number { strong { (standing.xp.brief()) } }
                    }
                }
            }
        }
    }
}

pub(super) fn areas(visit: &Visit) -> Reply {
    let query = visit.operation::<ListAreas>()?;
    let areas = visit.run(&query)?;
    let has_several = areas.iter().any(|area| area.repository != areas[0].repository);
    visit.page("Areas", &html! {
        (heading(
            "Areas",
            "Who did the work on the files that exist today. An area rests on one person if they did three quarters of it.",
        ))
        (tabs(visit, View::Areas.page()))
        (narrowing(query.since.as_deref(), query.until.as_deref(), query.path.as_deref(), None))
        @if areas.is_empty() {
            (empty("No work on any file fits that", "Try a longer period, or a wider path."))
        } @else {
            ul.card.rows { @for area in &areas { (area_row(area, has_several)) } }
        }
        (audience(visit, View::Areas))
    })
}

fn area_row(area: &Area, with_repository: bool) -> Markup {
    html! {
        li {
            div {
                span.title {
                    @if with_repository { (area.repository) ": " }
                    @if area.path == "." { "The top folder" } @else { (area.path) }
                }
                @if area.rests_on_one { " " span.badge.status-pending { "Rests on one person" } }
                small {
                    @for (place, holder) in area.holders.iter().enumerate() {
                        @if place > 0 { " · " }
                        (named(&holder.handle, &holder.name)) " " (format!("{:.0}%", 100.0 * holder.share))
                        @if let Some(last) = holder.last_active.filter(|_| place == 0) {
                            ", last active " (date(last))
                        }
                    }
                }
            }
            div.number { strong { (area.work.brief()) } small { "work by " (count(area.people, "contributor")) } }
        }
    }
}

pub(super) fn credits(visit: &Visit) -> Reply {
    let query = visit.operation::<ShowCredits>()?;
    let credits = visit.run(&query)?;
    visit.page("Credits", &html! {
        (heading("Credits", &format!("Whom to thank for the work {}.", credits.scope)))
        (tabs(visit, View::Credits.page()))
        form.card.inline method="get" {
            label.field { span { "A release" } input name="range" value=[&query.range] placeholder="v1.0..v1.1"; }
            (date_field("since", "Or from", query.since.as_deref()))
            (date_field("until", "To", query.until.as_deref()))
            button { "Show" }
        }
        @if credits.not_imported > 0 {
            p.card.standing { "This leaves out " (count(credits.not_imported, "commit")) " not imported yet." }
        }
        @if !credits.first_times_known {
            p.card.standing { "Nobody is marked as a first-time contributor, because older history has not been imported." }
        }
        @if credits.people.is_empty() {
            (empty("Nobody contributed then", "Try a longer period, or another release."))
        } @else {
            details.card.tool {
                summary { "As Markdown, for release notes" }
                textarea readonly rows="16" aria-label="The credits as Markdown" { (credits.markdown) }
            }
            table.card.board {
                thead { tr { th { "Name" } th.number { "Contributions" } th.number.wide { "Reviews" } th.number { "XP" } } }
                tbody {
                    @for person in &credits.people {
                        tr {
                            td {
                                (named(&person.handle, &person.name))
                                @if person.first_time { " " span.badge.tier-1 { "First time" } }
                            }
                            td.number { (grouped(person.contributions as i64)) }
                            td.number.wide { (grouped(person.reviews as i64)) }
                            td.number { strong { (person.xp.brief()) } }
                        }
                    }
                }
            }
        }
        (audience(visit, View::Credits))
    })
}
