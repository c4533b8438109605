//! Events, webhooks and REST objects, reduced to sightings.

use ludus_rules::Time;
use ludus_rules::forge::{Account, Note, NoteKind, Repository, Sighting, Topic, TopicState};
use ludus_rules::people::PersonKind;
use serde_json::Value;

use crate::git::bots;
use crate::text::decode_line;

/// Stands for every deleted account.
const GHOST: i64 = 10137;
const LONGEST_TEXT: usize = 8 << 10;

/// Why a payload is not used.
#[derive(Debug, PartialEq, Eq)]
pub enum Unused {
    /// With a stable name for the reason.
    Skipped(&'static str),
    NotGithub,
}

type Read<T> = Result<T, Unused>;

/// RFC 3339, or the `2012/04/11 15:01:33 -0700` of early archives.
pub fn time(value: &Value) -> Option<Time> {
    let text = value.as_str()?;
    text.parse()
        .or_else(|_| text.replace('/', "-").replacen(' ', "T", 1).replace(' ', "").parse())
        .ok()
        .filter(|time: &Time| time.0 >= 0)
}

pub(super) fn hash(value: &Value) -> Option<String> {
    value
        .as_str()
        .filter(|text| {
            matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
        })
        .map(str::to_lowercase)
}

fn text(value: &Value) -> String {
    let text = value.as_str().unwrap_or_default();
    text[..text.floor_char_boundary(LONGEST_TEXT)].replace('\0', "\u{fffd}")
}

pub(super) fn line(value: &Value) -> Option<String> {
    value.as_str().map(|text| {
        decode_line(text.trim_start().lines().next().unwrap_or_default().as_bytes(), None)
    })
}

/// It is safe in a URL's path, and as a mention.
pub fn is_name(text: &str) -> bool {
    text.bytes().any(|byte| byte != b'.')
        && text.len() <= 100
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// None for null, `{}` and a deleted account.
pub fn account(user: &Value) -> Option<Account> {
    let id = user["id"].as_i64().filter(|id| *id != GHOST)?;
    let login = user["login"].as_str()?;
    // An event's actor has no type, and some bots have no suffix.
    let bot = user["type"] == "Bot"
        || login.ends_with("[bot]")
        || bots::kind(login, "") == PersonKind::Bot;
    is_name(login.trim_end_matches("[bot]")).then(|| Account { id, login: login.into(), bot })
}

pub fn repository(repository: &Value) -> Option<Repository> {
    let joined = || {
        Some(format!(
            "{}/{}",
            repository["owner"]["login"].as_str().or(repository["owner"].as_str())?,
            repository["name"].as_str()?
        ))
    };
    let whole = ["full_name", "name"]
        .into_iter()
        .filter_map(|field| repository[field].as_str())
        .find(|name| name.contains('/'));
    let name = whole.map(str::to_owned).or_else(joined).filter(|name| {
        name.split_once('/').is_some_and(|(owner, name)| is_name(owner) && is_name(name))
    })?;
    Some(Repository { id: repository["id"].as_i64()?, name })
}

/// From a pull request or an issue, however much of one `object` holds.
pub fn topic(repository: &Repository, object: &Value, seen: Time) -> Option<Sighting> {
    let is_pull = object["base"].is_object();
    let seen_as_issue = object["pull_request"]["html_url"].is_string();
    let merged = time(&object["merged_at"])
        .or(time(&object["closed_at"]).filter(|_| object["merged"] == true));
    let state = match object["state_reason"].as_str() {
        _ if merged.is_some() => TopicState::Merged,
        _ if object["state"] != "closed" => TopicState::Open,
        Some("not_planned" | "duplicate") if !seen_as_issue => TopicState::Discarded,
        _ => TopicState::Closed,
    };
    let base = object["base"]["ref"].as_str();
    let home = &object["base"]["repo"];
    // A merged pull request keeps the name that its base had then, so a renamed default must still count.
    let on_main = base.is_some_and(|base| {
        ["main", "master"].contains(&base)
            || home["default_branch"] == base
            || home["master_branch"] == base
    });
    let closer = if merged.is_some() { &object["merged_by"] } else { &object["closed_by"] };
    let topic = Topic {
        // A pull request seen as an issue does not say whether it was merged.
        as_of: time(&object["updated_at"]).filter(|_| !seen_as_issue).unwrap_or_default(),
        state,
        is_pull: is_pull || seen_as_issue,
        title: line(&object["title"]),
        body: object.get("body").map(text),
        opened: time(&object["created_at"]),
        closed: merged.or(time(&object["closed_at"])).filter(|_| state != TopicState::Open),
        closed_by: closer["id"].as_i64().filter(|_| state != TopicState::Open),
        head: hash(&object["head"]["sha"]),
        // Before the merge this is only a trial.
        merge_commit: hash(&object["merge_commit_sha"]).filter(|_| merged.is_some()),
        base: base.map(str::to_owned),
        on_main,
        additions: object["additions"].as_u64(),
    };
    Some(Sighting {
        repository: repository.clone(),
        seen,
        number: object["number"].as_i64()?,
        author: account(&object["user"]),
        topic,
        note: None,
    })
}

/// A sighting that says nothing but which topic is meant.
pub fn mention(repository: &Repository, number: i64, seen: Time) -> Sighting {
    Sighting {
        repository: repository.clone(),
        seen,
        number,
        author: None,
        topic: Topic::default(),
        note: None,
    }
}

/// None for a deleted account's, and for a review that is still a draft.
pub fn note(kind: NoteKind, object: &Value) -> Option<Note> {
    let at = time(&object[if kind == NoteKind::Review { "submitted_at" } else { "created_at" }])?;
    // A comment earns nothing, so its text is not kept.
    let body = if kind == NoteKind::Comment { String::new() } else { text(&object["body"]) };
    Some(Note {
        kind,
        id: object["id"].as_i64()?,
        author: account(&object["user"])?,
        at,
        as_of: time(&object["updated_at"]).unwrap_or(at),
        body,
    })
}

/// The number at the end of an issue's or a pull request's URL.
pub fn number_in(url: &Value) -> Option<i64> {
    url.as_str()?.rsplit('/').next()?.parse().ok()
}

/// An event of the Events API or GH Archive, or a webhook's payload. `received` is when a webhook arrived.
pub fn read(record: &Value, received: Option<Time>) -> Read<Sighting> {
    let is_event = record["type"].as_str().is_some_and(|kind| kind.ends_with("Event"));
    if !is_event
        && !["sender", "repository", "action", "zen", "installation"]
            .iter()
            .any(|field| record.get(field).is_some())
    {
        return Err(Unused::NotGithub);
    }
    let (payload, actor) =
        if is_event { (&record["payload"], &record["actor"]) } else { (record, &record["sender"]) };
    let subject = ["pull_request", "issue"]
        .into_iter()
        .map(|field| &payload[field])
        .find(|subject| subject.is_object());
    let commented = number_in(&payload["comment"]["pull_request_url"]);
    if subject.is_none() && commented.is_none() {
        return Err(Unused::Skipped(reason_to_skip(record, payload)));
    }
    if payload["action"] == "deleted" {
        return Err(Unused::Skipped("deletion"));
    }
    let home = [&record["repo"], &record["repository"], &payload["pull_request"]["base"]["repo"]]
        .into_iter()
        .find_map(repository);
    let home = home.ok_or(Unused::Skipped("no_repository_id"))?;
    let happened = time(&record["created_at"])
        .or(received)
        .or(subject.and_then(|subject| time(&subject["updated_at"])))
        .unwrap_or_default();
    let sighting = subject
        .map_or(commented.map(|number| mention(&home, number, happened)), |subject| {
            topic(&home, subject, happened)
        });
    let mut sighting = sighting.ok_or(Unused::Skipped("no_number"))?;

    let kind = match (&payload["review"], &payload["comment"]) {
        (Value::Object(_), _) => Some((NoteKind::Review, "review")),
        (_, Value::Object(_)) if payload["issue"].is_object() => {
            Some((NoteKind::Comment, "comment"))
        }
        (_, Value::Object(_)) => Some((NoteKind::ReviewComment, "comment")),
        _ => None,
    };
    match kind {
        Some((kind, field)) => {
            sighting.note =
                Some(note(kind, &payload[field]).ok_or(Unused::Skipped("deleted_account"))?)
        }
        None => apply_action(&mut sighting, payload["action"].as_str().unwrap_or_default(), actor),
    }
    Ok(sighting)
}

/// Since 2025 an event's action and actor are nearly all that it says.
fn apply_action(sighting: &mut Sighting, action: &str, actor: &Value) {
    let topic = &mut sighting.topic;
    match action {
        "opened" if topic.title.is_none() => sighting.author = account(actor),
        "merged" | "closed" => {
            topic.state = topic.state.max(if action == "merged" {
                TopicState::Merged
            } else {
                TopicState::Closed
            });
            topic.closed_by = topic.closed_by.or(actor["id"].as_i64());
        }
        _ => {}
    }
}

fn reason_to_skip(record: &Value, payload: &Value) -> &'static str {
    match record["type"].as_str().unwrap_or_default() {
        // These name people only by login, which may be someone else's by now.
        "IssuesEvent"
        | "IssueCommentEvent"
        | "PullRequestEvent"
        | "PullRequestReviewCommentEvent" => "too_few_facts",
        "PushEvent" => "push",
        _ if payload.get("pusher").is_some() => "push",
        _ if super::webhook::checked_commit(payload).is_some() => "check_result",
        _ => "not_a_contribution",
    }
}
