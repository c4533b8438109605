//! One history, delivered by git, REST, webhook and archive in any order, pays the same.

use std::collections::BTreeMap;

use ludus_engine::github::{Impatient, Secret, Settings, target};
use ludus_engine::import::{ImportOptions, Sources};
use ludus_engine::people::Standings;
use ludus_engine::{Clock, Credential, Engine, Environment};
use ludus_rules::Duration;
use ludus_store::ScratchDatabase;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::objects::{REPOSITORY, address};
use super::scene::Landing::{self, Merge, Rebase, Squash};
use super::scene::{ADA, BOB, CY, Scene, WEBHOOK_SECRET, long_review, signature};

#[derive(Clone, Debug)]
enum Delivery {
    Git,
    Rest,
    Webhook(Value),
    Archive(Value),
}

#[derive(Clone, Debug)]
enum Happening {
    Pull {
        author: i64,
        lines: usize,
        landing: Landing,
        reviewer: i64,
        is_green: bool,
    },
    Push {
        author: i64,
        lines: usize,
    },
    /// Of the last pull request.
    Revert {
        author: i64,
        landing: Landing,
    },
}

fn happening() -> impl Strategy<Value = Happening> {
    let person = || ADA..=CY;
    let landing = || prop::sample::select(vec![Merge, Squash, Rebase]);
    prop_oneof![
        4 => (person(), 1..12_usize, landing(), person(), any::<bool>())
            .prop_map(|(author, lines, landing, reviewer, is_green)| Happening::Pull { author, lines, landing, reviewer, is_green }),
        1 => (person(), 1..20_usize).prop_map(|(author, lines)| Happening::Push { author, lines }),
        1 => (person(), landing()).prop_map(|(author, landing)| Happening::Revert { author, landing }),
    ]
}

/// Returns every delivery, in the order in which it would come.
fn play(scene: &mut Scene, history: &[Happening]) -> Vec<Delivery> {
    let mut numbers = Vec::new();
    let mut last = None;
    for happening in history {
        match *happening {
            Happening::Pull { author, lines, landing, reviewer, is_green } => {
                let files = [scene.new_file(lines), scene.new_file(lines)];
                numbers.push(scene.land(author, &files, '+', landing));
                scene.edit(numbers[numbers.len() - 1], |pull| {
                    pull.reviews = vec![(reviewer, long_review())];
                    pull.check = is_green.then_some("success");
                });
                last = Some(files);
            }
            Happening::Revert { author, landing } => {
                numbers.extend(last.take().map(|files| scene.land(author, &files, '-', landing)))
            }
            Happening::Push { author, lines } => {
                let (path, code) = scene.new_file(lines);
                scene.now = scene.now + Duration::days(2);
                scene
                    .repository
                    .commit(
                        (&format!("Person {author}"), &address(author)),
                        scene.now,
                        "Push",
                        &[(&path, Some(&code))],
                    )
                    .unwrap();
            }
        }
    }
    let webhooks = numbers
        .iter()
        .flat_map(|number| scene.payloads(*number))
        .map(|(_, payload)| Delivery::Webhook(payload));
    let archived = numbers.iter().flat_map(|number| scene.events(*number)).map(Delivery::Archive);
    webhooks.chain(archived).chain([Delivery::Git, Delivery::Rest]).collect()
}

/// Everyone's XP, crystals and lumens, after `deliveries` to a new community.
fn balances(scene: &Scene, deliveries: &[Delivery]) -> BTreeMap<String, Value> {
    let database = ScratchDatabase::create().unwrap();
    let settings = Settings {
        url: Some(scene.github.url.clone()),
        webhook_secret: Secret::new(WEBHOOK_SECRET),
        ..Settings::default()
    };
    let engine =
        Engine::open(database.location(), Environment::default()).unwrap().with_github(settings);
    engine.found("Test").unwrap();
    let import = |name| {
        engine
            .import(
                Sources::open(&[scene.sandbox.path(name)]).unwrap(),
                ImportOptions::default(),
                &|_| {},
            )
            .unwrap()
    };
    for delivery in deliveries {
        match delivery {
            Delivery::Git => drop(import("project.git")),
            Delivery::Rest => drop(
                engine
                    .sync_github(
                        &[target(REPOSITORY, false).unwrap()],
                        &Impatient(Clock::default()),
                        &|_| true,
                    )
                    .unwrap(),
            ),
            Delivery::Webhook(payload) => assert!(
                engine
                    .receive_webhook(
                        None,
                        Some(&signature(&payload.to_string())),
                        payload.to_string().as_bytes()
                    )
                    .is_ok()
            ),
            Delivery::Archive(event) => {
                std::fs::write(scene.sandbox.path("event.json"), event.to_string()).unwrap();
                assert_eq!(import("event.json").rejected, 0);
            }
        }
        engine.run_due_jobs().unwrap();
    }
    let standings = json!(engine.run(&Credential::Operator, &Standings::default()).unwrap().items);
    assert_eq!(engine.verify(&Default::default()).unwrap().problems, [""; 0]);
    let status = |row: &Value| {
        json!(
            engine
                .run(
                    &Credential::Operator,
                    &ludus_engine::people::ShowStatus {
                        handle: row["handle"].as_str().unwrap().into()
                    }
                )
                .unwrap()
        )
    };
    let paid = standings.as_array().unwrap().iter().filter(|row| row["xp"] != 0).map(status);
    paid.map(|status| {
        (
            status["handle"].as_str().unwrap().to_owned(),
            json!([status["xp"], status["crystals"], status["lumens"]]),
        )
    })
    .collect()
}

fn total_xp(balances: &BTreeMap<String, Value>) -> f64 {
    balances.values().map(|balance| balance[0].as_f64().unwrap()).sum()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(12, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(std::env::var("LUDUS_TEST_SEED").map_or(1, |seed| seed.parse().unwrap())),
        max_shrink_iters: 20,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_order_and_the_number_of_deliveries_do_not_matter(
        history in prop::collection::vec(happening(), 1..6),
        order in prop::collection::vec(any::<u32>(), 40),
    ) {
        let mut scene = Scene::new();
        let in_time = play(&mut scene, &history);
        let repeated = in_time.iter().chain(in_time.iter().rev().step_by(3)).cloned();
        let mut shuffled: Vec<_> = order.iter().cycle().zip(repeated).collect();
        shuffled.sort_by_key(|(place, _)| **place);
        let shuffled: Vec<_> = shuffled.into_iter().map(|(_, delivery)| delivery).collect();
        prop_assert_eq!(balances(&scene, &shuffled), balances(&scene, &in_time));
    }
}

#[test]
fn no_mix_of_channels_pays_for_the_same_work_twice_however_it_landed() {
    for landing in [Merge, Squash, Rebase] {
        let mut scene = Scene::new();
        let all = play(
            &mut scene,
            &[Happening::Pull { author: BOB, lines: 10, landing, reviewer: BOB, is_green: false }],
        );
        let merged = all[2].clone();
        let git = Delivery::Git;
        let rest = Delivery::Rest;
        let xp = |deliveries: &[&Delivery]| {
            total_xp(&balances(&scene, &deliveries.iter().copied().cloned().collect::<Vec<_>>()))
        };
        // As commits it pays 15, and as a pull request 50, or 12.5 by its added lines alone.
        assert_eq!(
            [xp(&[&git]), xp(&[&merged]), xp(&[&rest]), xp(&[&git, &rest]), xp(&[&rest, &git])],
            [15.0, 12.5, 50.0, 50.0, 50.0],
            "{landing:?}"
        );
        // Without REST nothing ties the address to the account, so the commits go on paying, and the pull request does not.
        assert_eq!([xp(&[&merged, &git]), xp(&[&git, &merged])], [15.0; 2], "{landing:?}");
    }
}

#[test]
fn someone_elses_commit_in_a_pull_request_stays_theirs_and_a_hash_names_the_pull_request() {
    let mut scene = Scene::new();
    let number = scene.merged(ADA, 10, Rebase);
    let (path, code) = scene.new_file(20);
    let guest = scene
        .repository
        .commit(("Guest", "guest@example.org"), scene.now, "Help out", &[(&path, Some(&code))])
        .unwrap();
    let own = scene.edit(number, |pull| {
        pull.files.push((path, super::scene::patch(&code, '+')));
        pull.merge_commit.replace(guest).unwrap()
    });
    scene.sync();
    assert_eq!(scene.xp("ada"), 100.0);
    scene.sandbox.json(&["import", "project.git"]);
    assert_eq!([scene.xp("ada"), scene.xp("guest@example.org")], [50.0, 15.0]);
    assert!(scene.sandbox.run(&["explain", &own]).contains("It pays in place of 2 commits."));
}
