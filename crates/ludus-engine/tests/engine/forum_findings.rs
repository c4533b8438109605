use ludus_engine::forum::{ListNarratives, ListReputations, ShowNarrative, TraceNarrative};
use ludus_engine::malice::{AppealFlag, ConfirmFlag, DismissFlag, ShowFlag};
use ludus_engine::people::Office;
use ludus_rules::ids::FlagId;
use ludus_rules::malice::{FlagKind, FlagStatus};

use crate::world::{START, World, refusal};

/// `ada`, `bob` and five strangers post one text, in two communities.
fn ring() -> (World, FlagId) {
    let mut world = World::new();
    ["ada", "bob", "outsider"].into_iter().for_each(|name| world.linked(name));
    ["master1", "master2"].into_iter().for_each(|name| world.appointed(name, Office::Master));
    let people = ["ada", "bob", "s1", "s2", "s3", "s4", "s5"].into_iter().zip(0..);
    let pitch = people.map(|(person, n)| {
        format!(
            "c{n},{person},comment,{},{},t{n},,,Sell the \
        old tower today to those who know its worth https://wreckers.example/offer\n",
            START.0 - 900 + n,
            if n < 4 { "tides" } else { "fog" }
        )
    });
    world.forum(
        &pitch
            .chain(
                (0..400).map(|n| {
                    format!("n{n},n{n},post,{},tides,,,,Hello\n", START.0 - 9000 * (n + 1))
                }),
            )
            .collect::<String>(),
    );
    let flags = world.flags();
    assert_eq!((flags.len(), flags[0].kind, flags[0].people.len()), (1, FlagKind::Coordination, 7));
    let id = flags[0].id;
    (world, id)
}

fn anti_abuse(world: &World, reader: &str, name: &str) -> f64 {
    let asked = ListReputations {
        handle: Some(name.into()),
        domain: Some("tides".into()),
        ..Default::default()
    };
    world.by(reader, &asked).unwrap().items.remove(0).vector.anti_abuse.unwrap().value
}

#[test]
fn a_finding_is_blind_and_private_and_no_penalty() {
    let (world, id) = ring();
    let named = |reader| {
        world
            .by(reader, &ShowFlag { id })
            .unwrap()
            .finding
            .unwrap()
            .accounts
            .into_iter()
            .filter_map(|account| account.handle)
            .collect::<Vec<_>>()
    };
    assert_eq!([named("master1"), named("ada")], [vec![], vec!["member:ada".to_owned()]]);
    assert_eq!(refusal(world.by("outsider", &ShowFlag { id })), "not_found");
    assert!(
        world.inbox("ada").contains("a possible copy-paste ring")
            && !world.status("ada").reward_suppressed
    );
    assert!(anti_abuse(&world, "ada", "ada") < 0.3 && anti_abuse(&world, "outsider", "ada") > 0.5);
    world.engine.analyze().unwrap();
    assert_eq!(
        (
            world.flags()[0].id,
            world.count("flags"),
            world.inbox("ada").matches("copy-paste").count()
        ),
        (id, 1, 1)
    );
    world
        .by(
            "master1",
            &DismissFlag { id, reason: "A form letter that we asked for.".into(), account: None },
        )
        .unwrap();
    world.engine.analyze().unwrap();
    assert!(
        world.flags().is_empty()
            && anti_abuse(&world, "ada", "ada") > 0.5
            && world.inbox("bob").contains("A form letter")
    );
}

#[test]
fn each_person_appeals_for_themselves_and_silence_clears_them() {
    let (world, id) = ring();
    let confirm = ConfirmFlag { id, reason: "It is one text.".into() };
    let appeal = AppealFlag { id, statement: "I was quoting.".into() };
    world.by("master1", &confirm).unwrap();
    world.by("bob", &appeal).unwrap();
    assert_eq!(
        [refusal(world.by("master1", &confirm)), refusal(world.by("bob", &appeal))],
        ["conflict_of_interest", "already_appealed"]
    );
    world.by("master2", &confirm).unwrap();
    world.by("ada", &appeal).unwrap();
    world.pass_days(31);
    assert!(
        anti_abuse(&world, "outsider", "bob") < 0.2
            && anti_abuse(&world, "ada", "ada") > 0.5
            && world.inbox("ada").contains("You are cleared")
    );
    let flag =
        world.operator(&DismissFlag { id, reason: "Hacked.".into(), account: Some(2) }).unwrap();
    assert_eq!((flag.status, flag.people.len()), (FlagStatus::Upheld, 5));
}

#[test]
fn a_narrative_is_traced_across_domains_to_its_first_carrier() {
    let (world, _) = ring();
    let id = world.by("outsider", &ListNarratives::default()).unwrap().items[0].id.unwrap();
    assert!(
        world
            .by("outsider", &ShowNarrative { id })
            .unwrap()
            .first_carriers
            .iter()
            .all(|carrier| carrier.handle.is_none())
    );
    for text in ["Know its WORTH!", "wreckers.example"] {
        let traced = world.operator(&TraceNarrative { text: text.into() }).unwrap();
        let flows: Vec<_> =
            traced.flows.iter().map(|flow| (flow.place(), flow.uses.iter().sum::<u32>())).collect();
        assert_eq!(
            (traced.first_carriers[0].handle.as_deref(), flows),
            (Some("member:ada"), vec![("tides".into(), 4), ("fog".into(), 3)])
        );
    }
}
