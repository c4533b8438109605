//! A pool of made-up jurors, who hear cases by the real draw, seat limit and count.

use ludus_rules::court::{
    Count, Groups, Outcome, PanelKind, PanelRules, Stage, Ticket, draw_order, draw_seed,
};
use ludus_rules::ids::UserId;
use ludus_rules::policy::Policy;
use ludus_signals::jurors::{Review, Vote, review};
use rand::Rng;
use rand::rngs::StdRng;

use super::Scenario;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Temper {
    Honest,
    /// Always votes for the wrong verdict.
    Colluding,
    Random,
    /// Honest, but acquits half of those whom the evidence convicts.
    Lenient,
}

pub(super) struct Juror {
    pub(super) temper: Temper,
    ticket: Ticket,
    pub(super) removed: bool,
}

pub(super) struct Bench<'a> {
    policy: &'a Policy,
    accuracy: f64,
    pub(super) dice: StdRng,
    pub(super) jurors: Vec<Juror>,
    pub(super) blocs: Vec<Vec<usize>>,
    pub(super) votes: Vec<Vote>,
    cases: usize,
}

/// Whether the accused was convicted by the first jury, and whether that stood on appeal.
#[derive(Clone, Copy)]
pub(super) struct Verdicts {
    pub(super) at_trial: bool,
    pub(super) finally: bool,
}

impl<'a> Bench<'a> {
    /// Fills a pool with the given `shares` of each temper. The rest of it is honest.
    pub(super) fn new(
        policy: &'a Policy,
        scenario: &Scenario,
        shares: &[(Temper, f64)],
        dice: StdRng,
    ) -> Self {
        let mut bench = Self {
            policy,
            accuracy: scenario.accuracy,
            dice,
            jurors: Vec::new(),
            blocs: Vec::new(),
            votes: Vec::new(),
            cases: 0,
        };
        let pool = scenario.pool as usize;
        let mut tempers = Vec::new();
        for (temper, share) in shares {
            let count = (share * pool as f64).round() as usize;
            tempers.extend(std::iter::repeat_n(*temper, count));
        }
        tempers.resize(pool, Temper::Honest);
        for temper in tempers {
            bench.admit(temper);
        }
        bench
    }

    /// A pool with the scenario's shares of colluders and coin-tossers.
    pub(super) fn of(policy: &'a Policy, scenario: &Scenario, dice: StdRng) -> Self {
        let shares = [(Temper::Colluding, scenario.colluders), (Temper::Random, scenario.random)];
        Self::new(policy, scenario, &shares, dice)
    }

    pub(super) fn admit(&mut self, temper: Temper) {
        let ticket = Ticket::of("simulation", UserId(self.jurors.len() as i64));
        self.jurors.push(Juror { temper, ticket, removed: false });
    }

    /// Everyone who is convicted appeals. Where no jury can be seated there is no conviction, since
    /// this bench has no review group.
    pub(super) fn hear(&mut self, guilty: bool, barred: &[usize]) -> Verdicts {
        let rules = PanelRules::of(&self.policy.court);
        let secret = self.dice.random::<u64>().to_string();
        let mut pool: Vec<_> = (0..self.jurors.len())
            .filter(|juror| !self.jurors[*juror].removed && !barred.contains(juror))
            .collect();
        let cast_before = self.votes.len();
        let first_jury = rules.jury_size(Stage::Trial, None);
        let mut convicts = |stage: Stage| {
            let seats = rules.jury_size(stage, Some(first_jury));
            let order = draw_order(&draw_seed(&secret, stage, &[]), pool.clone(), |juror| {
                self.jurors[*juror].ticket.clone()
            });
            let jury = Groups { members: &self.blocs, most_seats: rules.group_seats(seats) }
                .seat(&order, seats);
            if jury.len() < seats as usize {
                return false;
            }
            pool.retain(|juror| !jury.contains(juror));
            let mut for_guilt = 0;
            for juror in jury {
                if self.vote(juror, guilty) {
                    for_guilt += 1;
                }
            }
            let count = Count {
                kind: PanelKind::Jury,
                stage,
                seats,
                guilty: for_guilt,
                innocent: seats - for_guilt,
                all_done: true,
            };
            count.outcome(rules.review_agreement) == Some(Outcome::Guilty)
        };
        let at_trial = convicts(Stage::Trial);
        let finally = at_trial && convicts(Stage::Appeal);
        // A case in which no jury was seated leaves no record.
        if self.votes.len() > cast_before {
            self.cases += 1;
        }
        Verdicts { at_trial, finally }
    }

    /// Casts and records one juror's ballot. Returns whether it is for guilt.
    fn vote(&mut self, juror: usize, truth: bool) -> bool {
        let seems_guilty = self.dice.random_bool(self.accuracy) == truth;
        let guilty = match self.jurors[juror].temper {
            Temper::Honest => seems_guilty,
            Temper::Colluding => !truth,
            Temper::Random => self.dice.random(),
            Temper::Lenient => seems_guilty && self.dice.random(),
        };
        self.votes.push(Vote { juror, case: self.cases, guilty, fresh: true });
        guilty
    }

    /// The real review of jurors' records. Later draws keep to the blocs that it finds.
    pub(super) fn review(&mut self) -> Review {
        let review = review(&self.policy.jurors, &self.votes);
        self.blocs.clone_from(&review.blocs);
        review
    }

    /// Marks a referred juror's ballots as used, so that the same ballots do not bring another referral.
    pub(super) fn spend_ballots(&mut self, juror: usize) {
        for vote in &mut self.votes {
            if vote.juror == juror {
                vote.fresh = false;
            }
        }
    }
}
