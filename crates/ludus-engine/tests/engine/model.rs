//! A simple model of rewards and the court under the default policy, written from the manual and
//! sharing no code with the rules. It is told who was drawn, and checks that they could be.

use std::collections::BTreeSet;

use ludus_rules::court::Status;

pub(crate) const DAY: i64 = 86_400;
const DAILY_CAP: i64 = 100_000;

pub(crate) struct Work {
    pub(crate) hash: String,
    pub(crate) author: usize,
    pub(crate) day: i64,
    /// In hundredths, before the cap.
    pub(crate) worth: i64,
    /// The cases whose suppression was running when it was done.
    pub(crate) under: Vec<usize>,
    pub(crate) disowned: bool,
}

pub(crate) struct Sitting {
    pub(crate) is_jury: bool,
    pub(crate) seats: usize,
    pub(crate) ballots: Vec<bool>,
    pub(crate) awaited: BTreeSet<usize>,
}

pub(crate) struct Case {
    pub(crate) work: usize,
    pub(crate) accuser: usize,
    pub(crate) filed: i64,
    pub(crate) paid_at_filing: i64,
    pub(crate) status: Status,
    pub(crate) open: bool,
    pub(crate) sitting: Option<Sitting>,
    /// Who voted or recused, and so may not sit again.
    pub(crate) took_part: BTreeSet<usize>,
    pub(crate) appealed: Option<i64>,
    /// When it was imposed, the slash, and the end of the suppression. None again once lifted.
    pub(crate) penalty: Option<(i64, i64, i64)>,
}

#[derive(Default)]
pub(crate) struct Model {
    pub(crate) now: i64,
    pub(crate) works: Vec<Work>,
    pub(crate) cases: Vec<Case>,
    /// In either direction.
    pub(crate) vouches: Vec<[usize; 2]>,
}

impl Model {
    pub(crate) fn accused(&self, case: &Case) -> usize {
        self.works[case.work].author
    }

    pub(crate) fn suppressing(&self, person: usize) -> Vec<usize> {
        let running = |case: &Case| {
            self.accused(case) == person && case.penalty.is_some_and(|(.., until)| self.now < until)
        };
        (0..self.cases.len()).filter(|case| running(&self.cases[*case])).collect()
    }

    pub(crate) fn paid(&self, index: usize) -> i64 {
        let work = &self.works[index];
        let same_day = self.works[..index].iter().filter(|other| {
            (other.author, other.day) == (work.author, work.day) && !other.disowned
        });
        let room = (DAILY_CAP - same_day.map(|other| other.worth).sum::<i64>()).max(0);
        let forfeited = self.cases.iter().any(|case| case.work == index && case.penalty.is_some());
        let withheld = work.under.iter().any(|case| self.cases[*case].penalty.is_some());
        if work.disowned || forfeited || withheld { 0 } else { work.worth.min(room) }
    }

    pub(crate) fn xp(&self, person: usize) -> i64 {
        let earned: i64 = (0..self.works.len())
            .filter(|work| self.works[*work].author == person)
            .map(|work| self.paid(work))
            .sum();
        let against = self.cases.iter().filter(|case| self.accused(case) == person);
        earned - against.filter_map(|case| case.penalty).map(|(_, slash, _)| slash).sum::<i64>()
    }

    pub(crate) fn may_file(&self, accuser: usize, work: usize) -> bool {
        let blocks =
            |case: &Case| case.work == work && (case.open || case.status != Status::Dismissed);
        let undecided = self
            .cases
            .iter()
            .filter(|case| case.accuser == accuser && case.open && case.status != Status::Guilty);
        self.works[work].author != accuser
            && !self.works[work].disowned
            && !self.cases.iter().any(blocks)
            && undecided.count() < 3
    }

    pub(crate) fn is_conflicted(&self, index: usize, person: usize) -> bool {
        let case = &self.cases[index];
        let parties = [case.accuser, self.accused(case)];
        let earlier = self.cases[..index].iter().map(|other| [other.accuser, self.accused(other)]);
        let mut ties = earlier.chain(self.vouches.iter().copied());
        parties.contains(&person)
            || case.took_part.contains(&person)
            || ties.any(|tie| tie.contains(&person) && tie.iter().any(|end| parties.contains(end)))
    }
}

impl Sitting {
    /// Whether these ballots are enough to convict, or to keep a conviction.
    pub(crate) fn convicts(&self, on_appeal: bool) -> bool {
        let guilty = self.ballots.iter().filter(|guilty| **guilty).count();
        if self.is_jury || on_appeal { 2 * guilty > self.seats } else { guilty >= 2 }
    }
}
