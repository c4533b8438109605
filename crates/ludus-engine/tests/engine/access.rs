use ludus_engine::Credential;
use ludus_engine::access::{CreateToken, Invite, Join, RevokeToken};
use ludus_engine::community::WhoAmI;
use ludus_engine::court::FileDispute;
use ludus_engine::demo::{ListPersonas, SkipDay, SwitchPersona};
use ludus_engine::inbox::MarkRead;
use ludus_engine::people::Verify;
use ludus_rules::Duration;

use crate::world::{World, address, refusal};

#[test]
fn an_invitation_works_once_and_brings_the_accounts_history() {
    let mut world = World::new();
    world.contribute("ada", 20);
    let invite =
        || world.operator(&Invite { handle: address("ada"), accounts: vec![] }).unwrap().link;
    let join = |link: &str, name: Option<&str>| {
        world.visitor(&Join { invitation: link.into(), name: name.map(Into::into), session: false })
    };
    let replaced = invite();
    let expired = invite();
    assert_eq!(refusal(join(&replaced, Some("ada"))), "bad_invitation");
    world.pass_days(14);
    assert_eq!(refusal(join(&expired, Some("ada"))), "bad_invitation");

    let link = invite();
    let secret = link.rsplit('/').next().unwrap();
    assert_eq!(
        refusal(world.engine.run(&Credential::Token(secret.into()), &WhoAmI {})),
        "bad_token"
    );
    assert_eq!(refusal(join(&link, None)), "name_missing");
    assert_eq!(join(&link, Some("Countess")).unwrap().handle, "member:countess");
    assert_eq!(refusal(join(&link, Some("again"))), "bad_invitation");
    assert_eq!((world.status("ada").name, world.xp("ada")), ("countess".into(), 15.0));
}

#[test]
fn a_token_is_stored_as_a_hash_and_only_its_owner_revokes_it() {
    let mut world = World::new();
    world.member("ada");
    world.member("bob");
    let created = world
        .engine
        .run_once(&world.tokens["ada"], &CreateToken { label: "script".into() }, Some("key"))
        .unwrap();
    assert_eq!(
        world.count(&format!("tokens WHERE hash = '{}'", created.token))
            + world.count("idempotency_keys WHERE reply IS NOT NULL"),
        0
    );
    let credential = Credential::Token(created.token);
    assert_eq!(refusal(world.by("bob", &RevokeToken { id: created.id })), "not_found");
    assert_eq!(world.engine.run(&credential, &WhoAmI {}).unwrap().member.unwrap().name, "ada");
    world.by("ada", &RevokeToken { id: created.id }).unwrap();
    assert_eq!(refusal(world.engine.run(&credential, &WhoAmI {})), "bad_token");
}

#[test]
fn neither_role_can_do_the_others_part() {
    let mut world = World::with_court(0, 0);
    world.member("novice");
    let filing = FileDispute {
        contribution: world.contribute("accused", 5),
        charge: "spam".into(),
        statement: "Empty.".into(),
    };
    assert!(
        world
            .operator(&filing)
            .unwrap_err()
            .to_string()
            .contains("the operator cannot vote, sign or speak as a member")
    );
    assert_eq!(
        [refusal(world.by("novice", &filing)), refusal(world.visitor(&filing))],
        ["forbidden", "sign_in"]
    );
    assert_eq!(
        refusal(
            world.by("accuser", &Verify { handle: "novice".into(), reason: "A friend.".into() })
        ),
        "forbidden"
    );
}

#[test]
fn demo_controls_do_not_exist_in_a_real_community() {
    let world = World::new();
    assert_eq!(refusal(world.operator(&SkipDay {})), "forbidden");
    assert_eq!(refusal(world.operator(&ListPersonas {})), "forbidden");
    assert_eq!(refusal(world.visitor(&SwitchPersona { name: "operator".into() })), "forbidden");
    assert!(world.database.execute("UPDATE instance SET clock_offset = 86400").is_err());
}

#[test]
fn a_repeated_command_with_its_key_happens_once() {
    let mut world = World::with_court(0, 0);
    let hash = world.contribute("accused", 5);
    let file = |statement: &str| {
        let filing = FileDispute {
            contribution: hash.clone(),
            charge: "spam".into(),
            statement: statement.into(),
        };
        world
            .engine
            .run_once(&world.tokens["accuser"], &filing, Some("key"))
            .map(|dispute| dispute.summary.id)
    };
    assert_eq!(file("Empty.").unwrap(), file("Empty.").unwrap());
    assert_eq!(
        (refusal(file("Other words.")), world.count("disputes")),
        ("idempotency_key_reused", 1)
    );
}

#[test]
fn members_are_rate_limited() {
    let mut world = World::new();
    world.member("ada");
    world.policy("limits:\n  commands_per_minute: 2");
    let attempt = || world.by("ada", &MarkRead {}).err().map(|error| error.code());
    assert_eq!([attempt(), attempt(), attempt()], [None, None, Some("rate_limited")]);
    world.pass(Duration(60));
    assert_eq!(attempt(), None);
}
