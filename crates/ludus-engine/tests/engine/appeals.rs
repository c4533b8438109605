use ludus_engine::people::{Office, ShowHistory, Vouch};
use ludus_rules::Duration;
use ludus_rules::court::{Ending, PanelKind, Status};
use ludus_rules::people::Tier;

use crate::world::{World, refusal};

#[test]
fn a_new_jury_of_eleven_hears_the_appeal_and_its_word_is_final() {
    let mut world = World::with_court(16, 0);
    let id = world.trial();
    let first = world.votes(id, 5, 0);
    assert_eq!(world.appeal(id).unwrap().summary.status, Status::Appealed);
    assert_eq!(refusal(world.appeal(id)), "already_appealed");
    let second = world.votes(id, 6, 5);
    assert!(second.len() == 11 && second.iter().all(|juror| !first.contains(juror)));
    assert_eq!(
        (world.dispute(id).summary.ending, world.xp("accused")),
        (Some(Ending::Upheld), -150.0)
    );
    assert_eq!(refusal(world.appeal(id)), "already_appealed");
}

#[test]
fn where_no_jury_sat_before_five_hear_the_appeal() {
    let mut world = World::with_court(0, 2);
    let id = world.trial();
    world.votes(id, 2, 0);
    (1..=6).for_each(|number| world.appointed(&format!("master{number}"), Office::Master));
    let panel = world.appeal(id).unwrap().panels.pop().unwrap();
    assert_eq!((panel.kind, panel.seats), (PanelKind::Jury, 5));
}

#[test]
fn an_appeal_that_nobody_can_hear_succeeds() {
    let mut world = World::with_court(5, 0);
    let id = world.trial();
    world.votes(id, 5, 0);
    world.appeal(id).unwrap();
    world.pass_days(29);
    assert_eq!(world.xp("accused"), -150.0);
    world.pass_days(1);
    assert_eq!(
        (world.dispute(id).summary.ending, world.xp("accused")),
        (Some(Ending::AppealUnheard), 150.0)
    );
}

/// The same life is lived with and without a conviction that is overturned. The conviction costs
/// the accused their tier for a while, and withholds both new work and a new build.
#[test]
fn overturning_leaves_the_accused_as_if_never_charged() {
    let [charged, spared] = [true, false].map(|charged| {
        let mut world = World::with_court(6, 1);
        world.policy(
            "tiers:\n  proven:\n    verified_builds: 1\n  master:\n    earned_lumens: \
            5\nrewards:\n  lumens:\n    daily_cap: 10",
        );
        let disputed = world.contribute("accused", 100);
        let earlier = world.contribute("accused", 30);
        world.build(&disputed, "ok");
        world.by("master6", &Vouch { handle: "accused".into(), reason: "Good.".into() }).unwrap();
        let id = charged.then(|| world.try_file("accuser", &disputed).unwrap());
        world.pass_days(3);
        world.commit("accused", 20);
        world.pass(Duration(1));
        id.map(|id| world.votes(id, 5, 0));
        world.pass_days(1);
        world.contribute("accused", 20);
        world.build(&earlier, "ok");
        if let Some(id) = id {
            assert_eq!(
                (world.status("accused").tier, world.balance("accused").to_string()),
                (Tier::Linked, "-75 XP, 7.5 crystals and -5 lumens".into())
            );
            world.appeal(id).unwrap();
            world.votes(id, 0, 1);
        }
        let mut history = world.operator(&ShowHistory { handle: "accused".into() }).unwrap();
        history.dedup_by_key(|point| point.xp);
        serde_json::json!([world.status("accused"), history])
    });
    assert_eq!(charged, spared);
    assert_eq!((&spared[0]["xp"], &spared[0]["tier"]), (&285.into(), &3.into()));
}

#[test]
fn overturning_one_verdict_leaves_another_in_force() {
    let mut world = World::with_court(5, 1);
    let first = world.trial();
    let second = world.trial();
    world.votes(first, 5, 0);
    world.votes(second, 5, 0);
    world.contribute("accused", 20);
    world.appeal(second).unwrap();
    world.votes(second, 0, 1);
    assert_eq!(
        (world.xp("accused"), world.status("accused").suppression.unwrap().dispute),
        (0.0, first)
    );
}
