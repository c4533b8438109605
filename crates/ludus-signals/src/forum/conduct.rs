//! The evidence that a forum gives for good faith and against abuse.

use std::collections::BTreeMap;

use ludus_rules::Time;
use ludus_rules::forum::{Cause, Signal};
use ludus_rules::ids::{DomainId, UserId};

use super::corpus::At;
use super::distinct;
use super::scene::Scene;
use crate::prose::Mark;

/// One person's, in one domain.
#[derive(Default)]
pub struct Conduct {
    pub domain: DomainId,
    pub user: UserId,
    pub signals: Vec<Signal>,
    /// Their first and last activity there.
    pub span: Option<(Time, Time)>,
    pub bridges: bool,
    /// These two are over all domains.
    pub communities: u32,
    pub karma: i64,
}

impl Conduct {
    fn note(&mut self, at: Time, signal: Option<Signal>) {
        self.span = Some(self.span.map_or((at, at), |(first, last)| (first.min(at), last.max(at))));
        self.signals.extend(signal.into_iter().chain([Signal::once(at, Cause::ActiveDay, None)]));
    }

    /// Leaves one signal for each day and cause.
    fn condense(&mut self) {
        self.signals.sort_by_key(|Signal(day, cause, ..)| (*day, *cause));
        self.signals.dedup_by(|later, first| {
            let is_same = (later.0, later.1) == (first.0, first.1);
            first.2 += u32::from(is_same && first.1 != Cause::ActiveDay);
            is_same
        });
    }
}

/// In the order of domain and person.
pub(super) fn of(scene: &Scene) -> Vec<Conduct> {
    let forum = scene.forum;
    let mut all = BTreeMap::<_, Conduct>::new();
    for writings in scene.writers.chunk_by(|a, b| a.0.0 == b.0.0) {
        let items = || writings.iter().flat_map(|(_, items)| items).map(|at| &forum[*at]);
        let communities = distinct(items().map(|item| item.community)).len() as u32;
        let karma = items().filter_map(|item| item.score).fold(0, i64::saturating_add);
        for ((user, domain), items) in writings {
            let conduct = all.entry((*domain, *user)).or_insert(Conduct {
                communities,
                karma,
                ..Conduct::default()
            });
            for at in items.iter() {
                conduct.note(
                    forum[*at].at,
                    cause(scene, *at)
                        .map(|cause| Signal::once(forum[*at].at, cause, Some(forum[*at].id))),
                );
            }
        }
    }
    for (domain, vote) in
        forum.domains.iter().flat_map(|domain| domain.votes.iter().map(|vote| (domain.id, vote)))
    {
        let crosses = vote.value > 0
            && forum
                .person_behind(vote.target)
                .and_then(|other| scene.differ(domain, vote.voter, other))
                == Some(true);
        all.entry((domain, vote.voter))
            .or_default()
            .note(vote.at, crosses.then(|| Signal::once(vote.at, Cause::CrossSupport, None)));
    }
    let finish = |((domain, user), mut conduct): (_, Conduct)| {
        conduct.condense();
        Conduct {
            domain,
            user,
            bridges: scene.member(domain, user).is_some_and(|member| member.bridge),
            ..conduct
        }
    };
    all.into_iter().map(finish).collect()
}

/// Only what is said to someone else shows good or bad faith.
fn cause(scene: &Scene, at: At) -> Option<Cause> {
    let item = &scene.forum[at];
    let answers_self = item.parent.is_some_and(|parent| scene.forum[parent].author == item.author);
    (!item.is_post && !answers_self && !item.reading.words.is_empty()).then(|| match () {
        () if scene.piles_on(at) => Cause::PileOn,
        () if scene.is_hostile(item) => Cause::HostileReply,
        () if item.reading.has(Mark::Concession) => Cause::Concession,
        () if scene.crosses(item) == Some(true) => Cause::CrossReply,
        () => Cause::CivilReply,
    })
}
