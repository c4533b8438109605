//! What a request does besides its own work: upkeep, the rate limit, repeats, and the short way to `can`.

use ludus_engine::access::{CreateToken, ListTokens, RevokeToken};
use ludus_engine::collegia::{FoundCollegium, LeaveCollegium};
use ludus_engine::court::{Defend, FileDispute, ListDisputes, ShowDispute, WithdrawDispute};
use ludus_engine::inbox::MarkRead;
use ludus_engine::offices::{Can, Power};
use ludus_engine::people::{Office, Vouch};
use ludus_engine::{Credential, Engine};
use ludus_rules::Duration;
use ludus_rules::ids::DisputeId;
use ludus_rules::offices::Restriction;
use serde_json::{Value, json};

use crate::realm::town;
use crate::world::{World, refusal};

fn filed(world: &mut World) -> DisputeId {
    let contribution = world.contribute("accused", 5);
    let filing = FileDispute { contribution, charge: "spam".into(), statement: "Empty.".into() };
    world.by("accuser", &filing).unwrap().summary.id
}

pub(crate) fn operator_token(world: &World) -> Credential {
    Credential::Token(world.operator(&CreateToken { label: "platform".into() }).unwrap().token)
}

fn ask(
    node: &Engine,
    credential: &Credential,
    handle: &str,
    action: Power,
) -> ludus_engine::Result<Value> {
    let question = Can { handle: handle.into(), action, domain: town() };
    node.run(credential, &question).map(|answer| json!(answer))
}

#[test]
fn in_a_server_a_query_does_no_upkeep_and_without_one_it_catches_up() {
    let mut world = World::with_court(6, 0);
    let id = filed(&mut world);
    let server = world.rival().with_workers();
    world.pass_days(8);
    let entries = world.count("ledger_entries");

    server.run(&Credential::Operator, &ShowDispute { id }).unwrap();
    server.run(&Credential::Operator, &ListDisputes::default()).unwrap();
    assert_eq!(world.count("ledger_entries"), entries);
    assert_eq!(world.count("dispute_panels"), 0);

    world.operator(&ShowDispute { id }).unwrap();
    assert_eq!(world.count("dispute_panels"), 1);
}

#[test]
fn in_a_server_a_command_settles_its_own_record_and_no_other() {
    let mut world = World::with_court(6, 0);
    let first = filed(&mut world);
    let second = filed(&mut world);
    let server = world.rival().with_workers();
    world.pass_days(8);

    let late = Defend { id: first, statement: Some("It is mine.".into()), rest: false };
    assert!(server.run(&world.tokens["accused"], &late).is_err());
    assert_eq!(world.count(&format!("dispute_panels WHERE dispute_id = {first}")), 1);
    assert_eq!(world.count(&format!("dispute_panels WHERE dispute_id = {second}")), 0);
}

#[test]
fn refused_commands_count_against_the_rate_limit() {
    let mut world = World::new();
    world.member("ada");
    world.policy("limits:\n  commands_per_minute: 3");
    let forbidden = Vouch { handle: "ada".into(), reason: "I know her.".into() };
    assert_eq!(refusal(world.by("ada", &forbidden)), "forbidden");
    assert_eq!(refusal(world.by("ada", &WithdrawDispute { id: DisputeId(9) })), "not_found");
    world.by("ada", &MarkRead {}).unwrap();

    assert_eq!(refusal(world.by("ada", &forbidden)), "rate_limited");
    assert_eq!(refusal(world.by("ada", &MarkRead {})), "rate_limited");
    world.pass(Duration(60));
    world.by("ada", &MarkRead {}).unwrap();
}

#[test]
fn a_repeat_gets_its_reply_though_the_right_to_send_it_is_gone() {
    let mut world = World::new();
    world.appointed("ada", Office::Master);
    let founding =
        FoundCollegium { name: "lamps".into(), charter: "We trim wicks.".into(), log: None };
    world.by("ada", &founding).unwrap();
    world.pass(Duration(60));
    world.policy("limits:\n  commands_per_minute: 1");
    let leaving = LeaveCollegium { name: "lamps".into() };
    let leave = |key| world.engine.run_once(&world.tokens["ada"], &leaving, Some(key));

    let first = leave("key").unwrap().message;
    assert_eq!(leave("key").unwrap().message, first);
    assert_eq!(refusal(leave("other key")), "rate_limited");
    world.pass(Duration(60));
    assert_eq!(refusal(leave("other key")), "forbidden");
}

#[test]
fn can_gives_the_same_answers_with_and_without_workers() {
    let world = World::earned_town();
    let token = operator_token(&world);
    let server = world.rival().with_workers();
    for days in [0, 400] {
        world.pass_days(days);
        let people = world.tokens.keys().cloned().chain(["p39".into(), "stranger".into()]);
        let questions: Vec<_> = people
            .flat_map(|name| {
                [Power::Post, Power::Endorse, Power::Sanction]
                    .map(|power| (format!("member:{name}"), power))
            })
            .collect();
        let answers = |node: &Engine| -> Vec<Value> {
            questions
                .iter()
                .map(|(handle, power)| ask(node, &token, handle, *power).unwrap())
                .collect()
        };
        // The server is asked first, while no job has yet caught up with what has expired.
        assert_eq!(answers(&server), answers(&world.engine));
    }
}

#[test]
fn a_sanction_made_at_one_node_holds_at_once_on_another() {
    let world = World::earned_town();
    let token = operator_token(&world);
    let server = world.rival().with_workers();
    let may_post_widely =
        || ask(&server, &token, "member:p19", Power::PostWidely).unwrap()["allowed"].clone();
    assert_eq!(may_post_widely(), true);

    let act = world.sanction("p1", &town(), "p19", Restriction::Silence).unwrap();
    world.sign_off(act);
    assert_eq!(may_post_widely(), false);
}

#[test]
fn can_takes_the_short_way_only_for_a_working_token_of_the_operator() {
    let world = World::earned_town();
    let token = operator_token(&world);
    let server = world.rival().with_workers();
    let stranger = "member:p39";
    assert!(ask(&server, &token, stranger, Power::Post).is_ok());
    assert_eq!(refusal(ask(&server, &Credential::Anonymous, stranger, Power::Post)), "sign_in");
    assert_eq!(refusal(ask(&server, &world.tokens["p19"], stranger, Power::Post)), "not_found");

    let id = world.operator(&ListTokens {}).unwrap()[0].id;
    world.operator(&RevokeToken { id }).unwrap();
    assert_eq!(refusal(ask(&server, &token, stranger, Power::Post)), "bad_token");
}
