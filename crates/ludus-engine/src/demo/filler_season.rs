//! The demo's first weeks: enough small cases for jurors to be paid, and for one to be found out.

use ludus_court::court::{CastVote, Defend, ListDisputes};
use ludus_kernel::Result;
use ludus_kernel::people::{Appoint, Office};
use ludus_rules::court::{Charge, Verdict};

use super::cast::{CARELESS_JUROR, FARMER, MASTERS, REGULARS};
use super::changes;
use super::stage::{GUILTY, INNOCENT, Story};

/// The fewest ballots on which the default policy refers a juror.
const CASES: usize = 20;

struct Case {
    accuser: &'static str,
    accused: &'static str,
    hash: String,
    truth: Verdict,
}

impl Story {
    /// Has twenty commits tried before the first five Masters. There are no others yet, so each of them sits every time.
    pub(super) fn filler_season(&mut self) -> Result<()> {
        let jury = [&MASTERS[..4], &[CARELESS_JUROR]].concat();
        for name in &jury {
            self.operator(&Appoint {
                handle: (*name).into(),
                office: Office::Master,
                reason: "Was there when the lamp was first lit.".into(),
            })?;
        }
        let mut cases = Vec::new();
        for number in 0..CASES {
            self.go_to(174 - number as i64 / 4);
            cases.push(self.commit_for_case(number)?);
        }
        self.import()?;
        for (number, case) in cases.iter().enumerate() {
            self.go_to(168 - number as i64 / 2);
            self.hear(number, case)?;
        }
        Ok(())
    }

    /// Every second case is about the farmer's filler, and the others are about honest work.
    fn commit_for_case(&mut self, number: usize) -> Result<Case> {
        if number.is_multiple_of(2) {
            let theme = format!("polish{number}");
            let path = format!("src/{theme}.rs");
            let hash = self.commit(FARMER, "Polish the brass", &path, &changes::filler(&theme))?;
            let accuser = REGULARS[number % REGULARS.len()];
            return Ok(Case { accuser, accused: FARMER, hash, truth: Verdict::Guilty });
        }
        // The hare makes the first three false accusations, which earns a strike.
        let accuser = if number < 7 { "hasty-hare" } else { REGULARS[4 + number % 5] };
        let accused = REGULARS[number % 3];
        let hash = self.work(accused, 1)?;
        Ok(Case { accuser, accused, hash, truth: Verdict::Innocent })
    }

    /// Four jurors vote for the truth, and the careless one votes without regard to it.
    fn hear(&self, number: usize, case: &Case) -> Result<()> {
        let (statement, reasons) = match case.truth {
            Verdict::Guilty => ("More functions that only return their argument.", GUILTY),
            Verdict::Innocent => ("With so much filler about, I doubt this one too.", INNOCENT),
        };
        let id = self.file(case.accuser, &case.hash, Charge::Spam, statement)?;
        self.by(case.accused, &Defend { id, statement: None, rest: true })?;
        for (juror, reason) in MASTERS[..4].iter().zip(reasons) {
            self.by(juror, &CastVote { id, verdict: case.truth, rationale: reason.into() })?;
        }
        let verdict = if number % 4 < 2 { Verdict::Guilty } else { Verdict::Innocent };
        self.by(CARELESS_JUROR, &CastVote { id, verdict, rationale: "Seems so.".into() })?;
        Ok(())
    }

    /// Lets the days pass until the review refers the careless juror, and has a jury convict them.
    pub(super) fn juror_on_trial(&self) -> Result<()> {
        for day in (144..159).rev() {
            self.go_to(day);
            self.engine.run_due_jobs()?;
        }
        let newest = self.operator(&ListDisputes::default())?.items;
        for referral in newest.iter().filter(|dispute| dispute.charge == Charge::RandomVoting) {
            self.go_to(141);
            for master in MASTERS {
                let rationale =
                    "Half of these ballots go against four who agreed, and in both directions."
                        .into();
                if self.sits(master, referral.id)? {
                    self.by(
                        master,
                        &CastVote { id: referral.id, verdict: Verdict::Guilty, rationale },
                    )?;
                }
            }
        }
        Ok(())
    }
}
