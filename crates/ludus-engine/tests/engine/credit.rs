//! Who is paid for a commit, and how much of a large one.

use ludus_engine::forum::Filter;
use ludus_engine::import::ImportOptions;
use ludus_engine::people::{ShowCredits, Standings};
use ludus_engine::rewards::Explain;
use ludus_rules::{Duration, Time};

use crate::world::{START, World, logic};

/// Each person's name and XP, the most first.
fn standings(world: &World) -> Vec<(String, f64)> {
    let rows = world.operator(&Standings::default()).unwrap().items;
    rows.into_iter().map(|row| (row.standing.name, row.standing.xp.value())).collect()
}

fn named(rows: &[(&str, f64)]) -> Vec<(String, f64)> {
    rows.iter().map(|(name, xp)| ((*name).to_owned(), *xp)).collect()
}

fn commit_as(world: &mut World, author: (&str, &str), lines: std::ops::Range<usize>) {
    let path = format!("{}.rs", lines.start);
    world.repository.commit(author, START, "Add", &[(&path, Some(&logic(lines)))]).unwrap();
}

/// Twenty words to a line, and no line like another. Each line is one unit of work.
fn chapter(lines: std::ops::Range<usize>) -> String {
    let spelled = |number: usize| -> String {
        number.to_string().bytes().map(|digit| char::from(digit + 49)).collect()
    };
    lines.map(|line| format!("{} {}\n", spelled(line), "wort ".repeat(19))).collect()
}

#[test]
fn a_placeholder_address_joins_nobody() {
    let mut world = World::new();
    commit_as(&mut world, ("Ada Example", "none@none"), 0..40);
    commit_as(&mut world, ("Bo Example", "none@none"), 40..60);
    commit_as(&mut world, ("Ada Example", "you@example.com"), 60..80);
    world.import();
    assert_eq!(standings(&world), named(&[("Ada Example", 45.0), ("Bo Example", 15.0)]));
}

#[test]
fn a_late_mailmap_line_with_a_name_applies_only_to_that_name() {
    let story = |imports_early: bool| {
        let mut world = World::new();
        commit_as(&mut world, ("Ada", "shared@lab.example"), 0..40);
        commit_as(&mut world, ("Cy", "shared@lab.example"), 40..60);
        commit_as(&mut world, ("Ada", "laptop@ada.example"), 60..68);
        commit_as(&mut world, ("Ada Example", "ada@example.org"), 70..74);
        if imports_early {
            world.import();
        }
        let lines = "Ada Example <ada@example.org> Ada <shared@lab.example>\n\
                     Ada Example <ada@example.org> Ada <laptop@ada.example>\n";
        world.write("bo", &[(".mailmap", Some(lines))]);
        world.import();
        standings(&world)
    };
    assert_eq!(story(true)[..2], named(&[("Ada Example", 39.0), ("Cy", 15.0)]));
    assert_eq!(story(true), story(false));
}

#[test]
fn a_coding_tool_takes_no_share() {
    let mut world = World::new();
    world.commit_at("ada", 20, START, "Add\n\nCo-authored-by: Amp <amp@ampcode.com>");
    world.commit_at("bo", 20, START, "Add\n\nCo-authored-by: Amp Example <amp@example.org>");
    world.import();
    assert_eq!(["ada", "bo", "amp"].map(|name| world.xp(name)), [15.0, 7.5, 7.5]);
}

#[test]
fn a_co_author_shares_equally_only_in_the_first_part_of_a_large_commit() {
    let mut world = World::new();
    let hash = world.commit_at("ada", 1000, START, "Add\n\nCo-authored-by: Bo <bo@example.org>");
    world.import();
    assert_eq!([world.xp("ada"), world.xp("bo")], [600.0, 150.0]);
    let steps = world.operator(&Explain { id: hash }).unwrap().steps.join(" ");
    assert!(steps.contains("this person's part is 80.00%"), "{steps}");
}

#[test]
fn a_drop_of_prose_pays_for_one_day_however_it_is_cut_and_steady_work_pays_in_full() {
    let mut world = World::new();
    let hash = world.write("whole", &[("de/all.md", Some(&chapter(0..2000)))]);
    for part in 0..10 {
        let text = chapter(2000 + 200 * part..2200 + 200 * part);
        world.write("pieces", &[(&format!("fr/{part}.md"), Some(&text))]);
    }
    for part in 0..10 {
        world.pass_days(1);
        let text = chapter(4000 + 200 * part..4200 + 200 * part);
        world.write("steady", &[(&format!("es/{part}.md"), Some(&text))]);
    }
    world.import();
    assert_eq!(["whole", "pieces", "steady"].map(|name| world.xp(name)), [187.5, 187.5, 1500.0]);
    let steps = world.operator(&Explain { id: hash }).unwrap().steps.join(" ");
    assert!(steps.contains("so 1,750 of its work is not paid"), "{steps}");
}

#[test]
fn an_import_takes_only_its_period_and_the_rest_keeps_its_dates_later() {
    let mut world = World::new();
    let day = |days_ago: i64| START - Duration::days(days_ago);
    for (author, days_ago) in [("early", 30), ("middle", 20), ("late", 10)] {
        world.commit_at(author, 20, day(days_ago), "Add");
    }
    let import = |since: Option<Time>, until: Option<Time>| {
        let filter = Filter { since, until, ..Filter::default() };
        world.engine.import(
            world.sources(),
            ImportOptions { filter, ..ImportOptions::default() },
            &|_| {},
        )
    };
    let first = import(Some(day(25)), Some(day(15))).unwrap();
    assert_eq!((first.added, first.skipped_because["other_date"]), (1, 2));
    assert_eq!(standings(&world), named(&[("middle", 15.0)]));
    let rest = import(None, None).unwrap();
    assert_eq!((rest.added, rest.backdated), (2, 0));
    assert_eq!(import(Some(day(1)), Some(day(2))).unwrap_err().code(), "empty_period");
}

#[test]
fn a_large_deletion_pays_for_one_day_however_it_is_cut() {
    let mut world = World::new();
    world.write("ada", &[("a.rs", Some(&logic(0..3000))), ("b.rs", Some(&logic(3000..6000)))]);
    world.write("whole", &[("a.rs", None)]);
    for part in 1..=10 {
        world.write("pieces", &[("b.rs", Some(&logic(3000 + 290 * part..6000)))]);
    }
    world.import();
    assert_eq!(["whole", "pieces"].map(|name| world.xp(name)), [37.5, 37.5]);
}

#[test]
fn only_new_code_can_fill_a_day() {
    let mut world = World::new();
    world.write("styles", &[("theme.css", Some(&logic(0..2000)))]);
    world.write("settings", &[("tracker.ini", Some(&logic(2000..4000)))]);
    let samples = chapter(0..2000);
    world.write("samples", &[("tests/a.csv", Some(&samples)), ("tests/a.rs", Some(&logic(0..20)))]);
    world.write("code", &[("a.rs", Some(&logic(4000..6000)))]);
    world.import();
    let paid = ["styles", "settings", "samples", "code"].map(|name| world.xp(name));
    assert_eq!(paid, [187.5, 187.5, 52.5, 1000.0]);
}

#[test]
fn a_copy_of_the_projects_own_file_pays_for_what_differs() {
    let mut world = World::new();
    world.write("ada", &[("src/tour.py", Some(&logic(0..400)))]);
    world.write("build", &[("port/lib/tour.py", Some(&logic(0..404)))]);
    let variant = format!("{}{}", logic(0..390), logic(500..508));
    world.write("variant", &[("src/tour_v2.py", Some(&variant))]);
    world.write("namesake", &[("other/tour.py", Some(&logic(1000..1400)))]);
    world.import();
    assert_eq!(["build", "variant", "namesake"].map(|name| world.xp(name)), [3.0, 6.0, 300.0]);
}

#[test]
fn copying_a_file_and_then_deleting_the_original_pays_nothing() {
    let mut world = World::new();
    world.write("ada", &[("old/tour.py", Some(&logic(0..400)))]);
    world.write("bo", &[("new/tour.py", Some(&logic(0..400)))]);
    world.write("bo", &[("old/tour.py", None)]);
    world.import();
    assert_eq!(world.xp("bo"), 0.0);
}

#[test]
fn a_library_is_told_from_the_projects_own_package_by_the_files_around_it() {
    let mut world = World::new();
    let surroundings = [
        "harbour/__init__.py",
        "harbour/packages/__init__.py",
        "shop/__init__.py",
        "shop/packages/__init__.py",
        "shop/packages/models.py",
        "deps/kelp/LICENSE",
    ];
    world.write("ada", &surroundings.map(|path| (path, Some("# Here.\n"))));
    let changes = [
        ("python", "harbour/packages/kelp/pool.py", 0.0),
        ("licensed", "deps/kelp/src/pool.c", 0.0),
        ("application", "shop/packages/views/list.py", 15.0),
        ("workspace", "packages/core/pool.py", 15.0),
        ("script", "deps/tools/fetch.py", 15.0),
    ];
    for (number, (author, path, _)) in changes.iter().enumerate() {
        world.write(author, &[(path, Some(&logic(20 * number..20 * number + 20)))]);
    }
    world.write("remover", &[("harbour/packages/__init__.py", None), (changes[0].1, None)]);
    world.import();
    for (author, path, xp) in changes {
        assert_eq!(world.xp(author), xp, "{path}");
    }
    assert_eq!(world.xp("remover"), 0.0);
}

#[test]
fn nobody_is_called_new_while_older_history_is_left_out() {
    let mut world = World::new();
    let day = |days_ago: i64| START - Duration::days(days_ago);
    for (author, days_ago) in [("veteran", 300), ("veteran", 10), ("newcomer", 9), ("late", 1)] {
        world.commit_at(author, 20, day(days_ago), "Add");
    }
    let newcomers_after = |since: Option<Time>, until: Option<Time>| {
        let filter = Filter { since, until, ..Filter::default() };
        let options = ImportOptions { filter, ..ImportOptions::default() };
        world.engine.import(world.sources(), options, &|_| {}).unwrap();
        let credits = world.operator(&ShowCredits::default()).unwrap();
        let rising = world.operator(&Standings { rising: true, ..Standings::default() });
        assert_eq!(rising.is_ok(), credits.first_times_known);
        let newcomers = credits.people.into_iter().filter(|person| person.first_time);
        (credits.first_times_known, newcomers.map(|person| person.name).collect::<Vec<_>>())
    };
    assert_eq!(newcomers_after(Some(day(20)), Some(day(5))), (false, vec![]));
    assert_eq!(newcomers_after(None, Some(day(5))), (true, vec!["newcomer".to_owned()]));
    assert!(newcomers_after(Some(day(2)), None).0);
}
