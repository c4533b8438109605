use ludus_engine::import::ImportOptions;
use ludus_engine::people::Standings;
use ludus_rules::Duration;
use ludus_rules::people::PersonKind;

use crate::world::{START, World, logic};

#[test]
fn a_second_import_adds_nothing() {
    let mut world = World::new();
    world.commit("ada", 20);
    world.commit("bob", 40);
    assert_eq!((world.import().added, world.xp("ada"), world.xp("bob")), (2, 15.0, 30.0));
    let entries = world.count("entries");
    let again = world.import();
    assert_eq!(
        (again.read, again.added, again.duplicate, world.count("entries")),
        (2, 0, 2, entries)
    );
}

#[test]
fn concurrent_imports_pay_once() {
    let mut world = World::new();
    (0..30).for_each(|number| drop(world.commit(["ada", "bob"][number % 2], 4)));
    let added: u64 = std::thread::scope(|scope| {
        let import = || {
            world.rival().import(world.sources(), ImportOptions::default(), &|_| {}).unwrap().added
        };
        [(); 4].map(|()| scope.spawn(import)).into_iter().map(|rival| rival.join().unwrap()).sum()
    });
    assert_eq!((added, world.xp("ada"), world.xp("bob")), (30, 45.0, 45.0));
}

#[test]
fn an_interrupted_import_resumes_as_history_and_pays_once() {
    let mut world = World::new();
    let code: Vec<_> = (0..600).map(|line| logic(0..line + 1)).collect();
    for (day, code) in (0..).zip(&code) {
        world
            .repository
            .commit(
                ("ada", "ada@example.org"),
                START - Duration::days(1200 - 2 * day),
                "More",
                &[("a.rs", Some(code))],
            )
            .unwrap();
    }
    let crash = |commits| assert!(commits == 0, "the power fails after the first batch");
    let attempt = std::panic::AssertUnwindSafe(|| {
        world.engine.import(world.sources(), ImportOptions::default(), &crash)
    });
    assert!(std::panic::catch_unwind(attempt).is_err());
    assert_eq!(world.xp("ada"), 512.0 * 0.75);

    let rest = world.import();
    assert_eq!((rest.added, rest.duplicate, rest.backdated, world.xp("ada")), (88, 512, 0, 450.0));
}

#[test]
fn rebased_amended_and_squashed_copies_pay_only_for_what_is_new() {
    let mut world = World::new();
    let base = world.commit("bob", 1);
    let first = logic(100..120);
    let second = logic(120..140);
    world.write("ada", &[("a.rs", Some(&first))]);
    world.write("ada", &[("b.rs", Some(&second))]);
    world.import();

    world.repository.reset(&base).unwrap();
    world.commit("bob", 1);
    world.write("ada", &[("a.rs", Some(&first))]);
    let rebased = world.import();
    assert_eq!((rebased.added, rebased.duplicate, world.xp("ada")), (1, 2, 30.0));

    world.repository.reset(&base).unwrap();
    world.write(
        "ada",
        &[("a.rs", Some(&first)), ("b.rs", Some(&format!("{second}{}", logic(140..144))))],
    );
    world.import();
    assert_eq!(world.xp("ada"), 33.0);
}

#[test]
fn co_authors_share_a_reward_and_bots_take_none_of_it() {
    let mut world = World::new();
    let trailers = "Pair\n\nCo-authored-by: Bob <BOB@example.org>\n\
        co-authored-by: Ada <ada@example.org>\nCo-authored-by: helper[bot] <helper@example.org>";
    world.commit_at("ada", 40, START, trailers);
    world.commit("tidy[bot]", 500);
    assert_eq!(world.import().added, 2);
    assert_eq!(
        ["ada", "bob", "helper", "tidy[bot]"].map(|name| world.xp(name)),
        [15.0, 15.0, 0.0, 0.0]
    );
    assert_eq!(
        (world.status("tidy[bot]").kind, world.status("tidy[bot]").contributions),
        (PersonKind::Bot, 1)
    );
}

#[test]
fn a_mailmap_joins_addresses_even_when_it_comes_later() {
    let mut world = World::new();
    world.commit("ada", 20);
    world.contribute("ada.old", 20);
    world.write("bob", &[(".mailmap", Some("Ada <ada@example.org> <ada.old@example.org>\n"))]);
    world.commit("ada.old", 20);
    world.import();
    assert_eq!((world.xp("ada"), world.status("ada").contributions), (45.0, 3));
    assert_eq!(world.operator(&Standings::default()).unwrap().items.len(), 2);
}

#[test]
fn gitattributes_can_mark_files_as_generated() {
    let mut world = World::new();
    world.write(
        "bob",
        &[(
            ".gitattributes",
            Some("tables/** linguist-generated\nvendor/own.rs -linguist-vendored\n"),
        )],
    );
    world.write(
        "ada",
        &[("tables/big.rs", Some(&logic(0..400))), ("vendor/own.rs", Some(&logic(400..420)))],
    );
    world.import();
    assert_eq!(world.xp("ada"), 15.0);
}

#[test]
fn once_live_backdated_work_counts_against_today() {
    let mut world = World::new();
    let spread = |world: &mut World, author| {
        (1..=3)
            .for_each(|day| drop(world.commit_at(author, 1000, START - Duration::days(day), "Big")))
    };
    spread(&mut world, "historic");
    assert_eq!((world.import().backdated, world.xp("historic")), (0, 2250.0));

    spread(&mut world, "backdater");
    world.commit_at("backdater", 1000, START + Duration::days(9), "From the future");
    assert_eq!((world.import().backdated, world.xp("backdater")), (3, 1000.0));

    spread(&mut world, "latecomer");
    world
        .engine
        .import(
            world.sources(),
            ImportOptions { as_history: true, ..ImportOptions::default() },
            &|_| {},
        )
        .unwrap();
    assert_eq!(world.xp("latecomer"), 2250.0);
}

#[test]
fn a_rewrite_is_known_under_any_author_and_date_and_its_revert_takes_all_back() {
    let mut world = World::new();
    let base = world.commit("bob", 1);
    world.write("ada", &[("a.rs", Some(&logic(100..140)))]);
    world.import();
    world.repository.reset(&base).unwrap();
    world.write("ada", &[("a.rs", Some(&logic(100..144)))]);
    world.import();
    world.write("ada", &[("a.rs", None)]);
    world.import();
    assert_eq!(world.xp("ada"), 0.0);

    world.write("ada", &[("b.rs", Some(&logic(200..240)))]);
    world.import();
    world.pass_days(40);
    world.repository.reset(&base).unwrap();
    world.write("squasher", &[("b.rs", Some(&logic(200..244)))]);
    world.import();
    assert_eq!([world.xp("ada"), world.xp("squasher")], [30.0, 3.0]);
}

#[test]
fn the_same_line_added_again_is_no_duplicate() {
    let mut world = World::new();
    (1..=4).for_each(|lines| {
        drop(world.write("ada", &[("a.rs", Some(&"step(a, b);\n".repeat(lines)))]))
    });
    assert_eq!(world.import().added, 4);
}
