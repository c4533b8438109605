//! Random command sequences, run on the engine and on the model side by side.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use ludus_engine::court::{AppealDispute, Defend, DisputeView, Recuse, WithdrawDispute};
use ludus_engine::people::{Office, Vouch};
use ludus_engine::rewards::Disown;
use ludus_rules::Duration;
use ludus_rules::court::{Ending, PanelKind, Status, Verdict};
use ludus_rules::ids::DisputeId;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::model::{Case, DAY, Model, Sitting, Work};
use crate::world::World;

const AUTHORS: usize = 4;
const REVIEWERS: usize = 3;

#[derive(Clone, Debug)]
enum Step {
    Commit {
        author: usize,
        lines: usize,
    },
    ImportAgain,
    File {
        accuser: usize,
        work: usize,
    },
    Rest(usize),
    /// Several of those awaited vote, each guilty unless their bit is set.
    Votes {
        case: usize,
        voters: usize,
        innocent: u16,
    },
    AnyoneVotes {
        case: usize,
        person: usize,
    },
    Recuse(usize),
    Appeal(usize),
    Withdraw(usize),
    Disown(usize),
    Vouch {
        master: usize,
        person: usize,
    },
    Wait {
        days: i64,
    },
}

fn step() -> impl Strategy<Value = Step> {
    let any = || 0..100_usize;
    prop_oneof![
        5 => (0..AUTHORS, 1..500_usize).prop_map(|(author, lines)| Step::Commit { author, lines }),
        1 => Just(Step::ImportAgain),
        5 => (any(), any()).prop_map(|(accuser, work)| Step::File { accuser, work }),
        6 => any().prop_map(Step::Rest),
        10 => (any(), 1..20_usize, prop_oneof![Just(0), Just(u16::MAX), 0..u16::MAX])
            .prop_map(|(case, voters, innocent)| Step::Votes { case, voters, innocent }),
        2 => (any(), any()).prop_map(|(case, person)| Step::AnyoneVotes { case, person }),
        2 => any().prop_map(Step::Recuse),
        6 => any().prop_map(Step::Appeal),
        1 => any().prop_map(Step::Withdraw),
        1 => any().prop_map(Step::Disown),
        1 => (any(), any()).prop_map(|(master, person)| Step::Vouch { master, person }),
        3 => prop_oneof![4 => 1..6_i64, 1 => Just(30)].prop_map(|days| Step::Wait { days }),
    ]
}

struct Run {
    world: World,
    model: Model,
    /// Authors, who are Linked except for the last, a Master; then reviewers; then more Masters.
    people: Vec<String>,
    ids: Vec<DisputeId>,
}

impl Run {
    fn new(seed: u64, masters: usize) -> Self {
        let mut world = World::seeded(seed);
        // Time passes quickly here, and nobody's term should run out. Bounties have their own property.
        world.policy("tiers:\n  appointment_term: 9000d\nchallenges:\n  bounty: 0");
        let people: Vec<_> =
            (0..AUTHORS + REVIEWERS + masters).map(|person| format!("person{person}")).collect();
        for (person, name) in people.iter().enumerate() {
            world.linked(name);
            match person {
                _ if Self::is_master(person) => world.appoint(name, Office::Master),
                AUTHORS.. => world.appoint(name, Office::Reviewer),
                _ => {}
            }
        }
        Self {
            model: Model { now: world.clock.now().0, ..Model::default() },
            world,
            people,
            ids: Vec::new(),
        }
    }

    fn is_master(person: usize) -> bool {
        person == AUTHORS - 1 || person >= AUTHORS + REVIEWERS
    }

    /// An open case if there is one, so that most steps do something.
    fn pick(&self, choice: usize) -> Option<(usize, DisputeId, &Case)> {
        let open: Vec<_> = (0..self.ids.len())
            .filter(|case| self.model.cases[*case].open || choice.is_multiple_of(10))
            .collect();
        open.get(choice % open.len().max(1))
            .map(|case| (*case, self.ids[*case], &self.model.cases[*case]))
    }

    fn apply(&mut self, step: &Step) -> Option<()> {
        let everyone = self.people.len();
        let now = self.model.now;
        match *step {
            Step::Commit { author, lines } => {
                let hash = self.world.contribute(&self.people[author], lines);
                let worth = lines as i64 * if Self::is_master(author) { 225 } else { 150 };
                self.model.works.push(Work {
                    hash,
                    author,
                    day: now / DAY,
                    worth,
                    under: self.model.suppressing(author),
                    disowned: false,
                });
            }
            Step::ImportAgain => assert_eq!(self.world.import().added, 0),
            Step::File { accuser, work } => {
                let accuser = accuser % (AUTHORS + 1);
                let work = work.checked_rem(self.model.works.len())?;
                let filed =
                    self.world.try_file(&self.people[accuser], &self.model.works[work].hash);
                assert_eq!(filed.is_ok(), self.model.may_file(accuser, work), "{filed:?}");
                self.ids.push(filed.ok()?);
                let status = Status::Pending;
                let took_part = BTreeSet::new();
                self.model.cases.push(Case {
                    work,
                    accuser,
                    filed: now,
                    paid_at_filing: self.model.paid(work),
                    status,
                    open: true,
                    sitting: None,
                    took_part,
                    appealed: None,
                    penalty: None,
                });
            }
            Step::Rest(case) => {
                let (index, id, case) = self.pick(case)?;
                let rested = self.world.by(
                    &self.people[self.model.accused(case)],
                    &Defend { id, statement: None, rest: true },
                );
                assert_eq!(rested.is_ok(), case.open && now < case.filed + 3 * DAY);
                rested.ok()?;
                self.model.cases[index].filed = now - 3 * DAY;
            }
            Step::Votes { case, voters, innocent } => {
                let (index, _, case) = self.pick(case)?;
                for (bit, person) in
                    case.sitting.as_ref()?.awaited.clone().into_iter().take(voters).enumerate()
                {
                    self.vote(index, person, innocent >> bit & 1 == 0)?;
                    self.observe(index);
                }
            }
            Step::AnyoneVotes { case, person } => {
                self.vote(self.pick(case)?.0, person % everyone, true)?
            }
            Step::Recuse(case) => {
                let (index, id, _) = self.pick(case)?;
                let person = self.model.cases[index].sitting.as_mut()?.awaited.pop_first()?;
                self.world.by(&self.people[person], &Recuse { id }).unwrap();
                self.model.cases[index].took_part.insert(person);
            }
            Step::Appeal(case) => {
                let (index, id, case) = self.pick(case)?;
                let appealed = self.world.by(
                    &self.people[self.model.accused(case)],
                    &AppealDispute { id, statement: "No.".into(), nonce: None },
                );
                assert_eq!(
                    appealed.is_ok(),
                    case.appealed.is_none()
                        && case.penalty.is_some_and(|(imposed, ..)| now < imposed + 7 * DAY)
                );
                appealed.ok()?;
                self.model.cases[index].status = Status::Appealed;
                self.model.cases[index].appealed = Some(now);
            }
            Step::Withdraw(case) => {
                let (_, id, case) = self.pick(case)?;
                assert_eq!(
                    self.world.by(&self.people[case.accuser], &WithdrawDispute { id }).is_ok(),
                    case.status == Status::Pending && self.world.dispute(id).panels.is_empty()
                );
            }
            Step::Disown(work) => {
                let index = work.checked_rem(self.model.works.len())?;
                let work = &self.model.works[index];
                let is_final = self
                    .model
                    .cases
                    .iter()
                    .any(|case| case.work == index && !case.open && case.penalty.is_some());
                let disowned = self
                    .world
                    .by(&self.people[work.author], &Disown { contribution: work.hash.clone() });
                assert_eq!(disowned.is_ok(), !work.disowned && !is_final);
                self.model.works[index].disowned |= disowned.is_ok();
            }
            Step::Vouch { master, person } => {
                let master = master % everyone;
                let person = person % AUTHORS;
                self.world
                    .by(
                        &self.people[master],
                        &Vouch { handle: self.people[person].clone(), reason: "Good.".into() },
                    )
                    .ok()?;
                assert!(Self::is_master(master));
                self.model.vouches.push([master, person]);
            }
            Step::Wait { days } => {
                self.world.pass(Duration::days(days));
                self.model.now += days * DAY;
            }
        }
        Some(())
    }

    fn vote(&mut self, index: usize, person: usize, guilty: bool) -> Option<()> {
        let case = &mut self.model.cases[index];
        let cast = self.world.vote(
            &self.people[person],
            self.ids[index],
            if guilty { Verdict::Guilty } else { Verdict::Innocent },
        );
        assert_eq!(
            cast.is_ok(),
            case.sitting.as_mut().is_some_and(|sitting| sitting.awaited.remove(&person)),
            "{cast:?}"
        );
        cast.ok()?;
        case.took_part.insert(person);
        case.sitting.as_mut().map(|sitting| sitting.ballots.push(guilty))
    }

    /// Takes over what the engine did with a case, having checked that its process allowed it.
    fn observe(&mut self, index: usize) {
        let view = self.world.dispute(self.ids[index]);
        self.observe_penalty(index, &view);
        let case = &mut self.model.cases[index];
        case.status = view.summary.status;
        case.open = view.summary.ending.is_none();
        let Some(panel) = view.panels.last().filter(|panel| panel.closed_at.is_none()) else {
            return case.sitting = None;
        };
        assert!(self.model.now >= case.filed + 3 * DAY, "a panel sits during the defence period");

        let seated = format!(
            "SELECT CAST(SUBSTR(display_name, 7) AS BIGINT) FROM dispute_jury JOIN users ON id = user_id
             WHERE dispute_id = {} AND state = 'seated'",
            self.ids[index],
        );
        let seated = self.world.database.numbers(&seated).unwrap();
        let awaited: BTreeSet<usize> = seated.iter().map(|row| row[0] as usize).collect();
        let is_jury = panel.kind == PanelKind::Jury;
        let continues = |sitting: &Sitting| {
            sitting.is_jury == is_jury && (is_jury || !sitting.awaited.is_disjoint(&awaited))
        };
        let before = case.sitting.take().filter(continues);
        if before.is_none() && is_jury {
            let earlier_jury =
                view.panels.iter().rev().skip(1).any(|panel| panel.kind == PanelKind::Jury);
            assert_eq!(awaited.len(), if earlier_jury { 11 } else { 5 });
        }
        let before = before.unwrap_or(Sitting {
            is_jury,
            seats: awaited.len(),
            ballots: Vec::new(),
            awaited: BTreeSet::new(),
        });
        for person in awaited.difference(&before.awaited) {
            assert!(
                Self::is_master(*person) == is_jury && !self.model.is_conflicted(index, *person),
                "person{person} may not sit"
            );
        }
        self.model.cases[index].sitting = Some(Sitting { awaited, ..before });
    }

    fn observe_penalty(&mut self, index: usize, view: &DisputeView) {
        let model = &self.model;
        let case = &self.model.cases[index];
        let convicts =
            case.sitting.as_ref().is_some_and(|sitting| sitting.convicts(case.appealed.is_some()));
        let penalty = match (case.penalty, view.penalty.filter(|_| view.penalty_applied)) {
            (None, Some(imposed)) => {
                assert!(convicts, "a penalty without the votes for it");
                let paid = model.paid(case.work).max(case.paid_at_filing);
                let slash = imposed.slashed.xp.0;
                let repeat = model.cases.iter().any(|other| {
                    model.accused(other) == model.accused(case)
                        && !other.open
                        && other.penalty.is_some()
                });
                let by_jury = case.sitting.as_ref().is_some_and(|sitting| sitting.is_jury);
                assert!(if by_jury {
                    slash == paid
                } else {
                    slash <= paid && !imposed.high_stakes
                });
                Some((
                    model.now,
                    slash,
                    model.now
                        + DAY
                            * if !by_jury {
                                0
                            } else if repeat {
                                90
                            } else {
                                14
                            },
                ))
            }
            (Some(_), None) => {
                let waited = case.appealed.is_some_and(|appealed| model.now >= appealed + 30 * DAY);
                let lost_appeal_vote =
                    case.appealed.is_some() && case.sitting.is_some() && !convicts;
                assert!(
                    model.works[case.work].disowned || waited || lost_appeal_vote,
                    "a penalty lifted without its process"
                );
                None
            }
            (unchanged, _) => unchanged,
        };
        match view.summary.ending.filter(|_| case.open) {
            Some(Ending::Upheld) => assert!(convicts),
            Some(Ending::Acquitted) => assert!(!convicts),
            _ => {}
        }
        self.model.cases[index].penalty = penalty;
    }

    fn compare(&mut self) {
        // Convictions last, because one depends on whether the others have just become final.
        let mut open: Vec<_> =
            (0..self.ids.len()).filter(|case| self.model.cases[*case].open).collect();
        open.sort_by_key(|case| self.model.cases[*case].penalty.is_none());
        open.into_iter().for_each(|case| self.observe(case));
        for (person, name) in self.people[..AUTHORS].iter().enumerate() {
            let status = self.world.status(name);
            assert_eq!(
                (status.xp.0, status.reward_suppressed),
                (self.model.xp(person), !self.model.suppressing(person).is_empty()),
                "{name}"
            );
        }
    }
}

#[test]
fn random_commands_keep_to_the_model() {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let config = Config {
        cases: number("PROPTEST_CASES", 16),
        rng_seed: RngSeed::Fixed(number("LUDUS_TEST_SEED", 7).into()),
        max_shrink_iters: 60,
        ..Config::default()
    };
    let endings = RefCell::new(BTreeMap::new());
    let worlds = (
        any::<u64>(),
        prop_oneof![Just(2), Just(7), Just(18)],
        prop::collection::vec(step(), 70..100),
    );
    let outcome = TestRunner::new(config).run(&worlds, |(seed, masters, steps)| {
        let mut run = Run::new(seed, masters);
        for step in &steps {
            run.apply(step);
            run.compare();
        }
        for ending in run.ids.iter().filter_map(|id| run.world.dispute(*id).summary.ending) {
            *endings.borrow_mut().entry(ending).or_insert(0) += 1;
        }
        Ok(())
    });
    outcome.unwrap();
    // Or the sequences never got far enough to test anything.
    let endings = endings.into_inner();
    assert!(
        [Ending::Acquitted, Ending::Unappealed, Ending::Upheld, Ending::Overturned]
            .iter()
            .all(|ending| endings.contains_key(ending)),
        "{endings:?}"
    );
}
