//! Governance can be earned where there are no camps and no forecasts, and still cannot be captured.

use ludus_engine::access::{Invite, Join};
use ludus_engine::forum::{ListReputations, MapCommunity};
use ludus_engine::import::Sources;
use ludus_engine::moderation::DeskKind;
use ludus_engine::offices::*;
use ludus_engine::people::Verify;
use ludus_engine::{Credential, Paging};
use ludus_rules::Duration;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{Phase, Position};
use ludus_rules::policy::promotion::Key;

use crate::campus;
use crate::realm::town;
use crate::world::{START, World};

fn prospect(world: &World, domain: &str, handle: &str, position: Position) -> Prospect {
    let asked = ShowEligibility { domain: domain.into(), handle: handle.into() };
    let prospects = world.operator(&asked).unwrap().prospects;
    prospects.into_iter().find(|prospect| prospect.position == position).unwrap()
}

fn unmet(prospect: &Prospect) -> Vec<Key> {
    prospect.checks.iter().filter(|check| !check.met).map(|check| check.key).collect()
}

/// The handles of the domain's `wanted` most active people.
fn regulars(world: &World, domain: &str, wanted: usize) -> Vec<String> {
    let mut people = Vec::new();
    let mut paging = Paging { limit: Some(Paging::LARGEST), cursor: None };
    loop {
        let asked = ListReputations {
            domain: Some(domain.into()),
            paging: paging.clone(),
            ..Default::default()
        };
        let page = world.operator(&asked).unwrap();
        for row in page.items {
            people.extend(
                row.vector.anti_abuse.map(|days| (std::cmp::Reverse(days.evidence), row.handle)),
            );
        }
        paging.cursor = page.next_cursor;
        if paging.cursor.is_none() {
            people.sort();
            return people.into_iter().take(wanted).map(|(_, handle)| handle).collect();
        }
    }
}

/// The holder of an imported account joins under `name`, and is verified.
fn join(world: &mut World, handle: &str, name: &str) {
    let link =
        world.operator(&Invite { handle: handle.into(), accounts: Vec::new() }).unwrap().link;
    let joined =
        world.visitor(&Join { invitation: link, name: Some(name.into()), session: false }).unwrap();
    world.tokens.insert(name.into(), Credential::Token(joined.token));
    world
        .operator(&Verify { handle: name.into(), reason: "They posted their code.".into() })
        .unwrap();
}

/// A week passes, and each official signs the nomination of `name` if they find it on their desk.
fn elect(world: &World, name: &str, position: Position, officials: &[String]) {
    world.pass_days(7);
    let nomination = world.nomination(name, position);
    let ActId(id) = nomination.unwrap_or_else(|| {
        panic!("{:?}", prospect(world, &campus::domain(), name, position).missing())
    });
    for official in officials {
        if world.desk(official, DeskKind::Signature).contains(&id) {
            world.sign(official, ActId(id)).unwrap();
        }
    }
    assert!(world.act(ActId(id)).summary.in_force, "{position}");
}

#[test]
fn a_subreddit_s_own_accounts_earn_its_governance_and_elect_an_admin_under_the_default_policy() {
    let mut world = World::new();
    let domain = campus::domain();
    let dumps = campus::dumps(&world.file("dump", ""), START);
    world.engine.import(Sources::open(&dumps).unwrap(), Default::default(), &|_| {}).unwrap();
    world.engine.analyze_forums_if_asked(true).unwrap();
    let mut members = Vec::new();
    for (number, handle) in regulars(&world, &domain, 60).iter().enumerate() {
        members.push(format!("regular{number}"));
        join(&mut world, handle, &members[number]);
    }

    // The candidate is someone whose own history meets all that an admin needs besides a rank and endorsers.
    let has_the_record = |name: &String| {
        let lacks = unmet(&prospect(&world, &domain, name, Position::PolicyAdmin));
        let may_lack = [Key::Rank, Key::Endorsements, Key::Clusters, Key::OrCircles];
        lacks.iter().all(|key| may_lack.contains(key))
    };
    println!(
        "{} of the {} regulars have an admin's record.",
        members.iter().filter(|name| has_the_record(name)).count(),
        members.len()
    );
    let candidate = members.remove(members.iter().position(has_the_record).unwrap());
    let seeds = [
        Position::Curator,
        Position::Curator,
        Position::Curator,
        Position::Curator,
        Position::Auditor,
        Position::HighAuditor,
    ];
    let officials = &members[..seeds.len()];
    for (name, position) in officials.iter().zip(seeds) {
        let reason = "A regular.".into();
        world
            .operator(&AppointOfficial {
                domain: domain.clone(),
                handle: name.clone(),
                position,
                reason,
            })
            .unwrap();
    }
    let mut endorsements = 0;
    for endorser in &members {
        if prospect(&world, &domain, &candidate, Position::PolicyAdmin).lacks_endorsers() {
            let endorsed =
                world.by(endorser, &Endorse { domain: domain.clone(), handle: candidate.clone() });
            endorsements += usize::from(endorsed.is_ok());
        }
    }
    let diversity = prospect(&world, &domain, &candidate, Position::PolicyAdmin).diversity.unwrap();
    println!("It took {endorsements} endorsements. {diversity}");

    elect(&world, &candidate, Position::Contributor, officials);
    world.pass_days(28);
    assert_eq!(
        world.visitor(&ShowGovernance { domain: domain.clone() }).unwrap().phase,
        Phase::Earned
    );
    let first = SeatFirstAdmin {
        domain: domain.clone(),
        handle: officials[0].clone(),
        position: Position::EnforcementAdmin,
        reason: "First.".into(),
    };
    world.operator(&first).unwrap();
    elect(&world, &candidate, Position::Curator, officials);
    world
        .by(&candidate, &Stand { domain: domain.clone(), position: Position::PolicyAdmin })
        .unwrap();
    elect(&world, &candidate, Position::PolicyAdmin, officials);
    let can = Can { handle: candidate, action: Power::ChangePolicy, domain };
    assert!(world.operator(&can).unwrap().allowed);
}

/// Three people in each of `communities` say thank you twice, forty days apart. None of it shows a camp.
fn quiet_communities(communities: usize) -> World {
    let mut world = World::new();
    let mut rows = String::new();
    for person in 0..3 * communities {
        for days in [1, 41] {
            let at = START - Duration::days(days);
            rows += &format!(
                "c{person}-{days},p{person},comment,{at},place{},t{},,,Thank you.\n",
                person / 3,
                person / 3
            );
        }
    }
    world.forum(&rows);
    for place in 0..communities {
        world
            .operator(&MapCommunity { community: format!("place{place}"), domain: town() })
            .unwrap();
    }
    world.engine.analyze_forums_if_asked(true).unwrap();
    for person in 0..3 * communities {
        world.enrol(&format!("p{person}"));
    }
    world
}

#[test]
fn without_camps_diversity_is_counted_over_communities_and_the_candidate_is_told_so() {
    let world = quiet_communities(4);
    let endorse = |endorser: usize| {
        world.by(&format!("p{endorser}"), &Endorse { domain: town(), handle: "p0".into() }).unwrap()
    };
    let curator = || prospect(&world, "town", "p0", Position::Curator);
    for endorser in 3..6 {
        endorse(endorser);
    }
    assert!(
        curator()
            .missing()
            .contains(&"communities among the endorsers: 1, and it takes at least 2".into())
    );
    assert!(
        curator()
            .diversity
            .unwrap()
            .starts_with("There are no camps here, so diversity is counted over 4 groups")
    );
    assert!(curator().next_step.starts_with("Reach the rank below this one first."));
    endorse(6);
    endorse(9);
    assert!(!curator().lacks_endorsers());

    world.policy("policy: curator_promotion\nrequirements: {endorsements: {or_circles: 0}}");
    assert!(curator().lacks_endorsers());
}

#[test]
fn a_repository_has_circles_of_those_who_work_in_the_same_folders() {
    let mut world = World::new();
    for round in 0..2 {
        for person in 0..8 {
            let path = format!("src/{}/part/{person}_{round}.rs", ["parser", "server"][person % 2]);
            let lines = 10 * (8 * round + person);
            world.write(
                &format!("coder{person}"),
                &[(&path, Some(&crate::world::logic(lines..lines + 10)))],
            );
        }
    }
    world.import();
    world.engine.analyze().unwrap();
    let shown = world.visitor(&ShowGovernance { domain: "project".into() }).unwrap();
    assert!(shown.diversity.contains("over 2 circles"), "{}", shown.diversity);
    assert!(shown.missing.iter().all(|lack| !lack.starts_with("Diversity")));
    assert_eq!(shown.next_step, "The operator appoints an Auditor of the Ledger as a seed.");
}

#[test]
fn safe_bets_meet_only_a_rule_that_names_the_older_accuracy() {
    let world = World::new();
    let mut rows = "person,domain,claim,probability,at,outcome\n".to_owned();
    for claim in 0..3 {
        rows += &format!("timid,town,safe{claim},0.99,{START},1\n");
        rows.extend((0..20).map(|other| format!("p{other},town,safe{claim},0.99,{START},1\n")));
    }
    for claim in 0..12 {
        rows +=
            &format!("bold,town,hard{claim},0.9,{START},1\np0,town,hard{claim},0.5,{START},1\n");
    }
    world.import_file("forecasts.csv", rows);
    world.engine.analyze_forums_if_asked(true).unwrap();
    let lacks = |name: &str, key| {
        unmet(&prospect(&world, "town", &format!("member:{name}"), Position::PolicyAdmin))
            .contains(&key)
    };
    assert_eq!([lacks("timid", Key::AccuracyLow), lacks("bold", Key::AccuracyLow)], [true, false]);

    world
        .policy("policy: domain_admin_promotion\nrequirements: {reputation: {accuracy_min: 0.75}}");
    assert_eq!([lacks("timid", Key::AccuracyLow), lacks("timid", Key::Accuracy)], [false, false]);
    assert!(lacks("p0", Key::Accuracy));
    let documents = world
        .visitor(&ListPromotions { position: Some(Position::PolicyAdmin), domain: Some(town()) })
        .unwrap();
    assert!(
        documents[0].warnings.iter().any(|warning| warning.contains("a few safe bets can meet"))
    );
}
