//! Standings by period, path and trend, areas, credits, and who may see them.

use ludus_engine::people::{
    DismissLink, ErasePerson, LinkAccount, ListAreas, PublishView, ShowCredits, Standings,
    SuggestLinks, UnlinkAccount, mailmap,
};
use ludus_rules::work::View;
use ludus_rules::{Duration, Time};

use crate::world::{START, World, address, logic, refusal};

fn days_ago(days: i64) -> Time {
    START - Duration::days(days)
}

/// `veteran` wrote `lib/net` until five months ago, and it was then moved to `app/src/net`. `steady` and `helper`
/// share `app/src/time`, and `newcomer` has just arrived. The tag `v1` is 60 days old.
fn project() -> World {
    let mut world = World::new();
    let mut story = Vec::new();
    for month in 5..12 {
        story.push((30 * month, "veteran", format!("lib/net/{month}.rs"), ""));
    }
    for month in 0..12 {
        story.push((30 * month + 1, "steady", format!("app/src/time/{month}.rs"), ""));
    }
    for number in 0..6 {
        story.push((400 + number, "helper", format!("app/src/time/old_{number}.rs"), ""));
    }
    story.push((20, "newcomer", "docs/one.rs".into(), "\n\nReviewed-by: *Rev* <rev@example.org>"));
    story.push((
        5,
        "newcomer",
        "docs/two.rs".into(),
        "\n\nReviewed-by: helper <helper@example.org>",
    ));
    story.sort_by_key(|(days, ..)| -days);
    let mut net = Vec::new();
    for (number, (days, author, path, trailer)) in story.into_iter().enumerate() {
        let code = logic(20 * number..20 * number + 20);
        let mut files = vec![(path.clone(), Some(code.clone()))];
        if author == "veteran" {
            net.push((path, code));
        } else if days == 91 {
            for (path, code) in &net {
                files.extend([
                    (path.clone(), None),
                    (path.replace("lib/", "app/src/"), Some(code.clone())),
                ]);
            }
        }
        let files: Vec<_> = files.iter().map(|(path, code)| (&**path, code.as_deref())).collect();
        let signature = (author, &*address(author));
        let hash = world
            .repository
            .commit(signature, days_ago(days), &format!("Add{trailer}"), &files)
            .unwrap();
        if days == 61 {
            std::fs::write(world.repository.path().join("refs/tags/v1"), hash).unwrap();
        }
    }
    world.import();
    world
}

/// Each as "name XP".
fn standings(world: &World, query: Standings) -> Vec<String> {
    let rows = world.operator(&query).unwrap().items;
    rows.iter().map(|row| format!("{} {}", row.standing.name, row.standing.xp)).collect()
}

fn on_path(path: &str) -> Standings {
    Standings { path: Some(path.into()), ..Standings::default() }
}

#[test]
fn standings_narrow_to_a_period_or_a_path() {
    let world = project();
    let date = |days| Some(days_ago(days).date());
    let period = Standings { since: date(31), until: date(5), ..Standings::default() };
    assert_eq!(standings(&world, period), ["newcomer 30", "steady 15"]);
    // Whoever moved the files has touched them, and earned nothing by it.
    for path in ["app/src/net", "src/net/", "./app/*/net"] {
        assert_eq!(standings(&world, on_path(path)), ["veteran 105", "steady 0"], "{path}");
    }
    assert_eq!(standings(&world, on_path("lib/net/**")), ["veteran 105"]);
    assert_eq!(standings(&world, on_path("old_*.rs")), ["helper 90"]);
    assert_eq!(standings(&world, on_path("/src/net")), [""; 0]);
    assert_eq!(refusal(world.operator(&on_path("src/[net"))), "bad_path");
    assert_eq!(
        refusal(
            world.operator(&Standings { since: Some("spring".into()), ..Standings::default() })
        ),
        "bad_time"
    );
}

#[test]
fn work_that_an_earlier_ludus_imported_is_placed_by_its_diff() {
    let world = project();
    world.tamper("DELETE FROM contribution_files");
    assert_eq!(standings(&world, on_path("app/src/net")), ["veteran 105", "steady 0"]);
}

#[test]
fn the_newcomer_rises_and_the_veteran_drifts() {
    let world = project();
    assert_eq!(
        standings(&world, Standings { rising: true, ..Standings::default() }),
        ["newcomer 30"]
    );
    assert_eq!(
        standings(&world, Standings { drifting: true, ..Standings::default() }),
        ["veteran 105"]
    );
}

#[test]
fn an_area_that_one_person_wrote_comes_first() {
    let areas = project().operator(&ListAreas::default()).unwrap();
    let shown: Vec<_> = areas
        .iter()
        .map(|area| (&*area.path, area.rests_on_one, &*area.holders[0].name, area.holders[0].share))
        .collect();
    assert_eq!(
        shown,
        [
            ("app/src/net", true, "veteran", 1.0),
            ("docs", true, "newcomer", 1.0),
            ("app/src/time", false, "steady", 0.66)
        ]
    );
    assert_eq!(areas[0].holders[0].last_active, Some(days_ago(150)));
}

#[test]
fn credits_thank_contributors_newcomers_and_reviewers_of_a_release() {
    let mut world = project();
    let release = ShowCredits { range: Some("v1..HEAD".into()), ..ShowCredits::default() };
    world.commit("latecomer", 5);
    let credits = world.operator(&release).unwrap();
    assert_eq!(
        credits.markdown.split("\n\n").collect::<Vec<_>>(),
        [
            "## Credits",
            "Thank you to the 2 people who contributed in v1..HEAD. Welcome to 1 first-time contributor.",
            "### Contributors",
            "- steady (2 contributions)\n- newcomer (2 contributions)",
            "### First-time contributors",
            "- newcomer (2 contributions)",
            "### Reviewers",
            "- \\*Rev\\* (1 change)\n- helper (1 change)\n",
        ]
    );
    assert_eq!(credits.not_imported, 1);

    let month = world.operator(&ShowCredits::default()).unwrap().people;
    let of_month: Vec<_> =
        month.iter().map(|one| (&*one.name, one.contributions, one.first_time)).collect();
    assert_eq!(of_month[..2], [("newcomer", 2, true), ("steady", 1, false)]);
    assert_eq!(
        refusal(world.operator(&ShowCredits { range: Some("v7..v8".into()), ..release })),
        "bad_range"
    );
}

#[test]
fn a_view_is_public_only_once_published_and_never_with_an_address_or_who_drifts() {
    let world = project();
    let seen_by_a_visitor = || {
        let drifting = Standings { drifting: true, ..Standings::default() };
        [
            world.visitor(&Standings::default()).map(|page| serde_json::json!(page)),
            world
                .visitor(&Standings { rising: true, ..Standings::default() })
                .map(|page| serde_json::json!(page)),
            world.visitor(&ListAreas::default()).map(|areas| serde_json::json!(areas)),
            world.visitor(&ShowCredits::default()).map(|credits| serde_json::json!(credits)),
            world.visitor(&drifting).map(|page| serde_json::json!(page)),
        ]
        .map(|reply| reply.ok().map(|json| json.to_string()))
    };
    for (published, view) in View::ALL.iter().enumerate() {
        assert_eq!(seen_by_a_visitor().iter().flatten().count(), published);
        world.operator(&PublishView { view: *view, withdraw: false }).unwrap();
    }
    let [public @ .., drifting] = seen_by_a_visitor();
    assert_eq!(drifting, None);
    for json in public.map(Option::unwrap) {
        assert!(
            json.contains("newcomer")
                && !json.contains('@')
                && !json.contains("\"last_active\":\""),
            "{json}"
        );
    }

    let handle = format!("git:{}", address("newcomer"));
    world.operator(&ErasePerson { handle: handle.clone(), confirm: handle }).unwrap();
    assert!(seen_by_a_visitor().iter().flatten().all(|json| !json.contains("newcomer")));
    world.operator(&PublishView { view: View::Areas, withdraw: true }).unwrap();
    assert_eq!(refusal(world.visitor(&ListAreas::default())), "sign_in");
}

#[test]
fn a_suggestion_links_nothing_and_is_gone_once_it_is_answered() {
    let mut world = World::new();
    let accounts = [
        ("Ada Example", "ada@home.example", 40),
        ("Ada Example", "ada@work.example", 20),
        ("Example, Ada", "7+tides@users.noreply.github.com", 10),
        ("Bo Sample", "bo@home.example", 30),
    ];
    for (number, (name, address, lines)) in accounts.into_iter().enumerate() {
        let code = logic(100 * number..100 * number + lines);
        world
            .repository
            .commit(
                (name, address),
                days_ago(number as i64),
                "Add",
                &[(&format!("{number}.rs"), Some(&code))],
            )
            .unwrap();
    }
    world.import();
    let suggested = || world.operator(&SuggestLinks {}).unwrap();
    let lines = mailmap(&suggested());
    assert_eq!(
        lines.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(),
        [
            "Ada Example <ada@home.example> <ada@work.example>",
            "Ada Example <ada@home.example> <7+tides@users.noreply.github.com>"
        ]
    );
    assert_eq!((suggested().len(), standings(&world, Standings::default()).len()), (3, 4));

    let first = suggested().remove(0);
    world
        .operator(&LinkAccount {
            account: first.b.clone(),
            handle: first.a,
            reason: "Same.".into(),
        })
        .unwrap();
    let second = suggested().remove(0);
    world.operator(&DismissLink { a: second.a, b: second.b }).unwrap();
    assert_eq!(
        (suggested().len(), standings(&world, Standings::default()).remove(0)),
        (0, "Ada Example 45".into())
    );

    world
        .operator(&UnlinkAccount { account: first.b.clone(), reason: "Her twin.".into() })
        .unwrap();
    assert!(suggested().iter().all(|link| link.b != first.b), "an undone link is an answer too");
}
