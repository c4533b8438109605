//! Reads a project from a clone's refs. Each diff is read once, and what is made of it is cached.

use std::collections::HashMap;

use ludus_kernel::Result;
use ludus_rules::Time;
use ludus_rules::activity::Author;
use ludus_rules::forge::TopicState;
use ludus_rules::people::PersonKind;
use ludus_rules::policy::Queue;
use ludus_rules::queue::Response;
use ludus_signals::review::{Gist, METHOD, Survey, is_lock_file, is_worth_reading};
use ludus_sources::cache::Memo;
use ludus_sources::git::{ClonedPull, Piece, PieceText, Repository};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::people::People;
use super::project::{
    LocalClone, MergedWork, Opener, Project, Pull, is_titled_as_draft, last_seen,
};

/// Reviewers are looked for among the authors of this many of the latest commits.
const RECENT_COMMITS: usize = 1500;
const FILES_PER_GIST: usize = 100;
pub(super) const FILES_PER_SURVEY: usize = 1000;

pub(super) fn read(
    repository: Repository,
    people: &People,
    policy: &Queue,
    now: Time,
) -> Result<Project> {
    let offered = repository.offered(RECENT_COMMITS, now)?;
    let folder = if offered.has_merge_requests { "merge-requests" } else { "pull" };
    let shows_state = offered.pulls.iter().any(|pull| pull.has_trial_merge);
    let latest = last_seen(offered.pulls.iter().map(|pull| pull.updated), now);
    let state = |pull: &ClonedPull| {
        let is_lively = latest <= pull.updated + policy.quiet_after;
        let seems_open = if shows_state { pull.has_trial_merge } else { is_lively };
        match pull.landed {
            Some(_) => TopicState::Merged,
            None if seems_open && pull.whole.is_some() => TopicState::Open,
            None => TopicState::Closed,
        }
    };
    let openings: Vec<_> = offered.pulls.iter().map(|pull| pull.as_opened.as_ref()).collect();
    let gists = gists(&repository, &openings);
    let pull = |(pull, (title, gist)): (ClonedPull, (String, Gist))| Pull {
        number: pull.number,
        state: state(&pull),
        author: pull.author.as_ref().and_then(|author| opener(people, author)),
        head: pull.head,
        // Later commits may have finished what the first one calls a draft.
        is_draft: is_titled_as_draft(&title)
            && (pull.as_opened == pull.whole || !title.contains(' ')),
        title,
        is_verified: false,
        opened: pull.opened,
        updated: pull.updated,
        merged: pull.landed,
        based: pull.based,
        response: Response { reviewed: None, came_back: pull.followed_up },
        gist,
        survey: None,
        whole: pull.whole,
    };
    let pulls: Vec<_> = offered.pulls.into_iter().zip(gists).map(pull).collect();
    Ok(Project {
        notes: vec![what_was_inferred(policy, folder, pulls.is_empty(), shows_state)],
        pulls,

        clone: Some(LocalClone {
            repository,
            default_tip: offered.default_tip,
            recent_commits: offered.recent_commits,
        }),
        ..Project::default()
    })
}

fn what_was_inferred(policy: &Queue, folder: &str, is_empty: bool, shows_state: bool) -> String {
    let fetch = format!("`git fetch --prune origin '+refs/{folder}/*:refs/{folder}/*'`");
    if is_empty {
        return format!(
            "This clone has no pull requests. Fetch them with {fetch}. GitLab has `merge-requests` in \
             place of `pull`."
        );
    }
    let open = if shows_state {
        "GitHub keeps a trial merge for it, so one that had conflicts from the start is missed"
            .to_owned()
    } else {
        format!("it changed in the last {}, so some may be closed", policy.quiet_after.in_words())
    };
    format!(
        "Authors and dates are read from commits, where anyone can write anything, so each record is unverified. A pull \
         request counts as open if it has not landed and {open}. Replies cannot be seen. To catch up, run {fetch}."
    )
}

pub(super) fn opener(people: &People, author: &Author) -> Option<Opener> {
    Opener::of(people, &author.handle, &author.name, author.kind == PersonKind::Bot)
}

/// Each with its title.
fn gists(repository: &Repository, pieces: &[Option<&Piece>]) -> Vec<(String, Gist)> {
    let digest = |text: PieceText| {
        let title = text.messages.first().and_then(|message| message.trim_start().lines().next());
        (format!("{:.200}", title.unwrap_or_default()), Gist::of(&text.messages, &text.files))
    };
    let reading = Reading { kind: "gists", most_files: FILES_PER_GIST, wanted: is_worth_reading };
    reading.of(repository, pieces, digest).into_iter().map(Option::unwrap_or_default).collect()
}

impl LocalClone {
    /// None where there is no piece, or it cannot be read.
    pub(super) fn surveys(&self, pieces: &[Option<&Piece>]) -> Vec<Option<Survey>> {
        let wanted = |path: &str| !is_lock_file(path);
        let reading = Reading { kind: "surveys", most_files: FILES_PER_SURVEY, wanted };
        reading.of(&self.repository, pieces, |text| Survey::of(&text.files, &text.unread))
    }

    pub(super) fn merged_work(&self, people: &People) -> Vec<MergedWork> {
        let pieces: Vec<_> = self.recent_commits.iter().map(|commit| Some(&commit.piece)).collect();
        let reading = Reading { kind: "paths", most_files: 0, wanted: |_| false };
        let paths = reading.of(&self.repository, &pieces, |text| text.unread);
        let commits = self.recent_commits.iter().zip(paths);
        commits
            .filter_map(|(commit, paths)| {
                Some(MergedWork {
                    author: opener(people, &commit.author)?,
                    at: commit.at,
                    paths: paths?,
                })
            })
            .collect()
    }

    /// For each survey, whether the default branch has all that it changes.
    pub(super) fn has_already(&self, surveys: &[&Survey]) -> Vec<bool> {
        let Some(tip) = &self.default_tip else { return vec![false; surveys.len()] };
        let mut paths: Vec<_> = surveys.iter().flat_map(|survey| survey.marked_paths()).collect();
        paths.sort_unstable();
        paths.dedup();
        let lines = self.repository.read_files_at(tip, &paths, Survey::marks_in);
        let lines: HashMap<_, _> = paths.into_iter().zip(lines).collect();
        surveys.iter().map(|survey| survey.is_already_in(|path| &lines[path])).collect()
    }
}

/// One way of reading pieces, with a cache of its own.
struct Reading {
    kind: &'static str,
    most_files: usize,
    wanted: fn(&str) -> bool,
}

impl Reading {
    fn of<T: Clone + Send + Serialize + DeserializeOwned>(
        &self,
        repository: &Repository,
        pieces: &[Option<&Piece>],
        digest: impl Fn(PieceText) -> T + Sync,
    ) -> Vec<Option<T>> {
        let mut memo = Memo::open(repository.location(), self.kind, METHOD);
        let all = || pieces.iter().flatten().copied();
        let fresh: Vec<_> = all().filter(|piece| memo.get(piece.key()).is_none()).collect();
        let read = |text: PieceText| (text.lacks_files, digest(text));
        let results = repository.read_pieces(&fresh, self.most_files, &self.wanted, read);
        // The missing files may be fetched later, so what is made without them is not kept.
        let mut partial = HashMap::new();
        for (piece, result) in fresh.iter().zip(results) {
            match result {
                Ok((false, result)) => memo.insert(piece.key(), result),
                Ok((true, result)) => partial.extend([(piece.key(), result)]),
                Err(_) => {}
            }
        }
        memo.save(&all().map(Piece::key).collect());
        let result = |piece: &Piece| memo.get(piece.key()).or(partial.get(&piece.key())).cloned();
        pieces.iter().map(|piece| piece.and_then(result)).collect()
    }
}
