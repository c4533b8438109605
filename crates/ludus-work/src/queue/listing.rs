//! Puts the queue together.

use std::sync::{Mutex, PoisonError};

use ludus_kernel::{Actor, Clock, Context, Kernel, Operation, Result, Spec};
use ludus_rules::policy::Policy;
use ludus_rules::queue::Stage;
use ludus_rules::wording::list;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::entries::{self, Queue, QueuedPull};
use super::examining::{ExaminedProject, examine};
use super::ordering;
use super::people::{People, PersonKey};
use super::project::Pull;
use super::records::{Records, public_records};
use super::sources::{self, Source};

/// Reading clones takes every core, so a server makes one queue at a time.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// List open pull requests in the order to review them. A member is shown their own, with the doubt about each
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct ShowQueue {
    /// Only this one of the community's repositories
    pub repository: Option<String>,
    /// Add those that are merged or closed
    #[serde(default)]
    pub all: bool,
    /// At most this many
    pub limit: Option<u32>,
}

impl Operation for ShowQueue {
    type Output = Queue;
    const SPEC: Spec = Spec::query("show_queue", "/queue")
        .denial("the queue is the operator's, and a member sees only their own pull requests");

    fn run(&self, cx: &Context) -> Result<Queue> {
        let mut sources = sources::all(cx)?;
        if let Some(typed) = self.repository.as_deref().filter(|typed| !typed.is_empty()) {
            sources::choose(&mut sources, typed, false)?;
        }
        self.list(Some(cx), &sources)
    }
}

/// The queue of `clones`, which are folders, URLs or names. A community adds its own repositories to each author's
/// record. Only the command line calls this, since a request must not have the server read any folder that it names.
pub fn queue_of_clones(
    community: Option<&Kernel>,
    clones: &[String],
    asked: &ShowQueue,
) -> Result<Queue> {
    let list = |cx: Option<&Context>| {
        let mut sources = cx.map(sources::all).transpose()?.unwrap_or_default();
        for typed in clones {
            sources::choose(&mut sources, typed, true)?;
        }
        asked.list(cx, &sources)
    };
    match community {
        Some(kernel) => kernel.read(Actor::Operator, |cx| list(Some(cx))),
        None => list(None),
    }
}

impl ShowQueue {
    fn list(&self, cx: Option<&Context>, sources: &[Source]) -> Result<Queue> {
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let policy = cx.map_or_else(|| Policy::default().queue, |cx| cx.policy().queue.clone());
        let now = cx.map_or_else(|| Clock::default().now(), |cx| cx.now);
        let people = People::of(cx)?;
        let member = cx.and_then(|cx| cx.actor.member()).map(PersonKey::InCommunity);
        let is_wanted =
            |source: &Source| source.is_named || sources.iter().all(|one| !one.is_named);

        let mut projects = Vec::new();
        for source in sources {
            let is_listed = |pull: &Pull| {
                let author = pull.author.as_ref().map(|author| &author.person);
                let may_see = member.as_ref().is_none_or(|member| author == Some(member));
                is_wanted(source) && may_see && (self.all || pull.is_open())
            };
            let project = source.read(cx, &people, &policy, now)?;
            let mut project = examine(project, &people, &policy, now, is_listed);
            project.notes.retain(|_| is_wanted(source) && sources::is_operator(cx));
            projects.push(project);
        }

        let public = cx.map(public_records).transpose()?.unwrap_or_default();
        let records = Records::new(&projects, &public, &people);
        let mut pulls = Vec::new();
        for (position, project) in projects.iter().enumerate() {
            let listed = project.pulls.par_iter().filter(|one| one.is_listed);
            pulls.par_extend(listed.map(|one| {
                entries::entry(&policy, project, one, &records.at_opening(&policy, position, one))
            }));
        }
        let mut pulls = ordering::in_order(pulls);
        if member.is_some() {
            pulls.iter_mut().for_each(keep_to_the_author);
        }
        let total = pulls.len() as u64;
        pulls.truncate(self.limit.map_or(usize::MAX, |limit| limit as usize));
        let repositories = projects.iter().map(|project| project.name.clone()).collect();
        Ok(Queue { pulls, total, repositories, notes: notes(&projects) })
    }
}

/// A member learns nothing of people who never joined, or of pull requests that they may not be able to see.
fn keep_to_the_author(pull: &mut QueuedPull) {
    pull.reviewers.clear();
    pull.reviewer_names.clear();
    pull.similar.iter_mut().for_each(|other| other.title.clear());
}

/// Each once, after the names of the repositories that it is about if there are several.
fn notes(projects: &[ExaminedProject]) -> Vec<String> {
    let mut notes: Vec<(&String, Vec<String>)> = Vec::new();
    for project in projects {
        for note in &project.notes {
            match notes.iter_mut().find(|(known, _)| *known == note) {
                Some((_, names)) => names.push(project.name.clone()),
                None => notes.push((note, vec![project.name.clone()])),
            }
        }
    }
    let worded = |(note, names): (&String, Vec<String>)| {
        if names.len() == projects.len() {
            note.clone()
        } else {
            format!("{}: {note}", list(&names))
        }
    };
    notes.into_iter().map(worded).collect()
}

impl Queue {
    /// Each stage that has any, with its pull requests.
    pub fn stages(&self) -> impl Iterator<Item = (Stage, &[QueuedPull])> {
        self.pulls.chunk_by(|a, b| a.stage == b.stage).map(|pulls| (pulls[0].stage, pulls))
    }
}
