//! From what someone typed or pasted to the text that it names, wherever that was written.

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::{Refusal, Time};
use ludus_store::citations::Citation;
use ludus_store::writings::{Shelf, Writing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A copy of a text, as it was when an act or a report cited it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Quoted {
    /// `ludus thread` takes it.
    pub id: String,
    pub at: Time,
    pub community: String,
    pub text: String,
}

impl Quoted {
    pub fn of(citation: Citation) -> Self {
        let Citation { text_id, at_ts, community, text, .. } = citation;
        Self { id: text_id, at: at_ts, community, text }
    }
}

/// A copy of `writing` that belongs to no act and no report yet.
pub fn citation(writing: &Writing) -> Citation {
    Citation {
        id: 0,
        act_id: None,
        report_id: None,
        text_id: writing.id.clone(),
        author_id: writing.user_id,
        at_ts: writing.at(),
        community: writing.community.clone(),
        text: writing.text.clone(),
    }
}

/// Finds a text by its id here, its id at its source, or a link to it, in a domain that `is_wanted`.
/// Where a number fits several, one by any of `authors` is meant.
pub fn find_text(
    cx: &Context,
    typed: &str,
    is_wanted: impl Fn(DomainId) -> bool,
    authors: &[UserId],
) -> Result<Writing> {
    let typed = typed.trim();
    let mut found = if typed.contains("://") { linked(cx, typed)? } else { named(cx, typed)? };
    found.retain(|writing| is_wanted(writing.domain_id));
    found.sort_by_key(|writing| !writing.user_id.is_some_and(|user| authors.contains(&user)));
    let missing = || {
        Refusal::not_found(format!("the text `{typed:.200}`")).hint(
            "Give a link to it, or its id from `ludus search` or `ludus history`. It must have been imported.",
        )
    };
    Ok(found.into_iter().next().ok_or_else(missing)?)
}

/// The number that `text` ends in.
fn last_number(text: &str) -> Option<i64> {
    text.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// Ludus's own ids come first.
fn named(cx: &Context, typed: &str) -> Result<Vec<Writing>> {
    let mut found = Vec::new();
    if let Some(number) = last_number(typed) {
        for shelf in Shelf::ALL {
            found.extend(cx.tx.writings_numbered(shelf, number)?);
        }
    }
    let is_its_id = |writing: &Writing| writing.id.eq_ignore_ascii_case(typed);
    // On a forge, the repository or its owner can be left out: `name#3`, `#3`, or only a comment's own number.
    let is_its_end = |writing: &Writing| {
        let Some(start) = writing.id.strip_suffix(typed).filter(|_| writing.id.contains('#'))
        else {
            return false;
        };
        typed.starts_with('#') || start.ends_with(['/', '-', '#'])
    };
    let (mut exact, others): (Vec<_>, Vec<_>) = found.into_iter().partition(is_its_id);
    exact.extend(cx.tx.writings_called(typed)?);
    exact.extend(others.into_iter().filter(is_its_end));
    Ok(exact)
}

/// A forge's link is `…/OWNER/NAME/KIND/NUMBER`, with a comment's number at the end of its fragment.
/// A forum's link has the text's id as one of the last parts of its path.
fn linked(cx: &Context, link: &str) -> Result<Vec<Writing>> {
    let (address, fragment) = link.split_once('#').unwrap_or((link, ""));
    let path = address.split('?').next().unwrap_or(address);
    let parts: Vec<_> = path.split('/').filter(|part| !part.is_empty()).skip(2).collect();
    if let [owner, name, _, number, ..] = parts[..]
        && number.parse::<u64>().is_ok()
    {
        let comment = last_number(fragment).map(|id| format!("-{id}")).unwrap_or_default();
        let found = named(cx, &format!("{owner}/{name}#{number}{comment}"))?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    // A post's id is followed by its title. A comment that was not imported must not be taken for its post.
    let is_of_post = parts.len() >= 3 && parts[parts.len() - 3] == "comments";
    let id = if is_of_post { parts.get(parts.len() - 2) } else { parts.last() };
    Ok(id.map(|id| cx.tx.writings_called(id)).transpose()?.unwrap_or_default())
}
