//! Vouches, peer reviews and the Stellar score.

use ludus_engine::people::{ListVouches, Office, WithdrawVouch};
use ludus_engine::stellar::{ListReviews, ReviewWork, ShowStellar};
use ludus_engine::{Done, Result};

use crate::world::{World, refusal};

impl World {
    pub(crate) fn stellar(&self, name: &str) -> f64 {
        self.operator(&ShowStellar { handle: name.into() }).unwrap().score.value()
    }

    fn review(&self, reviewer: &str, commit: &str) -> Result<Done> {
        self.by(reviewer, &ReviewWork { contribution: commit.into(), statement: "Sound.".into() })
    }
}

fn withdraw(world: &World) -> Result<Done> {
    world.by("voucher", &WithdrawVouch { handle: "accused".into(), reason: "Doubts.".into() })
}

/// `elder` vouches for `voucher`, who vouches for `accused`.
fn chain(masters: usize) -> World {
    let mut world = World::with_court(masters, 0);
    ["elder", "voucher"].into_iter().for_each(|name| world.appointed(name, Office::Master));
    world.vouch("elder", "voucher").unwrap();
    world.vouch("voucher", "accused").unwrap();
    world
}

#[test]
fn reviews_and_builds_give_a_score_that_flows_outward_and_fades() {
    let mut world = World::with_court(1, 0);
    let first = world.contribute("accused", 20);
    let second = world.contribute("accuser", 20);
    world.review("accused", &second).unwrap();
    assert_eq!(world.stellar("accuser"), 0.0);
    world.review("master1", &first).unwrap();
    assert_eq!(
        ["master1", "accused", "accuser"].map(|name| world.stellar(name)),
        [50.0, 10.0, 5.0]
    );
    world.build(&first, "ok");
    let sources = world.visitor(&ShowStellar { handle: "accused".into() }).unwrap().sources;
    assert_eq!(
        sources.iter().map(|source| (source.in_words(), source.points.value())).collect::<Vec<_>>(),
        [("reviewed 20 of work".into(), 10.0), ("built 20 of work".into(), 5.0)]
    );

    world.member("novice");
    assert_eq!(
        [
            world.review("master1", &first),
            world.review("accused", &first),
            world.review("novice", &first)
        ]
        .map(refusal),
        ["already_reviewed", "own_contribution", "forbidden"]
    );
    assert_eq!(
        world.visitor(&ListReviews { contribution: first }).unwrap()[0].reviewer.name,
        "master1"
    );
    world.pass_days(366);
    assert_eq!(world.stellar("accused"), 0.0);
}

#[test]
fn a_ring_holds_less_than_one_reviewed_change_gives() {
    let mut world = World::with_court(1, 0);
    let ring: Vec<_> = (0..6).map(|number| format!("sybil{number}")).collect();
    ring.iter().for_each(|name| world.linked(name));
    for author in &ring {
        let commit = world.contribute(author, 300);
        ring.iter()
            .filter(|name| *name != author)
            .for_each(|name| drop(world.review(name, &commit).unwrap()));
    }
    let total = |world: &World| ring.iter().map(|name| world.stellar(name)).sum::<f64>();
    assert_eq!(total(&world), 0.0);
    world.vouch("master1", "sybil0").unwrap();
    assert!((2.0..=3.5).contains(&total(&world)), "{}", total(&world));
}

#[test]
fn a_final_verdict_costs_the_voucher_and_theirs_less_and_a_withdrawal_does_not_escape_it() {
    let mut world = chain(5);
    let chains = world.visitor(&ListVouches { handle: "accused".into() }).unwrap().chains;
    assert_eq!(
        chains[0].iter().map(|link| &*link.person.name).collect::<Vec<_>>(),
        ["voucher", "elder"]
    );
    let commit = world.contribute("accused", 100);
    world.pass_days(1);
    withdraw(&world).unwrap();
    let id = world.hearing("accuser", "accused", &commit);
    world.votes(id, 5, 0);
    let scores = |world: &World| ["voucher", "elder"].map(|name| world.stellar(name));
    assert_eq!(scores(&world), [52.0, 50.0]);
    world.pass_days(7);
    assert_eq!(scores(&world), [41.52, 47.5]);
    assert!(
        world.inbox("elder").contains("5% lower\nYou vouched for someone who vouched for accused")
    );
    world.pass_days(170);
    ["voucher", "elder"].into_iter().for_each(|name| world.appoint(name, Office::Master));
    world.pass_days(11);
    assert_eq!(scores(&world), [52.0, 50.0]);
}

#[test]
fn a_vouch_stays_during_a_case_and_an_overturned_verdict_costs_nothing() {
    let mut world = chain(16);
    let id = world.trial();
    assert_eq!(refusal(withdraw(&world)), "party_to_open_dispute");
    world.votes(id, 5, 0);
    world.appeal(id).unwrap();
    world.votes(id, 0, 11);
    assert_eq!((world.stellar("voucher"), world.xp("accuser")), (52.0, 0.0));
    withdraw(&world).unwrap();
}

#[test]
fn a_voucher_who_brings_the_case_is_spared() {
    let mut world = chain(5);
    let commit = world.contribute("accused", 100);
    world.votes(world.hearing("voucher", "accused", &commit), 5, 0);
    world.pass_days(7);
    assert_eq!(["voucher", "elder", "accused"].map(|name| world.stellar(name)), [52.0, 50.0, 1.0]);
}
