//! Merges one sighting into what is known, and pays what follows.

use ludus_kernel::ledger::ERASED;
use ludus_kernel::{Context, Record, Result};
use ludus_rules::forge::{Note, Repository, Sighting, TopicState};
use ludus_rules::people::Provider;
use ludus_store::activity::Community;
use ludus_store::forge::{StoredNote, StoredTopic};

use super::{accounts, pulls, reviews};

/// By its number, so that a renamed repository stays the same one.
pub(super) fn community(cx: &Context, repository: &Repository) -> Result<Community> {
    cx.tx.community_at(Provider::Github, &repository.id.to_string())?.map_or_else(
        || {
            Ok(cx.tx.create_community(
                Provider::Github,
                &repository.name,
                &repository.id.to_string(),
            )?)
        },
        Ok,
    )
}

/// Returns whether the sighting told anything new.
pub(super) fn observe(cx: &Context, sighting: &Sighting) -> Result<bool> {
    let community = community(cx, &sighting.repository)?;
    let known = cx.tx.topic_numbered(community.id, sighting.number)?;
    let mut topic = known.clone().unwrap_or(StoredTopic {
        community_id: community.id,
        number: sighting.number,
        ..StoredTopic::default()
    });
    let author = sighting
        .author
        .as_ref()
        .map(|author| accounts::see(cx, author, sighting.seen))
        .transpose()?;
    let facts = topic.facts_json.clone().merged_with(sighting.topic.clone());
    topic.author_id = topic.author_id.or(author.map(|author| author.id));
    topic.due |= facts.is_pull
        && (facts.as_of, facts.state, facts.is_pull)
            != (topic.facts_json.as_of, topic.facts_json.state, topic.facts_json.is_pull);
    topic.merged_ts = facts
        .closed
        .filter(|_| facts.state == TopicState::Merged && facts.on_main)
        .map(|merged| merged.min(cx.now));
    (topic.head, topic.facts_json) = (facts.head.clone(), facts);

    let mut is_news = known.as_ref() != Some(&topic);
    match known {
        None => topic.id = cx.tx.create_topic(&topic)?,
        Some(_) if is_news => cx.tx.save_topic(&topic)?,
        Some(_) => {}
    }
    if let Some(note) = &sighting.note {
        is_news |= store_note(cx, &community, topic.id, note, sighting)?;
    }
    if is_news {
        pay(cx, topic.id)?;
    }
    Ok(is_news)
}

/// Brings everything that one pull request or issue pays into line with its facts.
pub(super) fn pay(cx: &Context, id: i64) -> Result<()> {
    let topic = cx.tx.topic(id)?;
    if topic.facts_json.is_pull {
        pulls::pay_with_reviews(cx, topic)
    } else {
        reviews::pay_issue(cx, &topic)
    }
}

fn store_note(
    cx: &Context,
    community: &Community,
    topic: i64,
    note: &Note,
    sighting: &Sighting,
) -> Result<bool> {
    let author = accounts::see(cx, &note.author, sighting.seen)?;
    let at = note.at.min(cx.now);
    let stored = StoredNote {
        kind: note.kind,
        forge_id: note.id,
        topic_id: topic,
        author_id: author.id,
        at_ts: at,
        as_of_ts: note.as_of,
        body: note.body.clone(),
    };
    // A review does not say when it was edited, so the longer text wins.
    let recency = |note: &StoredNote| (note.as_of_ts, note.body.len());
    match cx.tx.note(note.kind, note.id)? {
        Some(known) if recency(&known) >= recency(&stored) => return Ok(false),
        Some(_) => cx.tx.save_note(&stored)?,
        None => cx.tx.add_note(&stored)?,
    }
    cx.tx.note_activity(community.domain_id, author.user_id, at, at)?;
    Ok(true)
}

/// Observes a batch, as one entry on the ledger. Returns how many told something new.
pub(super) fn observe_all(cx: &Context, sightings: &[Sighting]) -> Result<u64> {
    let mut news = Vec::new();
    for sighting in sightings {
        news.extend(observe(cx, sighting)?.then(|| {
            format!(
                "github:{}#{} {}\n",
                sighting.repository.id, sighting.number, sighting.topic.as_of
            )
        }));
    }
    record(cx, &news)?;
    Ok(news.len() as u64)
}

pub(super) fn record(cx: &Context, events: &[String]) -> Result<()> {
    if events.is_empty() {
        return Ok(());
    }
    cx.tx.erase_their_work(ERASED)?;
    let record = Record::new("imported").evidence("source", "github").fact("events", events.len());
    cx.record(record.fact("digest", ludus_ledger::sha256(events.concat())).with_changes())
}
