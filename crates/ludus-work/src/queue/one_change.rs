//! What the queue knows of one change, for a check. It holds no doubt, because a check may be published.

use ludus_kernel::{Clock, Context, Result};
use ludus_rules::Time;
use ludus_rules::activity::FileChange;
use ludus_rules::forge::{Sighting, TopicState};
use ludus_rules::ids::CommunityId;
use ludus_rules::people::{Handle, Provider};
use ludus_rules::policy::Queue;
use ludus_signals::review::{Gist, Survey};
use serde::Serialize;

use super::examining::{Examined, examine};
use super::forges::message_of;
use super::likeness::{self, SimilarPull};
use super::people::People;
use super::project::{Opener, Project, Pull};
use super::sources::{self, Source};

/// The number that a change has while it is no pull request. It comes after all that are.
const NOT_YET_OPENED: u64 = u64::MAX;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Neighbourhood {
    /// Earlier pull requests, best first. None if there were none to compare with.
    pub similar: Option<Vec<SimilarPull>>,
    /// The earliest pull request that makes the same change.
    pub duplicate_of: Option<u64>,
    /// The default branch has every line of it already.
    pub on_default_branch: bool,
    /// Handles, the best first.
    pub reviewers: Vec<String>,
    pub reviewer_names: Vec<String>,
}

pub struct Reviewer {
    pub handle: String,
    pub name: String,
}

/// A pull request as a forge lists it, with its diff if that was fetched.
pub struct Rival {
    pub sighting: Sighting,
    pub files: Vec<FileChange>,
}

/// The change that is checked.
pub(crate) struct Offer<'a> {
    pub(crate) number: Option<u64>,
    pub(crate) head: Option<String>,
    /// The date of the commit that it builds on.
    pub(crate) based: Option<Time>,
    pub(crate) author: Option<Handle>,
    pub(crate) messages: &'a [String],
    pub(crate) files: &'a [FileChange],
    pub(crate) survey: &'a Survey,
}

impl Neighbourhood {
    /// Among the pull requests and the history of the clone at `location`.
    pub(crate) fn in_clone(
        cx: Option<&Context>,
        policy: &Queue,
        location: &str,
        offer: &Offer,
    ) -> Result<Self> {
        let now = cx.map_or_else(|| Clock::default().now(), |cx| cx.now);
        let people = People::of(cx)?;
        let mut project = Source::of_clone(location).read(cx, &people, policy, now)?;
        let has_others = !project.pulls.is_empty();
        let is_it = |pull: &&Pull| match offer.number {
            Some(number) => pull.number == number,
            None => Some(&pull.head) == offer.head.as_ref(),
        };
        let number = project.pulls.iter().find(is_it).map_or(NOT_YET_OPENED, |pull| pull.number);
        if number == NOT_YET_OPENED {
            let author = offer.author.as_ref();
            project.pulls.push(Pull {
                number,
                author: author.and_then(|handle| Opener::of(&people, handle, &handle.name, false)),
                opened: now,
                based: offer.based.unwrap_or(now),
                gist: Gist::of(offer.messages, offer.files),
                survey: Some(offer.survey.clone()),
                ..Pull::default()
            });
        }
        let mut found = Self::of(project, &people, policy, now, number);
        found.similar = found.similar.filter(|_| has_others);
        // A range that is part of the default branch is, of course, in it.
        found.on_default_branch &= number != NOT_YET_OPENED;
        Ok(found)
    }

    /// For a pull request that the community has from a forge.
    pub fn in_community(cx: &Context, repository: CommunityId, number: u64) -> Result<Self> {
        let people = People::of(Some(cx))?;
        let policy = &cx.policy().queue;
        let is_it = |source: &Source| source.on_forge().is_some_and(|one| one.id == repository);
        let Some(source) = sources::all(cx)?.into_iter().find(is_it) else {
            return Ok(Self::default());
        };
        let project = source.read(Some(cx), &people, policy, cx.now)?;
        Ok(Self::of(project, &people, policy, cx.now, number))
    }

    fn of(project: Project, people: &People, policy: &Queue, now: Time, number: u64) -> Self {
        let project = examine(project, people, policy, now, |pull| pull.number == number);
        let own = project.pulls.into_iter().find(|one| one.is_listed);
        let Some(Examined { similar, group, reviewers, is_on_default, .. }) = own else {
            return Self::default();
        };
        let mut found = Self {
            similar: Some(similar),
            duplicate_of: group.first().copied().filter(|earliest| *earliest != number),
            on_default_branch: is_on_default,
            ..Self::default()
        };
        let named = |reviewer: Opener| Reviewer { handle: reviewer.handle, name: reviewer.name };
        found.set_reviewers(reviewers.into_iter().map(named));
        found
    }

    pub fn set_reviewers(&mut self, reviewers: impl Iterator<Item = Reviewer>) {
        (self.reviewers, self.reviewer_names) = reviewers.map(|one| (one.handle, one.name)).unzip();
    }

    /// Compares the last of `rivals`, which are in the order of their numbers, with those before it.
    pub fn compare_with(&mut self, policy: &Queue, rivals: &[Rival]) {
        let pulls: Vec<_> = rivals.iter().map(Rival::as_pull).collect();
        let mut similar = likeness::similar(policy, &pulls, 0);
        let own = pulls.last().map(|pull| pull.number).unwrap_or_default();
        let group = likeness::groups(&pulls, &similar).remove(&own).unwrap_or_default();
        self.duplicate_of = group.first().copied();
        self.similar = similar.pop();
    }
}

impl Rival {
    fn as_pull(&self) -> Pull {
        let facts = &self.sighting.topic;
        let opened = facts.opened.unwrap_or(facts.as_of);
        let author = self.sighting.author.as_ref().and_then(|account| {
            let handle = Handle::new(Provider::DEFAULT_FORGE, &account.login);
            Opener::of(&People::default(), &handle, &account.login, account.bot)
        });
        Pull {
            number: u64::try_from(self.sighting.number).unwrap_or_default(),
            title: facts.title.clone().unwrap_or_default(),
            author,
            opened,
            based: opened,
            merged: facts.closed.filter(|_| facts.state == TopicState::Merged),
            gist: Gist::of(&[message_of(facts)], &self.files),
            ..Pull::default()
        }
    }
}
