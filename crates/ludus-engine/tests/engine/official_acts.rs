//! What officials can do, what they cannot, and how it is undone.

use ludus_engine::forum::ListLabels;
use ludus_engine::offices::*;
use ludus_rules::offices::{ActStatus, Ground, Knob, Position, Restriction};

use crate::realm::town;
use crate::request_path::operator_token;
use crate::world::{World, refusal};

fn investigate(world: &World, official: &str, handle: &str) -> ludus_engine::Result<ActView> {
    world.by(
        official,
        &Investigate {
            domain: town(),
            handle: handle.into(),
            measure: Restriction::RateLimit,
            ground: Ground::Brigading,
            duration: None,
            flag: None,
            reason: "Nine accounts.".into(),
        },
    )
}

#[test]
fn an_admin_acts_not_alone_nor_elsewhere_nor_in_a_freeze_nor_after_their_term() {
    let world = World::earned_town();
    world.forum("h1,p9,post,2026-01-01,harbour,,,,Hello\n");
    let id = world.sanction("p1", "town", "p9", Restriction::Silence).unwrap();
    assert!(
        world.can("p9", Power::PostWidely).allowed
            && refusal(world.by("p9", &ShowAct { id })) == "not_found"
    );
    assert_eq!(
        [
            refusal(world.sign("p1", id)),
            refusal(world.sanction("p1", "harbour", "p9", Restriction::Silence))
        ],
        ["conflict_of_interest", "forbidden"]
    );

    let freeze = Freeze { domain: town(), duration: Some("3d".into()), reason: "Too fast.".into() };
    world.by("p6", &freeze).unwrap();
    assert_eq!(
        [
            refusal(world.sign("p2", id)),
            refusal(world.sanction("p1", "town", "p8", Restriction::Silence))
        ],
        ["forbidden"; 2]
    );
    assert!(world.can("p1", Power::Sanction).reasons[0].contains("frozen"));
    world.pass_days(3);
    assert_eq!(refusal(world.by("p6", &freeze)), "too_soon");
    world.sign("p2", id).unwrap();
    assert!(!world.can("p9", Power::PostWidely).allowed && world.can("p9", Power::Post).allowed);
    assert!(
        ["Oath of Silence for spam", "It lasts until", "ludus acts appeal", "Fifty adverts."]
            .iter()
            .all(|part| world.inbox("p9").contains(part))
    );
    world.pass_days(180);
    assert!(
        world.can("p9", Power::PostWidely).allowed
            && refusal(world.sanction("p1", "town", "p8", Restriction::Silence)) == "forbidden"
    );
}

#[test]
fn an_auditor_never_enforces_and_a_witchfinder_never_acts_alone() {
    let world = World::earned_town();
    for auditor in ["p5", "p6"] {
        assert_eq!(
            [
                refusal(world.sanction(auditor, "town", "p9", Restriction::Censure)),
                refusal(investigate(&world, auditor, "p9"))
            ],
            ["forbidden"; 2]
        );
    }
    let now = world.clock.now();
    world.forum(
        &(30..37)
            .map(|n| {
                format!(
                    "x{n},p{n},comment,{now},harbour,x{n},,,Sell the old \
        tower today to those who know its real worth\n"
                )
            })
            .collect::<String>(),
    );
    world.promote("p7", Position::Witchfinder);
    let alone = world
        .by(
            "p7",
            &Correlate {
                domain: town(),
                handle: "member:p30".into(),
                reason: "Seen elsewhere.".into(),
            },
        )
        .unwrap();
    assert!(alone.findings.is_empty() && refusal(world.sign("p2", alone.summary.id)) == "no_slot");
    world.sign("p5", alone.summary.id).unwrap();
    let found = |name| world.by(name, &ShowAct { id: alone.summary.id }).unwrap();
    assert!(
        found("p7").findings[0].1.contains("in harbour")
            && found("p8").findings.is_empty()
            && found("p8").summary.reason.is_none()
    );
}

#[test]
fn the_banned_can_appeal_and_nobody_judges_their_own_act() {
    let world = World::earned_town();
    world.promote("p7", Position::HighAuditor);
    ["p8", "p10"].into_iter().for_each(|name| world.promote(name, Position::Curator));
    let ban = |reason: String| {
        world.by(
            "p1",
            &Ban { domain: town(), handle: "p9".into(), ground: Ground::Fraud, flag: None, reason },
        )
    };
    assert_eq!(refusal(ban("Bad.".into())), "text_missing");
    let id = ban("They sold the tower to three different buyers. ".repeat(3)).unwrap().summary.id;
    ["p2", "p3", "p7"].into_iter().for_each(|name| drop(world.sign(name, id).unwrap()));
    assert_eq!(
        Power::ALL.iter().filter(|power| world.can("p9", **power).allowed).collect::<Vec<_>>(),
        [&Power::Appeal]
    );

    world.by("p9", &AppealAct { id, statement: "It was one buyer.".into() }).unwrap();
    let panel = world.panel(id);
    assert!(panel.len() == 3 && panel.contains(&"p6".into()));
    assert!(["p1", "p2", "p3", "p7", "p9"].into_iter().all(|party| refusal(world.rule(
        party,
        id,
        Ruling::Uphold
    )) == "forbidden"));
    assert!(
        world.rule(&panel[0], id, Ruling::Overturn).unwrap().reviews[0].rulings.is_empty(),
        "rulings are sealed"
    );
    assert_eq!(
        world.rule(&panel[1], id, Ruling::Overturn).unwrap().summary.status,
        ActStatus::Overturned
    );
    assert!(
        world.can("p9", Power::Post).allowed
            && world
                .visitor(&ShowTransparency::default())
                .unwrap()
                .overturned
                .is_some_and(|share| (share.count, share.of) == (1, 1))
    );
}

#[test]
fn a_label_removes_no_power() {
    let world = World::earned_town();
    let powers = || world.by("p1", &ShowGovernance { domain: town() }).unwrap().your_powers;
    let now = world.clock.now();
    let before = powers();
    world.forum(
        &(0..60)
            .map(|n| {
                format!(
                    "z{n},p1,comment,{now},town,z{n},,,This is obviously evil and always was.\n"
                )
            })
            .collect::<String>(),
    );
    assert_eq!(
        world
            .operator(&ListLabels { handle: Some("p1".into()), ..Default::default() })
            .unwrap()
            .items[0]
            .title,
        "Zealot"
    );
    assert!(powers() == before && world.sanction("p1", "town", "p9", Restriction::Censure).is_ok());
}

#[test]
fn an_investigation_is_short_and_owes_a_postmortem() {
    let world = World::earned_town();
    world.promote("p7", Position::HereticHunter);
    let [told, untold] =
        ["p8", "p9"].map(|name| investigate(&world, "p7", name).unwrap().summary.id);
    assert_eq!(
        ["p9", "p10"].map(|name| world.can(name, Power::Post).limits.posts_per_hour),
        [2, 30]
    );
    world.by("p7", &ReportOnAct { id: told, text: "Nothing was found.".into() }).unwrap();
    assert_eq!(
        (
            world.can("p8", Power::Post).limits.posts_per_hour,
            refusal(investigate(&world, "p7", "p8"))
        ),
        (30, "already_in_force")
    );
    let sigils = || {
        world.visitor(&ShowHonours { handle: "p7".into() }).unwrap().domains.remove(0).sigils.len()
    };
    assert_eq!(sigils(), 1);
    world.pass_days(14);
    let reasons = world
        .by("p7", &ludus_engine::forum::ShowReputation { handle: "me".into() })
        .unwrap()
        .domains
        .remove(0)
        .row
        .vector
        .anti_abuse
        .unwrap()
        .reasons;
    assert!(
        reasons.contains(&"1 investigation with no postmortem.".into())
            && !world.act(untold).summary.in_force
    );
    world.pass_days(90);
    assert_eq!(sigils(), 0);
}

#[test]
fn a_strike_for_brigading_needs_proof_and_an_unheard_appeal_annuls_it() {
    let world = World::earned_town();
    let strike = IssueStrike {
        domain: town(),
        handle: "p9".into(),
        ground: Ground::Brigading,
        flag: None,
        reason: "A raid.".into(),
    };
    assert_eq!(refusal(world.by("p1", &strike)), "not_proven");
    world.sign_off(
        world
            .by(
                "p8",
                &ReportAbuse {
                    domain: town(),
                    handle: "p9".into(),
                    ground: Ground::Brigading,
                    flag: None,
                    reason: "I saw it planned.".into(),
                },
            )
            .unwrap()
            .summary
            .id,
    );
    let id = world.by("p1", &strike).unwrap().summary.id;
    world.sign_off(id);
    assert_eq!(world.status("p9").strikes[0].severity.as_str(), "major");
    world.by("p9", &AppealAct { id, statement: "I was not there.".into() }).unwrap();
    world.pass_days(14);
    assert!(world.status("p9").strikes.is_empty());
}

#[test]
fn a_removal_that_an_auditor_refers_can_be_undone() {
    let world = World::earned_town();
    world.promote("p7", Position::HighAuditor);
    ["p8", "p10"].into_iter().for_each(|name| world.promote(name, Position::Curator));
    let id = world
        .by(
            "p2",
            &ProposeRemoval {
                domain: town(),
                handle: "p1".into(),
                position: Position::EnforcementAdmin,
                reason: "Heavy-handed.".into(),
            },
        )
        .unwrap()
        .summary
        .id;
    ["p3", "p4", "p7"].into_iter().for_each(|name| drop(world.sign(name, id).unwrap()));
    assert!(!world.can("p1", Power::Sanction).allowed);
    world.by("p5", &ReferAct { id, statement: "No example is given.".into() }).unwrap();
    world
        .panel(id)
        .iter()
        .take(2)
        .for_each(|name| drop(world.rule(name, id, Ruling::Overturn).unwrap()));
    assert!(world.can("p1", Power::Sanction).allowed);
}

#[test]
fn tuning_is_bounded_and_expires_and_sampled_acts_reach_an_auditor() {
    let world = World::earned_town();
    world.promote("p7", Position::Balancer);
    world.sign_off(
        world
            .operator(&ludus_engine::policy::ApplyPolicy {
                yaml: "governance: {review: {sample: 1}}".into(),
                domain: None,
            })
            .unwrap()
            .act
            .unwrap(),
    );
    let tune = |value| {
        world.by(
            "p7",
            &Tune {
                domain: town(),
                knob: Knob::Crisis,
                value,
                duration: None,
                reason: "A storm.".into(),
            },
        )
    };
    assert_eq!(refusal(tune(0.0)), "out_of_bounds");
    let id = tune(0.5).unwrap().summary.id;
    assert!(matches!(&world.panel(id)[..], [auditor] if ["p5", "p6"].contains(&&**auditor)));
    let limits = || {
        ["p9", "reddit:never_seen"].map(|name| world.can(name, Power::Post).limits.posts_per_hour)
    };
    // A server answers the operator's token by a shorter way, which must heed the tuning too.
    let server = world.rival().with_workers();
    let token = operator_token(&world);
    let question = Can { handle: "member:p39".into(), action: Power::Post, domain: town() };
    let at_server = || server.run(&token, &question).unwrap().limits.posts_per_hour;
    let in_full = || world.operator(&question).unwrap().limits.posts_per_hour;
    let in_crisis = at_server();
    assert_eq!(in_crisis, in_full());
    assert_eq!(limits(), [15, 2]);
    world.pass_days(14);
    assert!(at_server() > in_crisis);
    assert_eq!(limits(), [30, 5]);
}

#[test]
fn sanctions_are_exported_and_the_dashboard_hides_small_groups() {
    let world = World::earned_town();
    world.import_file("RC", r#"{"id": "a", "author": "Loud_Gull", "subreddit": "town", "created_utc": 1800000000, "body": "Buy!"}"#);
    let id = world.sanction("p1", "town", "reddit:loud_gull", Restriction::Quarantine).unwrap();
    world.sign_off(id);
    let rules = world.by("p1", &ExportAutomoderator { domain: town() }).unwrap().text;
    assert!(
        rules.contains("type: any\nauthor:\n    name: [\"loud_gull\"]\naction: filter\n")
            && rules.contains(&format!("/acts/{id}\"")),
        "{rules}"
    );
    let statement = world.operator(&ExportStatements { domain: town() }).unwrap().remove(0);
    assert!(
        statement["decision_visibility"][0] == "DECISION_VISIBILITY_CONTENT_DEMOTED"
            && !["gull", "Fifty", "p1\""]
                .iter()
                .any(|personal| statement.to_string().contains(personal))
    );

    let shown = || {
        world
            .visitor(&ShowTransparency::default())
            .unwrap()
            .clusters
            .iter()
            .filter_map(|(.., share)| Some(share.as_ref()?.count))
            .collect::<Vec<_>>()
    };
    let censure = |people: &[usize]| {
        people.iter().for_each(|number| {
            world.sign_off(
                world
                    .sanction("p1", "town", &format!("member:p{number}"), Restriction::Censure)
                    .unwrap(),
            )
        })
    };
    censure(&[20, 24, 28, 32]);
    assert_eq!(shown(), [0; 0]);
    censure(&[36]);
    assert_eq!(shown(), [5]);
    assert!(
        world
            .visitor(&ExportTransparency { asked: Default::default() })
            .unwrap()
            .text
            .contains("\nacts,member:p1,")
    );
}
