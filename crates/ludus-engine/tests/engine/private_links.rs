//! The link with which someone who never joined reads an act and appeals it.

use ludus_engine::offices::*;
use ludus_engine::people::Office;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{ActStatus, Restriction};

use crate::team::{INSULT, TROLL, sanction};
use crate::world::{World, refusal};

fn send(world: &World, link: &str, statement: &str) -> ludus_engine::Result<ludus_engine::Done> {
    world.visitor(&AnswerNotice { link: link.into(), statement: statement.into() })
}

fn notice(world: &World, link: &str) -> Notice {
    world.visitor(&ShowNotice { link: link.into() }).unwrap()
}

fn rule(world: &World, id: ActId, ruling: Ruling) {
    for judge in &world.panel(id)[..2] {
        world.rule(judge, id, ruling).unwrap();
    }
}

#[test]
fn the_link_shows_the_reason_and_the_end_and_only_officials_get_it() {
    let world = World::moderated_town();
    let act = world.silence_troll();
    let link = act.private_link.unwrap();
    let read = notice(&world, &link);
    assert_eq!((&*read.reason, read.until), ("They keep insulting a newcomer.", act.summary.until));
    assert_eq!((&*read.evidence[0].text, read.you_can.as_deref()), (INSULT, Some("appeal")));
    assert!(world.can(TROLL, Power::Post).reasons.iter().any(|reason| reason.contains(&link)));

    let public = world.by("eve", &ShowAct { id: act.summary.id }).unwrap();
    assert!(public.private_link.is_none() && public.summary.reason.is_none());
    let other_act = link.replace(&format!("/{}-", act.summary.id), "/1-");
    for guess in [&link[..link.len() - 1], &other_act, ""] {
        assert_eq!(refusal(world.visitor(&ShowNotice { link: guess.into() })), "bad_link");
    }
    send(&world, &link, "It was a song.").unwrap();
    rule(&world, act.summary.id, Ruling::Overturn);
    assert!(!world.is_silenced(TROLL) && notice(&world, &link).state == "overturned");
}

#[test]
fn whoever_passes_the_link_on_cannot_use_up_the_appeal() {
    let world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    let act = world.silence_troll();
    let id = act.summary.id;
    let link = act.private_link.unwrap();
    world.sign("ben", id).unwrap();
    world
        .by("ann", &AnswerNotice { link: link.clone(), statement: "I admit everything.".into() })
        .unwrap();
    send(&world, &link, "That was not from me.").unwrap();
    let heard = world.by("out", &ShowAct { id }).unwrap();
    assert_eq!(
        (heard.reviews.len(), heard.reviews[0].by_link, &*heard.answers[0].text),
        (1, true, "That was not from me.")
    );
    rule(&world, id, Ruling::Uphold);

    // The link still works, and being ignored still wins. Only the panel has twice as long.
    send(&world, &link, "This is my own appeal.").unwrap();
    assert_eq!(world.panel(id), ["cat", "out"]);
    world.pass_days(27);
    assert_eq!(world.act(id).summary.status, ActStatus::Enacted);
    world.pass_days(1);
    assert_eq!(world.act(id).summary.status, ActStatus::Overturned);
}

#[test]
fn whatever_came_by_link_someone_who_joins_has_their_own_answer_and_appeal() {
    let mut world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    let id = world.by("ann", &sanction(TROLL, Restriction::Suspension)).unwrap().summary.id;
    let link = world.sign("ben", id).unwrap().private_link.unwrap();
    for _ in 0..5 {
        send(&world, &link, "I admit everything.").unwrap();
    }
    assert_eq!(refusal(send(&world, &link, "And more.")), "rate_limited");
    world.enrol("troll");
    world.by("troll", &AnswerAct { id, statement: "Those were not mine.".into() }).unwrap();

    world.pass_days(3);
    send(&world, &link, "I deserve it.").unwrap();
    rule(&world, id, Ruling::Uphold);
    world.by("troll", &AppealAct { id, statement: "I am the real one.".into() }).unwrap();
    assert_eq!(notice(&world, &link).reviews.len(), 1);
    world.pass_days(14);
    assert_eq!(world.act(id).summary.status, ActStatus::Overturned);
}

#[test]
fn an_answer_by_link_does_not_shorten_the_time_to_answer() {
    let world = World::moderated_town();
    let proposed = world.by("ann", &sanction(TROLL, Restriction::Suspension)).unwrap();
    assert!(proposed.private_link.is_none());
    let link = world.sign("ben", proposed.summary.id).unwrap().private_link.unwrap();
    send(&world, &link, "Go ahead at once.").unwrap();
    world.pass_days(2);
    assert!(world.can(TROLL, Power::Post).allowed);
    assert_eq!(notice(&world, &link).you_can.as_deref(), Some("answer"));
    world.pass_days(1);
    assert!(!world.can(TROLL, Power::Post).allowed);
    assert_eq!(notice(&world, &link).you_can.as_deref(), Some("appeal"));
}
