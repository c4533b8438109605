//! A synthetic forum to plant things in.

use std::collections::BTreeMap;

use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ActivityId, CommunityId, DomainId, UserId};
use ludus_rules::policy::Policy;
use ludus_signals::forum::{Collector, Survey, survey};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub(crate) const INSULT: &str = "Shut up, you stupid fucking idiot.";
pub(crate) const DAY: i64 = 1440;

pub(crate) struct Board {
    pub(crate) rows: Vec<(Activity, DomainId, Option<UserId>)>,
    pub(crate) random: StdRng,
    /// Of what is written next.
    pub(crate) domain: i64,
    pub(crate) score: Option<i64>,
}

impl Board {
    pub(crate) fn new() -> Self {
        Self { rows: Vec::new(), random: StdRng::seed_from_u64(7), domain: 1, score: None }
    }

    /// One thread a day, with the posts returned. `speaker` picks who writes in it.
    pub(crate) fn chatter(
        &mut self,
        days: i64,
        comments: usize,
        speaker: impl Fn(&mut StdRng, i64) -> i64,
    ) -> Vec<usize> {
        let thread = |day| {
            let opener = speaker(&mut self.random, day);
            let text = self.words(12);
            let post = self.write(opener, None, day * DAY, &text);
            for _ in 0..comments {
                let person = speaker(&mut self.random, day);
                let delay = self.random.random_range(1..DAY);
                let text = self.words(12);
                self.write(person, Some(post), day * DAY + delay, &text);
            }
            post
        };
        (0..days).map(thread).collect()
    }

    pub(crate) fn words(&mut self, count: usize) -> String {
        (0..count).map(|_| format!("w{} ", self.random.random_range(0..5000))).collect()
    }

    /// A post, or an answer to the row `parent`. Returns its own row.
    pub(crate) fn write(
        &mut self,
        person: i64,
        parent: Option<usize>,
        minute: i64,
        text: &str,
    ) -> usize {
        let kind = if parent.is_some() { ActivityKind::Comment } else { ActivityKind::Post };
        self.add(
            person,
            Activity {
                parent: parent.map(|row| row.to_string()),
                text: text.into(),
                value: self.score,
                ..Activity::new(kind, String::new(), minute * 60_000)
            },
        )
    }

    pub(crate) fn vote(&mut self, person: i64, target: usize, value: i64) {
        self.add(
            person,
            Activity {
                target: Some(target.to_string()),
                value: Some(value),
                ..Activity::new(ActivityKind::Vote, String::new(), 0)
            },
        );
    }

    fn add(&mut self, person: i64, activity: Activity) -> usize {
        let row = self.rows.len();
        self.rows.push((
            Activity {
                id: ActivityId(row as i64),
                community_id: CommunityId(self.domain),
                reference: row.to_string(),
                ..activity
            },
            DomainId(self.domain),
            Some(UserId(person)),
        ));
        row
    }

    /// Each of `people` votes on 24 statements with their camp, which is their number modulo `camps`, or at random.
    pub(crate) fn poll(&mut self, people: i64, camps: i64, loyalty: f64) {
        for statement in 0..24 {
            let post = self.write(0, None, 0, &format!("Statement {statement}"));
            for person in 0..people {
                let agrees = if self.random.random_bool(loyalty) {
                    statement % camps == person % camps
                } else {
                    self.random.random()
                };
                self.vote(person, post, if agrees { 1 } else { -1 });
            }
        }
    }

    pub(crate) fn survey(&self) -> Survey {
        let mut collector = Collector::default();
        collector.add(&self.rows);
        survey(&collector.finish(&BTreeMap::new()), &Policy::default())
    }
}
