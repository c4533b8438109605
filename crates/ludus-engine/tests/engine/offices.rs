//! Promotion, and the ways in which it cannot be captured.

use ludus_engine::offices::*;
use ludus_engine::policy::{ApplyPolicy, ShowPolicy};
use ludus_rules::offices::{ActStatus, Phase, Position, Restriction};
use ludus_rules::policy::promotion::Key;

use crate::realm::town;
use crate::town::{comments, poll};
use crate::world::{World, refusal};

fn endorse(world: &World, endorser: usize, name: &str) -> ludus_engine::Result<ludus_engine::Done> {
    world.by(&format!("p{endorser}"), &Endorse { domain: town(), handle: name.into() })
}

fn prospect(world: &World, name: &str, position: Position) -> Prospect {
    world
        .by("p0", &ShowEligibility { domain: town(), handle: name.into() })
        .unwrap()
        .prospects
        .into_iter()
        .find(|prospect| prospect.position == position)
        .unwrap()
}

fn support(world: &World, name: &str) -> [f64; 2] {
    let checks = prospect(world, name, Position::EditorialAdmin).checks;
    [Key::Endorsements, Key::Clusters]
        .map(|key| checks.iter().find(|check| check.key == key).unwrap().has.unwrap())
}

#[test]
fn a_flash_mob_cannot_promote_one_of_its_own() {
    let mut world = World::seeded_town();
    world.forum(&(poll(50..62, world.clock.now()) + &comments(50..62, world.clock.now(), 0)));
    (50..62).for_each(|number| world.enrol(&format!("p{number}")));
    assert!((51..62).all(|number| refusal(endorse(&world, number, "p50")) == "not_credible"));
    world.by("p50", &Stand { domain: town(), position: Position::Contributor }).unwrap();
    world.pass_days(7);
    assert!(
        world.nomination("p50", Position::Contributor).is_none()
            && world.nomination("p9", Position::Contributor).is_some()
    );
    assert_eq!(
        refusal(world.sign("p51", world.nomination("p9", Position::Contributor).unwrap())),
        "forbidden"
    );
}

#[test]
fn one_cluster_cannot_supply_every_endorsement() {
    let world = World::seeded_town();
    [1, 5, 9, 13, 17]
        .into_iter()
        .for_each(|endorser| drop(endorse(&world, endorser, "p0").unwrap()));
    assert_eq!(support(&world, "p0"), [2.0, 1.0]);
    assert!(
        prospect(&world, "p0", Position::Curator)
            .missing()
            .iter()
            .any(|missing| missing == "clusters among the endorsers: 1, and it takes at least 2")
    );
}

#[test]
fn sockpuppets_count_once_and_the_candidates_own_not_at_all() {
    let world = World::seeded_town();
    (8..12).for_each(|endorser| {
        ["p0", "p12"].into_iter().for_each(|name| drop(endorse(&world, endorser, name).unwrap()))
    });
    assert_eq!(support(&world, "p0"), [4.0, 4.0]);
    let now = world.clock.now();
    world.forum(
        &(8..15)
            .map(|n| {
                format!(
                    "x{n},p{n},comment,{now},town,x{n},,,Sell the old \
        tower today to those who know its real worth\n"
                )
            })
            .collect::<String>(),
    );
    assert_eq!([support(&world, "p0"), support(&world, "p12")], [[1.0, 1.0], [0.0, 0.0]]);
}

#[test]
fn one_person_fills_one_slot_and_never_for_themselves() {
    let world = World::earned_town();
    world.by("p2", &Stand { domain: town(), position: Position::PolicyAdmin }).unwrap();
    world.pass_days(7);
    let id = world.nomination("p2", Position::PolicyAdmin).unwrap();
    // `p1` is a curator and an admin.
    assert_eq!(world.sign("p1", id).unwrap().open_slots.len(), 4);
    assert_eq!(
        [
            refusal(world.sign("p1", id)),
            refusal(world.sign("p2", id)),
            refusal(world.sign("p5", id))
        ],
        ["already_signed", "conflict_of_interest", "no_slot"]
    );
    let last =
        ["p3", "p4", "p6"].map(|name| world.sign(name, id).unwrap()).into_iter().last().unwrap();
    assert_eq!((last.summary.status, last.open_slots.len()), (ActStatus::Proposed, 1));
}

#[test]
fn eligibility_is_checked_again_at_the_last_signature() {
    let world = World::earned_town();
    world.by("p9", &Stand { domain: town(), position: Position::Cartographer }).unwrap();
    world.pass_days(7);
    let id = world.nomination("p9", Position::Cartographer).unwrap();
    world.sign("p2", id).unwrap();
    world.sign_off(world.sanction("p1", "town", "p9", Restriction::Quarantine).unwrap());
    assert_eq!(refusal(world.sign("p3", id)), "no_longer_eligible");
}

#[test]
fn powers_are_split_and_investigators_wait_for_earned_governance() {
    let world = World::seeded_town();
    let shown = world.visitor(&ShowGovernance { domain: town() }).unwrap();
    assert_eq!(
        (shown.phase, shown.missing),
        (Phase::Seeded, vec!["Time: 30 days with seed officials.".to_owned()])
    );
    assert!(
        prospect(&world, "p0", Position::HereticHunter).bar.unwrap().contains("not been earned")
    );
    let seat = |handle: &str| {
        world.operator(&SeatFirstAdmin {
            domain: town(),
            handle: handle.into(),
            position: Position::EnforcementAdmin,
            reason: "First.".into(),
        })
    };
    assert_eq!(refusal(seat("p1")), "not_earned");
    world.pass_days(31);
    assert_eq!(
        (refusal(seat("p9")), seat("p1").is_ok(), refusal(seat("p2"))),
        ("not_eligible", true, "has_admin")
    );
    for (name, position) in
        [("p1", Position::PolicyAdmin), ("p1", Position::Lexicant), ("p5", Position::HereticHunter)]
    {
        assert!(prospect(&world, name, position).bar.unwrap().contains("cannot be held together"));
    }
    assert_eq!(
        refusal(
            world.sign("p2", world.sanction("p1", "town", "p9", Restriction::Silence).unwrap())
        ),
        "no_slot",
        "a seed cannot punish"
    );
}

#[test]
fn a_draft_is_backtested_and_once_governance_is_earned_a_change_needs_signatures() {
    let world = World::earned_town();
    let yaml = "policy: curator_promotion\n\
        requirements: {rank_min: 1, endorsements: {min_count: 0, min_distinct_clusters: 0}}"
        .to_owned();
    let tried = world.by("p9", &TestPromotion { yaml: yaml.clone(), domain: None }).unwrap();
    assert_eq!(
        (tried.promoted.iter().map(|row| &*row.handle).collect::<Vec<_>>(), tried.unseated.len()),
        (vec!["member:p0"], 4)
    );
    let tried = world
        .by("p9", &TestPromotion { yaml: yaml.replace("clusters: 0", "clusters: 5"), domain: None })
        .unwrap();
    assert!(tried.warnings[0].contains("from 5 clusters, and the domain has 4"));

    let asked = world.operator(&ApplyPolicy { yaml: "theme: plain".into(), domain: None }).unwrap();
    let title = || {
        world
            .visitor(&ShowGlossary {})
            .unwrap()
            .sections
            .into_iter()
            .flat_map(|(_, terms)| terms)
            .find(|term| term.id == "heretic_hunter")
            .unwrap()
            .title
    };
    assert!(asked.awaits_signatures && title() == "Heretic Hunter");
    world.sign_off(asked.act.unwrap());
    assert_eq!(
        (world.visitor(&ShowPolicy::default()).unwrap().version.0, title()),
        (asked.version.0 + 1, "Investigator".into())
    );
}
