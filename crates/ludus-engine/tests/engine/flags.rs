use ludus_engine::court::{ListDisputes, WithdrawDispute};
use ludus_engine::malice::{AppealFlag, DismissFlag, EscalateFlag, ListFlags, ShowFlag};
use ludus_engine::people::{Office, Vouch};
use ludus_rules::court::{PanelKind, Status};
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::malice::{FlagKind, FlagStatus};

use crate::world::{World, disguised, logic, refusal};

const FLAG: FlagId = FlagId(1);

/// The accused has 30 XP for honest work, and a flagged copy.
fn flagged(masters: usize) -> World {
    let mut world = World::with_court(masters, 1);
    world.add_corpus(&[]);
    world.commit("accused", 20);
    world.write("accused", &[("tides.rs", Some(&disguised()))]);
    world.import();
    world
}

fn status(world: &World) -> FlagStatus {
    world.operator(&ShowFlag { id: FLAG }).unwrap().flag.status
}

fn disputes(world: &World) -> usize {
    world.operator(&ListDisputes::default()).unwrap().items.len()
}

fn escalate(world: &World) -> DisputeId {
    world
        .by("master1", &EscalateFlag { id: FLAG, statement: "I compared them.".into() })
        .unwrap()
        .dispute
        .unwrap()
}

#[test]
fn each_kind_of_hollow_run_is_one_flag_that_grows() {
    let versions: [fn(usize) -> String; 5] = [
        |_| "run();\n".into(),
        |step| format!("run();{}\n", " ".repeat(step)),
        |step| format!("run();\n{}", "// Important.\n".repeat(step)),
        |step| format!("run();\n{}", logic(100..100 + step % 2 * 20)),
        |step| format!("run({step});\n"),
    ];
    for (kind, version) in versions.into_iter().enumerate() {
        let mut world = World::new();
        world.write("maintainer", &[("a.rs", Some("run();\n"))]);
        let mut scores = Vec::new();
        for steps in [1..3, 3..9, 9..21] {
            steps.for_each(|step| drop(world.write("spammer", &[("a.rs", Some(&version(step)))])));
            world.import();
            scores.push(
                world
                    .flags()
                    .iter()
                    .map(|flag| (flag.id, flag.kind, flag.score > 0.85))
                    .collect::<Vec<_>>(),
            );
        }
        assert_eq!(
            scores,
            [
                vec![],
                vec![(FLAG, FlagKind::EmptyCommits, false)],
                vec![(FLAG, FlagKind::EmptyCommits, true)]
            ],
            "kind {kind}"
        );
        assert_eq!(world.xp("spammer"), 0.0);
    }
}

#[test]
fn a_beginner_who_fights_the_linter_and_fixes_typos_is_not_flagged() {
    let mut world = World::new();
    let code = logic(100..120);
    (0..9).for_each(|step| {
        drop(world.write("beginner", &[("a.rs", Some(&format!("{code}{}", "\n".repeat(step))))]))
    });
    for word in ["teh", "recieve", "seperate", "wich", "occured", "untill", "adress", "truely"] {
        world.write(
            "maintainer",
            &[(
                &format!("{word}.md"),
                Some(&format!("Mind {word} gap in the long platform, always.\n")),
            )],
        );
        world.write(
            "proofreader",
            &[(
                &format!("{word}.md"),
                Some(&format!("Mind {} gap in the long platform, always.\n", word.to_uppercase())),
            )],
        );
    }
    assert_eq!(world.import().open_flags, 0);
}

#[test]
fn a_flag_withholds_one_reward_is_private_and_is_dismissed_only_by_an_untied_auditor() {
    let mut world = flagged(2);
    let withheld = world.flags()[0].withheld.xp.value();
    assert_eq!(
        (world.xp("accused"), world.status("accused").reward_suppressed, disputes(&world)),
        (30.0, false, 0)
    );
    assert!(
        world.inbox("accused").contains("match original.rs")
            && world.inbox("accused").contains("ludus flags appeal 1")
    );
    let visible = ["accused", "accuser", "master1"]
        .map(|member| world.by(member, &ListFlags::default()).unwrap().items.len());
    assert_eq!((visible, refusal(world.visitor(&ShowFlag { id: FLAG }))), ([1, 0, 1], "not_found"));

    world.by("master2", &Vouch { handle: "accused".into(), reason: "Good.".into() }).unwrap();
    world.appoint("accused", Office::Master);
    let dismiss =
        DismissFlag { id: FLAG, reason: "It is a textbook method.".into(), account: None };
    assert_eq!(
        ["accused", "accuser", "master2"].map(|member| refusal(world.by(member, &dismiss))),
        ["forbidden", "not_found", "conflict_of_interest"]
    );
    world.by("master1", &dismiss).unwrap();
    world.add_corpus(&[]);
    world.contribute("accused", 0);
    assert!(withheld > 100.0 && world.flags().is_empty());
    assert_eq!(world.xp("accused"), 30.0 + withheld);
}

#[test]
fn an_appeal_that_no_auditor_takes_up_succeeds() {
    let world = flagged(0);
    world.pass_days(60);
    world.by("accused", &AppealFlag { id: FLAG, statement: "I wrote both.".into() }).unwrap();
    world.pass_days(29);
    assert_eq!(status(&world), FlagStatus::Open);
    world.pass_days(1);
    assert!(status(&world) == FlagStatus::Dismissed && world.xp("accused") > 130.0);
}

#[test]
fn the_court_decides_an_escalated_flag() {
    for guilty in [false, true] {
        let world = flagged(6);
        let withheld = world.flags()[0].withheld.xp.value();
        world.by("master1", &WithdrawDispute { id: escalate(&world) }).unwrap();
        assert_eq!(status(&world), FlagStatus::Open);
        let id = escalate(&world);
        assert!(
            world.dispute(id).evidence.unwrap().malice_score > Some(0.9)
                && world.dispute(id).evidence.unwrap().copies.len() == 1
        );
        assert_eq!(
            refusal(world.operator(&DismissFlag { id: FLAG, reason: "No.".into(), account: None })),
            "flag_in_court"
        );
        world.pass_days(3);
        world.votes(id, if guilty { 5 } else { 0 }, if guilty { 0 } else { 5 });
        world.pass_days(7);
        let expected = if guilty {
            (FlagStatus::Upheld, 30.0 - withheld)
        } else {
            (FlagStatus::Dismissed, 30.0 + withheld)
        };
        assert_eq!((status(&world), world.xp("accused")), expected);
    }
}

/// The copy is imported first and found later, so that it can be marked as verified in between.
fn found_later(policy: &str, verified: bool, days_old: i64) -> World {
    let mut world = World::new();
    world.policy(policy);
    world
        .repository
        .commit(
            ("accused", "accused@example.org"),
            world.clock.now() - ludus_rules::Duration::days(days_old),
            "Add",
            &[("tides.rs", Some(&disguised()))],
        )
        .unwrap();
    world.contribute("accused", 40);
    world.admit("accused");
    (1..=5).for_each(|number| world.appointed(&format!("master{number}"), Office::Master));
    if verified {
        world.database.execute("UPDATE rewards SET attribution = 'verified'").unwrap();
    }
    world.add_corpus(&[]);
    world
}

#[test]
fn a_dispute_opens_by_itself_only_for_new_and_verified_work() {
    assert_eq!(
        [(false, 0), (true, 1)]
            .map(|(verified, days_old)| disputes(&found_later("", verified, days_old))),
        [0, 0]
    );
    let world = found_later("", true, 0);
    let dispute = world.dispute(DisputeId(1));
    assert!(
        dispute.summary.accuser.is_none()
            && dispute.summary.status == Status::Pending
            && dispute.penalty.is_none()
    );
    assert_eq!((status(&world), world.xp("accused")), (FlagStatus::InCourt, 30.0));
}

#[test]
fn an_automatic_slash_stays_within_the_weeks_gain_and_a_jury_can_undo_it() {
    let policy = "malice:\n  automatic_slash: 0.5";
    assert_eq!(found_later(policy, false, 0).xp("accused"), 30.0);
    let world = found_later(policy, true, 0);
    let id = DisputeId(1);
    assert_eq!((world.xp("accused"), world.status("accused").reward_suppressed), (15.0, false));
    assert!(
        world.inbox("accused").contains("no person has judged")
            && world.inbox("accused").contains("ludus disputes appeal 1")
    );

    let panel = world.appeal(id).unwrap().panels.remove(0);
    assert_eq!((panel.kind, panel.seats), (PanelKind::Jury, 5));
    world.votes(id, 2, 3);
    assert_eq!(
        (status(&world), world.xp("accused")),
        (FlagStatus::Dismissed, 30.0 + world.dispute(id).evidence.unwrap().stake.xp.value())
    );
}
