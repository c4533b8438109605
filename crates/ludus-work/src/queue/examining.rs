//! Finds out all that one project shows of its pull requests: duplicates, risks and reviewers.

use std::collections::HashMap;

use ludus_rules::Time;
use ludus_rules::policy::Queue;
use ludus_signals::review::Gist;

use super::likeness::{self, SimilarPull};
use super::people::People;
use super::project::{Opener, Project, Pull, last_seen};
use super::reviewers;

/// A merged pull request makes an open one needless only if they are this much more alike than any duplicates.
const CLEARLY: f64 = 0.15;

pub(super) struct ExaminedProject {
    pub(super) name: String,
    /// By number.
    pub(super) pulls: Vec<Examined>,
    /// When the project was last seen to change.
    pub(super) as_of: Time,
    pub(super) notes: Vec<String>,
}

pub(super) struct Examined {
    pub(super) pull: Pull,
    pub(super) similar: Vec<SimilarPull>,
    /// All that make the same change, the earliest first. Empty if no other does.
    pub(super) group: Vec<u64>,
    /// The rest is worked out only for those that are listed.
    pub(super) is_listed: bool,
    pub(super) reviewers: Vec<Opener>,
    /// The default branch has every line of it.
    pub(super) is_on_default: bool,
    /// A merged pull request that clearly makes the same change.
    pub(super) merged_twin: Option<u64>,
}

/// It consumes the project, so that only one clone is open at a time.
pub(super) fn examine(
    mut project: Project,
    people: &People,
    policy: &Queue,
    now: Time,
    is_listed: impl Fn(&Pull) -> bool,
) -> ExaminedProject {
    let similar = likeness::similar(policy, &project.pulls, 0);
    let mut groups = likeness::groups(&project.pulls, &similar);
    let twins = merged_twins(policy, &project.pulls, &similar);
    let as_of = last_seen(project.pulls.iter().map(|pull| pull.updated), now);
    let examined = |(pull, similar): (Pull, Vec<SimilarPull>)| Examined {
        similar,
        group: groups.remove(&pull.number).unwrap_or_default(),
        is_listed: is_listed(&pull),
        reviewers: Vec::new(),
        is_on_default: false,
        merged_twin: twins.get(&pull.number).copied(),
        pull: Pull { gist: Gist::default(), ..pull },
    };
    let all = std::mem::take(&mut project.pulls).into_iter().zip(similar);
    let mut pulls: Vec<_> = all.map(examined).collect();

    let mut listed: Vec<_> = pulls.iter_mut().filter(|one| one.is_listed).collect();
    if !listed.is_empty() {
        look_in_the_clone(&mut project, people, &mut listed);
        let wanted: Vec<_> = listed.iter().map(|one| &one.pull).collect();
        let suggested = reviewers::suggest(policy, &project.merged_work, now, &wanted);
        for (one, reviewers) in listed.iter_mut().zip(suggested) {
            one.reviewers = reviewers;
        }
    }
    ExaminedProject { name: project.name, pulls, as_of, notes: project.notes }
}

fn merged_twins(policy: &Queue, pulls: &[Pull], similar: &[Vec<SimilarPull>]) -> HashMap<u64, u64> {
    let is_merged = |number: u64| {
        let position = pulls.binary_search_by_key(&number, |pull| pull.number);
        position.is_ok_and(|position| pulls[position].merged.is_some())
    };
    let is_clear = |other: &&SimilarPull| {
        other.again || (other.duplicate && other.score >= policy.duplicate_score + CLEARLY)
    };
    let mut twins = HashMap::new();
    for (pull, similar) in pulls.iter().zip(similar) {
        for other in similar.iter().filter(is_clear) {
            for (one, twin) in [(pull.number, other.number), (other.number, pull.number)] {
                // Someone's later pull request may hold their merged one, and go on from it.
                let may_build_on_it = other.again && twin < one;
                if is_merged(twin) && !is_merged(one) && !may_build_on_it {
                    twins.entry(one).or_insert(twin);
                }
            }
        }
    }
    twins
}

fn look_in_the_clone(project: &mut Project, people: &People, listed: &mut [&mut Examined]) {
    let Some(clone) = &project.clone else { return };
    let pieces: Vec<_> = listed.iter().map(|one| one.pull.whole.as_ref()).collect();
    let surveys = clone.surveys(&pieces);
    for (one, survey) in listed.iter_mut().zip(surveys) {
        one.pull.survey = survey.or(one.pull.survey.take());
    }
    let is_waiting =
        |one: &&mut &mut Examined| one.pull.merged.is_none() && one.pull.survey.is_some();
    let mut waiting: Vec<_> = listed.iter_mut().filter(is_waiting).collect();
    let surveys: Vec<_> = waiting.iter().filter_map(|one| one.pull.survey.as_ref()).collect();
    let answers = clone.has_already(&surveys);
    for (one, is_on_default) in waiting.iter_mut().zip(answers) {
        one.is_on_default = is_on_default;
    }
    project.merged_work = clone.merged_work(people);
}
