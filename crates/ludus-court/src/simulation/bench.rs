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

#[derive(Clone, Copy)]
pub(super) struct Verdicts {
    pub(super) at_trial: bool,
    pub(super) finally: bool,
}

impl<'a> Bench<'a> {
    /// `shares` are of the pool, and the rest of it is honest.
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
        let others = shares.iter().flat_map(|(temper, share)| {
            std::iter::repeat_n(*temper, (share * pool as f64).round() as usize)
        });
        others
            .chain(std::iter::repeat(Temper::Honest))
            .take(pool)
            .for_each(|temper| bench.admit(temper));
        bench
    }

    /// With the scenario's colluders and coin-tossers.
    pub(super) fn of(policy: &'a Policy, scenario: &Scenario, dice: StdRng) -> Self {
        Self::new(
            policy,
            scenario,
            &[(Temper::Colluding, scenario.colluders), (Temper::Random, scenario.random)],
            dice,
        )
    }

    pub(super) fn admit(&mut self, temper: Temper) {
        self.jurors.push(Juror {
            temper,
            ticket: Ticket::of("simulation", UserId(self.jurors.len() as i64)),
            removed: false,
        });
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
            let for_guilt =
                jury.into_iter().filter(|juror| self.vote(*juror, guilty)).count() as u32;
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
        self.cases += usize::from(self.votes.len() > cast_before);
        Verdicts { at_trial, finally }
    }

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

    /// After a referral, so that the same ballots do not bring another.
    pub(super) fn spend_ballots(&mut self, juror: usize) {
        self.votes
            .iter_mut()
            .filter(|vote| vote.juror == juror)
            .for_each(|vote| vote.fresh = false);
    }
}
