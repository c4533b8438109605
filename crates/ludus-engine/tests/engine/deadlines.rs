//! A deadline holds from when it passes, whether or not its job has run.

use ludus_engine::claims::{OpenTrial, RewriteForTrial};
use ludus_engine::court::{AddNonce, WithdrawDispute};
use ludus_engine::malice::{AppealFlag, EscalateFlag};
use ludus_engine::offices::{Investigate, LiftAct, Power, ReportOnAct, Ruling};
use ludus_engine::rewards::Disown;
use ludus_rules::claims::Side;
use ludus_rules::ids::{ActId, FlagId};
use ludus_rules::offices::{ActStatus, Ground, Position, Restriction};

use crate::realm::town;
use crate::world::{World, disguised, refusal};

impl World {
    /// Puts off every job of that kind for years, as if no worker got to it.
    pub(crate) fn stall(&self, kind: &str) {
        let sql = format!("UPDATE jobs SET run_ts = run_ts + 100000000 WHERE kind = '{kind}'");
        self.database.execute(&sql).unwrap();
    }
}

/// `p7` investigates `p9` for 7 days, and then has 7 more for the postmortem.
fn investigation() -> (World, ActId) {
    let world = World::earned_town();
    world.promote("p7", Position::HereticHunter);
    let investigate = Investigate {
        domain: town(),
        handle: "p9".into(),
        measure: Restriction::RateLimit,
        ground: Ground::Brigading,
        duration: None,
        flag: None,
        reason: "Nine accounts.".into(),
    };
    let id = world.by("p7", &investigate).unwrap().summary.id;
    (world, id)
}

#[test]
fn a_command_on_an_act_does_not_lose_an_appeals_passed_deadline() {
    let (world, id) = investigation();
    world.appeal_act(id);
    world.stall("advance_act");
    world.pass_days(14);
    world.by("p7", &ReportOnAct { id, text: "Nothing was found.".into() }).unwrap();
    assert_eq!(world.act(id).summary.status, ActStatus::Overturned);
}

#[test]
fn the_end_of_a_term_and_a_missed_postmortem_are_each_dealt_with_once() {
    let (world, id) = investigation();
    world.stall("advance_act");
    world.pass_days(14);
    world.appeal_act(id);
    let times_told = || {
        let term = world.inbox("p9").matches(&format!("Act {id} has run its term")).count();
        [term, world.inbox("p7").matches("has no postmortem").count()]
    };
    assert_eq!(times_told(), [1, 1]);
    world.pass_days(14);
    assert_eq!(times_told(), [1, 1]);
}

#[test]
fn a_late_ruling_does_not_defeat_an_appeal() {
    let world = World::earned_town();
    let id = world.sanction("p1", "town", "p9", Restriction::Censure).unwrap();
    world.sign_off(id);
    world.appeal_act(id);
    world.rule("p5", id, Ruling::Uphold).unwrap();
    world.stall("advance_act");
    world.pass_days(14);
    assert_eq!(refusal(world.rule("p6", id, Ruling::Uphold)), "forbidden");
    // Lifting it now would spare its author the overturn.
    assert!(world.can("p1", Power::Sanction).allowed);
    assert_eq!(refusal(world.by("p1", &LiftAct { id, reason: "Enough.".into() })), "forbidden");
}

#[test]
fn a_dispute_is_not_withdrawn_nor_its_draw_changed_once_its_jury_is_due() {
    let mut world = World::with_court(5, 0);
    let commit = world.contribute("accused", 10);
    let id = world.try_file("accuser", &commit).unwrap();
    world.stall("advance_dispute");
    world.pass_days(3);
    assert_eq!(refusal(world.by("accuser", &WithdrawDispute { id })), "too_late_to_withdraw");
    assert_eq!(
        refusal(world.by("accuser", &AddNonce { id, nonce: "late".into() })),
        "already_drawn"
    );
}

#[test]
fn work_is_not_disowned_once_the_time_to_appeal_its_verdict_has_passed() {
    let mut world = World::with_court(5, 0);
    let contribution = world.contribute("accused", 10);
    let id = world.hearing("accuser", "accused", &contribution);
    world.votes(id, 5, 0);
    world.stall("advance_dispute");
    world.pass_days(7);
    assert_eq!(refusal(world.by("accused", &Disown { contribution })), "verdict_final");
}

#[test]
fn a_flag_whose_appeal_went_unheard_is_not_taken_to_court() {
    let mut world = World::with_court(1, 1);
    world.add_corpus(&[]);
    world.write("accused", &[("tides.rs", Some(&disguised()))]);
    world.import();
    let id = FlagId(1);
    let statement = "I wrote it.".into();
    world.by("accused", &AppealFlag { id, statement }).unwrap();
    world.stall("lapse_flag");
    world.pass_days(30);
    let escalate = EscalateFlag { id, statement: "I compared them.".into() };
    assert_eq!(refusal(world.by("master1", &escalate)), "flag_closed");
}

#[test]
fn an_official_does_not_take_a_step_late_and_a_lapsed_trial_can_be_opened_again() {
    let world = World::arguing_town();
    let id = world.post("p10", "The well is dry.");
    world.stance("p11", id, Side::Against);
    world.by("p11", &OpenTrial { id }).unwrap();
    world.stall("advance_trial");
    world.pass_days(7);
    let rewrite =
        RewriteForTrial { id, wording: "The well is dry.".into(), rationale: "Clear.".into() };
    assert_eq!(refusal(world.by("p7", &rewrite)), "not_called");
    assert_eq!(world.by("p11", &OpenTrial { id }).unwrap().trials.len(), 2);
}
