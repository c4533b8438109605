//! One repository's pull requests, wherever they were read from.

use ludus_rules::Time;
use ludus_rules::forge::TopicState;
use ludus_rules::people::Handle;
use ludus_rules::queue::Response;
use ludus_signals::review::{Gist, Survey};
use ludus_sources::git::{LandedCommit, Piece, Repository, is_shared_tool};

use super::people::{People, PersonKey};

#[derive(Default)]
pub(super) struct Project {
    pub(super) name: String,
    /// By number.
    pub(super) pulls: Vec<Pull>,
    pub(super) clone: Option<LocalClone>,
    /// Who changed which files, the latest first.
    pub(super) merged_work: Vec<MergedWork>,
    /// What was inferred, and what could not be read.
    pub(super) notes: Vec<String>,
}

pub(super) struct LocalClone {
    pub(super) repository: Repository,
    pub(super) default_tip: Option<String>,
    pub(super) recent_commits: Vec<LandedCommit>,
}

pub(super) struct MergedWork {
    pub(super) author: Opener,
    pub(super) at: Time,
    pub(super) paths: Vec<String>,
}

#[derive(Default)]
pub(super) struct Pull {
    pub(super) number: u64,
    pub(super) head: String,
    pub(super) title: String,
    /// None if no one person can be named.
    pub(super) author: Option<Opener>,
    /// A forge has said who opened it, when, and whether it is open.
    pub(super) is_verified: bool,
    pub(super) state: TopicState,
    pub(super) is_draft: bool,
    pub(super) opened: Time,
    pub(super) updated: Time,
    pub(super) merged: Option<Time>,
    /// It builds on the project as that was at this time.
    pub(super) based: Time,
    pub(super) response: Response,
    /// As it was opened.
    pub(super) gist: Gist,
    /// As it is now. None until it is wanted, or if its diff has not been seen.
    pub(super) survey: Option<Survey>,
    /// Where the clone has it as it is now.
    pub(super) whole: Option<Piece>,
}

#[derive(Clone)]
pub(super) struct Opener {
    pub(super) person: PersonKey,
    pub(super) handle: String,
    pub(super) name: String,
    pub(super) is_bot: bool,
}

impl Opener {
    /// None for someone who was erased. Nor does a coding tool have a record, since many people use its one name.
    pub(super) fn of(people: &People, handle: &Handle, name: &str, is_bot: bool) -> Option<Self> {
        if is_bot && is_shared_tool(name, &handle.name) {
            return None;
        }
        let person = people.key(handle)?;
        Some(Self { person, handle: handle.to_string(), name: name.to_owned(), is_bot })
    }

    /// Within one repository, the same name under another address is nearly always the same person.
    pub(super) fn seems_to_be(&self, other: &Self) -> bool {
        self.person == other.person || self.name.eq_ignore_ascii_case(&other.name)
    }
}

impl Pull {
    pub(super) fn is_open(&self) -> bool {
        self.state == TopicState::Open
    }

    pub(super) fn is_by_bot(&self) -> bool {
        self.author.as_ref().is_some_and(|author| author.is_bot)
    }
}

/// The latest of `times` that has come. The queue of a clone that was fetched long ago is the queue of that day.
pub(super) fn last_seen(times: impl Iterator<Item = Time>, now: Time) -> Time {
    times.filter(|time| *time <= now).max().unwrap_or(now)
}

/// Whether a title says that the work is not ready.
pub(super) fn is_titled_as_draft(title: &str) -> bool {
    let lower = title.trim_start_matches(['[', '(', ' ']).to_lowercase();
    let first = lower.split([':', ']', ')', ' ']).next().unwrap_or_default();
    first == "wip" || (first == "draft" && !lower.starts_with("draft "))
}
