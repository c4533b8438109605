//! What a moderator can do alone, what takes two, and how each is undone.

use ludus_engine::access::Invite;
use ludus_engine::ledger::ShowLedger;
use ludus_engine::moderation::DeskKind;
use ludus_engine::offices::*;
use ludus_engine::people::Office;
use ludus_rules::Duration;
use ludus_rules::offices::{ActStatus, Ground, Position, Restriction};

use crate::realm::town;
use crate::team::{INSULT, TROLL, sanction};
use crate::town::comments;
use crate::world::{START, World, refusal};

const RING: &str = "member:s1, member:s2,member:s3,member:s4";

fn appeal(world: &World, name: &str, id: ludus_rules::ids::ActId) -> ludus_engine::Result<ActView> {
    world.by(name, &AppealAct { id, statement: "I only quoted the swamp song.".into() })
}

#[test]
fn one_moderator_s_word_holds_for_three_days_and_a_colleague_s_signature_for_the_whole_term() {
    let world = World::moderated_town();
    let alone = world.silence_troll();
    assert_eq!(alone.summary.until, Some(START + Duration::hours(72)));
    assert!(world.is_silenced(TROLL) && alone.next.unwrap().contains("on one moderator's word"));
    let signed = world.by("ben", &sanction("eve", Restriction::Silence)).unwrap().summary.id;
    assert_eq!(world.desk("cat", DeskKind::Signature), [alone.summary.id.0, signed.0]);
    assert_eq!(world.sign("cat", signed).unwrap().summary.until, Some(START + Duration::days(14)));
    assert!(world.inbox("eve").contains("has a second signature"));

    world.pass(Duration::hours(72));
    assert_eq!([world.is_silenced(TROLL), world.is_silenced("eve")], [false, true]);
    assert_eq!(refusal(world.sign("ben", alone.summary.id)), "not_proposed");
    world.pass_days(11);
    assert!(!world.is_silenced("eve"));
}

#[test]
fn no_moderator_renews_a_lone_act_within_thirty_days() {
    let world = World::moderated_town();
    let first = world.silence_troll().summary.id;
    assert_eq!(refusal(world.sign("ann", first)), "conflict_of_interest");
    assert_eq!(
        refusal(world.by("ben", &sanction(TROLL, Restriction::Silence))),
        "already_in_force"
    );
    world.by("ann", &LiftAct { id: first, reason: "To begin again.".into() }).unwrap();
    for (moderator, kind) in [("ann", Restriction::Silence), ("ben", Restriction::Quarantine)] {
        let again = world.by(moderator, &sanction(TROLL, kind)).unwrap();
        assert_eq!(again.summary.status, ActStatus::Proposed);
        assert!(
            again.next.unwrap().contains("has acted alone against someone in it within 30 days")
        );
    }
    assert!(world.can(TROLL, Power::Post).restrictions.is_empty());
    world.pass_days(30);
    assert!(world.silence_troll().summary.in_force);
}

#[test]
fn a_moderator_cannot_ban_strike_or_act_elsewhere_and_a_seed_signs_for_none() {
    let world = World::moderated_town();
    let reason = "They have insulted every newcomer for a month. ".repeat(3);
    let ban =
        Ban { domain: town(), handle: TROLL.into(), ground: Ground::Hate, flag: None, reason };
    let elsewhere = Sanction { domain: "harbour".into(), ..sanction(TROLL, Restriction::Silence) };
    assert_eq!(refusal(world.by("ann", &ban)), "forbidden");
    assert_eq!(refusal(world.by("ann", &sanction(TROLL, Restriction::Ban))), "bad_sanction");
    assert_eq!(refusal(world.by("ann", &elsewhere)), "forbidden");
    assert!(!world.can("ann", Power::Strike).allowed);

    world.seed("eve", Position::Curator);
    assert_eq!(refusal(world.by("eve", &sanction(TROLL, Restriction::Silence))), "forbidden");
    let censure = world.by("ann", &sanction(TROLL, Restriction::Censure)).unwrap().summary;
    assert!(!censure.in_force && refusal(world.sign("eve", censure.id)) == "no_slot");
    world.pass_days(180);
    assert_eq!(refusal(world.by("ann", &sanction(TROLL, Restriction::Silence))), "forbidden");
}

#[test]
fn a_suspension_takes_two_and_waits_for_an_answer() {
    let world = World::moderated_town();
    let too_long =
        Sanction { duration: Some("366d".into()), ..sanction("eve", Restriction::Suspension) };
    assert_eq!(refusal(world.by("ann", &too_long)), "bad_duration");
    let [kept, dropped] = ["eve", "vic"]
        .map(|name| world.by("ann", &sanction(name, Restriction::Suspension)).unwrap().summary.id);
    assert_eq!(refusal(world.by("eve", &ShowAct { id: kept })), "not_found");
    for id in [kept, dropped] {
        world.sign("ben", id).unwrap();
    }
    assert!(
        world.can("eve", Power::Post).allowed && world.inbox("eve").contains("awaits your answer")
    );
    assert_eq!(world.desk("vic", DeskKind::Answer), [dropped.0]);
    world.by("vic", &AnswerAct { id: dropped, statement: "That was my brother.".into() }).unwrap();
    assert_eq!(
        world.by("ben", &ShowAct { id: dropped }).unwrap().answers[0].text,
        "That was my brother."
    );
    world.by("ben", &WithdrawAct { id: dropped }).unwrap();

    world.pass_days(3);
    assert!(
        world.can("vic", Power::Post).allowed
            && world.inbox("vic").contains("will not take effect")
    );
    let left: Vec<_> =
        Power::ALL.iter().filter(|power| world.can("eve", **power).allowed).collect();
    assert_eq!(left, [&Power::Appeal]);
    let public = world.visitor(&ShowAct { id: kept }).unwrap().summary;
    assert_eq!(public.reason.unwrap(), "They keep insulting a newcomer.");
    world.pass_days(365);
    assert!(world.can("eve", Power::Post).allowed);
}

#[test]
fn one_act_covers_a_finding_and_each_person_appeals_for_themselves() {
    let world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    world.policy("governance: {acts_per_day: 1}");
    let act = world
        .by("ann", &Sanction { ground: Ground::Brigading, ..sanction(RING, Restriction::Silence) })
        .unwrap();
    let id = act.summary.id;
    assert_eq!(
        (act.summary.covers, act.evidence.len(), act.details.flag),
        (Some(4), 4, Some(world.flags()[0].id))
    );
    assert_eq!(world.desk("ben", DeskKind::Signature), [id.0]);
    world.sign("ben", id).unwrap();
    let listed = world.visitor(&ListActs::default()).unwrap().items;
    assert_eq!(listed.iter().filter(|act| act.kind.punishes()).count(), 1);

    let own = appeal(&world, "s2", id).unwrap().summary.id;
    assert_eq!((own, world.panel(own)), (act.parts[1].id, vec!["cat".into(), "out".into()]));
    for judge in ["cat", "out"] {
        world.rule(judge, id, Ruling::Overturn).unwrap();
    }
    world.pass_days(5);
    let silenced =
        ["s1", "s2", "s3", "s4"].map(|name| world.is_silenced(&format!("member:{name}")));
    assert_eq!(silenced, [true, false, true, true]);
    assert!(appeal(&world, "s1", id).is_ok());
    world.by("cat", &LiftAct { id, reason: "It is over.".into() }).unwrap();
    assert!(!world.is_silenced("member:s3"));

    // People who share no finding each count towards the daily limit.
    assert_eq!(
        refusal(world.by("ben", &sanction("eve,vic", Restriction::Silence))),
        "rate_limited"
    );
    assert!(!world.is_silenced("eve"));
}

#[test]
fn nobody_judges_an_act_that_they_had_a_part_in() {
    let world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    let id = world.by("ann", &sanction("eve", Restriction::Silence)).unwrap().summary.id;
    appeal(&world, "eve", id).unwrap();
    assert_eq!(world.panel(id), ["ben", "cat", "out"]);
    assert_eq!(refusal(world.rule("ann", id, Ruling::Uphold)), "forbidden");
    assert_eq!(refusal(world.sign("ben", id)), "conflict_of_interest");

    world.report("cat", "vic", None).unwrap();
    let id = world.by("ann", &sanction("vic", Restriction::Silence)).unwrap().summary.id;
    appeal(&world, "vic", id).unwrap();
    assert_eq!(world.panel(id), ["ben", "out"], "whoever reported it does not sit");
}

#[test]
fn a_warning_does_not_give_away_a_reporter_and_no_reporter_sits() {
    let warnings = |reporter: &str| {
        let world = World::moderated_town();
        world.report(reporter, "ben", None).unwrap();
        let id = world.by("ann", &sanction("ben", Restriction::Silence)).unwrap().summary.id;
        world.by("ben", &ShowAct { id }).unwrap().warnings
    };
    assert!(warnings("cat")[0].contains("only 1 person"));
    assert_eq!(warnings("cat"), warnings("vic"));

    let world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    world.report("cat", "vic", None).unwrap();
    let for_spam = Sanction { ground: Ground::Spam, ..sanction("vic", Restriction::Silence) };
    let id = world.by("ann", &for_spam).unwrap().summary.id;
    appeal(&world, "vic", id).unwrap();
    assert_eq!(world.panel(id), ["ben", "out"]);
}

#[test]
fn an_act_whose_appeal_took_every_colleague_says_that_nobody_can_sign_it() {
    let world = World::moderated_town();
    let id = world.by("ann", &sanction("vic", Restriction::Silence)).unwrap().summary.id;
    let says_so =
        || world.by("ann", &ShowAct { id }).unwrap().warnings[0].contains("nobody to sign");
    assert!(!says_so());
    appeal(&world, "vic", id).unwrap();
    assert!(says_so());
}

#[test]
fn a_member_s_notice_does_not_carry_a_reason_that_may_name_someone_who_never_joined() {
    let world = World::moderated_town();
    let reason = "They paste what s3 sends them.".to_owned();
    let act = Sanction { reason: reason.clone(), ..sanction("s1,member:s3", Restriction::Silence) };
    let id = world.by("ann", &act).unwrap().summary.id;
    let inbox = world.inbox("s1");
    assert!(inbox.contains("The reason is on its page.") && !inbox.contains(&reason));
    assert_eq!(world.by("s1", &ShowAct { id }).unwrap().summary.reason, Some(reason));
}

#[test]
fn the_team_is_warned_when_too_few_could_hear_an_appeal_and_members_of_long_standing_fill_in() {
    let mut world = World::moderated_town();
    let warning =
        |world: &World| world.visitor(&ShowGovernance { domain: town() }).unwrap().appeal_warning;
    assert!(
        warning(&world)
            .unwrap()
            .starts_with("If two moderators sign an act, only 1 person would be left")
    );
    let [unheard, heard] =
        ["eve", "vic"].map(|name| world.by("ann", &sanction(name, Restriction::Silence)).unwrap());
    assert!(unheard.warnings[0].starts_with("Once a colleague has signed it, only 1 person"));
    let [unheard, heard] =
        [unheard, heard].map(|act| world.sign("ben", act.summary.id).unwrap().summary.id);
    appeal(&world, "eve", unheard).unwrap();
    assert!(world.panel(unheard).is_empty() && world.inbox("ann").contains("waits for a panel"));
    world.pass_days(14);
    assert_eq!(world.act(unheard).summary.status, ActStatus::Overturned);

    appeal(&world, "vic", heard).unwrap();
    world
        .forum(&(comments(1..2, world.clock.now(), 200) + &comments(2..3, world.clock.now(), 100)));
    world.enrol("p2");
    assert!(world.panel(heard).is_empty());
    world.enrol("p1");
    assert_eq!((world.panel(heard), warning(&world)), (vec!["cat".into(), "p1".into()], None));
}

#[test]
fn an_act_never_republishes_the_abuse() {
    let mut world = World::moderated_town();
    world.enrol("troll");
    let citing = |evidence: &str, reason: &str| {
        let act = Sanction { reason: reason.into(), ..sanction("troll", Restriction::Silence) };
        world.by("ann", &WithEvidence { act, evidence: Some(evidence.into()) })
    };
    assert_eq!(refusal(citing("c2", &format!("They wrote: {INSULT}"))), "quotes_evidence");
    assert_eq!(refusal(citing("c1", "It is rude.")), "bad_evidence");
    assert_eq!(refusal(citing("h1", "It is rude.")), "not_found");
    let id = citing("c2", "It is rude.").unwrap().summary.id;
    world.by("troll", &AppealAct { id, statement: format!("I stand by it: {INSULT}") }).unwrap();

    for insider in ["troll", "ben"] {
        assert_eq!(world.by(insider, &ShowAct { id }).unwrap().evidence[0].text, INSULT);
    }
    let seen_by_others = [
        serde_json::json!(world.visitor(&ShowAct { id }).unwrap()),
        serde_json::json!(world.by("eve", &ShowAct { id }).unwrap()),
        serde_json::json!(world.by("eve", &ShowLedger::default()).unwrap()),
    ];
    assert!(seen_by_others.iter().all(|seen| !seen.to_string().contains("barnacle")));
}

#[test]
fn once_governance_is_earned_moderators_are_renewed_by_election() {
    let world = World::seeded_town();
    world.seat("p8").unwrap();
    world.by("p9", &Stand { domain: town(), position: Position::Moderator }).unwrap();
    for endorser in 10..14 {
        for name in ["p8", "p9"] {
            world
                .by(&format!("p{endorser}"), &Endorse { domain: town(), handle: name.into() })
                .unwrap();
        }
    }
    world.pass_days(7);
    assert!(
        world.nomination("p9", Position::Moderator).is_none(),
        "seeds give nobody the power to punish"
    );
    world.pass_days(148);
    world.sign_off(world.nomination("p8", Position::Moderator).unwrap());
    assert_eq!(refusal(world.seat("p8")), "is_earned");
    world.pass_days(30);
    assert!(world.can("p8", Power::Sanction).allowed);
}

#[test]
fn inviting_an_account_that_was_never_imported_says_so() {
    let world = World::moderated_town();
    let invite = Invite { handle: "reddit:ann".into(), accounts: Vec::new() };
    assert_eq!(refusal(world.operator(&invite)), "not_found");
}

#[test]
fn the_automoderator_rules_say_which_acts_they_leave_out() {
    let world = World::moderated_town();
    let id = world.silence_troll().summary.id;
    let rules = world.by("ann", &ExportAutomoderator { domain: town() }).unwrap().text;
    assert!(
        rules.ends_with(&format!(
            "# Act {id} is left out, because it is against no Reddit account.\n"
        ))
    );
}
