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

impl Story {
    /// With five Masters, each of them sits every time.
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
        for case in 0..CASES {
            self.go_to(174 - case as i64 / 4);
            cases.push(if case.is_multiple_of(2) {
                let theme = format!("polish{case}");
                let hash = self.commit(
                    FARMER,
                    "Polish the brass",
                    &format!("src/{theme}.rs"),
                    &changes::filler(&theme),
                )?;
                (REGULARS[case % REGULARS.len()], FARMER, hash, Verdict::Guilty)
            } else {
                // The hare's three are a strike.
                let accuser = if case < 7 { "hasty-hare" } else { REGULARS[4 + case % 5] };
                let accused = REGULARS[case % 3];
                (accuser, accused, self.work(accused, 1)?, Verdict::Innocent)
            });
        }
        self.import()?;
        for (case, (accuser, accused, hash, truth)) in cases.into_iter().enumerate() {
            self.go_to(168 - case as i64 / 2);
            let (statement, reasons) = match truth {
                Verdict::Guilty => ("More functions that only return their argument.", GUILTY),
                Verdict::Innocent => ("With so much filler about, I doubt this one too.", INNOCENT),
            };
            let id = self.file(accuser, &hash, Charge::Spam, statement)?;
            self.by(accused, &Defend { id, statement: None, rest: true })?;
            for (juror, reason) in jury.iter().zip(reasons) {
                self.by(juror, &CastVote { id, verdict: truth, rationale: reason.into() })?;
            }
            let tossed = if case % 4 < 2 { Verdict::Guilty } else { Verdict::Innocent };
            self.by(
                CARELESS_JUROR,
                &CastVote { id, verdict: tossed, rationale: "Seems so.".into() },
            )?;
        }
        Ok(())
    }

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
