//! Ways in which governance could mislead its officials or the public.

use ludus_engine::forum::*;
use ludus_engine::malice::ConfirmFlag;
use ludus_engine::moderation::DeskKind;
use ludus_engine::offices::*;
use ludus_engine::people::LinkAccount;
use ludus_rules::Duration;
use ludus_rules::offices::{ActStatus, Position, Restriction};

use crate::realm::town;
use crate::team::{TROLL, sanction};
use crate::town::poll;
use crate::world::{START, World, refusal};

#[test]
fn sanctions_on_one_camp_are_called_uneven_without_naming_it_and_outlast_the_clusters() {
    let mut world = World::new();
    let votes = |camp_of: &dyn Fn(usize) -> usize, round: i64| -> String {
        let at = START + Duration(round);
        let vote = |person: usize, statement: usize| {
            let value = if camp_of(person) == statement % 2 { 1 } else { -1 };
            format!(
                "v{round}-{person}-{statement},p{person},vote,{at},town,,s{statement},{value},\n"
            )
        };
        (0..60)
            .flat_map(|person| (0..16).map(move |statement| (person, statement)))
            .map(|(a, b)| vote(a, b))
            .collect()
    };
    world.forum(&votes(&|person| person % 2, 0));
    world.enrol("p59");
    world.seat("p59").unwrap();
    let one_camp: Vec<_> = (0..15).map(|number| format!("member:p{}", 2 * number)).collect();
    world.by("p59", &sanction(&one_camp.join(","), Restriction::Silence)).unwrap();
    let shown = |world: &World| {
        let figures = world.visitor(&ShowTransparency::default()).unwrap();
        (
            figures.uneven,
            figures.clusters.len(),
            figures.clusters.iter().all(|(.., share)| share.is_none()),
        )
    };
    assert_eq!(shown(&world), (vec![town()], 2, true));

    // Everyone comes to agree, so the camps dissolve.
    world.pass_days(1);
    world.forum(&votes(&|_| 0, 1));
    assert!(world.operator(&ShowDomain { domain: town() }).unwrap().clusters.is_empty());
    assert_eq!(shown(&world), (vec![town()], 2, true));
}

#[test]
fn the_operator_can_take_back_an_appointment_but_nothing_that_was_earned() {
    let world = World::earned_town();
    let revoke = |name: &str, position| {
        world.operator(&RevokeAppointment {
            domain: town(),
            handle: name.into(),
            position,
            reason: "The wrong one.".into(),
        })
    };
    assert_eq!(revoke("p5", Position::Auditor).unwrap().summary.status, ActStatus::Lifted);
    assert!(
        !world.can("p5", Power::ReadLog).allowed && world.inbox("p5").contains("The wrong one.")
    );
    assert_eq!(refusal(revoke("p1", Position::EnforcementAdmin)), "not_held");
    revoke("p2", Position::Curator).unwrap();
    assert_eq!(refusal(revoke("p2", Position::Curator)), "not_held");
    assert!(world.can("p2", Power::Sign).allowed, "they have earned the rank too");
}

#[test]
fn one_person_is_not_both_the_auditor_and_the_high_auditor() {
    let world = World::moderated_town();
    let lacks_audit = || {
        let missing = world.visitor(&ShowGovernance { domain: town() }).unwrap().missing;
        missing.iter().any(|lack| lack.starts_with("Audit"))
    };
    world.seed("out", Position::Auditor);
    world.seed("out", Position::HighAuditor);
    assert!(lacks_audit());
    world.seed("eve", Position::Auditor);
    assert!(!lacks_audit());
}

#[test]
fn mapping_a_community_away_warns_of_the_officials_and_sanctions_that_stay() {
    let world = World::moderated_town();
    world.silence_troll();
    let map = |community: &str| {
        world
            .operator(&MapCommunity { community: community.into(), domain: "coast".into() })
            .unwrap()
            .message
    };
    assert_eq!(map("harbour"), "harbour is in the domain coast.");
    assert!(map("town").contains("Warning: 3 officials and 1 sanction stay in town"));
    assert!(world.inbox("cat").contains("town has moved from town to coast"));
}

#[test]
fn a_contested_label_reaches_the_domain_s_auditors_and_not_its_enforcers() {
    let world = World::earned_town();
    let now = world.clock.now();
    let sermon =
        |n| format!("z{n},p9,comment,{now},town,z{n},,,This is obviously evil and always was.\n");
    world.forum(&(0..60).map(sermon).collect::<String>());
    let label = |reader| {
        world
            .by(reader, &ListLabels { handle: Some("p9".into()), ..Default::default() })
            .unwrap()
            .items
            .remove(0)
    };
    let id = label("p9").id;
    world.by("p9", &ContestLabel { id, statement: "It was a play.".into() }).unwrap();
    assert!(world.inbox("p5").contains("is contested"));
    assert_eq!(
        [world.desk("p5", DeskKind::Label), world.desk("p1", DeskKind::Label)],
        [vec![id.0], vec![]]
    );
    assert_eq!(
        ["p9", "p5", "p1", "p8"].map(|reader| label(reader).contest.is_some()),
        [true, true, false, false]
    );
}

#[test]
fn a_domain_s_auditor_reviews_its_findings_and_no_others() {
    let world = World::moderated_town();
    let seed = |name: &str, domain: &str| {
        let seed = AppointSeed {
            domain: domain.into(),
            handle: name.into(),
            position: Position::Auditor,
            reason: "Fair.".into(),
        };
        world.operator(&seed).unwrap();
    };
    seed("out", "town");
    seed("eve", "harbour");
    let confirm = ConfirmFlag { id: world.flags()[0].id, reason: "It is one text.".into() };
    assert_eq!(
        [world.desk("out", DeskKind::Finding), world.desk("eve", DeskKind::Finding)],
        [vec![confirm.id.0], vec![]]
    );
    assert_eq!(refusal(world.by("eve", &confirm)), "not_found");
    world.by("out", &confirm).unwrap();
    assert!(world.desk("out", DeskKind::Finding).is_empty());
}

#[test]
fn an_act_that_nobody_can_sign_says_so_and_why() {
    let world = World::seeded_town();
    world.pass_days(31);
    let first = SeatFirstAdmin {
        domain: town(),
        handle: "p1".into(),
        position: Position::EnforcementAdmin,
        reason: "First.".into(),
    };
    world.operator(&first).unwrap();
    let act = world.by("p1", &sanction("p9", Restriction::Silence)).unwrap();
    let why = "there is nobody to sign as curator";
    assert!(
        act.warnings[0].contains(why)
            && act.warnings[0].contains("A seed signs nothing that punishes.")
    );
    assert!(world.inbox("p1").contains(why));
}

#[test]
fn a_narrative_is_counted_in_the_domain_that_is_asked_about() {
    let world = World::new();
    let link = |n: i64| {
        let place = if n < 3 { "town" } else { "harbour" };
        format!(
            "c{n},p{n},comment,{},{place},t{n},,,https://tides.example/table\n",
            START - Duration::days(n)
        )
    };
    world.forum(&(0..9).map(link).collect::<String>());
    let carriers = |domain: Option<&str>| {
        let listed = world
            .operator(&ListNarratives { domain: domain.map(str::to_owned), ..Default::default() });
        listed.unwrap().items.iter().map(|one| (one.carriers, one.uses)).collect::<Vec<_>>()
    };
    assert_eq!([None, Some("town"), Some("harbour")].map(carriers), [[(9, 9)], [(3, 3)], [(6, 6)]]);
}

#[test]
fn a_linked_account_s_history_shows_before_the_next_analysis() {
    let mut world = World::moderated_town();
    world.forum(&poll(0..40, START));
    world.linked("ada");
    for account in [TROLL, "member:p7"] {
        world
            .operator(&LinkAccount {
                account: account.into(),
                handle: "ada".into(),
                reason: "Proved.".into(),
            })
            .unwrap();
    }
    let shown = world.by("ada", &ShowReputation { handle: "me".into() }).unwrap().domains;
    let town = shown.iter().find(|domain| domain.row.domain == "town").unwrap();
    assert!(town.row.vector.good_faith.is_some() && town.cluster.is_some());
}
