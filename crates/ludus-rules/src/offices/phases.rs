//! What a domain needs before its governance counts as earned.

use super::{Position, Theme};
use crate::Time;
use crate::ids::UserId;
use crate::policy::Governance;
use crate::wording::count;

/// How far a domain has come.
pub struct Readiness {
    pub auditors: Vec<UserId>,
    pub high_auditors: Vec<UserId>,
    /// The people who could sit on an appeal: its auditors and curators.
    pub judges: usize,
    pub active_people: u64,
    /// Its camps, or else its communities or circles.
    pub groups: usize,
    /// When its first seed was appointed.
    pub seeded_since: Option<Time>,
}

/// One thing that earned governance still lacks.
pub struct Lack {
    pub what: String,
    /// What to do about it.
    pub step: String,
}

/// What takes a domain further, given what it still `lacks` for earned governance.
pub fn next_step(lacks: &[Lack], has_admin: bool) -> String {
    match lacks.first() {
        Some(lack) => lack.step.clone(),
        None if has_admin => {
            "Members endorse one another, and stand for the offices that they want.".into()
        }
        None => {
            "The operator seats one of the curators as the first admin. Later admins are elected."
                .into()
        }
    }
}

impl Readiness {
    /// In the order in which to see to them.
    pub fn missing(&self, policy: &Governance, theme: Theme, now: Time) -> Vec<Lack> {
        let mut missing = Vec::new();
        let mut lacks = |what: String, step: String| missing.push(Lack { what, step });
        let appoint = |who: &str| format!("The operator appoints {who} as a seed.");
        let auditor = theme.title(Position::Auditor);
        let high_auditor = theme.title(Position::HighAuditor);
        if self.auditors.is_empty() {
            lacks(format!("Audit: an {auditor}."), appoint(&format!("an {auditor}")));
        } else if self.auditors.len() == 1 && self.auditors == self.high_auditors {
            let what = format!("Audit: an {auditor} who is not also the {high_auditor}.");
            lacks(what, appoint(&format!("a second {auditor}")));
        }
        if self.high_auditors.is_empty() {
            lacks(format!("Appeals: a {high_auditor}."), appoint(&format!("a {high_auditor}")));
        }
        let judges_needed = policy.review.seats as usize + 2;
        if self.judges < judges_needed {
            let what = format!(
                "Appeals: {judges_needed} auditors or curators, to leave a panel besides an act's signers ({} so far).",
                self.judges
            );
            lacks(what, appoint("another curator"));
        }
        if self.active_people < policy.unlock.people.into() {
            let needed = count(policy.unlock.people, "person");
            let what =
                format!("Activity: {needed} active in the domain ({} so far).", self.active_people);
            lacks(
                what,
                "The operator imports more of its history, or maps another community into it."
                    .into(),
            );
        }
        if self.groups < 2 {
            let what = "Diversity: at least two camps, communities or circles.".into();
            lacks(what, "Circles show at the next analysis, once enough people answer one another or work together.".into());
        }
        let ready = self.seeded_since.unwrap_or(now) + policy.unlock.seeded_for;
        if self.seeded_since.is_none() || now < ready {
            let what =
                format!("Time: {} with seed officials.", policy.unlock.seeded_for.in_words());
            lacks(
                what,
                format!(
                    "Wait until {}. Meanwhile members can join and endorse one another.",
                    ready.date()
                ),
            );
        }
        missing
    }
}
