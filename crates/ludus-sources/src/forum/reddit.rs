//! Reddit's posts and comments, as dumps of every era and the API spell them.

use ludus_rules::Time;
use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::people::{Handle, PersonKind, Provider};
use serde::Deserialize;
use serde_json::Value;

use super::{Content, Outcome, Row, Unused, dates, text};

/// Each field has had several types over the years.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Thing {
    kind: Value,
    data: Value,
    id: Value,
    author: Value,
    author_created_utc: Value,
    subreddit: Value,
    created_utc: Value,
    link_id: Value,
    parent_id: Value,
    score: Value,
    body: Value,
    title: Value,
    selftext: Value,
    url: Value,
    is_self: Value,
    replies: Value,
}

pub(super) fn is_a_thing(record: &Value) -> bool {
    let has = |field| record.get(field).is_some();
    has("created_utc")
        || (has("subreddit") && (has("body") || has("title")))
        || (has("data") && ["t1", "t3"].iter().any(|kind| record["kind"] == *kind))
        || record["data"][0].get("created_utc").is_some()
}

/// A listing is one record, which may be too long to be parsed from a file's head.
pub(super) fn begins_a_listing(head: &[u8]) -> bool {
    [&b"\"Listing\""[..], b"\"created_utc\""]
        .iter()
        .any(|mark| memchr::memmem::find(head, mark).is_some())
}

/// The thing itself, or all that a listing holds, with their replies.
pub(super) fn rows(mut thing: Thing, take: &mut dyn FnMut(Outcome)) {
    let data = thing.data.take();
    let replies = thing.replies.take();
    match thing.kind.as_str() {
        Some("Listing") => nested(data.get("children").unwrap_or(&Value::Null), take),
        Some("more") => take(Err(Unused::Skipped("more_stub"))),
        Some("t1" | "t3") | None if !data.is_null() => nested(&data, take),
        Some(_) if !data.is_null() => take(Err(Unused::Skipped("other_kind"))),
        _ => take(row(thing)),
    }
    if replies.is_object() {
        nested(&replies, take);
    }
}

pub(super) fn nested(value: &Value, take: &mut dyn FnMut(Outcome)) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| nested(item, take)),
        Value::Null => {}
        _ => match Thing::deserialize(value) {
            Ok(thing) => rows(thing, take),
            Err(_) => take(Err(Unused::Bad("it is no post or comment".into()))),
        },
    }
}

fn row(thing: Thing) -> Outcome {
    let is_post = !thing.title.is_null();
    if !is_post && thing.body.is_null() && thing.link_id.is_null() {
        return Err(Unused::Bad("it is no post or comment".into()));
    }
    let (kind, prefix) =
        if is_post { (ActivityKind::Post, "t3_") } else { (ActivityKind::Comment, "t1_") };
    let reference = full_name(thing.id, prefix).ok_or_else(|| "it has no `id`".to_owned())?;
    let at_ms = millis(&thing.created_utc).ok_or_else(|| {
        format!("its `created_utc` is {:.40}, which is no time", thing.created_utc.to_string())
    })?;
    let thread = full_name(thing.link_id, "t3_");
    // A bare id does not say which of the two spaces it is in.
    let parent = full_name(thing.parent_id, "t1_").map(|parent| {
        thread.clone().filter(|thread| thread[3..] == parent[3..] && !is_post).unwrap_or(parent)
    });
    let link = if thing.is_self == true { String::new() } else { text(thing.url) };
    let parts = [text(thing.title), text(thing.selftext), text(thing.body), link];
    let mut parts =
        parts.into_iter().filter(|part| !["", "[deleted]", "[removed]"].contains(&part.as_str()));
    let words = parts
        .next()
        .map(|first| parts.fold(first, |all, part| all + "\n\n" + &part))
        .unwrap_or_default();
    let value = thing.score.as_i64().or_else(|| thing.score.as_str()?.parse().ok());
    Ok(Row {
        provider: Provider::Reddit,
        community: Some(text(thing.subreddit))
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| "unknown".into()),
        author: author(text(thing.author)),
        opened: millis(&thing.author_created_utc).map(|millis| Time(millis / 1000)),
        content: Content::Activity(Activity {
            thread,
            parent,
            value,
            text: unescaped(words),
            ..Activity::new(kind, reference, at_ms)
        }),
    })
}

fn millis(value: &Value) -> Option<i64> {
    value.as_f64().map_or_else(|| dates::parse(value.as_str()?, None).ok(), dates::from_epoch)
}

/// `t1_abc`, from that, from `abc`, or from `abc` as a number in base 36.
fn full_name(id: Value, prefix: &str) -> Option<String> {
    let id = match id.as_u64() {
        Some(number) => {
            let digits: Vec<_> =
                std::iter::successors(Some(number), |rest| (*rest >= 36).then_some(rest / 36))
                    .collect();
            digits
                .iter()
                .rev()
                .filter_map(|rest| char::from_digit((rest % 36) as u32, 36))
                .collect()
        }
        None => text(id),
    };
    match id.as_bytes() {
        [] => None,
        [b't', b'1'..=b'6', b'_', ..] => Some(id),
        _ => Some([prefix, &id].concat()),
    }
}

fn author(name: String) -> Option<Author> {
    let handle = Handle::new(Provider::Reddit, &name);
    let is_bot = handle.name == "automoderator"
        || name.ends_with("Bot")
        || ["-bot", "_bot", "-modteam"].iter().any(|ending| handle.name.ends_with(ending));
    let kind = if is_bot { PersonKind::Bot } else { PersonKind::Person };
    (!["", "[deleted]", "[removed]"].contains(&handle.name.as_str())).then_some(Author {
        handle,
        name,
        kind,
    })
}

/// Reddit escapes these three in all Markdown.
fn unescaped(text: String) -> String {
    if text.contains('&') {
        text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
    } else {
        text
    }
}
