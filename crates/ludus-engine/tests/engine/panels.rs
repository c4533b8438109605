//! The panels that review acts and the officials of trials: ties, the quorum, and draws that an outsider can redo.

use ludus_engine::claims::{GiveContext, OpenTrial, RewriteForTrial};
use ludus_engine::inbox::ShowInbox;
use ludus_engine::offices::{AppealAct, Resign, Ruling};
use ludus_engine::people::Office;
use ludus_rules::claims::{Outcome, Side};
use ludus_rules::ids::{ActId, ClaimId};
use ludus_rules::offices::{ActStatus, Position, Restriction};

use crate::realm::town;
use crate::world::{World, refusal};

impl World {
    /// `p1` silences `p9`, and `p2` signs it.
    pub(crate) fn silence(&self) -> ActId {
        let id = self.sanction("p1", "town", "p9", Restriction::Silence).unwrap();
        self.sign("p2", id).unwrap();
        id
    }

    pub(crate) fn appeal_act(&self, id: ActId) {
        self.by("p9", &AppealAct { id, statement: "They were not adverts.".into() }).unwrap();
    }

    /// A claim by `p10`, which `p11` opposes.
    pub(crate) fn contested_claim(&self) -> ClaimId {
        let id = self.post("p10", "The well is dry.");
        self.stance("p11", id, Side::Against);
        id
    }

    /// A trial whose first Auditor has let the time run out, so that the other has been called.
    pub(crate) fn trial_with_replacement(&self) -> ClaimId {
        let id = self.contested_claim();
        self.reach_certification(id);
        self.pass_days(7);
        self.claim(id);
        id
    }

    fn reach_certification(&self, id: ClaimId) {
        self.by("p11", &OpenTrial { id }).unwrap();
        let wording = "The well is dry.".into();
        self.by("p7", &RewriteForTrial { id, wording, rationale: "Clear.".into() }).unwrap();
        self.by("p8", &GiveContext { id, text: "Summer.".into() }).unwrap();
    }

    fn resign(&self, name: &str, position: Position) {
        self.by(name, &Resign { domain: town(), position }).unwrap();
    }
}

/// An appeal for which only `p6` is free.
fn appeal_with_one_judge() -> (World, ActId) {
    let world = World::earned_town();
    world.resign("p3", Position::Curator);
    world.resign("p4", Position::Curator);
    world.resign("p5", Position::Auditor);
    let id = world.silence();
    world.appeal_act(id);
    (world, id)
}

#[test]
fn one_person_is_no_panel_and_one_is_drawn_once_there_are_two() {
    let (world, id) = appeal_with_one_judge();
    assert_eq!(refusal(world.rule("p6", id, Ruling::Uphold)), "forbidden");
    assert!(world.inbox("p9").contains("waits for a panel"));
    let operators_inbox = world.operator(&ShowInbox::default()).unwrap().items;
    assert!(operators_inbox[0].body.contains("needs 2 people"));

    world.appoint("p12", Office::Reviewer);
    world.pass_days(1);
    assert_eq!(world.panel(id), ["p12", "p6"]);
    assert_eq!(world.rule("p6", id, Ruling::Uphold).unwrap().reviews[0].outcome, None);
    let decided = world.rule("p12", id, Ruling::Uphold).unwrap();
    assert_eq!(decided.reviews[0].outcome, Some(Ruling::Uphold));
}

#[test]
fn an_appeal_that_never_gets_a_quorum_succeeds() {
    let (world, id) = appeal_with_one_judge();
    world.pass_days(13);
    assert_eq!(world.act(id).summary.status, ActStatus::Enacted);
    world.pass_days(1);
    assert_eq!(world.act(id).summary.status, ActStatus::Overturned);
    assert!(world.inbox("p9").contains("No majority ruled in time."));
}

#[test]
fn an_outsider_redoes_the_draw_of_a_review_while_it_is_open() {
    let world = World::earned_town();
    let id = world.silence();
    world.appeal_act(id);
    let panel = world.panel(id);
    assert!(panel.len() == 3 && panel.contains(&"p5".into()) && panel.contains(&"p6".into()));
    assert_eq!(world.verify_as_outsider().draws, 1);
}

#[test]
fn nobody_tied_to_the_author_or_the_challenger_is_called_to_a_trial() {
    for side in ["p10", "p11"] {
        let world = World::arguing_town();
        world.appoint("p7", Office::Master);
        world.vouch("p7", side).unwrap();
        let id = world.contested_claim();
        assert_eq!(refusal(world.by("p11", &OpenTrial { id })), "no_officials");

        world.seed("p9", Position::Lexicant);
        world.by("p11", &OpenTrial { id }).unwrap();
        assert_eq!(world.called(id).1, "p9");
    }
}

#[test]
fn a_replacement_comes_from_the_frozen_pool_and_whoever_is_passed_over_is_told() {
    let world = World::arguing_town();
    let id = world.contested_claim();
    world.reach_certification(id);
    let (other, position) = match &*world.called(id).1 {
        "p5" => ("p6", Position::HighAuditor),
        _ => ("p5", Position::Auditor),
    };
    world.resign(other, position);
    world.seed("p12", Position::Auditor);
    world.pass_days(7);

    assert_eq!(world.claim(id).summary.outcome, Some(Outcome::Unresolved));
    assert!(world.inbox(other).contains("You were passed over in the trial"));
    let report = world.verify_as_outsider();
    assert_eq!([report.draws, report.passed_over], [3, 1]);
}
