//! Merges one sighting into what is known, and pays what follows.

use ludus_kernel::imports::ImportReport;
use ludus_kernel::ledger::ERASED;
use ludus_kernel::{Actor, Context, Kernel, Record, Result};
use ludus_rules::forge::{Note, Repository, Sighting, Topic, TopicState};
use ludus_rules::platforms::Platform;
use ludus_store::activity::Community;
use ludus_store::forge::{StoredNote, StoredTopic};

use super::{accounts, pulls};

/// Finds or creates the repository by its number, so that a renamed one stays the same.
pub(crate) fn community(
    cx: &Context,
    platform: &Platform,
    repository: &Repository,
) -> Result<Community> {
    let location = repository.id.to_string();
    match cx.tx.community_at(platform, &location)? {
        Some(known) => Ok(known),
        None => Ok(cx.tx.create_community(platform, &repository.name, &location)?),
    }
}

/// Returns whether the sighting told anything new.
pub(super) fn observe(cx: &Context, platform: &Platform, sighting: &Sighting) -> Result<bool> {
    let community = community(cx, platform, &sighting.repository)?;
    let known = cx.tx.topic_numbered(community.id, sighting.number)?;
    let unseen = StoredTopic {
        community_id: community.id,
        number: sighting.number,
        ..StoredTopic::default()
    };
    let mut topic = known.clone().unwrap_or(unseen);
    if let Some(author) = &sighting.author {
        let author = accounts::see(cx, platform, author, sighting.seen)?;
        topic.author_id.get_or_insert(author.id);
    }
    merge_facts(cx, &mut topic, &sighting.topic);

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
        pulls::pay_topic(cx, topic.id)?;
    }
    Ok(is_news)
}

/// A pull request that has changed is due to be fetched in full.
fn merge_facts(cx: &Context, topic: &mut StoredTopic, reported: &Topic) {
    let before = &topic.facts_json;
    let facts = before.clone().merged_with(reported.clone());
    let has_changed = facts.as_of != before.as_of
        || facts.state != before.state
        || facts.is_pull != before.is_pull;
    let is_merged = facts.state == TopicState::Merged && facts.on_main;
    topic.due |= facts.is_pull && has_changed;
    topic.merged_ts = facts.closed.filter(|_| is_merged).map(|merged| merged.min(cx.now));
    topic.head.clone_from(&facts.head);
    topic.facts_json = facts;
}

/// Returns whether the note is new, or newer than the one that is stored.
fn store_note(
    cx: &Context,
    community: &Community,
    topic: i64,
    note: &Note,
    sighting: &Sighting,
) -> Result<bool> {
    let platform = community.platform();
    let author = accounts::see(cx, &platform, &note.author, sighting.seen)?;
    let at = note.at.min(cx.now);
    let stored = StoredNote {
        provider: platform.provider,
        host: platform.host.clone(),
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
    match cx.tx.note(&platform, note.kind, note.id)? {
        Some(known) if recency(&known) >= recency(&stored) => return Ok(false),
        Some(_) => cx.tx.save_note(&stored)?,
        None => cx.tx.add_note(&stored)?,
    }
    cx.tx.note_activity(community.domain_id, author.user_id, at, at)?;
    Ok(true)
}

/// Takes in what one platform has reported, in a transaction of its own, and counts it in `report`.
pub fn observe_batch(
    kernel: &Kernel,
    platform: &Platform,
    batch: &[Sighting],
    report: &mut ImportReport,
) -> Result<()> {
    if batch.is_empty() {
        return Ok(());
    }
    let read = batch.len() as u64;
    let added = kernel.write(Actor::Operator, |cx| observe_all(cx, platform, batch))?;
    report.absorb(ImportReport { read, added, duplicate: read - added, ..ImportReport::default() });
    Ok(())
}

/// Observes a batch, as one entry on the ledger. Returns how many told something new.
pub(super) fn observe_all(
    cx: &Context,
    platform: &Platform,
    sightings: &[Sighting],
) -> Result<u64> {
    let mut news = Vec::new();
    for sighting in sightings {
        if observe(cx, platform, sighting)? {
            news.push(format!(
                "{}#{} {}",
                sighting.repository.id, sighting.number, sighting.topic.as_of
            ));
        }
    }
    record(cx, platform, &news)?;
    Ok(news.len() as u64)
}

/// Writes the ledger's entry for what was taken in. It holds a digest of `events`, which say what was new.
pub(super) fn record(cx: &Context, platform: &Platform, events: &[String]) -> Result<()> {
    if events.is_empty() {
        return Ok(());
    }
    cx.tx.erase_their_work(ERASED)?;
    let line = |event: &String| format!("{}:{}\n", platform.provider, platform.qualify(event));
    let digest = ludus_ledger::sha256(events.iter().map(line).collect::<String>());
    let record =
        Record::new("imported").evidence("source", platform.provider).fact("events", events.len());
    cx.record(record.fact("digest", digest).with_changes())
}
