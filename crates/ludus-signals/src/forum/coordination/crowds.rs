//! Raids and dogpiles that happen only once, and so leave no repeated meetings to find.

use ludus_rules::Duration;
use ludus_rules::forum::Pattern;
use ludus_rules::wording::count;
use rustc_hash::FxHashMap;

use super::{Lead, Search};
use crate::forum::corpus::At;
use crate::forum::scene::is_hostile;
use crate::forum::{distinct, grouped, share};
use crate::statistics::binomial_surprise;

const WINDOW: Duration = Duration::hours(1);
/// Someone is a stranger to a community for this long after their first text in it.
const STRANGER: Duration = Duration::hours(6);
/// What is usual is taken from this many texts on either side, in the same community.
const SURROUNDINGS: usize = 300;
const LEAST_SURROUNDINGS: usize = 50;

impl Search<'_> {
    pub(super) fn crowds(&self) -> Vec<Lead> {
        let forum = self.forum;
        let mut firsts = FxHashMap::default();
        let mut is_strange = vec![false; forum.items.len()];
        for (at, author, item) in forum.signed() {
            is_strange[at as usize] =
                item.at <= *firsts.entry((author, item.community)).or_insert(item.at) + STRANGER;
        }
        let communities: FxHashMap<_, _> =
            grouped(self.arrivals.iter().flatten().map(|at| (forum[*at].community, *at)).collect())
                .into_iter()
                .collect();
        let usual = |run: &[At], holds: &dyn Fn(At) -> bool| {
            let all = &communities[&forum[run[0]].community];
            let start = all.partition_point(|at| *at < run[0]);
            let end = all.partition_point(|at| *at <= run[run.len() - 1]);
            // At the start of an archive everyone is a stranger, so what came before must be known.
            let sides = [
                &all[start.saturating_sub(SURROUNDINGS)..start],
                &all[end..all.len().min(end + SURROUNDINGS)],
            ];
            let rate = |side: &[At]| {
                share(side.iter().filter(|at| holds(**at)).count() + 1, side.len() + 2)
            };
            if start < LEAST_SURROUNDINGS { 1.0 } else { rate(sides[0]).max(rate(&sides.concat())) }
        };
        let mut leads = Vec::new();
        for arrivals in
            self.arrivals.iter().filter(|arrivals| arrivals.len() >= self.policy.crowd as usize)
        {
            let is_strange = |at: At| is_strange[at as usize];
            // A thread that is popular outside draws strangers all along.
            let chance = |run: &[At]| {
                let rest = arrivals.iter().filter(|at| !(run[0]..=run[run.len() - 1]).contains(at));
                usual(run, &is_strange).max(share(
                    rest.clone().filter(|at| is_strange(**at)).count(),
                    rest.count() + 1,
                ))
            };
            leads.extend(self.crowd(
                Pattern::Raid,
                arrivals,
                &is_strange,
                &chance,
                "who were new to the community wrote in one thread",
            ));
        }
        let answers = forum.signed().filter_map(|(at, author, item)| {
            Some(((item.thread, forum.addressee(item)?), (author, at)))
        });
        for (_, mut answers) in grouped(answers.collect())
            .into_iter()
            .filter(|(_, answers)| answers.len() >= self.policy.crowd as usize)
        {
            answers.dedup_by_key(|(author, _)| *author);
            let is_hostile = |at: At| is_hostile(&forum[at], self.policy);
            leads.extend(self.crowd(
                Pattern::Dogpile,
                &distinct(answers.iter().map(|(_, at)| *at)),
                &is_hostile,
                &|run| usual(run, &is_hostile),
                "answered one person with hostility",
            ));
        }
        leads
    }

    /// The hour with the most texts for which `holds`, if `chance` cannot explain it.
    fn crowd(
        &self,
        pattern: Pattern,
        texts: &[At],
        holds: &dyn Fn(At) -> bool,
        chance: &dyn Fn(&[At]) -> f64,
        what: &str,
    ) -> Option<Lead> {
        let forum = self.forum;
        let hits = texts.iter().copied().filter(|at| holds(*at)).collect::<Vec<_>>();
        let hours = (0..hits.len()).map(|start| {
            &hits[start..hits.partition_point(|at| forum[*at].at <= forum[hits[start]].at + WINDOW)]
        });
        let crowd = hours
            .max_by_key(|hour| hour.len())
            .filter(|crowd| crowd.len() >= self.policy.crowd as usize)?;
        let run = &texts[texts.partition_point(|at| *at < crowd[0])
            ..texts.partition_point(|at| *at <= crowd[crowd.len() - 1])];
        let chance = chance(run);
        let surprise = binomial_surprise(crowd.len(), run.len(), chance);
        let reason = format!(
            "{} {what} within an hour, where {:.1} would be usual.",
            count(crowd.len(), "account"),
            chance * run.len() as f64
        );
        (surprise >= self.threshold).then(|| Lead {
            pattern,
            people: forum.authors(crowd),
            occasions: vec![crowd.to_vec()],
            surprise,
            reason,
        })
    }
}
