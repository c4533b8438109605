use ludus_engine::rewards::Explain;

use crate::world::{World, logic};

fn tested_project() -> World {
    let mut world = World::new();
    world.write(
        "maintainer",
        &[("src/a.rs", Some(&logic(1000..1100))), ("tests/a.rs", Some(&logic(1100..1150)))],
    );
    world.member("ada");
    world
}

#[test]
fn untested_work_earns_half_and_a_hint_until_its_tests_follow() {
    let mut world = tested_project();
    let hash = world.contribute("ada", 40);
    assert_eq!(
        (world.xp("ada"), world.flags().len(), world.count("disputes") + world.count("strikes")),
        (15.0, 0, 0)
    );
    assert!(
        world.inbox("ada").contains("src/part_1.rs has no test yet")
            && world.inbox("ada").contains("no offence")
    );
    assert!(
        world
            .visitor(&Explain { id: hash })
            .unwrap()
            .steps
            .iter()
            .any(|step| step.starts_with("A hint"))
    );

    world.pass_days(6);
    world.write("ada", &[("tests/part.rs", Some(&logic(2000..2004)))]);
    world.import();
    assert_eq!(world.xp("ada"), 33.0);
}

#[test]
fn splitting_untested_work_does_not_escape() {
    let mut world = tested_project();
    (0..10).for_each(|_| drop(world.contribute("ada", 4)));
    assert_eq!(world.xp("ada"), 15.0);
}

#[test]
fn small_fixes_rework_and_projects_without_tests_earn_in_full() {
    let mut world = tested_project();
    world.write(
        "ada",
        &[("src/a.rs", Some(&logic(1000..1100).replace("total_1000 +=", "total_1000 -=")))],
    );
    world.write(
        "reworker",
        &[("src/a.rs", Some(&logic(1000..1100).replace("price(item", "cost(ware")))],
    );
    world.import();
    assert_eq!(world.count("contributions WHERE low_quality"), 0);

    let mut world = World::new();
    world.commit("maintainer", 100);
    world.contribute("ada", 100);
    assert_eq!(world.xp("ada"), 75.0);
}
