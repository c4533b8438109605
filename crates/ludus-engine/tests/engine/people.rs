use ludus_engine::Paging;
use ludus_engine::ledger::ShowLedger;
use ludus_engine::people::{
    Leaderboard, LinkAccount, ListAppointments, Office, SetKind, ShowStatus, Standings,
    UnlinkAccount, Vouch, WithdrawVouch,
};
use ludus_engine::rewards::Explain;
use ludus_rules::people::{PersonKind, Tier};

use crate::world::{START, World, address, refusal};

#[test]
fn tiers_are_granted_and_lost_by_themselves() {
    let mut world = World::new();
    world.policy(
        "tiers:\n  proven:\n    verified_builds: 2\n  master:\n    earned_lumens: 10\n\
        rewards:\n  lumens:\n    daily_cap: 10",
    );
    world.appointed("elder", Office::Master);
    world.linked("ada");
    let mut tiers = Vec::new();
    for lines in [0, 100, 100] {
        let hash = world.contribute("ada", lines);
        (0..2).for_each(|_| drop(world.build(&hash, "ok")));
        tiers.push(world.status("ada").tier);
    }
    assert_eq!(tiers, [Tier::Linked, Tier::Linked, Tier::Proven]);
    assert_eq!(world.status("ada").next_tier_needs, ["a Master's vouch"]);

    let vouch = |handle: &str| Vouch { handle: handle.into(), reason: "Good work.".into() };
    assert_eq!(refusal(world.by("ada", &vouch("elder"))), "forbidden");
    world.by("elder", &vouch("ada")).unwrap();
    assert_eq!(world.status("ada").tier, Tier::Master);
    world.by("elder", &WithdrawVouch { handle: "ada".into(), reason: "Too soon.".into() }).unwrap();
    assert_eq!(world.status("ada").tier, Tier::Proven);
    assert!(
        world
            .inbox("ada")
            .starts_with("elder no longer vouches for you\nToo soon.\nYou are now Proven")
    );
}

#[test]
fn an_appointment_is_public_expires_and_can_be_renewed() {
    let mut world = World::new();
    world.appointed("elder", Office::Master);
    world.pass_days(100);
    world.appoint("elder", Office::Master);
    world.pass_days(179);
    assert_eq!(world.visitor(&ListAppointments {}).unwrap().len(), 1);
    assert_eq!(world.visitor(&Leaderboard::default()).unwrap().items[0].tier, Tier::Master);
    world.pass_days(1);
    assert!(world.visitor(&Leaderboard::default()).unwrap().items.is_empty());
    assert!(world.visitor(&ListAppointments {}).unwrap().is_empty());

    let ledger = world.operator(&ShowLedger::default()).unwrap().items;
    let granted = ledger.iter().find(|row| row.reason_code == "granted").unwrap();
    assert_eq!(
        (
            granted.actor.as_str(),
            granted.subject.as_ref().map(|subject| &*subject.name),
            granted.details["reason"].as_str()
        ),
        ("operator", Some("elder"), Some("Trusted."))
    );
    assert_eq!(
        world.count("ledger_entries WHERE leaf_json LIKE '%Trusted%' OR leaf_json LIKE '%elder%'"),
        0
    );
}

#[test]
fn the_public_sees_no_novice_on_the_board_and_no_stranger_or_address_anywhere() {
    let mut world = World::new();
    world.linked("ada");
    world.member("novice");
    let own = world.commit_at("ada", 5, START, "Thank stranger@example.org");
    let strangers = world.contribute("stranger", 500);

    let board = world.visitor(&Leaderboard::default()).unwrap().items;
    assert_eq!(board.iter().map(|row| &row.handle).collect::<Vec<_>>(), ["member:ada"]);
    assert_eq!(refusal(world.by("ada", &Standings::default())), "forbidden");
    for handle in [address("stranger"), "stranger".into(), address("ada")] {
        assert_eq!(refusal(world.by("novice", &ShowStatus { handle })), "not_found");
    }
    assert_eq!(refusal(world.visitor(&Explain { id: strangers })), "not_found");
    let public = (
        world.visitor(&ShowStatus { handle: "ADA".into() }).unwrap(),
        world.visitor(&Explain { id: own }).unwrap(),
    );
    assert!(!serde_json::to_string(&public).unwrap().contains('@'));
}

#[test]
fn a_link_moves_standing_under_the_owners_cap_and_can_be_undone() {
    let mut world = World::new();
    world.member("ada");
    world.commit("ada", 1000);
    world.contribute("ada.work", 1000);
    let account = address("ada.work");
    world
        .operator(&LinkAccount {
            account: account.clone(),
            handle: "ada".into(),
            reason: "Hers.".into(),
        })
        .unwrap();
    assert_eq!((world.xp("ada"), world.status("ada.work").handle), (1000.0, "member:ada".into()));

    world.operator(&UnlinkAccount { account, reason: "Not hers.".into() }).unwrap();
    assert_eq!([world.xp("ada"), world.xp("ada.work")], [750.0, 750.0]);
}

#[test]
fn a_person_taken_for_a_bot_is_paid_once_that_is_corrected() {
    let mut world = World::new();
    world.commit_at("ada", 40, START, "Pair\n\nCo-authored-by: ro-bot <ro@example.org>");
    world.import();
    assert_eq!([world.xp("ada"), world.xp("ro")], [30.0, 0.0]);
    world
        .operator(&SetKind {
            handle: address("ro"),
            kind: PersonKind::Person,
            reason: "We met.".into(),
        })
        .unwrap();
    assert_eq!([world.xp("ada"), world.xp("ro")], [15.0, 15.0]);
}

#[test]
fn pages_cover_a_listing_once_even_with_ties() {
    let mut world = World::new();
    (0..7).for_each(|number| drop(world.commit(&format!("author{number}"), 1 + number / 3)));
    world.import();
    let mut seen = Vec::new();
    let mut cursor = None;
    for _ in 0..4 {
        let page = world
            .operator(&Standings {
                paging: Paging { limit: Some(2), cursor },
                ..Standings::default()
            })
            .unwrap();
        seen.extend(
            page.items
                .into_iter()
                .map(|row| format!("{} {}", row.standing.rank, row.standing.name)),
        );
        cursor = page.next_cursor;
    }
    assert_eq!(
        seen,
        ["1 author6", "2 author3", "3 author4", "4 author5", "5 author0", "6 author1", "7 author2"]
    );
    assert_eq!(cursor, None);
}

#[test]
fn a_link_brings_appointments_along_and_never_multiplies_a_reward() {
    let mut world = World::new();
    world.commit_at("ada", 40, START, "Pair\n\nCo-authored-by: ro-bot <ro@example.org>");
    world.member("bob");
    world.appoint(&address("ada"), Office::Master);
    for account in [address("ada"), address("ro")] {
        world
            .operator(&LinkAccount { account, handle: "bob".into(), reason: "His.".into() })
            .unwrap();
    }
    assert_eq!((world.status("bob").tier, world.xp("bob")), (Tier::Master, 90.0));
    world.operator(&UnlinkAccount { account: address("ada"), reason: "Not his.".into() }).unwrap();
    assert_eq!([world.status("bob").tier, world.status("ada").tier], [Tier::Novice, Tier::Master]);
}

#[test]
fn erasure_follows_a_chain_of_links() {
    let mut world = World::new();
    for author in ["first", "second", "third"] {
        world.contribute(author, 20);
    }
    let handle = |name: &str| format!("git:{}", crate::world::address(name));
    for (account, owner) in [("first", "second"), ("second", "third")] {
        world
            .operator(&ludus_engine::people::LinkAccount {
                account: handle(account),
                handle: handle(owner),
                reason: "The same person.".into(),
            })
            .unwrap();
    }
    world
        .operator(&ludus_engine::people::ErasePerson {
            handle: handle("third"),
            confirm: handle("third"),
        })
        .unwrap();
    assert_eq!(world.count("users WHERE handle LIKE 'git:%' OR display_name <> ''"), 0);
}
