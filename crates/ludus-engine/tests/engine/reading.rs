//! What officials can find and read, and where that stops.

use ludus_engine::claims::{PostClaim, Reply};
use ludus_engine::forum::ShowReputation;
use ludus_engine::import::ImportReport;
use ludus_engine::moderation::*;
use ludus_engine::offices::{
    AnswerNotice, AppointOfficial, Sanction, ShowEligibility, WithEvidence,
};
use ludus_engine::people::Office;
use ludus_platforms::forge::observe_batch;
use ludus_rules::forge::{Account, Note, NoteKind, Repository, Sighting, Topic};
use ludus_rules::offices::{Position, Restriction};
use ludus_rules::platforms::Provider;
use serde_json::json;

use crate::realm::town;
use crate::team::{INSULT, TROLL, sanction};
use crate::world::{START, World, refusal};

fn record(world: &World, reader: &str, handle: &str) -> ludus_engine::Result<PersonRecord> {
    world.by(reader, &ShowRecord { handle: handle.into(), paging: Default::default() })
}

fn search(world: &World, reader: &str, words: &str) -> Vec<String> {
    let found = world.by(reader, &Search { words: words.into(), limit: None }).unwrap();
    found.into_iter().map(|one| one.text).collect()
}

fn thread(
    world: &World,
    reader: &str,
    id: &str,
) -> ludus_engine::Result<Vec<(usize, Option<String>)>> {
    let thread = world.by(reader, &ShowThread { id: id.into() })?;
    Ok(thread.texts.into_iter().map(|text| (text.depth, text.author)).collect())
}

#[test]
fn a_moderator_reads_the_history_of_someone_who_never_joined_in_their_own_domain_only() {
    let world = World::moderated_town();
    world
        .by("ben", &AddNote { domain: town(), handle: TROLL.into(), text: "Warned in May.".into() })
        .unwrap();
    world.silence_troll();
    let troll = record(&world, "ann", TROLL).unwrap();
    assert_eq!((troll.written, &*troll.texts[0].text), (1, INSULT));
    assert_eq!((troll.acts.len(), &*troll.notes[0].text), (1, "Warned in May."));
    let reputation = world.by("ann", &ShowReputation { handle: TROLL.into() }).unwrap();
    assert_eq!(reputation.domains.iter().map(|one| &*one.row.domain).collect::<Vec<_>>(), ["town"]);
    world.by("ann", &ShowEligibility { domain: town(), handle: TROLL.into() }).unwrap();

    assert_eq!(record(&world, "ann", "troll").unwrap().handle, TROLL);
    assert_eq!(refusal(record(&world, "ann", "member:sailor")), "not_found");
    assert_eq!(refusal(record(&world, "eve", TROLL)), "not_found");
    assert_eq!(refusal(record(&world, "eve", "vic")), "forbidden");
    assert_eq!(record(&world, "vic", "me").unwrap().written, 1);
}

#[test]
fn a_search_finds_people_and_texts_within_the_reader_s_sight() {
    let world = World::moderated_town();
    assert_eq!(search(&world, "ann", "BARNACLE swamp"), [INSULT]);
    assert_eq!(search(&world, "ann", "trol"), ["troll"]);
    for hidden in ["secret", "sailor", "%", "b_rnacle", "arnacle"] {
        assert_eq!(search(&world, "ann", hidden), [""; 0], "{hidden}");
    }
    assert_eq!([search(&world, "eve", "barnacle"), search(&world, "eve", "trol")], [[""; 0]; 2]);
    assert_eq!(search(&world, "eve", "vi"), ["vic"]);
    let found = world.operator(&Search { words: "über".into(), limit: None }).unwrap();
    assert_eq!(found[0].text, "Über Ebbe und Flut");
}

#[test]
fn a_pasted_sentence_comes_before_later_texts_that_only_have_its_words() {
    let world = World::moderated_town();
    let scattered = "Nobody here wants to row with you.";
    world.forum(&format!("c3,vic,post,{START},town,,,,{scattered}\n"));
    assert_eq!(search(&world, "ann", "nobody wants you here"), [INSULT, scattered]);
}

#[test]
fn a_busy_thread_is_cut_to_the_conversation_around_the_text() {
    let world = World::moderated_town();
    let mut rows = "id,person,kind,at,community,thread,parent,text\n".to_owned();
    rows += &format!("c3,vic,comment,{START},town,c1,c2,That was unkind.\n");
    for number in 1..=60 {
        rows += &format!("b{number},n{number},comment,{START},town,c1,,I drink from it.\n");
    }
    world.import_file("busy.csv", rows);
    let depths: Vec<_> = thread(&world, "ann", "c3").unwrap().iter().map(|text| text.0).collect();
    assert_eq!(depths, [0, 1, 2]);
    assert!(thread(&world, "ann", "c2").unwrap().len() > 40);
}

#[test]
fn a_thread_is_for_officials_and_without_names_for_the_panel() {
    let world = World::moderated_town();
    world.appoint("out", Office::Reviewer);
    assert_eq!(
        thread(&world, "ann", "c2").unwrap(),
        [(0, Some("member:vic".into())), (1, Some(TROLL.into()))]
    );
    assert_eq!(refusal(thread(&world, "ann", "h1")), "not_found");
    let act = world.silence_troll();
    let id = &act.evidence[0].id;
    assert_eq!(refusal(thread(&world, "out", id)), "forbidden");
    world
        .visitor(&AnswerNotice { link: act.private_link.unwrap(), statement: "No.".into() })
        .unwrap();
    assert_eq!(thread(&world, "out", id).unwrap(), [(0, None), (1, None)]);
}

#[test]
fn a_reddit_link_names_its_comment_and_never_the_post_in_its_place() {
    let world = World::moderated_town();
    let post = json!({"id": "p9z", "author": "Ada", "subreddit": "town", "created_utc": START.0 - 9, "title": "Tides"});
    let comment = json!({
        "id": "k7y", "author": "Bob", "subreddit": "town", "created_utc": START.0, "link_id": "t3_p9z", "parent_id": "t3_p9z", "body": "No."
    });
    world.import_file("dump", format!("{post}\n{comment}\n"));
    let wanted = |path: &str| {
        let thread = world.by(
            "ann",
            &ShowThread { id: format!("https://www.reddit.com/r/town/comments/{path}") },
        )?;
        Ok(thread.texts.into_iter().find(|text| text.id == thread.id).unwrap().kind)
    };
    assert_eq!(wanted("p9z/tides/").unwrap(), "post");
    assert_eq!(wanted("p9z/tides/k7y/?context=3").unwrap(), "comment");
    assert_eq!(refusal(wanted("p9z/tides/unseen/")), "not_found");
}

#[test]
fn a_review_comment_an_unmerged_pull_request_and_a_reply_to_a_claim_can_be_evidence() {
    let world = World::moderated_town();
    let account = |id, login: &str| Account { id, login: login.into(), bot: false };
    let sighting = Sighting {
        repository: Repository { id: 1, name: "acme/widgets".into() },
        seen: START,
        number: 7,
        author: Some(account(1, "ada")),
        topic: Topic {
            as_of: START,
            is_pull: true,
            title: Some("Add an insulting banner".into()),
            ..Topic::default()
        },
        note: Some(Note {
            kind: NoteKind::ReviewComment,
            id: 45,
            author: account(2, "bob"),
            at: START,
            as_of: START,
            body: INSULT.into(),
        }),
    };
    observe_batch(
        &world.engine,
        &Provider::Github.into(),
        &[sighting],
        &mut ImportReport::default(),
    )
    .unwrap();
    let domain = "acme/widgets".to_owned();
    let seat = AppointOfficial {
        domain: domain.clone(),
        handle: "eve".into(),
        position: Position::Moderator,
        reason: "Maintainer.".into(),
    };
    world.operator(&seat).unwrap();
    let cite = |moderator, domain: &str, handle, evidence: &str| {
        let act = Sanction { domain: domain.into(), ..sanction(handle, Restriction::Silence) };
        world
            .by(moderator, &WithEvidence { act, evidence: Some(evidence.into()) })
            .unwrap()
            .evidence
            .remove(0)
    };
    let comment =
        cite("eve", &domain, "github:bob", "https://github.com/acme/widgets/pull/7#discussion_r45");
    assert_eq!((&*comment.id, &*comment.text), ("acme/widgets#7-45", INSULT));
    assert_eq!(cite("eve", &domain, "github:ada", "#7").text, "Add an insulting banner");
    assert_eq!(thread(&world, "eve", &comment.id).unwrap().len(), 2);
    assert_eq!(record(&world, "eve", "github:ada").unwrap().texts[0].kind, "pull_request");

    let claim: PostClaim = serde_json::from_value(
        json!({"domain": "town", "claim": "The well is dry.", "confidence": 80}),
    )
    .unwrap();
    world.by("vic", &claim).unwrap();
    let reply: Reply =
        serde_json::from_value(json!({"id": 1, "text": "Only a limpet would think so."})).unwrap();
    world.by("out", &reply).unwrap();
    assert_eq!(cite("ann", "town", "out", "claim:1-1").text, "Only a limpet would think so.");
    assert_eq!(thread(&world, "ann", "claim:1-1").unwrap().len(), 2);
}
