//! Whom to ask for a review, by what has been merged.

use std::collections::HashMap;

use ludus_rules::Time;
use ludus_rules::policy::Queue;
use ludus_rules::queue::{Knowledge, Touch};
use ludus_signals::namesakes::{self, Account, Meetings};

use super::project::{MergedWork, Opener, Pull};

/// For each of `pulls`, the best first.
pub(super) fn suggest(
    policy: &Queue,
    merged: &[MergedWork],
    now: Time,
    pulls: &[&Pull],
) -> Vec<Vec<Opener>> {
    let merged: Vec<_> =
        merged.iter().filter(|work| !work.author.is_bot && work.at <= now).collect();
    let authors = pulls.iter().filter_map(|pull| pull.author.as_ref());
    let accounts = Accounts::of(merged.iter().map(|work| &work.author).chain(authors));
    let touches = merged.iter().map(|work| Touch {
        person: accounts.person(&work.author),
        at: work.at,
        paths: &work.paths,
    });
    let knowledge = Knowledge::new(policy, &touches.collect::<Vec<_>>());
    let for_pull = |pull: &&Pull| {
        let paths = pull.survey.as_ref().map_or(&[][..], |survey| &survey.paths);
        let author = pull.author.as_ref().map(|author| accounts.person(author));
        let people = knowledge.reviewers(paths, |person| Some(*person) == author);
        people.into_iter().map(|person| accounts.all[person].clone()).collect()
    };
    pulls.iter().map(for_pull).collect()
}

/// A maintainer often commits under one address and is merged under another. They must not be suggested twice, or for
/// their own work. A wrong guess here costs one suggestion, so accounts that merely look alike are taken for one person.
struct Accounts<'a> {
    all: Vec<&'a Opener>,
    positions: HashMap<(&'a str, &'a str), usize>,
    /// For each, the first account of the same person.
    firsts: Vec<usize>,
}

impl<'a> Accounts<'a> {
    fn of(openers: impl Iterator<Item = &'a Opener>) -> Self {
        let mut accounts = Self { all: Vec::new(), positions: HashMap::new(), firsts: Vec::new() };
        let mut by_person = HashMap::new();
        let mut by_name = HashMap::new();
        let mut pairs = Vec::new();
        for opener in openers {
            let next = accounts.all.len();
            if *accounts.positions.entry((&opener.handle, &opener.name)).or_insert(next) == next {
                accounts.all.push(opener);
                accounts.firsts.push(next);
                pairs.push((*by_person.entry(&opener.person).or_insert(next), next));
                pairs.push((*by_name.entry(&opener.name).or_insert(next), next));
            }
        }
        let spelled = |opener: &&Opener| Account {
            name: opener.name.clone(),
            address: opener.handle.split_once(':').unwrap_or_default().1.to_owned(),
        };
        let alike = namesakes::find(
            &accounts.all.iter().map(spelled).collect::<Vec<_>>(),
            &Meetings::default(),
        );
        pairs.extend(alike.into_iter().map(|likeness| likeness.pair));
        for (a, b) in pairs {
            let ends = [accounts.first_of(a), accounts.first_of(b)];
            accounts.firsts[ends[0].max(ends[1])] = ends[0].min(ends[1]);
        }
        accounts
    }

    fn first_of(&self, mut account: usize) -> usize {
        while self.firsts[account] != account {
            account = self.firsts[account];
        }
        account
    }

    fn person(&self, opener: &Opener) -> usize {
        self.first_of(self.positions[&(opener.handle.as_str(), opener.name.as_str())])
    }
}
