//! Reading, searching, proving and erasing.

use ludus_engine::access::CreateToken;
use ludus_engine::court::{FileDispute, ShowDispute};
use ludus_engine::ledger::{
    Erase, ProveConsistency, ShowCheckpoint, ShowEntry, ShowLedger, ShowReceipt,
};
use ludus_engine::people::{Office, Verify};
use ludus_engine::{Credential, Paging};
use ludus_ledger::log::{Head, check_consistency};
use ludus_rules::ids::DisputeId;

use crate::world::{World, refusal};

fn search(text: &str) -> ShowLedger {
    ShowLedger { search: Some(text.into()), ..ShowLedger::default() }
}

fn file(world: &mut World, statement: &str) -> DisputeId {
    let contribution = world.write("accused", &[("keys.rs", Some("let password = hunter2();\n"))]);
    world.import();
    world
        .by(
            "accuser",
            &FileDispute { contribution, charge: "spam".into(), statement: statement.into() },
        )
        .unwrap()
        .summary
        .id
}

#[test]
fn a_private_entry_opens_only_to_those_concerned_auditors_and_its_collegium() {
    let mut world = World::new();
    ["ada", "bob", "cy"].into_iter().for_each(|name| world.member(name));
    world.appointed("auditor", Office::Auditor);
    world.operator(&Verify { handle: "ada".into(), reason: "Saw her passport.".into() }).unwrap();
    let readers = |world: &World| {
        world
            .tokens
            .keys()
            .filter(|name| !world.by(name, &search("PASSPORT")).unwrap().items.is_empty())
            .cloned()
            .collect::<Vec<_>>()
    };
    assert_eq!(readers(&world), ["ada", "auditor"]);

    let position = world.entry("granted").position;
    let public = world.visitor(&ShowEntry { position }).unwrap();
    assert!(
        public.row.subject.is_none()
            && public.row.private == ["reason", "subject"]
            && public.receipt.check().is_ok()
    );
    assert!(!serde_json::json!(public).to_string().contains("passport"));
    let about_ada = world
        .visitor(&ShowLedger { person: Some("ada".into()), ..ShowLedger::default() })
        .unwrap()
        .items;
    assert_eq!(
        about_ada.iter().map(|row| &*row.reason_code).collect::<Vec<_>>(),
        ["tier_changed", "joined"]
    );

    world.tamper(&format!(
        "UPDATE ledger_entries SET collegium = 'smiths' WHERE position = {position};
         INSERT INTO grants (user_id, kind, scope, reason, policy_snapshot_id, from_ts, annulled)
         SELECT id, 'collegium', 'smiths', '', 1, 0, FALSE FROM users WHERE handle = 'member:cy'"
    ));
    assert_eq!(readers(&world), ["ada", "auditor", "cy"]);
}

#[test]
fn a_search_finds_no_address_and_no_dispute_against_a_stranger() {
    let mut world = World::with_court(0, 0);
    file(&mut world, "Ask Zoë \"Z\" at zoe@example.org.");
    let hash = world.contribute("stranger", 5);
    world.try_file("accuser", &hash).unwrap();
    let found = |text| {
        [world.visitor(&search(text)), world.operator(&search(text))]
            .map(|page| page.unwrap().items.len())
    };
    assert_eq!(
        [found("ZOË \"z\""), found("zoe@example"), found("It is copied"), found("100%")],
        [[1, 1], [0, 1], [0, 1], [0, 0]]
    );
}

#[test]
fn filters_narrow_the_ledger_and_pages_cover_it() {
    let mut world = World::with_court(1, 0);
    world.pass_days(2);
    file(&mut world, "Filler.");
    let codes = |query: ShowLedger| {
        world
            .visitor(&query)
            .unwrap()
            .items
            .into_iter()
            .map(|row| row.reason_code)
            .collect::<Vec<_>>()
    };
    let all = ShowLedger::default;
    assert_eq!(
        codes(ShowLedger { evidence: Some("dispute 1".into()), ..all() }),
        ["notice_served", "pool_frozen", "dispute_filed"]
    );
    assert_eq!(
        codes(ShowLedger {
            since: Some("2027-01-17".into()),
            actor: "operator".parse().ok(),
            ..all()
        }),
        ["imported"]
    );
    assert_eq!(codes(ShowLedger { until: Some("2027-01-14".into()), ..all() }), [""; 0]);
    assert_eq!(
        refusal(world.visitor(&ShowLedger { since: Some("01/02/2027".into()), ..all() })),
        "bad_date"
    );

    let mut cursor = None;
    let mut positions = Vec::new();
    while positions.is_empty() || cursor.is_some() {
        let page = world
            .visitor(&ShowLedger { paging: Paging { limit: Some(7), cursor }, ..all() })
            .unwrap();
        positions.extend(page.items.iter().map(|row| row.position));
        cursor = page.next_cursor;
    }
    assert_eq!(positions, (0..world.verify().entries).rev().collect::<Vec<_>>());
}

#[test]
fn an_erasure_leaves_no_copy_is_visible_and_breaks_no_proof() {
    let mut world = World::with_court(5, 0);
    let id = file(&mut world, "They live at 12 Harbour Lane.");
    let position = world.entry("dispute_filed").position;
    let before = world.by("accused", &ShowReceipt { position }).unwrap();
    let erase = |field: &str| Erase { position, field: field.into(), reason: "Personal.".into() };
    assert_eq!(
        [world.by("accuser", &erase("statement")), world.operator(&erase("subject"))].map(refusal),
        ["forbidden", "not_erasable"]
    );
    ["statement", "evidence"]
        .into_iter()
        .for_each(|field| drop(world.operator(&erase(field)).unwrap()));

    let after = world.operator(&ShowEntry { position }).unwrap();
    let dispute = serde_json::json!(world.operator(&ShowDispute { id }).unwrap()).to_string();
    assert!(
        !dispute.contains("Harbour")
            && !dispute.contains("hunter2")
            && dispute.contains("The operator erased the `statement`")
    );
    assert_eq!(
        (
            world.count("ledger_entries WHERE openings_json LIKE '%Harbour%'"),
            world.count(
                "contribution_patches p JOIN disputes d ON d.contribution_id = p.contribution_id"
            )
        ),
        (0, 0)
    );
    assert!(
        after.row.erased == ["evidence", "statement"]
            && after.receipt.entry.leaf == before.entry.leaf
    );
    assert!(world.inbox("accuser").contains("The operator's reason: Personal."));
    if let ludus_engine::Location::Sqlite(file) = world.database.location() {
        let files = file
            .parent()
            .unwrap()
            .read_dir()
            .unwrap()
            .map(|file| std::fs::read(file.unwrap().path()).unwrap());
        assert!(files.into_iter().all(|bytes| !bytes.windows(7).any(|word| word == b"Harbour")));
    }

    let [old, new] = [&before, &after.receipt].map(|receipt| receipt.check().unwrap().0);
    assert!(check_consistency(
        &old,
        &new,
        &world.visitor(&ProveConsistency { from: old.size, to: new.size }).unwrap().proof
    ));
    assert_eq!((world.verify().problems, world.verify().erasures), (vec![], 2));

    world.tamper(
        "UPDATE ledger_entries SET openings_json = '[]' WHERE reason_code = 'token_issued'",
    );
    assert!(
        world.verify().problems[0].ends_with("its `actor` is gone, and no erasure was recorded")
    );
}

#[test]
fn an_erased_reason_leaves_the_inbox_and_a_rationale_the_ballot() {
    let mut world = World::with_court(5, 0);
    let id = world.trial();
    world.votes(id, 0, 5);
    for (reason, field) in [("granted", "reason"), ("vote_closed", "rationale_2")] {
        world
            .operator(&Erase {
                position: world.entry(reason).position,
                field: field.into(),
                reason: "Harmful.".into(),
            })
            .unwrap();
    }
    assert!(!world.inbox("master5").contains("Trusted."));
    let ballots = world.dispute(id).panels.remove(0).ballots.unwrap();
    assert_eq!(
        [ballots[0].rationale.as_deref(), ballots[1].rationale.as_deref()],
        [Some("Having read the diff."), Some("[erased]")]
    );
}

#[test]
fn an_import_is_one_entry_and_a_high_stakes_reward_another() {
    let mut world = World::new();
    world.policy("rewards:\n  lumens:\n    per_build: 120\n    daily_cap: 240");
    world.member("ada");
    let before = world.verify().entries;
    let small = world.commit("ada", 50);
    let large = world.commit("ada", 100);
    world.commit("bob", 10);
    world.import();
    assert_eq!(world.verify().entries, before + 1);
    [small, large].iter().for_each(|commit| drop(world.build(commit, "ok")));
    assert_eq!(world.count("ledger_entries WHERE reason_code = 'high_stakes_reward'"), 1);
    assert_eq!(
        world.entry("high_stakes_reward").details["amount"]["lumens"],
        54,
        "120 times 0.45, for the Stellar score that the first build gave"
    );
}

#[test]
fn writers_and_publishers_on_several_nodes_make_one_tree() {
    let world = World::new();
    let first = world.visitor(&ShowCheckpoint {}).unwrap();
    std::thread::scope(|scope| {
        for node in (0..3).map(|_| world.rival()) {
            scope.spawn(move || {
                for number in 0..100 {
                    node.run(&Credential::Operator, &CreateToken { label: "script".into() })
                        .unwrap();
                    (number % 10 == 0).then(|| node.publish().unwrap());
                }
            });
        }
    });
    let last = world.visitor(&ShowCheckpoint {}).unwrap();
    let [old, new] = [&first, &last].map(|head| Head::open(&head.key, &head.checkpoint).unwrap());
    assert!(
        new.size == 301
            && check_consistency(
                &old,
                &new,
                &world.visitor(&ProveConsistency { from: 1, to: 301 }).unwrap().proof
            )
    );
    assert_eq!(refusal(world.visitor(&ProveConsistency { from: 1, to: 302 })), "bad_sizes");
}
