//! Contests, their prizes and their export.

use ludus_engine::contests::{
    ArenaView, CancelArena, CreateArena, EnterArena, ExportArena, ShowArena,
};
use ludus_engine::trade::ShowSupply;
use ludus_engine::{Done, Result};
use ludus_rules::contests::ArenaStatus;
use ludus_sources::git::RepositoryWriter;

use crate::world::{World, address, logic, refusal};

pub(crate) fn sprint() -> CreateArena {
    CreateArena {
        name: "sprint".into(),
        description: "Two days.".into(),
        repositories: Some("project".into()),
        starts: None,
        ends: "2d".into(),
        prizes: Some("100,40".into()),
        ranked: false,
    }
}

impl World {
    pub(crate) fn enter(&self, name: &str) -> Result<Done> {
        self.by(name, &EnterArena { name: "sprint".into() })
    }

    fn arena(&self) -> ArenaView {
        self.visitor(&ShowArena { name: "sprint".into() }).unwrap()
    }
}

/// `accused` leads `accuser`, and the results are out. Returns the leader's commit.
fn closed() -> (World, String) {
    let mut world = World::with_court(5, 0);
    world.contribute("accuser", 500);
    world.pass_days(1);
    world.operator(&sprint()).unwrap();
    ["accused", "accuser", "master1"].into_iter().for_each(|name| drop(world.enter(name).unwrap()));
    let commit = world.contribute("accused", 30);
    world.contribute("accuser", 20);
    world.contribute("master2", 90);
    let mut other =
        RepositoryWriter::create(&world.repository.path().with_file_name("other.git")).unwrap();
    other
        .commit(
            ("accuser", &address("accuser")),
            world.clock.now(),
            "Add",
            &[("a.rs", Some(&logic(9000..9100)))],
        )
        .unwrap();
    world
        .engine
        .import(
            ludus_engine::import::Sources::open(&[other.path().to_owned()]).unwrap(),
            Default::default(),
            &|_| {},
        )
        .unwrap();
    world.pass_days(3);
    world.contribute("accuser", 200);
    (world, commit)
}

#[test]
fn only_entrants_work_in_its_time_and_repositories_counts_and_prizes_are_held() {
    let (world, _) = closed();
    let escrow = || world.operator(&ShowSupply {}).unwrap().escrow.lumens.value();
    assert_eq!(
        (world.arena().summary.status, escrow(), world.lumens("accused")),
        (ArenaStatus::Held, 35.0, 0.0)
    );
    assert_eq!(
        refusal(world.operator(&CancelArena { name: "sprint".into(), reason: "No.".into() })),
        "arena_over"
    );
    world.pass_days(7);
    assert_eq!((escrow(), world.lumens("accused"), world.lumens("accuser")), (0.0, 25.0, 10.0));
    assert_eq!(
        world.visitor(&ExportArena { name: "sprint".into() }).unwrap().csv,
        "place,handle,score,contributions,disqualified,stellar_multiplier,prize,prize_status,arena_status\n\
         1,member:accused,30,1,false,0.25,25,paid,final\n\
         2,member:accuser,20,1,false,0.25,10,paid,final\n\
         ,member:master1,0,0,false,1.0,0,,final\n"
    );
}

#[test]
fn a_dispute_holds_every_prize_and_a_final_verdict_moves_the_next_up() {
    let (world, commit) = closed();
    world.pass_days(6);
    let id = world.hearing("accuser", "accused", &commit);
    world.votes(id, 5, 0);
    world.pass_days(6);
    assert_eq!((world.arena().summary.status, world.lumens("accuser")), (ArenaStatus::Held, 0.0));
    world.pass_days(1);
    assert_eq!(
        (world.arena().summary.status, world.lumens("accuser"), world.lumens("accused")),
        (ArenaStatus::Final, 25.0, 0.0)
    );
    assert!(world.inbox("accused").contains("A final guilty verdict disqualifies you."));
}

#[test]
fn a_ranked_arena_needs_the_proven_tier_and_a_vouch() {
    let mut world = World::with_court(2, 0);
    world.member("novice");
    world.operator(&CreateArena { ranked: true, ..sprint() }).unwrap();
    world.vouch("master2", "accused").unwrap();
    assert_eq!(
        ["novice", "accused", "master1"].map(|name| refusal(world.enter(name))),
        ["forbidden", "ranked_arena", "ranked_arena"]
    );
    world.vouch("master2", "master1").unwrap();
    world.enter("master1").unwrap();
    assert_eq!(refusal(world.enter("master1")), "already_entered");
}

#[test]
fn bad_terms_are_refused_by_name() {
    let world = World::with_court(1, 0);
    let refused = [
        world.by("master1", &sprint()),
        world.operator(&CreateArena { repositories: Some("projekt".into()), ..sprint() }),
        world.operator(&CreateArena { prizes: Some("10,20".into()), ..sprint() }),
        world.operator(&CreateArena { prizes: Some("9999".into()), ..sprint() }),
        world.operator(&CreateArena { ends: "2020-01-01".into(), ..sprint() }),
        world.operator(&CreateArena { ends: "01/02/2030".into(), ..sprint() }),
    ];
    assert_eq!(
        refused.map(refusal),
        ["forbidden", "not_found", "bad_prizes", "bad_prizes", "bad_deadline", "bad_time"]
    );
}
