use ludus_engine::rewards::Explain;
use ludus_rules::Duration;

use crate::world::{START, World, logic};

/// Ada's XP after these versions of two files, imported all at once and then one at a time.
fn xp_after(versions: &[(&str, &str)]) -> f64 {
    let [at_once, one_by_one] = [false, true].map(|import_each| {
        let mut world = World::new();
        world.write("bob", &[("a.rs", Some(&logic(900..950)))]);
        for (a, b) in versions {
            world.write("ada", &[("a.rs", Some(a)), ("b.rs", Some(b))]);
            if import_each {
                world.import();
            }
        }
        world.import();
        world.xp("ada")
    });
    assert_eq!(at_once, one_by_one);
    at_once
}

#[test]
fn splitting_a_change_gains_nothing() {
    let base = logic(900..950);
    let steps: Vec<_> = (1..=20).map(|step| logic(0..step * 2)).collect();
    let steps: Vec<_> = steps.iter().map(|code| (base.as_str(), code.as_str())).collect();
    assert_eq!([xp_after(&steps[19..]), xp_after(&steps)], [30.0, 30.0]);
}

#[test]
fn a_move_cut_in_two_gains_nothing() {
    let base = logic(900..950);
    let half = logic(900..925);
    assert_eq!(xp_after(&[(&half, ""), (&half, &logic(925..950))]), 0.0);
    assert_eq!(xp_after(&[(&base, &logic(925..950)), (&half, &logic(925..950))]), 0.0);
}

#[test]
fn adding_then_reverting_gains_nothing_however_it_is_done() {
    let base = logic(900..950);
    let added = logic(0..40);
    let edited = added.replace("price", "cost");
    assert_eq!(xp_after(&[(&base, &added), (&base, "")]), 0.0);
    assert_eq!(xp_after(&[(&base, &added), (&base, &logic(0..20)), (&base, "")]), 0.0);
    assert_eq!(xp_after(&[(&base, &added), (&base, &added.replace('(', "(\n")), (&base, "")]), 0.0);
    assert_eq!(xp_after(&[(&base, &added), (&base, &edited), (&base, "")]), 0.0);
    assert_eq!(
        xp_after(&[(&base, ""), (&base, &added), (&base, ""), (&base, &added), (&base, "")]),
        0.0
    );
    assert_eq!(xp_after(&[(&base, ""), (&base, &added), (&base, ""), (&base, &added)]), 30.0);
}

#[test]
fn a_revert_by_someone_else_is_told_and_pays_them_nothing() {
    let mut world = World::new();
    world.member("ada");
    let code = logic(100..140);
    world.write("ada", &[("a.rs", Some(&code))]);
    world.import();
    world.write("bob", &[("a.rs", None)]);
    world.import();
    assert_eq!([world.xp("ada"), world.xp("bob")], [0.0, 0.0]);
    assert!(world.inbox("ada").contains("was reverted"));

    world.write("bob", &[("a.rs", Some(&code))]);
    world.import();
    assert_eq!([world.xp("ada"), world.xp("bob")], [30.0, 0.0]);
}

#[test]
fn the_tier_is_that_of_the_time_of_the_work() {
    let mut world = World::new();
    world.linked("ada");
    world.commit_at("ada", 20, START - Duration::hours(1), "Before being verified");
    world.commit("ada", 20);
    world.import();
    assert_eq!(world.balance("ada").to_string(), "45 XP and 4.5 crystals");
}

#[test]
fn a_reward_keeps_its_policy_and_explains_every_factor() {
    let mut world = World::new();
    world.contribute("ada", 1200);
    let hash = world.commit_at("ada", 400, START, "Pair\n\nCo-authored-by: Bob <bob@example.org>");
    world.import();
    world.policy("rewards:\n  daily_cap: 5\n  lumens:\n    per_build: 50");
    world.build(&hash, "ok");

    let explanation = world.operator(&Explain { id: hash[..8].into() }).unwrap();
    let expected = [
        "It changes 400 lines in 1 file.",
        "The work is 400 in logic.",
        "A commit pays 30 XP for every 20 of work, so 400 of work pays 600 XP.",
        "2 authors share it equally.",
        "The tier at the time was Novice, which multiplies by 0.5: 150 XP.",
        "The daily cap of 1,000 XP for 2027-01-15 left room for 100 XP.",
        "Each XP brings 0.1 crystals: 10.",
        "Its build is verified, which pays 2.5 lumens for this much work.",
        "Authorship is only claimed: an author line can be written by anyone.",
        "These numbers are from version 1 of the policy.",
    ];
    assert_eq!(explanation.steps, expected);
    assert_eq!(world.balance("ada").to_string(), "1,000 XP, 100 crystals and 2.5 lumens");
}

#[test]
fn an_old_revert_does_not_hide_a_new_removal() {
    let base = logic(900..950);
    let added = logic(0..40);
    let noted = format!("{base}// A note.\n");
    assert_eq!(
        xp_after(&[
            (&base, ""),
            (&base, &added),
            (&base, ""),
            (&noted, &added),
            (&noted, ""),
            (&base, "")
        ]),
        0.0
    );
}

#[test]
fn reverting_a_removal_pays_the_work_again() {
    let base = logic(900..950);
    let added = logic(0..40);
    assert_eq!(xp_after(&[(&base, &added), (&logic(900..951), ""), (&base, &added)]), 30.0);
}
