//! The draw that can be checked, and the two ways from a ticket to a person.

use ludus_engine::court::{AddNonce, AppealDispute, OpenNames, Recuse, ShowBallot};
use ludus_engine::people::{Office, Revoke, Standing};
use ludus_rules::court::{Stage, Ticket, Verdict, draw_order, draw_seed, nonce};

use crate::world::{World, refusal};

/// Who is drawn when the accused adds `text`, with the server's randomness the same each time.
fn jury_with(text: &str) -> Vec<String> {
    let mut world = World::with_court(12, 0);
    let hash = world.contribute("accused", 10);
    let id = world.try_file("accuser", &hash).unwrap();
    let add = |party| world.by(party, &AddNonce { id, nonce: text.into() });
    assert_eq!(add("accused").unwrap().draw.nonces, [nonce(text)]);
    assert_eq!([refusal(add("accused")), refusal(add("master1"))], ["nonce_given", "forbidden"]);
    world.pass_days(3);
    assert_eq!(refusal(add("accuser")), "already_drawn");
    world.jurors(id)
}

#[test]
fn one_partys_nonce_changes_the_jury() {
    assert_eq!(jury_with("heads"), jury_with("heads"));
    assert_ne!(jury_with("heads"), jury_with("tails"));
}

#[test]
fn the_secret_is_revealed_only_at_the_end_and_gives_the_seats_by_the_documented_function() {
    let mut world = World::with_court(17, 0);
    let id = world.trial();
    let first = world.jurors(id);
    world.by(&first[0], &Recuse { id }).unwrap();
    world.votes(id, 5, 0);
    world
        .by("accused", &AppealDispute { id, statement: "No.".into(), nonce: Some("again".into()) })
        .unwrap();
    assert_eq!(
        (world.dispute(id).draw.secret, world.verify_as_outsider().draws, world.verify().draws),
        (None, 0, 2)
    );
    world.votes(id, 0, 11);

    let masters = world.tokens.keys().filter(|name| name.starts_with("master"));
    let parts: Vec<_> = masters.map(|name| world.by(name, &ShowBallot { id }).unwrap()).collect();
    let seed = draw_seed(&world.dispute(id).draw.secret.unwrap(), Stage::Trial, &[]);
    let order = draw_order(&seed, parts, |part| part.ticket.clone());
    assert_eq!(
        order[..5].iter().map(|part| part.seat.unwrap()).collect::<Vec<_>>(),
        [1, 2, 3, 4, 5]
    );
    assert_eq!(order[5].verdict, Some(Verdict::Guilty));
    assert!(
        order.iter().all(|part| part.in_pool && part.confirm().is_ok() && part.receipt.is_some())
    );
    let report = world.verify_as_outsider();
    assert_eq!((report.draws, report.tallies, report.passed_over), (2, 2, 0));
}

#[test]
fn a_master_who_is_passed_over_is_told_and_counted_in_public() {
    let mut world = World::with_court(6, 0);
    let hash = world.contribute("accused", 10);
    let id = world.try_file("accuser", &hash).unwrap();
    world
        .operator(&Revoke {
            handle: "master1".into(),
            what: Standing::Master,
            reason: "Left.".into(),
        })
        .unwrap();
    world.pass_days(3);
    world.by("master2", &Recuse { id }).unwrap();
    world.votes(id, 0, 4);
    assert_eq!(world.inbox("master1").matches("you were passed over in the draw").count(), 1);
    assert_eq!(world.verify_as_outsider().passed_over, 1);
}

#[test]
fn only_an_auditor_opens_the_names_and_only_afterwards_and_in_the_open() {
    let mut world = World::with_court(5, 0);
    world.appointed("auditor", Office::Auditor);
    world.appoint("accuser", Office::Auditor);
    let id = world.trial();
    let open = OpenNames { id, reason: "A complaint of collusion.".into() };
    assert_eq!(refusal(world.by("auditor", &open)), "dispute_open");
    let jurors = world.votes(id, 0, 5);
    assert_eq!(
        [world.by("accuser", &open), world.by("master1", &open), world.operator(&open)]
            .map(refusal),
        ["forbidden"; 3]
    );

    let seats = world.by("auditor", &open).unwrap();
    assert!(
        seats.len() == 5
            && seats.iter().all(|seat| jurors.contains(&seat.juror.name)
                && seat.ticket == Ticket::salted(&seat.salt, seat.person))
    );
    assert_eq!(world.entry("names_opened").member.unwrap().name, "auditor");
    assert!(
        world
            .inbox("master1")
            .contains("an Auditor has learned that you sat\nauditor gave this reason: A complaint")
    );
}
