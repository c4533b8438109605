//! Reports stay confidential, are grouped, and get an answer.

use ludus_engine::inbox::{AddWebhook, ShowInbox};
use ludus_engine::moderation::*;
use ludus_engine::offices::{AnswerNotice, LiftAct};
use ludus_engine::people::{ErasePerson, ExportData};
use ludus_rules::Duration;
use ludus_rules::offices::{Ground, Position};
use ludus_rules::reports::ReportStatus;
use serde_json::json;

use crate::realm::town;
use crate::team::{INSULT, TROLL};
use crate::world::{START, World, refusal};

#[test]
fn reports_of_one_thing_are_one_item_and_a_ring_counts_once() {
    let world = World::moderated_town();
    let first = world.report("vic", TROLL, Some("c2")).unwrap().id;
    let second = world.report("s1", TROLL, Some("c2")).unwrap();
    world.report("s2", TROLL, Some("c2")).unwrap();
    assert_eq!(refusal(world.report("vic", TROLL, Some("c2"))), "already_reported");
    assert_eq!(
        (second.reporters, second.statements.len()),
        (1, 1),
        "a reporter sees only their own"
    );
    assert_eq!(world.desk("ann", DeskKind::Report), [first.0]);
    let grouped = world.by("ann", &ShowReport { id: second.id }).unwrap();
    assert_eq!((grouped.reporters, grouped.statements.len()), (2, 3));
    assert_eq!(grouped.about.unwrap().text, INSULT);

    assert_eq!(
        refusal(world.by("vic", &CloseReport { id: first, reason: "Mine.".into() })),
        "forbidden"
    );
    world
        .by("ben", &CloseReport { id: first, reason: "It is a line from a play.".into() })
        .unwrap();
    assert!(
        ["vic", "s1", "s2"]
            .iter()
            .all(|name| world.inbox(name).contains("It is a line from a play."))
    );
    assert!(world.desk("ann", DeskKind::Report).is_empty());
}

#[test]
fn an_act_answers_its_reports_and_the_reporter_hears_how_it_ends() {
    let world = World::moderated_town();
    let id = world.report("vic", TROLL, Some("c2")).unwrap().id;
    let act = world.silence_troll();
    assert_eq!(world.by("vic", &ShowReport { id }).unwrap().status, ReportStatus::Acted);
    assert!(
        world
            .inbox("vic")
            .contains("The moderators have acted: Oath of Silence for harassment in town.")
    );
    world
        .visitor(&AnswerNotice { link: act.private_link.unwrap(), statement: "No.".into() })
        .unwrap();
    world.pass_days(14);
    assert!(world.inbox("vic").contains("is overturned"));
}

#[test]
fn a_moderator_never_learns_of_a_report_about_them_and_the_ledger_has_no_trace() {
    let world = World::moderated_town();
    world.seed("out", Position::Auditor);
    world.operator(&AddWebhook { url: "http://127.0.0.1:9/hook".into(), with_jury: true }).unwrap();
    let traces = || [world.count("ledger_entries"), world.count("deliveries")];
    let seen_by_ann = || {
        json!([
            json!(world.by("ann", &ShowDesk {}).unwrap()),
            json!(world.by("ann", &ListReports::default()).unwrap()),
            json!(world.by("ann", &ShowInbox::default()).unwrap()),
            json!(
                world
                    .by("ann", &ShowRecord { handle: "me".into(), paging: Default::default() })
                    .unwrap()
            ),
            json!(world.by("ann", &ExportData { handle: "me".into() }).unwrap()),
        ])
    };
    let before = (traces(), seen_by_ann());
    let id = world.report("vic", "ann", None).unwrap().id;
    // Naming someone else by mistake does not bring her own text before her either.
    world.report("vic", "eve", Some("ann1")).unwrap();
    world
        .by(
            "ben",
            &AddNote { domain: town(), handle: "ann".into(), text: "She was reported.".into() },
        )
        .unwrap();
    assert_eq!(refusal(world.by("ann", &ShowReport { id })), "not_found");
    assert_eq!(refusal(world.by("ann", &CloseReport { id, reason: "No.".into() })), "not_found");
    assert_eq!(refusal(world.by("eve", &ShowReport { id })), "not_found");

    for handler in ["ben", "cat", "out"] {
        assert!(world.desk(handler, DeskKind::Report).contains(&id.0), "{handler}");
        assert!(!json!(world.by(handler, &ShowReport { id }).unwrap()).to_string().contains("vic"));
    }
    assert!(!json!(world.operator(&ListReports::default()).unwrap()).to_string().contains("vic"));
    world.by("ben", &CloseReport { id, reason: "We have talked to her.".into() }).unwrap();
    assert_eq!((traces(), seen_by_ann()), before);
}

#[test]
fn the_desk_puts_the_most_urgent_first_and_the_operator_gets_what_nobody_else_can() {
    let world = World::moderated_town();
    world.report("vic", "eve", None).unwrap();
    let act = world
        .by("ben", &crate::team::sanction("out", ludus_rules::offices::Restriction::Censure))
        .unwrap();
    let threat = FileReport {
        domain: town(),
        handle: TROLL.into(),
        ground: Ground::Threat,
        statement: "Help.".into(),
        about: None,
    };
    world.by("eve", &threat).unwrap();
    let desk = world.by("ann", &ShowDesk {}).unwrap();
    let days = |days| Some(START + Duration::days(days));
    assert_eq!(
        desk.iter().map(|item| (item.kind, item.due)).collect::<Vec<_>>(),
        [
            (DeskKind::Report, days(1)),
            (DeskKind::Report, days(3)),
            (DeskKind::Signature, days(14)),
            (DeskKind::Finding, None)
        ]
    );
    assert!(world.by("vic", &ShowDesk {}).unwrap().is_empty());
    assert_eq!(
        refusal(world.by("ann", &LiftAct { id: act.summary.id, reason: "No.".into() })),
        "forbidden"
    );

    let unmoderated =
        world.by("eve", &FileReport { domain: "harbour".into(), ..threat }).unwrap().id;
    let operators = world.operator(&ShowDesk {}).unwrap();
    let reports: Vec<_> =
        operators.iter().filter(|item| item.kind == DeskKind::Report).map(|item| item.id).collect();
    assert_eq!(reports, [unmoderated.0]);
}

#[test]
fn erasing_a_person_removes_what_was_reported_noted_and_cited_of_them() {
    let world = World::moderated_town();
    world.report("vic", TROLL, Some("c2")).unwrap();
    world
        .by("ben", &AddNote { domain: town(), handle: TROLL.into(), text: "Watch them.".into() })
        .unwrap();
    let link = world.silence_troll().private_link.unwrap();
    for statement in ["A barnacle is no insult.", "I like a barnacle."] {
        world.visitor(&AnswerNotice { link: link.clone(), statement: statement.into() }).unwrap();
    }
    world.operator(&ErasePerson { handle: TROLL.into(), confirm: TROLL.into() }).unwrap();
    let left = [
        "reports",
        "moderator_notes",
        "citations WHERE text <> ''",
        "act_answers WHERE text LIKE '%barnacle%'",
    ];
    assert_eq!(left.map(|from| world.count(from)), [0; 4]);
}

#[test]
fn a_report_cannot_name_an_outside_account_from_another_domain() {
    let world = World::moderated_town();
    assert_eq!(refusal(world.report("ann", "member:sailor", None)), "not_found");
}
