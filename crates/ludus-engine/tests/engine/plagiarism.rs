use ludus_engine::import::{ImportOptions, Sources};
use ludus_engine::malice::{Reference, ShowFlag};
use ludus_rules::Duration;
use ludus_rules::malice::FlagKind;
use ludus_sources::git::RepositoryWriter;

use crate::world::{START, World, address, disguised, logic, original};

/// The flagged people after `story`, in a community whose corpus holds the original.
fn flagged_after(story: impl Fn(&mut World)) -> Vec<String> {
    let mut world = World::new();
    world.add_corpus(&[]);
    story(&mut world);
    world.import();
    world.flags().into_iter().map(|flag| flag.person.name).collect()
}

fn commit(world: &mut World, author: &str, message: &str, path: &str, code: &str) {
    world.pass(Duration(1));
    world
        .repository
        .commit((author, &address(author)), world.clock.now(), message, &[(path, Some(code))])
        .unwrap();
}

#[test]
fn a_disguised_copy_is_flagged_with_both_sides_marked() {
    let mut world = World::new();
    world.contribute("ada", 20);
    commit(
        &mut world,
        "ada",
        "Add tides",
        "tides.rs",
        &format!("{}{}", logic(900..903), disguised()),
    );
    assert_eq!(world.import().open_flags, 0);
    world.add_corpus(&[]);

    let flag = world.flags().remove(0);
    assert_eq!(
        (flag.kind, &flag.people[..], world.xp("ada")),
        (FlagKind::Plagiarism, &["git:ada@example.org".to_owned()][..], 15.0)
    );
    assert!(
        flag.score > 0.9
            && flag.reasons[0].contains("original.rs")
            && flag.reasons[0].contains("the corpus kelp"),
        "{flag:?}"
    );
    let copy =
        world.operator(&ShowFlag { id: flag.id }).unwrap().evidence.unwrap().copies.remove(0);
    assert!(
        copy.lines.iter().any(|line| line.matches && line.text.contains("sum"))
            && copy.lines.iter().all(|line| line.number > 2 || !line.matches)
    );
    assert!(
        copy.origin_lines
            .iter()
            .filter(|line| line.matches && line.text.contains("height"))
            .count()
            > 40
    );
    assert_eq!((world.engine.analyze().unwrap().open_flags, world.import().open_flags), (1, 1));
}

#[test]
fn credited_vendored_small_and_followed_copies_are_no_plagiarism() {
    let code = disguised();
    let innocent: [(&str, &str, String); 5] = [
        ("Add tides, adapted from another project", "a.rs", code.clone()),
        ("Add tides", "a.rs", format!("// Based on https://example.org/tides\n{code}")),
        ("Add tides from Kelp", "a.rs", code.clone()),
        ("Add tides", "vendor/kelp/a.rs", code.clone()),
        ("Add tides", "a.rs", original().lines().take(5).collect::<Vec<_>>().join("\n")),
    ];
    for (message, path, code) in innocent {
        assert_eq!(
            flagged_after(|world| commit(world, "ada", message, path, &code)),
            [""; 0],
            "{message} {path}"
        );
    }
    let follow_a_sibling_and_revert = |world: &mut World| {
        commit(world, "first", "Add tides", "a.rs", &original());
        commit(world, "follower", "Add currents", "b.rs", &code);
        world.write("remover", &[("a.rs", None), ("b.rs", None)]);
        world.write("restorer", &[("a.rs", Some(&original())), ("b.rs", Some(&code))]);
    };
    assert_eq!(flagged_after(follow_a_sibling_and_revert), ["first"]);
}

#[test]
fn ones_own_code_in_a_corpus_is_no_plagiarism() {
    let mut world = World::new();
    world.add_corpus(&[address("ada")]);
    commit(&mut world, "ada", "Add tides", "a.rs", &original());
    assert_eq!(world.import().open_flags, 0);

    let mut world = World::new();
    let folder = tempfile::tempdir().unwrap();
    let mut elsewhere = RepositoryWriter::create(&folder.path().join("kelp.git")).unwrap();
    elsewhere
        .commit(("Ada", "ada@example.org"), START, "Add", &[("tides.rs", Some(&original()))])
        .unwrap();
    world.engine.add_corpus(&Reference::read(elsewhere.path(), None, &[]).unwrap()).unwrap();
    commit(&mut world, "ada", "Add tides", "a.rs", &original());
    assert_eq!(world.import().open_flags, 0);
}

#[test]
fn of_two_repositories_the_later_copy_is_flagged_whichever_is_imported_first() {
    for (copier, source_first, expected) in [("bob", true, 1), ("bob", false, 1), ("ada", true, 0)]
    {
        let mut world = World::new();
        let folder = tempfile::tempdir().unwrap();
        let mut source = RepositoryWriter::create(&folder.path().join("kelp.git")).unwrap();
        source
            .commit(
                ("ada", &address("ada")),
                START - Duration::days(9),
                "Add",
                &[("a.rs", Some(&original()))],
            )
            .unwrap();
        commit(&mut world, copier, "Add tides", "a.rs", &original());
        let mut paths = [source.path().to_owned(), world.repository.path().to_owned()];
        paths.rotate_left(usize::from(!source_first));
        for path in paths {
            world
                .engine
                .import(Sources::open(&[path]).unwrap(), ImportOptions::default(), &|_| {})
                .unwrap();
        }
        let flagged: Vec<_> = world.flags().into_iter().map(|flag| flag.person.name).collect();
        assert_eq!(flagged, vec!["bob"; expected], "{copier} {source_first}");
    }
}

#[test]
fn taking_someone_elses_unmerged_pull_request_is_flagged_but_landing_it_is_not() {
    for (lander, message, expected) in
        [("bob", "Add tides", 1), ("ada", "Add tides", 0), ("bob", "Add tides (#7)", 0)]
    {
        let mut world = World::new();
        let base = world.commit("maintainer", 1);
        let pull_request = |world: &mut World, number: u32, author, code: &str| {
            let head = world.write(author, &[("a.rs", Some(code))]);
            let folder = world.repository.path().join(format!("refs/pull/{number}"));
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(folder.join("head"), head).unwrap();
            world.repository.reset(&base).unwrap();
        };
        // Bob's own pull request neither excuses him nor accuses Ada.
        pull_request(&mut world, 7, "ada", &original());
        pull_request(&mut world, 8, "bob", &disguised());
        commit(&mut world, lander, message, "tides.rs", &disguised());
        assert_eq!(world.import().open_flags, expected, "{lander} {message}");
        assert!(world.flags().iter().all(|flag| flag.reasons[0].contains("unmerged #7")));
    }
}
