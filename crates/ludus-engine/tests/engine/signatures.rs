//! Signed commands, keys and claims.

use ludus_engine::access::{AddKey, RevokeKey};
use ludus_engine::community::WhoAmI;
use ludus_engine::court::FileDispute;
use ludus_engine::ledger::ShowReceipt;
use ludus_engine::malice::{DismissFlag, ShowFlag};
use ludus_engine::people::Verify;
use ludus_engine::rewards::{ClaimReward, Disown};
use ludus_engine::{Credential, Result};
use ludus_ledger::signing::{Command, SecretKey, key_proof};
use ludus_rules::Duration;
use ludus_rules::malice::FlagKind;
use ludus_rules::policy::integrity::Client;

use crate::trust::{secret_key, signed};
use crate::world::{World, refusal};

fn with_ada() -> (World, SecretKey) {
    let mut world = World::new();
    world.member("ada");
    let key = world.key("laptop", Some("ada"));
    (world, key)
}

fn name(world: &World, credential: &Credential) -> Result<String> {
    world.engine.run(credential, &WhoAmI {}).map(|viewer| viewer.member.unwrap().name)
}

fn claim(commit: &str) -> ClaimReward {
    ClaimReward { commit: commit.into(), client: Client::this() }
}

#[test]
fn a_replayed_altered_stale_or_foreign_command_is_refused() {
    let (world, key) = with_ada();
    let once = signed(&key, world.command());
    assert_eq!(
        (name(&world, &once).unwrap(), refusal(name(&world, &once))),
        ("ada".into(), "replayed_command")
    );

    let Credential::Signed(mut altered) = signed(&key, world.command()) else { unreachable!() };
    altered.command.body = r#"{"verdict":"guilty"}"#.into();
    let now = world.clock.now();
    let refused = [
        Credential::Signed(altered),
        signed(&key, Command { time: now - Duration(301), ..world.command() }),
        signed(&key, Command { time: now + Duration(301), ..world.command() }),
        signed(&key, Command { community: "ludus/other".into(), ..world.command() }),
        signed(&key, Command { nonce: "1".into(), ..world.command() }),
        signed(&secret_key("stranger"), world.command()),
        signed(&world.key("ci", None), world.command()),
    ];
    let codes = refused.map(|credential| refusal(name(&world, &credential)));
    assert_eq!(
        codes,
        [
            "bad_signature",
            "stale_command",
            "stale_command",
            "wrong_community",
            "bad_nonce",
            "unknown_key",
            "unknown_key"
        ]
    );
    assert!(world.flags().is_empty());
}

#[test]
fn a_refused_command_cannot_be_replayed_when_it_would_succeed_and_a_done_one_is_on_its_receipt() {
    let (mut world, key) = with_ada();
    let filing = FileDispute {
        contribution: world.contribute("bob", 5),
        charge: "spam".into(),
        statement: "Filler.".into(),
    };
    let early = signed(&key, world.command());
    assert_eq!(refusal(world.engine.run(&early, &filing)), "forbidden");
    world.operator(&Verify { handle: "ada".into(), reason: "Known.".into() }).unwrap();
    assert_eq!(refusal(world.rival().run(&early, &filing)), "replayed_command");

    world.engine.run(&signed(&key, world.command()), &filing).unwrap();
    let receipt =
        world.by("ada", &ShowReceipt { position: world.entry("dispute_filed").position }).unwrap();
    assert_eq!(receipt.signer(), Ok(Some(key.public().fingerprint())));
}

#[test]
fn a_key_needs_proof_and_can_be_rotated_and_revoked() {
    let (mut world, old) = with_ada();
    world.member("bob");
    let add = |key: &SecretKey, holder: &str, replaces: Option<&SecretKey>| AddKey {
        public_key: key.public().to_string(),
        proof: key.sign(&key_proof(&world.origin(), holder)).unwrap(),
        replaces: replaces.map(|key| key.public().fingerprint()),
    };
    let new = secret_key("desk");
    let revoke =
        |key: &SecretKey| RevokeKey { fingerprint: key.public().fingerprint(), reason: None };
    assert_eq!(refusal(world.by("bob", &add(&new, "member:ada", None))), "bad_proof");
    assert_eq!(refusal(world.by("bob", &add(&old, "member:bob", None))), "key_exists");
    assert_eq!(refusal(world.by("bob", &revoke(&old))), "not_found");

    world.engine.run(&signed(&old, world.command()), &add(&new, "member:ada", Some(&old))).unwrap();
    let works = |key| name(&world, &signed(key, world.command())).is_ok();
    assert_eq!([works(&old), works(&new)], [false, true]);
    world.operator(&revoke(&new)).unwrap();
    assert!(!works(&new) && world.inbox("ada").starts_with("A key of yours was revoked"));
    assert_eq!(refusal(world.by("ada", &add(&new, "member:ada", None))), "key_exists");
}

#[test]
fn a_claim_is_signed_waits_for_its_commit_and_changes_no_amount() {
    let (mut world, key) = with_ada();
    let foreign = world.contribute("bob", 5);
    let own = world.commit("ada", 20);
    let send = |commit: &str| world.engine.run(&signed(&key, world.command()), &claim(commit));
    assert_eq!(
        [refusal(world.by("ada", &claim(&own))), refusal(send(&foreign))],
        ["forbidden", "not_author"]
    );
    assert!(send(&own).unwrap().reward.is_none());

    world.import();
    assert!(world.inbox("ada").contains("is honoured\nIt pays 15 XP"));
    assert!(
        send(&own[..8]).unwrap().message.contains("is verified as yours, and pays 15 XP")
            && world.xp("ada") == 15.0
    );
    assert!(world.by("ada", &Disown { contribution: own.clone() }).is_err());

    world.policy("limits:\n  waiting_per_day: 1");
    send(&"a".repeat(40)).unwrap();
    assert_eq!(refusal(send(&"b".repeat(40))), "rate_limited");
}

#[test]
fn only_a_wrong_digest_for_a_known_version_under_a_good_signature_raises_a_flag() {
    let (mut world, key) = with_ada();
    let own = world.contribute("ada", 20);
    let altered = |commit: &str, version: &str| ClaimReward {
        commit: commit.into(),
        client: Client { version: version.into(), digest: "0".repeat(64) },
    };
    let version = Client::this().version;
    let send = |key, claim| world.engine.run(&signed(key, world.command()), &claim);
    let stranger = secret_key("stranger");
    assert_eq!(refusal(send(&stranger, altered(&own, &version))), "unknown_key");
    assert_eq!(refusal(world.by("ada", &altered(&own, &version))), "forbidden");
    send(&key, altered(&"c".repeat(40), "99.0.0")).unwrap();
    assert!(world.flags().is_empty());

    (0..2).for_each(|_| {
        assert_eq!(refusal(send(&key, altered("no such commit", &version))), "altered_client")
    });
    assert_eq!((world.flags().len(), world.xp("ada")), (1, 15.0));
    assert!(world.by("ada", &ShowFlag { id: world.flags()[0].id }).unwrap().evidence.is_none());

    assert_eq!(refusal(send(&key, altered(&own, &version))), "altered_client");
    assert!(
        world.flags().iter().all(|flag| flag.kind == FlagKind::Tampering) && world.xp("ada") == 0.0
    );
    world.flags().iter().for_each(|flag| {
        drop(
            world
                .operator(&DismissFlag {
                    id: flag.id,
                    reason: "A bad download.".into(),
                    account: None,
                })
                .unwrap(),
        )
    });
    assert_eq!((world.xp("ada"), world.count("disputes")), (15.0, 0));
}
