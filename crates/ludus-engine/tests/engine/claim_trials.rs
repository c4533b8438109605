//! The Trial of Claims, and the Rite of Correction.

use ludus_engine::claims::*;
use ludus_rules::claims::{Outcome, Side, Step};
use ludus_rules::forum::Dimension::{Accuracy, Calibration};
use ludus_rules::people::Tier;
use ludus_rules::policy::Preset;

use crate::world::{World, refusal};

#[test]
fn a_trial_takes_three_outsiders_and_scores_only_stances_from_before_it() {
    let world = World::arguing_town();
    let id = world.post("p10", "The well is dry.");
    assert_eq!(refusal(world.by("p11", &OpenTrial { id })), "not_contested");
    world.stance("p5", id, Side::Against);
    world.by("p11", &OpenTrial { id }).unwrap();
    world.stance("p12", id, Side::For);
    assert_eq!(
        refusal(world.by("p7", &TakeStance { id, side: Side::For, confidence: 60.0 })),
        "conflict_of_interest"
    );
    assert_eq!(
        refusal(
            world.by(
                "p6",
                &GiveOutcome { id, outcome: Outcome::Upheld, rationale: "Early.".into() }
            )
        ),
        "not_called"
    );
    assert_eq!(
        refusal(world.by(
            "p7",
            &RewriteForTrial {
                id,
                wording: "The well is not dry.".into(),
                rationale: "Better.".into()
            }
        )),
        "other_meaning"
    );
    world.conclude(id, Outcome::Upheld);
    assert_eq!(
        world.claim(id).trials[0].turns.iter().map(|turn| &*turn.1.name).collect::<Vec<_>>(),
        ["p7", "p8", "p6"]
    );
    for dimension in [Accuracy, Calibration] {
        assert!(
            world.estimate("p10", dimension).unwrap() > world.estimate("p5", dimension).unwrap()
        );
        assert_eq!(world.estimate("p12", dimension), None);
    }
    assert_eq!(
        (refusal(world.by("p11", &OpenTrial { id })), world.lumens("p10")),
        ("already_tried", 0.0)
    );
}

#[test]
fn no_trial_begins_without_a_free_official_and_a_missed_deadline_passes_the_step_on() {
    let world = World::arguing_town();
    let own = world.post("p8", "The bell is cracked.");
    let id = world.post("p10", "The well is dry.");
    [own, id].into_iter().for_each(|claim| world.stance("p11", claim, Side::Against));
    assert_eq!(refusal(world.by("p11", &OpenTrial { id: own })), "no_officials");
    world.by("p11", &OpenTrial { id }).unwrap();
    world
        .by(
            "p7",
            &RewriteForTrial { id, wording: "The well is dry.".into(), rationale: "Clear.".into() },
        )
        .unwrap();
    world.by("p8", &GiveContext { id, text: "Summer.".into() }).unwrap();
    let first = world.called(id);
    world.pass_days(7);
    assert!(world.called(id).0 == Step::Certify && world.called(id) != first);
    world.pass_days(7);
    assert_eq!(
        (world.claim(id).summary.outcome, world.estimate("p10", Accuracy)),
        (Some(Outcome::Unresolved), None)
    );
    world.by("p11", &OpenTrial { id }).unwrap();
}

#[test]
fn a_recheck_supersedes_an_outcome_with_its_pay_and_leaves_it_on_record() {
    let world = World::arguing_town();
    world.policy(Preset::Forum.yaml());
    let id = world.post("p10", "The well is dry.");
    world.try_claim(id, Outcome::Upheld);
    let first = world.called(id).1;
    assert!(
        world.lumens("p10") == 5.0
            && world.estimate("p10", Accuracy) > world.estimate("p19", Accuracy)
    );
    world.by("p5", &OrderRecheck { id, reason: "A second log has turned up.".into() }).unwrap();
    world.conclude(id, Outcome::Refuted);
    assert!(
        world.called(id).1 != first
            && world.lumens("p10") == 0.0
            && world.estimate("p10", Accuracy) < world.estimate("p19", Accuracy)
    );
    let trials: Vec<_> =
        world.claim(id).trials.iter().map(|trial| (trial.outcome, trial.superseded)).collect();
    assert_eq!(trials, [(Some(Outcome::Upheld), true), (Some(Outcome::Refuted), false)]);
}

#[test]
fn being_right_beats_correcting_which_beats_deleting_which_escapes_nothing() {
    let world = World::arguing_town();
    let authors = ["p10", "p11", "p12", "p13"];
    let [right, corrected, deleted, kept] =
        authors.map(|author| world.post(author, &format!("The well of {author} is dry.")));
    world.by("p12", &DeleteClaim { id: deleted }).unwrap();
    world.try_claim(right, Outcome::Upheld);
    [corrected, deleted, kept].into_iter().for_each(|id| world.try_claim(id, Outcome::Refuted));
    world
        .by(
            "p11",
            &CorrectClaim {
                id: corrected,
                claim: "The well has water.".into(),
                confidence: 80.0,
                reason: "I looked.".into(),
            },
        )
        .unwrap();
    let sham = CorrectClaim {
        id: kept,
        claim: "The well of p13 is dry!".into(),
        confidence: 99.0,
        reason: "I was right.".into(),
    };
    assert_eq!(refusal(world.by("p13", &sham)), "not_correctable");
    for days in [0, 60] {
        world.pass_days(days);
        let [right, corrected, deleted, kept] =
            authors.map(|author| world.estimate(author, Accuracy).unwrap());
        assert!(
            right > corrected && corrected > deleted && deleted == kept,
            "{right} {corrected} {deleted} {kept}"
        );
    }
}

#[test]
fn under_the_forum_preset_upheld_claims_make_a_member_proven() {
    let world = World::arguing_town();
    for number in 0..10 {
        world.try_claim(world.post("p10", &format!("Well {number} is dry.")), Outcome::Upheld);
        world.pass_days(2);
    }
    world.policy(Preset::Code.yaml());
    assert_eq!(world.status("p10").tier, Tier::Linked);
    world.policy(Preset::Forum.yaml());
    assert_eq!(world.status("p10").tier, Tier::Proven);
}
