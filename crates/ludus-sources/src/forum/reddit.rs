//! Reddit's posts and comments, as dumps of every era, the API and archiving tools spell them.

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
    permalink: Value,
    replies: Value,
    /// BDFR keeps a post's comments here, and gives a comment's post as `submission`.
    comments: Value,
    submission: Value,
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
    let mut below = [thing.replies.take(), thing.comments.take()];
    thing.name_its_subreddit(&below);
    for reply in below.iter_mut().filter_map(Value::as_array_mut).flatten() {
        thing.pass_on(reply);
    }
    match thing.kind.as_str() {
        Some("Listing") => nested(data.get("children").unwrap_or(&Value::Null), take),
        Some("more") => take(Err(Unused::Skipped("more_stub"))),
        Some("t1" | "t3") | None if !data.is_null() => nested(&data, take),
        Some(_) if !data.is_null() => take(Err(Unused::Skipped("other_kind"))),
        _ => take(row(thing)),
    }
    for replies in &below {
        // Some dumps have a count or a list of ids there.
        let each = replies.as_array().map_or(std::slice::from_ref(replies), Vec::as_slice);
        each.iter().filter(|reply| reply.is_object()).for_each(|reply| nested(reply, take));
    }
}

impl Thing {
    /// Where it has no field for that, its link or its replies tell.
    fn name_its_subreddit(&mut self, below: &[Value]) {
        if self.subreddit.is_null() {
            let in_link = self.permalink.as_str().and_then(|link| after_in_link(link, "r"));
            let of_reply = || below.iter().find_map(|replies| replies[0]["subreddit"].as_str());
            self.subreddit = in_link.or_else(of_reply).into();
        }
    }

    /// A reply that is saved inside its parent may leave out what that makes plain.
    fn pass_on(&self, reply: &mut Value) {
        let Some(fields) = reply.as_object_mut() else { return };
        let is_post = !self.title.is_null();
        let own = full_name(self.id.clone(), if is_post { "t3_" } else { "t1_" });
        let thread = [&self.link_id, &self.submission].into_iter().find(|id| !id.is_null());
        let thread = if is_post { own.clone().into() } else { thread.cloned().unwrap_or_default() };
        for (name, value) in
            [("subreddit", self.subreddit.clone()), ("link_id", thread), ("parent_id", own.into())]
        {
            fields.entry(name).or_insert(value);
        }
    }
}

/// The part of a link after `folder`, such as the subreddit after `r` or the post's id after `comments`.
pub(super) fn after_in_link<'a>(link: &'a str, folder: &str) -> Option<&'a str> {
    link.split('/').skip_while(|part| *part != folder).nth(1).filter(|part| !part.is_empty())
}

/// For a post or comment that holds no others.
pub(super) fn single_row(fields: &Value) -> Outcome {
    Thing::deserialize(fields).map_err(|error| Unused::Bad(error.to_string())).and_then(row)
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
    let thread = full_name(thing.link_id, "t3_").or_else(|| full_name(thing.submission, "t3_"));
    // A bare id does not say which of the two spaces it is in.
    let parent = full_name(thing.parent_id, "t1_").map(|parent| {
        thread.clone().filter(|thread| thread[3..] == parent[3..] && !is_post).unwrap_or(parent)
    });
    let url = text(thing.url);
    let links_to_itself = after_in_link(&url, "comments") == Some(&reference[3..]);
    let link = if thing.is_self == true || links_to_itself { String::new() } else { url };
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
    // BDFR writes the last of these.
    (!["", "[deleted]", "[removed]", "DELETED"].contains(&name.trim())).then_some(Author {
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
