use ludus_engine::forum::*;
use ludus_engine::people::Office;
use ludus_rules::forum::{Label, LabelStatus};
use ludus_rules::ids::ClusterId;

use crate::world::{START, World, refusal};

/// Those for whom `agrees` holds are one camp.
fn poll(people: std::ops::Range<usize>, agrees: impl Fn(usize) -> bool) -> String {
    let vote = |(person, statement): (usize, usize)| {
        format!(
            "v{person}-{statement},p{person},vote,{},town,,s{statement},{},\n",
            START.0,
            if agrees(person) == (statement % 2 == 0) { 1 } else { -1 }
        )
    };
    people.flat_map(|person| (0..10).map(move |statement| (person, statement))).map(vote).collect()
}

fn cluster_of(world: &World, handle: &str) -> ClusterId {
    world
        .operator(&ListClusters { handle: Some(handle.into()), ..Default::default() })
        .unwrap()
        .items[0]
        .cluster
}

#[test]
fn clusters_keep_their_numbers_when_the_smaller_becomes_the_larger() {
    let world = World::new();
    world.forum(&poll(0..30, |person| person < 20));
    let before = ["p0", "p29"].map(|handle| cluster_of(&world, handle));
    world.forum(&poll(30..70, |_| false));
    assert_ne!(before[0], before[1]);
    assert_eq!(
        ["p0", "p29", "p69"].map(|handle| cluster_of(&world, handle)),
        [before[0], before[1], before[1]]
    );
}

#[test]
fn polis_counts_the_latest_vote_and_no_rejected_statement() {
    let world = World::new();
    let vote = |at, statement, voter, value| {
        format!("{},,{statement},{voter},{value}\n", 1_500_000_000_000_i64 + at)
    };
    let votes: String = (0..200)
        .map(|n| vote(5, n % 10, n / 10, if (n / 10 < 10) == (n % 2 == 0) { 1 } else { -1 }))
        .chain((0..10).map(|n| vote(9, n, 0, if n % 2 == 0 { -1 } else { 1 })))
        .collect();
    let statements: String = (0..10)
        .map(|n| format!("1500000000000,{n},1,{},Statement {n}\n", if n < 5 { -1 } else { 1 }))
        .collect();
    world.import_file(
        "harbour/comments.csv",
        format!("timestamp,comment-id,author-id,moderated,comment-body\n{statements}"),
    );
    world.import_file(
        "harbour/votes.csv",
        format!("timestamp,datetime,comment-id,voter-id,vote\n{votes}"),
    );
    world.engine.analyze().unwrap();
    assert_eq!(cluster_of(&world, "polis:harbour/0"), cluster_of(&world, "polis:harbour/19"));
    let description = world
        .operator(&ShowDomain { domain: "Harbour".into() })
        .unwrap()
        .clusters
        .remove(0)
        .description
        .concat();
    assert!(
        description.contains("Statement 5") && !description.contains("Statement 0"),
        "{description}"
    );
}

#[test]
fn mapping_merges_reputations_and_a_window_or_time_narrows_them() {
    let world = World::new();
    world.forum(
        &(0..40)
            .map(|n| {
                format!(
                    "c{n},ada,comment,{},{},t{n},,,Thanks.\n",
                    START.0 - (40 - n) * 86_400,
                    ["tides", "fog"][n as usize % 2]
                )
            })
            .collect::<String>(),
    );
    let good_faith = |since: Option<&str>| {
        let rows = world
            .operator(&ListReputations { since: since.map(str::to_owned), ..Default::default() })
            .unwrap()
            .items;
        assert!(rows.iter().all(|row| row.vector.accuracy.is_none()
            && row.vector.curation.is_none()
            && row.brier.is_none()));
        rows.into_iter().map(|row| row.vector.good_faith.unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(
        good_faith(None).iter().map(|estimate| estimate.evidence).collect::<Vec<_>>(),
        [20, 20]
    );
    for community in ["tides", "member:fog"] {
        world
            .operator(&MapCommunity { community: community.into(), domain: "Weather".into() })
            .unwrap();
    }
    world.engine.analyze_forums_if_asked(false).unwrap();
    let whole = good_faith(None).remove(0);
    let lately = good_faith(Some(&(START - ludus_rules::Duration::days(10)).date())).remove(0);
    world.pass_days(1000);
    assert!(
        whole.evidence == 40 && lately.evidence == 10 && good_faith(None)[0].low < whole.low - 0.2
    );
}

#[test]
fn an_accusation_that_proves_right_counts_for_the_accuser_and_against_the_convicted() {
    let mut world = World::with_court(5, 0);
    let id = world.trial();
    world.votes(id, 5, 0);
    let anti_abuse = |world: &World, name: &str| {
        world
            .operator(&ListReputations { handle: Some(name.into()), ..Default::default() })
            .unwrap()
            .items
            .remove(0)
            .vector
            .anti_abuse
            .map(|estimate| estimate.value)
    };
    assert_eq!(anti_abuse(&world, "accused"), None);
    world.pass_days(8);
    assert!(
        anti_abuse(&world, "accused") < Some(0.1) && anti_abuse(&world, "accuser") > Some(0.75)
    );
}

fn zealots() -> World {
    let mut world = World::new();
    ["ada", "bob"].into_iter().for_each(|name| world.linked(name));
    world.appointed("auditor", Office::Auditor);
    world.forum(
        &(0..80)
            .map(|n| {
                format!(
                    "c{n},{},comment,{},town,t{n},,,This is obviously evil and always was.\n",
                    ["ada", "stranger"][n % 2],
                    START.0 - n as i64
                )
            })
            .collect::<String>(),
    );
    world
}

#[test]
fn members_see_labels_of_members_and_only_auditors_those_of_strangers() {
    let world = zealots();
    let seen = |member| {
        world
            .by(member, &ListLabels::default())
            .unwrap()
            .items
            .iter()
            .map(|label| (label.handle.clone(), label.label, label.examples.len()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [seen("ada"), seen("bob")],
        [[("member:ada".into(), Label::Zealot, 5)], [("member:ada".into(), Label::Zealot, 0)]]
    );
    assert_eq!(seen("auditor").len(), 2);
    assert_eq!(
        [
            refusal(world.visitor(&ListLabels::default())),
            refusal(world.by("bob", &ShowReputation { handle: "member:stranger".into() }))
        ],
        ["sign_in", "not_found"]
    );
    assert!(
        world
            .by("bob", &ListReputations::default())
            .unwrap()
            .items
            .iter()
            .all(|row| !row.handle.contains("stranger"))
    );
    world.pass_days(400);
    assert_eq!(seen("auditor"), []);
}

#[test]
fn a_contested_label_has_no_effect_and_a_removed_one_does_not_return() {
    let world = zealots();
    let own =
        || world.by("ada", &ShowReputation { handle: "me".into() }).unwrap().domains.pop().unwrap();
    let id = own().labels[0].id;
    let statement = "It was a quotation.".to_owned();
    assert!(
        world.inbox("ada").contains("You have the label Zealot in town")
            && own().label_effects.endorsement_weight < 0.8
    );
    assert_eq!(
        refusal(world.by("bob", &ContestLabel { id, statement: statement.clone() })),
        "not_found"
    );
    world.by("ada", &ContestLabel { id, statement }).unwrap();
    assert_eq!(
        (own().labels[0].status, own().label_effects.endorsement_weight),
        (LabelStatus::Contested, 1.0)
    );
    let remove = DecideLabel { id, decision: LabelDecision::Remove, reason: "So it was.".into() };
    assert_eq!(refusal(world.by("ada", &remove)), "forbidden");
    world.by("auditor", &remove).unwrap();
    world.engine.analyze().unwrap();
    assert!(own().labels.is_empty() && world.inbox("ada").contains("So it was."));
}

/// Ada contests her label.
fn contest(world: &World) -> ludus_rules::ids::LabelId {
    let id = world.by("ada", &ListLabels::default()).unwrap().items[0].id;
    world.by("ada", &ContestLabel { id, statement: "It was a quotation.".into() }).unwrap();
    id
}

#[test]
fn a_contest_that_nobody_decides_in_time_removes_the_label() {
    let world = zealots();
    world.policy("labels: {contest_period: 10d}");
    let labels = || world.by("ada", &ListLabels::default()).unwrap().items;
    contest(&world);
    assert!(world.inbox("auditor").contains("the appeal succeeds"));

    world.pass_days(9);
    world.engine.analyze().unwrap();
    assert_eq!(labels()[0].decide_by, Some(START + ludus_rules::Duration::days(10)));
    world.pass_days(1);
    assert!(labels().is_empty());
    assert!(world.inbox("ada").contains("No Auditor decided on your contest in time"));
}

#[test]
fn a_label_can_be_kept_only_before_its_deadline_and_then_stays() {
    let keep = |id| DecideLabel { id, decision: LabelDecision::Keep, reason: "It was not.".into() };
    let in_time = zealots();
    in_time.by("auditor", &keep(contest(&in_time))).unwrap();
    in_time.pass_days(30);
    let kept = in_time.by("ada", &ListLabels::default()).unwrap().items.remove(0);
    assert_eq!((kept.status, kept.decide_by), (LabelStatus::Kept, None));

    let late = zealots();
    let id = contest(&late);
    late.stall("lapse_label");
    late.pass_days(30);
    assert_eq!(refusal(late.by("auditor", &keep(id))), "not_found");
}

#[test]
fn workers_share_an_analysis_by_domain_and_find_what_one_pass_finds() {
    let world = World::new();
    let alone = World::new();
    let in_town = poll(0..30, |person| person < 20);
    let rows =
        in_town.replace("town", "harbour") + &in_town + &crate::town::comments(0..30, START, 40);
    alone.forum(&rows);
    world.import_file("forum.csv", crate::town::HEADER.to_owned() + &rows);
    world.tamper("INSERT INTO leases (name, holder, until_ts) VALUES ('cluster_domain 1', 'another', 99999999999)");
    world.engine.analyze_forums_if_asked(false).unwrap();
    let stored = |world: &World| {
        ["cluster_memberships", "reputation_signals"].map(|table| world.count(table))
    };
    assert_eq!(stored(&world), [30, 0]);
    world.tamper("DELETE FROM leases");
    world.rival().analyze_forums_if_asked(false).unwrap();
    let found = |world: &World| {
        let domains = world.operator(&ListDomains::default()).unwrap();
        serde_json::json!((domains, world.operator(&ListReputations::default()).unwrap()))
    };
    assert_eq!((stored(&world), found(&world)), ([60, 60], found(&alone)));
    assert_eq!(
        world.count("jobs WHERE kind IN ('analyze_forums', 'cluster_domain', 'survey_forums')"),
        0
    );
}
