//! Attested builds.

use ludus_engine::access::RevokeKey;
use ludus_engine::court::FileDispute;
use ludus_engine::rewards::{ListBuilds, SubmitBuild};
use ludus_rules::rewards::BuildStatus;

use crate::trust::{attestation, secret_key};
use crate::world::{World, address, refusal};

fn merge(world: &mut World, name: &str, account: &str) {
    world.repository.merge(1, (name, &address(account)), world.clock.now()).unwrap();
    world.import();
}

#[test]
fn a_trusted_builder_always_counts_and_pays_once_before_or_after_the_import() {
    let mut world = World::new();
    world.member("ada");
    let early = world.commit("ada", 40);
    assert_eq!(world.build(&early, "ok").status, BuildStatus::Waiting);
    world.import();
    assert_eq!(world.lumens("ada"), 2.0);
    world.build(&early, "again");
    world.attest(&world.key("other-ci", None), &early, "ok").unwrap();
    assert_eq!(
        (world.lumens("ada"), world.visitor(&ListBuilds { contribution: early }).unwrap().len()),
        (2.0, 2)
    );
}

#[test]
fn a_members_own_signature_counts_only_when_another_person_merged() {
    let mut world = World::new();
    ["ada", "bob"].into_iter().for_each(|name| world.member(name));
    let key = world.key("laptop", Some("ada"));
    let mut status_after = |merger: Option<(&str, &str)>| {
        let commit = world.commit("ada", 20);
        world.attest(&key, &commit, "ok").unwrap();
        merger.into_iter().for_each(|(name, account)| merge(&mut world, name, account));
        world.import();
        world.visitor(&ListBuilds { contribution: commit }).unwrap()[0].status
    };
    for merger in [
        None,
        Some(("ada", "ada")),
        Some(("Ada", "ada-at-home")),
        Some(("mergify[bot]", "mergify[bot]")),
    ] {
        assert_eq!(status_after(merger), BuildStatus::SelfMerged, "{merger:?}");
    }
    assert_eq!(status_after(Some(("bob", "bob"))), BuildStatus::Verified);
    assert_eq!(world.lumens("ada"), 1.0);

    let foreign = world.commit("bob", 20);
    merge(&mut world, "cy", "cy");
    assert_eq!(
        (world.attest(&key, &foreign, "ok").unwrap().status, world.lumens("bob")),
        (BuildStatus::NotAuthor, 0.0)
    );
}

#[test]
fn what_does_not_match_pays_nothing() {
    let mut world = World::new();
    world.member("ada");
    let commit = world.contribute("ada", 40);
    let builder = world.key("ci", None);
    let good = || attestation(&builder, &commit, &world.repository.tree(&commit).unwrap(), "ok");
    let mut swapped = good();
    swapped.attestation.payload =
        attestation(&builder, &commit, &"1".repeat(40), "ok").attestation.payload;
    let refused = [
        world.visitor(&SubmitBuild { log: "better".into(), ..good() }),
        world.visitor(&swapped),
        world.attest(&secret_key("stranger"), &commit, "ok"),
    ];
    assert_eq!(refused.map(refusal), ["bad_attestation", "bad_attestation", "unknown_key"]);
    assert_eq!(
        world.visitor(&attestation(&builder, &commit, &"1".repeat(40), "ok")).unwrap().status,
        BuildStatus::WrongTree
    );

    let later = world.commit("ada", 40);
    world.build(&later, "ok");
    world
        .operator(&RevokeKey { fingerprint: builder.public().fingerprint(), reason: None })
        .unwrap();
    world.import();
    assert_eq!(refusal(world.attest(&builder, &commit, "ok")), "unknown_key");
    assert_eq!(
        (
            world.visitor(&ListBuilds { contribution: later }).unwrap()[0].status,
            world.lumens("ada")
        ),
        (BuildStatus::KeyRevoked, 0.0)
    );
}

#[test]
fn a_members_build_can_be_challenged_as_tampering() {
    let mut world = World::with_court(5, 0);
    let commit = world.commit("accused", 40);
    merge(&mut world, "merger", "merger");
    world.attest(&world.key("laptop", Some("accused")), &commit, "0 tests run").unwrap();
    let filing = FileDispute {
        contribution: commit,
        charge: "tampering".into(),
        statement: "It does not compile.".into(),
    };
    let dispute = world.by("accuser", &filing).unwrap();
    let builds = dispute.evidence.unwrap().builds;
    assert_eq!((&*builds[0].signed_by, &*builds[0].log), ("member:accused", "0 tests run"));
    assert_eq!(
        refusal(
            world.by(
                "accused",
                &ludus_engine::rewards::Disown { contribution: filing.contribution }
            )
        ),
        "attribution_verified"
    );
    world.pass_days(3);
    world.votes(dispute.summary.id, 5, 0);
    assert_eq!(world.lumens("accused"), -2.0);
}
