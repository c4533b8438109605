//! Each author's pull requests in all of the projects, and in public elsewhere.

use std::collections::HashMap;

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::policy::Queue;
use ludus_rules::queue::{Conduct, Earlier, PublicPull, Response};

use super::examining::{Examined, ExaminedProject};
use super::people::{People, PersonKey};

pub(super) type PublicRecords = Vec<(PersonKey, Vec<PublicPull>)>;

pub(super) fn public_records(cx: &Context) -> Result<PublicRecords> {
    let mut records = Vec::new();
    for record in cx.tx.public_records()? {
        let holder = cx.tx.identity(record.identity_id)?.user_id;
        records.push((PersonKey::InCommunity(holder), record.pulls_json));
    }
    Ok(records)
}

struct Entry<'a> {
    /// Its project's position, and its number there. None for one from elsewhere.
    place: Option<(usize, u64)>,
    is_verified: bool,
    pull: Earlier<'a>,
}

/// What was known of an author when they opened one pull request.
#[derive(Default)]
pub(super) struct Record {
    pub(super) conduct: Conduct,
    /// Some of it rests on the author line of a commit.
    pub(super) is_unverified: bool,
    pub(super) cleared: Option<Time>,
}

pub(super) struct Records<'a> {
    by_person: HashMap<&'a PersonKey, Vec<Entry<'a>>>,
    projects: &'a [ExaminedProject],
    people: &'a People,
}

impl<'a> Records<'a> {
    pub(super) fn new(
        projects: &'a [ExaminedProject],
        public: &'a PublicRecords,
        people: &'a People,
    ) -> Self {
        let mut by_person: HashMap<_, Vec<_>> = HashMap::new();
        for (position, project) in projects.iter().enumerate() {
            for Examined { pull, similar, .. } in &project.pulls {
                let Some(author) = pull.author.as_ref().filter(|author| !author.is_bot) else {
                    continue;
                };
                by_person.entry(&author.person).or_default().push(Entry {
                    place: Some((position, pull.number)),
                    is_verified: pull.is_verified,
                    pull: Earlier {
                        repository: &project.name,
                        opened: pull.opened,
                        merged: pull.merged,
                        was_duplicate: similar.iter().any(|other| other.duplicate),
                        response: pull.response,
                    },
                });
            }
        }
        let is_elsewhere = |pull: &&PublicPull| {
            projects.iter().all(|project| !project.name.eq_ignore_ascii_case(&pull.repository))
        };
        for (person, pulls) in public {
            by_person
                .entry(person)
                .or_default()
                .extend(pulls.iter().filter(is_elsewhere).map(from_elsewhere));
        }
        Self { by_person, projects, people }
    }

    /// For a pull request of the project at `position`.
    pub(super) fn at_opening(&self, policy: &Queue, position: usize, one: &Examined) -> Record {
        let pull = &one.pull;
        let Some(author) = &pull.author else { return Record::default() };
        let cleared = self.people.cleared(&author.person);
        let counts = |entry: &&Entry| {
            // Within a repository the numbers say what came first, whatever the dates claim.
            let is_later = entry
                .place
                .is_some_and(|(project, number)| project == position && number >= pull.number);
            // Clearing takes away only what speaks against someone.
            let is_cleared = cleared.is_some_and(|cleared| entry.pull.opened <= cleared)
                && !(entry.pull.merged.is_some_and(|merged| merged < pull.opened)
                    && entry.pull.repository == self.projects[position].name);
            !is_later && !is_cleared && entry.pull.opened <= pull.opened
        };
        let entries = || self.by_person.get(&author.person).into_iter().flatten().filter(counts);
        let repository = &self.projects[position].name;
        Record {
            conduct: Conduct::at(
                policy,
                pull.opened,
                repository,
                entries().map(|entry| entry.pull),
            ),
            is_unverified: !pull.is_verified || entries().any(|entry| !entry.is_verified),
            cleared,
        }
    }
}

fn from_elsewhere(pull: &PublicPull) -> Entry<'_> {
    let earlier = Earlier {
        repository: &pull.repository,
        opened: pull.opened,
        merged: pull.merged,
        was_duplicate: false,
        response: Response::default(),
    };
    Entry { place: None, is_verified: true, pull: earlier }
}
