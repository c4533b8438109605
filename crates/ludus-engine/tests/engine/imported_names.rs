//! The history of someone in an imported table goes to a member only if the operator means it to.

use ludus_engine::Result;
use ludus_engine::access::{Invite, Join};
use ludus_engine::people::LinkAccount;

use crate::world::{World, address, refusal};

const TABLE: &str = "id,person,kind,at,target,value,text
1,grace,post,2020-01-01T00:00:00Z,,,Hello
2,alan,vote,2020-01-02T00:00:00Z,grace,1,
";

/// Invites `handle`, and has them join. `name` is the one that they pick, if the invitation sets none.
fn join(world: &World, handle: &str, name: Option<&str>) -> Result<()> {
    let invitation = world.operator(&Invite { handle: handle.into(), accounts: Vec::new() })?.link;
    world.visitor(&Join { invitation, name: name.map(str::to_owned), session: false }).map(drop)
}

fn posts_of(world: &World, handle: &str) -> i64 {
    world.count(&format!(
        "activities a JOIN identities i ON i.id = a.identity_id JOIN users u ON u.id = i.user_id
         WHERE a.kind = 'post' AND u.handle = '{handle}'"
    ))
}

fn link(world: &World, account: &str, handle: &str) {
    world
        .operator(&LinkAccount {
            account: account.into(),
            handle: handle.into(),
            reason: "Known.".into(),
        })
        .unwrap();
}

#[test]
fn a_bare_name_invites_nobody_into_an_imported_history() {
    let mut world = World::new();
    world.import_file("town.csv", TABLE);
    assert_eq!(refusal(join(&world, "grace", None)), "imported_name");
    world.contribute("stranger", 10);
    assert_eq!(refusal(join(&world, &address("stranger"), Some("grace"))), "name_taken");

    join(&world, "member:grace", None).unwrap();
    assert_eq!(posts_of(&world, "member:grace"), 1);
    // She is a member now, so her name gets her a new link.
    join(&world, "grace", None).unwrap();

    // Nor does a name that was linked to a member let a newcomer sign in as that member.
    link(&world, "member:alan", "grace");
    assert_eq!(refusal(join(&world, "alan", None)), "imported_name");
}

#[test]
fn a_name_that_a_member_picked_gets_no_rows_until_it_is_linked() {
    let mut world = World::new();
    world.contribute("stranger", 10);
    join(&world, &address("stranger"), Some("grace")).unwrap();
    world.import_file("town.csv", TABLE);
    world.engine.analyze_forums_if_asked(true).unwrap();
    assert_eq!([posts_of(&world, "member:grace"), posts_of(&world, "table:grace")], [0, 1]);

    link(&world, "table:grace", "member:grace");
    world.import_file("more.csv", TABLE.replace("\n1,", "\n3,"));
    assert_eq!(posts_of(&world, "member:grace"), 2);
}

#[test]
fn a_name_that_the_operator_gave_a_member_is_that_member_in_a_table() {
    let world = World::new();
    join(&world, "grace", None).unwrap();
    world.import_file("town.csv", TABLE);
    assert_eq!(posts_of(&world, "member:grace"), 1);
}
