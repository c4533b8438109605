//! Someone edits the database, and `verify` names it.

use ludus_engine::court::{AddNonce, ShowBallot};
use ludus_engine::ledger::{ShowCheckpoint, ShowEntry, ShowSnapshot};
use ludus_ledger::audit::{Expected, Log, Snapshot, audit};
use ludus_ledger::log::{Edge, LogKey};
use ludus_ledger::{Leaf, LogEntry, Opening};
use ludus_rules::ids::DisputeId;
use ludus_rules::panel::Pick;

use crate::world::World;

/// Dispute 1 has ended in a conviction by 4 to 1. Dispute 2 is being voted on, with one ballot cast.
fn court() -> World {
    let mut world = World::with_court(9, 0);
    let ended = world.trial();
    world.votes(ended, 4, 1);
    world.pass_days(15);
    let open = world.trial();
    world.votes(open, 1, 0);
    world.engine.publish().unwrap();
    assert!(world.verify().ok);
    world
}

const UNSEATED: &str =
    "(SELECT MIN(user_id) FROM dispute_pool p WHERE p.dispute_id = dispute_jury.dispute_id
    AND user_id NOT IN (SELECT user_id FROM dispute_jury j WHERE j.dispute_id = p.dispute_id))";

/// The first problem that the operator's `verify` names after `sql`, and the first that an outsider's does.
fn named(sql: &str) -> (String, Option<String>) {
    let world = court();
    world.tamper(sql);
    (world.verify().problems.remove(0), world.verify_as_outsider().problems.into_iter().next())
}

#[track_caller]
fn everyone_finds(sql: &str, expected: &str) {
    let (inside, outside) = named(sql);
    assert!(inside.starts_with(expected), "{inside}");
    assert_eq!(outside, Some(inside));
}

#[track_caller]
fn the_operator_finds(sql: &str, expected: &str) {
    let inside = named(sql).0;
    assert!(inside.starts_with(expected), "{inside}");
}

#[test]
fn a_changed_balance_is_named_even_with_a_payment_to_match() {
    everyone_finds(
        "UPDATE profiles SET lumens = 700 WHERE user_id = (SELECT id FROM users WHERE handle = 'member:accuser');
         INSERT INTO entries (user_id, counterparty, currency, amount, cause, effective_ts, recorded_ts)
         SELECT id, 'treasury', 'lumens', 700, 'reward', 0, 0 FROM users WHERE handle = 'member:accuser'",
        "the lumens balance of member:accuser: the tables have 7, and the ledger adds up to 0",
    );
    the_operator_finds(
        "DELETE FROM entries WHERE cause = 'slash'",
        "the balance of member:accused is",
    );
}

#[test]
fn a_flipped_ballot_is_named_after_the_vote_and_during_it() {
    let (inside, outside) =
        named("UPDATE dispute_votes SET verdict = 'guilty' WHERE dispute_id = 1");
    assert!(
        inside.starts_with("dispute 1, panel 1, seat ")
            && inside.ends_with("ballot: the tables have `guilty`, and the ledger has `innocent`"),
        "{inside}"
    );
    assert_eq!(outside, Some(inside));

    assert!(named("DELETE FROM dispute_votes WHERE dispute_id = 2").0.ends_with("is gone"));
    let world = court();
    world.tamper("UPDATE dispute_votes SET verdict = 'innocent' WHERE dispute_id = 2");
    assert!(
        world.verify().problems[0]
            .ends_with("ballot: it is not the one that was sealed when it was cast")
    );
    let complaints = world.tokens.keys().filter_map(|name| {
        world.by(name, &ShowBallot { id: DisputeId(2) }).unwrap().confirm().err()
    });
    assert_eq!(
        complaints.collect::<Vec<_>>(),
        ["the server holds your ballot as innocent, which is not what it sealed when you voted"]
    );
}

#[test]
fn a_swapped_juror_is_named_after_the_vote_and_during_it() {
    let (inside, outside) = named(&format!(
        "CREATE TABLE moved AS SELECT * FROM dispute_votes WHERE dispute_id = 1 AND seat = 3;
         DELETE FROM dispute_votes WHERE dispute_id = 1 AND seat = 3;
         UPDATE dispute_jury SET user_id = {UNSEATED} WHERE dispute_id = 1 AND seat = 3;
         UPDATE moved SET user_id = (SELECT user_id FROM dispute_jury WHERE dispute_id = 1 AND seat = 3);
         INSERT INTO dispute_votes SELECT * FROM moved"
    ));
    assert!(inside.starts_with("dispute 1, panel 1, seat 3, juror: the tables have"), "{inside}");
    assert_eq!(outside, Some(inside));

    let swap = format!(
        "UPDATE dispute_jury SET user_id = {UNSEATED} WHERE dispute_id = 2 AND seat = (SELECT \
         MAX(seat) FROM dispute_jury WHERE state = 'seated')"
    );
    let inside = named(&swap).0;
    assert!(
        inside.starts_with("in dispute 2, panel 2: seat ")
            && inside.ends_with("is not held by the juror who was drawn"),
        "{inside}"
    );
}

#[test]
fn a_dropped_reordered_or_altered_entry_is_named() {
    everyone_finds(
        "UPDATE ledger_entries SET position = position + 9000 WHERE position IN (20, 21);
         UPDATE ledger_entries SET position = 9041 - position WHERE position > 9000",
        "entry 20 is out of order: it was published as entry 21",
    );
    everyone_finds(
        "UPDATE ledger_entries SET leaf_json = REPLACE(leaf_json, '2027', '2026') WHERE position = 7",
        "entry 7 is not the one that was published there",
    );
    the_operator_finds(
        "DELETE FROM admin_actions; DELETE FROM ledger_entries WHERE position = 17",
        "entry 17 is missing",
    );
}

#[test]
fn a_cut_tail_is_named_even_under_its_own_old_checkpoint() {
    the_operator_finds(
        "DELETE FROM admin_actions; DELETE FROM ledger_entries WHERE position >= 60",
        "the tail was cut off: entry 60 and all after it are missing",
    );

    let mut world = World::new();
    let old = world.visitor(&ShowCheckpoint {}).unwrap();
    world.member("ada");
    let seen = world.visitor(&ShowCheckpoint {}).unwrap();
    let expected = Expected {
        key: Some(seen.key),
        checkpoints: vec![("the one seen".into(), seen.checkpoint)],
        later: None,
    };
    assert_eq!(world.engine.verify(&expected).unwrap().extends, 1);
    world.tamper(&format!(
        "DELETE FROM admin_actions; DELETE FROM ledger_entries WHERE position \
        >= {}; UPDATE ledger_checkpoint SET note = '{}'",
        old.size, old.checkpoint
    ));
    assert!(
        world.engine.verify(&expected).unwrap().problems[0]
            .starts_with("history was rewritten: the one seen signed")
    );

    // Growing it past the remembered size hides nothing.
    (1..5).for_each(|number| world.member(&format!("bob{number}")));
    assert!(
        world.engine.verify(&expected).unwrap().problems[0]
            .starts_with("history was rewritten: the first")
    );
}

#[test]
fn grants_verdicts_policies_and_texts_are_compared_too() {
    everyone_finds(
        "UPDATE grants SET until_ts = NULL WHERE id = 4",
        "grant 4: the tables have `founding_master for person",
    );
    everyone_finds(
        "UPDATE disputes SET status = 'innocent', ending = 'acquitted', penalty_applied = FALSE WHERE id = 1",
        "dispute 1, penalty: the tables have `lifted",
    );
    everyone_finds(
        "UPDATE policy_snapshots SET source = source || '#'",
        "policy 1: the tables have",
    );
    everyone_finds(
        "DELETE FROM dispute_pool WHERE user_id = (SELECT MIN(user_id) FROM dispute_pool)",
        "dispute 1, trial pool: the tables have `8 tickets",
    );
    the_operator_finds(
        "UPDATE disputes SET statement = 'Something milder.' WHERE id = 2",
        "dispute 2, statement: the tables have",
    );
    everyone_finds(
        "UPDATE disputes SET charge = 'spam' WHERE id = 1",
        "dispute 1, charge: the tables have `spam`, and the ledger has `plagiarism`",
    );
    everyone_finds(
        "UPDATE users SET handle = 'member:friend' WHERE handle = 'member:accuser'",
        "person 4, handle: the tables have `member:friend`",
    );
    the_operator_finds(
        "UPDATE disputes SET accuser_id = NULL WHERE id = 1",
        "dispute 1: the tables have `by nobody",
    );
    the_operator_finds(
        "UPDATE ledger_entries SET reason_code = 'other' WHERE position = 9",
        "entry 9: it is filed under something else",
    );
    the_operator_finds(
        "UPDATE ledger_entries SET openings_json = REPLACE(openings_json, 'Trusted', 'Bribed')",
        "entry 20: its `reason` is not what the leaf commits to",
    );
}

/// The operator changes one entry by `forge`, and signs the whole ledger anew. Returns what an outsider finds.
fn forged(world: &World, reason: &str, forge: impl Fn(&mut Leaf, &mut Vec<Opening>)) -> String {
    let before = world.visitor(&ShowCheckpoint {}).unwrap();
    let position = world.entry(reason).position;
    let LogEntry { leaf, mut openings, .. } =
        world.operator(&ShowEntry { position }).unwrap().receipt.entry;
    let mut leaf = Leaf::parse(&leaf).unwrap();
    forge(&mut leaf, &mut openings);
    openings.iter().for_each(|opening| leaf.commit_to(opening));
    let empty = LogKey::new(&world.origin(), &"00".repeat(32))
        .unwrap()
        .checkpoint(0, Edge::default().root().unwrap())
        .unwrap();
    world.tamper(&format!(
        "UPDATE ledger_entries SET leaf_json = '{}', openings_json = '{}' WHERE position = {position};
         UPDATE ledger_entries SET position = NULL; DELETE FROM ledger_tiles; UPDATE ledger_checkpoint SET note = '{empty}';
         UPDATE instance SET ledger_seed = '{}'", serde_json::json!(leaf), serde_json::json!(openings), "00".repeat(32)
    ));
    assert_eq!(world.visitor(&ShowCheckpoint {}).unwrap().size, before.size);
    world.verify_as_outsider().problems.remove(0)
}

fn ended_case(guilty: usize) -> World {
    let mut world = World::with_court(9, 0);
    let id = world.trial();
    world.votes(id, guilty, 5 - guilty);
    world.pass_days(8);
    world
}

#[test]
fn an_outsider_who_never_saw_the_ledger_before_still_catches_a_false_count_or_draw() {
    let edit_panel = |from: &'static str, to: &'static str| {
        move |_: &mut Leaf, openings: &mut Vec<Opening>| {
            openings[0].value = openings[0].value.replace(from, to)
        }
    };
    let problem = forged(&ended_case(3), "vote_closed", edit_panel("\"guilty\"", "\"innocent\""));
    assert!(
        problem.ends_with(
            "the announced count or outcome (guilty) does not follow from 0 \
        guilty and 5 innocent ballots"
        ),
        "{problem}"
    );

    let problem = forged(&ended_case(3), "vote_closed", |_, openings| {
        let mut panel: ludus_ledger::PanelRecord =
            serde_json::from_str(&openings[0].value).unwrap();
        let stranger = ludus_rules::court::Ticket::of("", ludus_rules::ids::UserId(1));
        (panel.picks[1].ticket, panel.holders[1].ticket) = (Some(stranger.clone()), stranger);
        openings[0].value = serde_json::json!(panel).to_string();
    });
    assert!(
        problem
            .ends_with("in dispute 1, panel 1: seat 2 did not go to the juror whom the draw gives"),
        "{problem}"
    );

    let set = |fact: &'static str, value: &'static str| {
        move |leaf: &mut Leaf, _: &mut Vec<Opening>| {
            drop(leaf.facts.insert(fact.into(), value.into()))
        }
    };
    assert!(
        forged(&ended_case(0), "dispute_ended", set("draw_secret", "00"))
            .ends_with("the draw's secret is not the one committed to at filing")
    );
    assert!(
        forged(&ended_case(0), "dispute_ended", set("ending", "upheld"))
            .ends_with("the ending (upheld) does not follow from the votes")
    );
}

#[test]
fn nothing_is_signed_on_top_of_altered_tiles() {
    let mut world = World::new();
    world.member("ada");
    world.engine.publish().unwrap();
    world.tamper("DELETE FROM ledger_tiles");
    world.policy("court:\n  jury_size: 7");
    assert!(world.engine.publish().unwrap_err().to_string().contains("the ledger is damaged"));
    assert!(world.verify().problems[0].starts_with("tile 0/000.p/"));
}

#[test]
fn a_second_nonce_or_a_wider_pool_cannot_redo_a_draw() {
    for (reason, expected) in [
        ("nonce_added", "a nonce is added out of turn"),
        ("pool_frozen", "a pool that could seat a jury is widened"),
    ] {
        let mut world = World::with_court(6, 0);
        let hash = world.contribute("accused", 5);
        let id = world.try_file("accuser", &hash).unwrap();
        world.by("accuser", &AddNonce { id, nonce: "honest".into() }).unwrap();
        let columns =
            "leaf_json, openings_json, at_ts, actor, actor_id, subject_id, reason_code, evidence";
        world.tamper(&format!(
            "INSERT INTO ledger_entries ({columns}) SELECT {columns} FROM \
            ledger_entries WHERE reason_code = '{reason}'"
        ));
        assert!(world.verify_as_outsider().problems[0].ends_with(expected));
    }
}

#[test]
fn an_outsider_accepts_pending_entries_only_once_they_are_signed() {
    let mut world = World::new();
    let earlier = world.visitor(&ShowCheckpoint {}).unwrap().checkpoint;
    world.contribute("ada", 20);
    let later = world.visitor(&ShowCheckpoint {}).unwrap().checkpoint;
    let problems = |next: &str| {
        let snapshot = world.visitor(&ShowSnapshot {}).unwrap();
        let lagging = Snapshot {
            checkpoint: earlier.clone(),
            pending: world.entries(0, 2).unwrap().split_off(1),
            ..snapshot
        };
        audit(&world, lagging, &Expected { later: Some(next.into()), ..Expected::default() })
            .unwrap()
            .problems
    };
    assert_eq!(problems(&later), [""; 0]);
    assert_eq!(
        problems(&earlier),
        ["the stored state rests on entries that the server does not sign: 1"]
    );
}

fn appealed_act() -> World {
    let world = World::earned_town();
    world.appeal_act(world.silence());
    world
}

#[test]
fn a_swapped_member_of_an_acts_panel_or_of_a_trial_is_named_to_an_outsider() {
    let world = appealed_act();
    world.tamper("UPDATE review_seats SET user_id = (SELECT id FROM users WHERE handle = 'member:p15') WHERE id = 3");
    let problem = world.verify_as_outsider().problems.remove(0);
    assert!(problem.starts_with("draw 1, holder 3: the tables have"), "{problem}");
    assert!(world.verify().problems.contains(&problem));

    let world = World::arguing_town();
    world.trial_with_replacement();
    let lexicant =
        world.database.numbers("SELECT id FROM users WHERE handle = 'member:p7'").unwrap()[0][0];
    world.tamper(&format!(
        r#"UPDATE trials SET turns_json = REPLACE(turns_json, '"user":{lexicant},', '"user":1,')"#
    ));
    let problem = world.verify_as_outsider().problems.remove(0);
    assert!(problem.starts_with("draw 1, holder 1: the tables have"), "{problem}");
}

/// Changes the picks that an entry discloses.
fn forge_picks(forge: impl Fn(&mut Vec<Pick>)) -> impl Fn(&mut Leaf, &mut Vec<Opening>) {
    move |_, openings| {
        let opening = openings.iter_mut().find(|opening| opening.field == "picks").unwrap();
        let mut picks = serde_json::from_str(&opening.value).unwrap();
        forge(&mut picks);
        opening.value = serde_json::json!(picks).to_string();
    }
}

#[test]
fn an_outsider_catches_a_forged_draw_for_a_review() {
    let problem = forged(&appealed_act(), "panel_drawn", forge_picks(|picks| picks.truncate(2)));
    assert!(
        problem.ends_with("in draw 1, the seats did not go to those whom the draw gives"),
        "{problem}"
    );

    let problem =
        forged(&appealed_act(), "review_seated", |leaf, _| drop(leaf.facts.remove("draw")));
    assert!(problem.ends_with("someone is seated without being drawn"), "{problem}");
}

#[test]
fn an_outsider_catches_a_forged_replacement_and_a_second_draw_in_a_trial() {
    let world = World::arguing_town();
    world.trial_with_replacement();
    let problem = forged(&world, "seat_refilled", forge_picks(|picks| picks[0].ticket = None));
    assert!(
        problem.ends_with("in draw 3, seat 1 did not go to the person whom the draw gives"),
        "{problem}"
    );

    let world = World::arguing_town();
    world.trial_with_replacement();
    let problem = forged(&world, "panel_drawn", |leaf, _| {
        leaf.facts.insert("matter".into(), "trial:1/rewrite".into());
    });
    assert!(problem.ends_with("trial:1/rewrite is drawn for a second time"), "{problem}");
}
