//! Finding people by a part of their name, and texts by their words.

use std::collections::HashSet;

use ludus_forum::forum::{Range, find_text};
use ludus_kernel::{Context, Error, Operation, Result, Spec};
use ludus_rules::people::{Handle, sentence};
use ludus_rules::{Time, named_enum};
use ludus_store::people::User;
use ludus_store::writings::{Shelf, Writing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::texts::TextView;

const MOST_PEOPLE: u32 = 20;
const MOST_WORDS: usize = 10;
const USUAL_TEXTS: u32 = 50;
const MOST_TEXTS: u32 = 500;
/// How many characters are shown on each side of what was found.
const CONTEXT: usize = 120;

/// Find people by a part of their name. As a moderator, also find texts that hold all of the words
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Search {
    /// Texts with exactly these words in this order come first. Case does not matter. A link to a text finds that text
    pub words: String,
    /// At most this many texts [default: 50]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=500))]
    #[schemars(range(min = 1, max = 500))]
    pub limit: Option<u32>,
}

named_enum! {
    pub enum FoundKind {
        Person = "person",
        Text = "text",
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Found {
    pub kind: FoundKind,
    /// A handle for `history`, or a text's id for `thread`.
    pub id: String,
    /// The person, or the text's author.
    pub handle: Option<String>,
    pub domain: Option<String>,
    pub at: Option<Time>,
    /// The person's name, or the part of the text that has the words.
    pub text: String,
}

impl Operation for Search {
    type Output = Vec<Found>;
    const SPEC: Spec = Spec::query("search", "/search");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let typed = sentence(&self.words, "search")?;
        let range = Range::of(cx)?;
        let mut found = Vec::new();
        for user in people(cx, &range, &typed)? {
            let handle = cx.audience(&[]).text(&user.handle);
            let name = ludus_kernel::people::name(&user.handle, &user.display_name);
            let text = cx.audience(&[]).text(&name);
            found.push(Found {
                kind: FoundKind::Person,
                id: handle.clone(),
                handle: Some(handle),
                domain: None,
                at: None,
                text,
            });
        }
        if range.is_empty() {
            return Ok(found);
        }
        let phrase = typed.to_lowercase();
        let words: Vec<_> = phrase.split(' ').take(MOST_WORDS).map(str::to_owned).collect();
        let limit = self.limit.unwrap_or(USUAL_TEXTS).clamp(1, MOST_TEXTS);
        let mut writings = Vec::from_iter(linked(cx, &range, &typed)?);
        // People mostly paste a sentence, whose words are also scattered over many long texts.
        if words.len() > 1 {
            writings.extend(texts(cx, &range, std::slice::from_ref(&phrase), limit)?);
        }
        writings.extend(texts(cx, &range, &words, limit)?);
        let mut seen = HashSet::new();
        writings.retain(|writing| seen.insert(writing.id.clone()));
        writings.truncate(limit as usize);

        let longest = words.iter().max_by_key(|word| word.len()).unwrap_or(&phrase);
        for writing in writings {
            let TextView { id, author, domain, at, text, .. } = TextView::of(cx, &range, writing)?;
            let text = passage(&text, [&phrase, longest]);
            found.push(Found {
                kind: FoundKind::Text,
                id,
                handle: author,
                domain: Some(domain),
                at: Some(at),
                text,
            });
        }
        Ok(found)
    }
}

fn people(cx: &Context, range: &Range, typed: &str) -> Result<Vec<User>> {
    let name = Handle::parse(typed).map_or_else(|| typed.to_lowercase(), |handle| handle.name);
    let name = name.trim_start_matches('@').trim_start_matches("u/");
    let mut people = Vec::new();
    for user in cx.tx.people_named_like(name, range.domains(), MOST_PEOPLE)? {
        let mut names = vec![user.handle.clone(), user.display_name.clone()];
        names.extend(cx.tx.identities_of(user.id)?.into_iter().map(|account| account.name));
        if names.iter().any(|own| own.to_lowercase().contains(name)) && !cx.tx.is_erased(user.id)? {
            people.push(user);
        }
    }
    Ok(people)
}

fn linked(cx: &Context, range: &Range, typed: &str) -> Result<Option<Writing>> {
    if !typed.contains("://") {
        return Ok(None);
    }
    match find_text(cx, typed, |domain| range.covers(domain), &[]) {
        Err(Error::Refused(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// The latest first. The database only narrows them down, so each is checked here.
fn texts(cx: &Context, range: &Range, words: &[String], limit: u32) -> Result<Vec<Writing>> {
    let has_all = |writing: &Writing| {
        let text = writing.text.to_lowercase();
        words.iter().all(|word| place_of(word, &text).is_some())
    };
    let mut found = Vec::new();
    for shelf in Shelf::ALL {
        let enough = found.len() + limit as usize;
        // Each page is larger than the last, so that a word that the database cannot narrow down takes few of them.
        let mut page = [0, limit];
        while found.len() < enough {
            let candidates = cx.tx.writings_with(shelf, words, range.domains(), page)?;
            let is_last = candidates.len() < page[1] as usize;
            found.extend(candidates.into_iter().filter(has_all));
            if is_last {
                break;
            }
            page = [page[0] + page[1], (4 * page[1]).min(20_000)];
        }
    }
    found.sort_by_key(|writing| std::cmp::Reverse(writing.at_ms));
    found.truncate(limit as usize);
    Ok(found)
}

/// Where `word` begins a word of `text`, in bytes. So "hole" finds "holes" and not "whole".
///
/// Only Latin letters and digits count as the inside of a word, because some scripts leave no space between words.
fn place_of(word: &str, text: &str) -> Option<usize> {
    let is_inside_a_word =
        |place: usize| text[..place].ends_with(|c: char| c.is_ascii_alphanumeric());
    let can_be_inside = word.starts_with(|c: char| c.is_ascii_alphanumeric());
    let mut places = text.match_indices(word).map(|(place, _)| place);
    places.find(|&place| !(can_be_inside && is_inside_a_word(place)))
}

/// The part of `text` around the first of `wanted` that it has, on one line.
fn passage(text: &str, wanted: [&str; 2]) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let lower = line.to_lowercase();
    let byte = wanted.into_iter().find_map(|words| place_of(words, &lower));
    let place = byte.map_or(0, |byte| lower[..byte].chars().count());
    let start = place.saturating_sub(CONTEXT);
    let mut passage: String = line.chars().skip(start).take(2 * CONTEXT).collect();
    if start > 0 {
        passage.insert(0, '…');
    }
    if line.chars().count() > start + 2 * CONTEXT {
        passage.push('…');
    }
    passage
}
