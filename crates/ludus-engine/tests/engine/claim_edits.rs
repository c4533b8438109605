//! Curation: edits, bundles and event pages.

use ludus_engine::claims::*;
use ludus_engine::offices::{AppealAct, Ruling};
use ludus_rules::claims::{Backing, EditStatus, Outcome, Relation, Side};
use ludus_rules::forum::Dimension;

use crate::realm::town;
use crate::world::{World, refusal};

const TWINS: [&str; 2] = ["The lamp is old.", "It is an old lamp."];

#[test]
fn a_merge_is_announced_needs_someone_else_and_can_be_undone() {
    let world = World::arguing_town();
    let kept = world.post("p10", TWINS[0]);
    let twin = world.post("p11", TWINS[1]);
    let edit = world.merge(twin, kept).unwrap();
    assert_eq!(
        [
            refusal(world.decide("p1", edit, Decision::Accept)),
            refusal(world.decide("p12", edit, Decision::Accept))
        ],
        ["conflict_of_interest", "forbidden"]
    );
    world.decide("p7", edit, Decision::Accept).unwrap();
    assert_eq!(
        world.claim(kept).stances.iter().map(|stance| stance.through).collect::<Vec<_>>(),
        [None, Some(twin)]
    );
    assert!(
        world.inbox("p11").contains("now counts on the one that stays")
            && world.feed("p12").len() == 1
    );
    world.stance("p19", kept, Side::Against);
    assert_eq!(refusal(world.by("p19", &OpenTrial { id: kept })), "too_soon");
    world.pass_days(3);
    world.try_claim(kept, Outcome::Refuted);
    assert!(world.estimate("p11", Dimension::Accuracy).unwrap() < 0.5);
    world.decide("p2", edit, Decision::Undo).unwrap();
    assert_eq!((world.estimate("p11", Dimension::Accuracy), world.feed("p12").len()), (None, 2));
}

#[test]
fn a_merge_hides_no_first_stance_and_nobody_with_a_stance_decides_it() {
    let world = World::arguing_town();
    let kept = world.post("p10", TWINS[0]);
    let twin = world.post("p11", TWINS[1]);
    world.stance("p3", twin, Side::For);
    world.stance("p3", kept, Side::Against);
    let edit = world.merge(twin, kept).unwrap();
    let merged = world.decide("p2", edit, Decision::Accept).unwrap().claims[1].id;
    assert!(
        world
            .claim(merged)
            .stances
            .iter()
            .any(|stance| stance.earlier == Some((Some(Side::For), 90.0)))
    );
    assert_eq!(refusal(world.decide("p3", edit, Decision::Undo)), "conflict_of_interest");
}

#[test]
fn a_rewrite_keeps_the_first_wording_and_an_appeal_undoes_it() {
    let world = World::arguing_town();
    let id = world.post("p10", "that lamp's 90 years old");
    let rewrite = |wording: &str| {
        world.by("p1", &ProposeRewrite { id, wording: wording.into(), reason: "Clearer.".into() })
    };
    assert_eq!(refusal(rewrite("The lamp is 19 years old.")), "other_meaning");
    let edit = world
        .decide("p2", rewrite("The lamp is 90 years old.").unwrap().summary.id, Decision::Accept)
        .unwrap()
        .summary;
    assert_eq!(world.claim(id).summary.original.as_deref(), Some("that lamp's 90 years old"));
    let act = edit.act.unwrap();
    world.by("p10", &AppealAct { id: act, statement: "I meant the other lamp.".into() }).unwrap();
    while let Some(judge) = world.panel(act).pop() {
        assert_ne!(judge, "p2");
        world.rule(&judge, act, Ruling::Overturn).unwrap();
    }
    let claim = world.claim(id);
    assert_eq!(
        (&*claim.summary.claim, claim.edits[0].status),
        ("that lamp's 90 years old", EditStatus::Undone)
    );
}

#[test]
fn a_split_moves_no_stance() {
    let world = World::arguing_town();
    let id = world.post("p10", "The horn is quiet and the wall is weak.");
    let edit = world
        .by(
            "p1",
            &ProposeSplit {
                id,
                parts: "The horn is quiet.\r\nThe wall is weak.".into(),
                reason: "Two.".into(),
            },
        )
        .unwrap()
        .summary
        .id;
    world.decide("p2", edit, Decision::Accept).unwrap();
    assert_eq!(
        world
            .feed("p10")
            .iter()
            .map(|item| world.claim(item.summary.id).stances.len())
            .collect::<Vec<_>>(),
        [0, 0]
    );
    world.decide("p3", edit, Decision::Undo).unwrap();
    assert_eq!(world.feed("p10").iter().map(|item| item.summary.id).collect::<Vec<_>>(), [id]);
}

#[test]
fn an_edit_that_lowers_contradiction_earns_more_once_it_has_stood() {
    let world = World::arguing_town();
    world.policy(&format!(
        "governance: {{review: {{sample: 0}}}}\n{}",
        ludus_rules::policy::Preset::Forum.yaml()
    ));
    let id = world.post("p10", "The cable fails.");
    let other = world.post("p11", "The cable holds.");
    world.by("p12", &LinkClaims { id, relation: Relation::Contradicts, other }).unwrap();
    assert_eq!((world.density(), refusal(world.merge(id, other))), (0.5, "not_editable"));
    let proposal = ProposeDisambiguation {
        id,
        entity: "cable".into(),
        meaning: "The telephone's.".into(),
        reconciles: Some(other),
        reason: "There are two.".into(),
    };
    assert!(
        world
            .decide("p2", world.by("p1", &proposal).unwrap().summary.id, Decision::Accept)
            .unwrap()
            .lowered_contradiction
    );
    let accepted = world.estimate("p1", Dimension::Curation).unwrap();
    assert_eq!((world.density(), world.lumens("p1")), (0.0, 0.0));
    world.pass_days(14);
    assert!(
        world.estimate("p1", Dimension::Curation).unwrap() > accepted && world.lumens("p1") == 2.0
    );
}

#[test]
fn a_source_note_shows_beside_evidence_and_a_change_voids_a_certificate() {
    let world = World::arguing_town();
    let id = world.post("p10", TWINS[0]);
    let note = world.back("p11", id);
    let remark = ProposeSourceNote {
        domain: town(),
        source: "Example.org".into(),
        note: "It sells oil.".into(),
        reason: "To know.".into(),
    };
    world.decide("p2", world.by("p1", &remark).unwrap().summary.id, Decision::Accept).unwrap();
    assert_eq!(world.claim(id).notes[0].source_notes, ["It sells oil."]);
    let certify = |who| world.by(who, &CertifyEvidence { id, reason: "Seen.".into() });
    assert_eq!(refusal(certify("p5")), "no_bundle");
    world
        .by("p1", &PinEvidence { id, evidence: note.to_string(), reason: "The best.".into() })
        .unwrap();
    assert_eq!(refusal(certify("p2")), "forbidden");
    assert_eq!(certify("p5").unwrap().summary.backing, Backing::Certified);
    let changed = world.by("p11", &WithdrawNote { id, note }).unwrap();
    assert!(changed.bundle.unwrap().voided && changed.summary.backing == Backing::None);
}

#[test]
fn an_event_page_is_approved_revised_with_a_diff_and_locked() {
    let world = World::arguing_town();
    let claim = world.post("p10", TWINS[0]);
    let create = |timeline: String| {
        world.by(
            "p8",
            &CreateEvent {
                domain: town(),
                title: "The gale".into(),
                body: "It blew hard.".into(),
                timeline,
                reason: "It matters.".into(),
            },
        )
    };
    assert_eq!(
        [
            refusal(create("yesterday It blew.".into())),
            refusal(create("2026-01-02 It blew. [claim 99]".into()))
        ],
        ["bad_timeline", "not_found"]
    );
    let first =
        create(format!("2026-01-02 It ended.\n2026-01-01 It began. [claim {claim}]")).unwrap();
    let id = first.page.unwrap();
    assert_eq!(
        [
            refusal(world.visitor(&ShowEvent { id, revision: None })),
            refusal(world.decide("p7", first.summary.id, Decision::Accept))
        ],
        ["not_found", "forbidden"]
    );
    world.decide("p1", first.summary.id, Decision::Accept).unwrap();
    let locked = world.by("p8", &LockSnapshot { id, reason: "For the record.".into() }).unwrap();
    assert_eq!(
        (&locked.snapshots[0].2, locked.moments[0].claims[0].id),
        (&ludus_ledger::sha256(&locked.document), claim)
    );

    let revise = |body: &str| {
        world
            .by(
                "p8",
                &ReviseEvent {
                    id,
                    title: None,
                    body: Some(body.into()),
                    timeline: None,
                    base: None,
                    reason: "Truer.".into(),
                },
            )
            .unwrap()
    };
    let second = revise("It blew softly.");
    let rival = revise("It rained.");
    assert_eq!(
        second.diff[1..3],
        [(Change::Removed, "hard.".into()), (Change::Added, "softly.".into())]
    );
    world.decide("p1", second.summary.id, Decision::Accept).unwrap();
    assert_eq!(refusal(world.decide("p1", rival.summary.id, Decision::Accept)), "stale_revision");
    let read = |revision| world.visitor(&ShowEvent { id, revision }).unwrap().document;
    assert!(read(None).contains("softly") && read(Some(first.summary.id)) == locked.document);
}
