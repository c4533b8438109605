//! A text among those around it, since words can only be judged in their place.

use std::collections::HashMap;

use ludus_forum::forum::{Range, find_text};
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::Refusal;
use ludus_store::writings::{Shelf, Writing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::texts::TextView;

/// A long thread is cut to this many texts before the one that is wanted, and as many from it on.
const EACH_WAY: u32 = 50;
/// The texts that it answers are shown however old they are, up to this many.
const MOST_ANCESTORS: usize = 20;

/// Show a comment, post or pull request in its thread
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowThread {
    /// Its id from `search`, `history` or a report, or a link to it
    pub id: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Thread {
    /// The id of the text that was asked for.
    pub id: String,
    /// Each answer follows what it answers.
    pub texts: Vec<TextView>,
    /// The thread may have more, further away in time or in other branches.
    pub is_cut: bool,
}

impl Operation for ShowThread {
    type Output = Thread;
    const SPEC: Spec = Spec::query("show_thread", "/thread");

    fn run(&self, cx: &Context) -> Result<Thread> {
        let range = Range::of(cx)?;
        let wanted = self.find(cx, &range)?;
        let mut around = Vec::new();
        for shelf in shelves_of(&wanted) {
            around.extend(cx.tx.writings_in_thread(*shelf, &wanted, EACH_WAY)?);
        }
        let before = around.iter().filter(|text| text.at_ms < wanted.at_ms).count();
        let is_cut = before.max(around.len() - before) >= EACH_WAY as usize;
        around.extend(ancestors(cx, &wanted)?);
        around.push(wanted.clone());
        around.sort_by(|a, b| (a.at_ms, &a.id).cmp(&(b.at_ms, &b.id)));
        around.dedup_by(|a, b| a.id == b.id);

        let mut placed = in_order_of_answers(around);
        if is_cut {
            keep_the_branch_of(&wanted, &mut placed);
        }

        let mut texts = Vec::new();
        for (path, writing) in placed {
            let depth = path.len() - 1;
            texts.push(TextView { depth, ..TextView::of(cx, &range, writing)? });
        }
        Ok(Thread { id: wanted.id, texts, is_cut })
    }
}

impl ShowThread {
    /// Besides officials, someone who is to rule on an act can read the threads of its evidence, without the names.
    fn find(&self, cx: &Context, range: &Range) -> Result<Writing> {
        if let Some(member) = cx.actor.member() {
            for review in cx.tx.reviews_awaiting(member)? {
                if cx
                    .tx
                    .citations_of_act(review.act_id)?
                    .iter()
                    .any(|cited| cited.text_id == self.id)
                {
                    return find_text(cx, &self.id, |_| true, &[]);
                }
            }
        }
        if range.is_empty() {
            let message =
                "only the operator, and a domain's moderators and Auditors, can read its threads";
            return Err(Refusal::forbidden("forbidden", message).into());
        }
        find_text(cx, &self.id, |domain| range.covers(domain), &[])
    }
}

fn shelves_of(writing: &Writing) -> &'static [Shelf] {
    match writing.provider {
        None => &[Shelf::Claims, Shelf::ClaimNotes],
        Some(provider) if provider.is_forum() => &[Shelf::Forum],
        Some(_) => &[Shelf::Topics, Shelf::ForgeNotes],
    }
}

/// On a forum: the thread's first post, what `wanted` answers, what that answers, and so on.
fn ancestors(cx: &Context, wanted: &Writing) -> Result<Vec<Writing>> {
    let called = |reference: Option<&String>| -> Result<Option<Writing>> {
        let found = reference.map(|reference| cx.tx.writings_called(reference)).transpose()?;
        Ok(found.into_iter().flatten().find(|text| text.community_id == wanted.community_id))
    };
    let mut ancestors = Vec::from_iter(called(wanted.thread.as_ref())?);
    let mut parent = called(wanted.parent.as_ref())?;
    while let Some(found) = parent.filter(|_| ancestors.len() < MOST_ANCESTORS) {
        parent = called(found.parent.as_ref())?;
        ancestors.push(found);
    }
    Ok(ancestors)
}

/// The places of all the texts that one answers, from the top down, and then its own.
type Path = Vec<usize>;

/// Puts each of `texts`, which are in the order of time, after the one that it answers.
fn in_order_of_answers(texts: Vec<Writing>) -> Vec<(Path, Writing)> {
    let mut paths = HashMap::<String, Path>::new();
    let mut placed = Vec::new();
    for (place, text) in texts.into_iter().enumerate() {
        let answered =
            [&text.parent, &text.thread].into_iter().flatten().find_map(|above| paths.get(above));
        let mut path = answered.cloned().unwrap_or_default();
        path.push(place);
        paths.insert(text.reference.clone(), path.clone());
        placed.push((path, text));
    }
    placed.sort_by(|a, b| a.0.cmp(&b.0));
    placed
}

/// A busy thread holds many conversations at once, and only the one around `wanted` explains it.
///
/// A direct answer to the first post keeps its neighbours, since on a forge every comment is one.
fn keep_the_branch_of(wanted: &Writing, placed: &mut Vec<(Path, Writing)>) {
    let own = placed.iter().find(|(_, text)| text.id == wanted.id);
    if let Some(&[first_post, branch, _, ..]) = own.map(|(path, _)| path.as_slice()) {
        placed.retain(|(path, _)| path == &[first_post] || path.starts_with(&[first_post, branch]));
    }
}
