//! Honest work that looks like copying or farming, beside the real thing.

use ludus_engine::malice::DismissFlag;
use ludus_rules::{Duration, Time};

use crate::world::{START, World, address, logic, original};

fn commit(
    world: &mut World,
    author: &str,
    at: Time,
    message: &str,
    path: &str,
    text: &str,
) -> String {
    world.repository.commit((author, &address(author)), at, message, &[(path, Some(text))]).unwrap()
}

/// Offers the original as a pull request that grew from `base` and claims to be from `at`.
fn open_pull(world: &mut World, number: u32, author: &str, base: &str, at: Time) {
    let main = std::fs::read_to_string(world.repository.path().join("refs/heads/main")).unwrap();
    world.repository.reset(base).unwrap();
    let head = commit(world, author, at, "Offer tides", "offered.rs", &original());
    let folder = world.repository.path().join(format!("refs/pull/{number}"));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("head"), head).unwrap();
    world.repository.reset(main.trim()).unwrap();
}

fn days_ago(days: i64) -> Time {
    START - Duration::days(days)
}

fn project() -> (World, String) {
    let mut world = World::new();
    let base = world.commit_at("maintainer", 1, days_ago(30), "Begin");
    (world, base)
}

#[test]
fn a_backdated_pull_request_frames_nobody() {
    for message in ["Add tides", "Add tides (#5)"] {
        for imports_between in [false, true] {
            let (mut world, base) = project();
            commit(&mut world, "maintainer", days_ago(5), message, "tides.rs", &original());
            if imports_between {
                world.import();
                world.pass_days(1);
            }
            open_pull(&mut world, 9, "stranger", &base, days_ago(20));
            world.import();
            assert_eq!(
                world.engine.analyze().unwrap().open_flags,
                0,
                "{message} {imports_between}"
            );
        }
    }
}

#[test]
fn an_older_number_frames_nobody_if_it_builds_on_the_accused_commit() {
    let (mut world, _) = project();
    let own =
        commit(&mut world, "maintainer", days_ago(5), "Add tides (#12)", "tides.rs", &original());
    open_pull(&mut world, 3, "stranger", &own, days_ago(20));
    assert_eq!(world.import().open_flags, 0);
}

#[test]
fn copying_an_open_pull_request_does_not_frame_its_author() {
    for strangers_number in [3, 11] {
        let (mut world, base) = project();
        open_pull(&mut world, 10, "maintainer", &base, days_ago(2));
        world.import();
        world.pass_days(1);
        open_pull(&mut world, strangers_number, "stranger", &base, days_ago(20));
        world.import();
        world.pass_days(1);
        world.write("maintainer", &[("tides.rs", Some(&original()))]);
        assert_eq!(world.import().open_flags, 0, "{strangers_number}");
    }
}

#[test]
fn a_pull_request_that_was_seen_first_counts_even_against_a_backdated_copy() {
    let (mut world, base) = project();
    open_pull(&mut world, 7, "ada", &base, days_ago(3));
    world.import();
    commit(&mut world, "copier", days_ago(10), "Add tides", "tides.rs", &original());
    world.import();
    let flag = world.flags().remove(0);
    assert_eq!(flag.person.name, "copier");
    assert!(flag.reasons[0].contains("was already there on 2027-01-15"), "{:?}", flag.reasons);
}

#[test]
fn all_that_was_taken_from_one_source_is_one_flag_and_stays_dismissed() {
    let mut world = World::new();
    world.add_corpus(&[]);

    let text = original();
    let parts: Vec<_> = text.split_inclusive("}\n").collect();
    world.write("ada", &[("a.rs", Some(&parts[..2].concat()))]);
    assert_eq!(world.import().open_flags, 1);
    world.write("ada", &[("b.rs", Some(&parts[2..].concat()))]);
    assert_eq!((world.import().open_flags, world.xp("ada")), (1, 0.0));
    let flag = world.flags().remove(0);
    assert!(flag.reasons.last().unwrap().contains("covers 2 contributions"), "{:?}", flag.reasons);

    world
        .operator(&DismissFlag { id: flag.id, reason: "It is her own.".into(), account: None })
        .unwrap();
    assert_eq!(world.engine.analyze().unwrap().open_flags, 0);
    assert!(world.xp("ada") > 50.0);
}

/// Twenty commits within an hour from `at`. Each changes only a number in `line`.
fn tinker(world: &mut World, author: &str, at: Time, message: &str, line: &str) {
    for number in 0..20 {
        let numbered = |text: &str| text.replace('N', &number.to_string());
        commit(
            world,
            author,
            at + Duration(60 * number),
            &numbered(message),
            "notes.txt",
            &numbered(line),
        );
    }
}

#[test]
fn releases_and_accepted_suggestions_are_no_spam_and_a_counter_is() {
    let suggestion = "Update notes.txt\n\nCo-authored-by: Bo <bo@example.org>";
    for (message, line, flags) in [
        ("chore: release v0.0.N", "now at 0.0.N", 0),
        ("Next", "version = 0.3.N", 0),
        (suggestion, "step N", 0),
        ("Update notes.txt", "step N", 1),
    ] {
        let mut world = World::new();
        world.pass_days(1);
        tinker(&mut world, "ada", START, message, line);
        assert_eq!(world.import().open_flags, flags, "{message}");
    }
}

#[test]
fn tinkering_from_before_the_community_is_flagged_only_if_it_is_recent_and_most_of_what_someone_did()
 {
    let mut world = World::new();
    tinker(&mut world, "long_ago", days_ago(900), "Tweak", "first N");
    tinker(&mut world, "maintainer", days_ago(100), "Tweak", "second N");
    for day in 0..25 {
        let code = logic(10 * day..10 * day + 5);
        commit(
            &mut world,
            "maintainer",
            days_ago(90 - day as i64),
            "Work",
            &format!("{day}.rs"),
            &code,
        );
    }
    tinker(&mut world, "farmer", days_ago(20), "Tweak", "third N");
    tinker(&mut world, "farmer", days_ago(10), "Tweak", "fourth N");
    world.import();
    let flags = world.flags();
    assert_eq!(flags.iter().map(|flag| &*flag.person.name).collect::<Vec<_>>(), ["farmer"]);
    assert!(flags[0].reasons.last().unwrap().contains("in 1 other run"), "{:?}", flags[0].reasons);
}
