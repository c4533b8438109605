//! What a domain needs before its governance counts as earned.

use super::Position;
use super::Theme;
use crate::Time;
use crate::policy::Governance;
use crate::wording::count;

/// How far a domain has come.
pub struct Readiness {
    pub has_auditor: bool,
    pub has_high_auditor: bool,
    /// The people who could sit on an appeal: its auditors and curators.
    pub judges: usize,
    pub active_people: u64,
    pub clusters: usize,
    /// When its first seed was appointed.
    pub seeded_since: Option<Time>,
}

impl Readiness {
    /// One sentence for each thing that earned governance still lacks.
    pub fn missing(&self, policy: &Governance, theme: Theme, now: Time) -> Vec<String> {
        let mut missing = Vec::new();
        if !self.has_auditor {
            missing.push(format!("Audit: an {}.", theme.title(Position::Auditor)));
        }
        if !self.has_high_auditor {
            missing.push(format!("Appeals: a {}.", theme.title(Position::HighAuditor)));
        }
        let judges_needed = policy.review.seats as usize + 2;
        if self.judges < judges_needed {
            missing.push(format!(
                "Appeals: {judges_needed} auditors or curators, to leave a panel besides an act's signers ({} so far).",
                self.judges
            ));
        }
        if self.active_people < policy.unlock.people.into() {
            let needed = count(policy.unlock.people, "person");
            missing.push(format!(
                "Telemetry: {needed} active in the domain ({} so far).",
                self.active_people
            ));
        }
        if self.clusters < 2 {
            missing.push("Telemetry: at least two opinion clusters.".into());
        }
        if self.seeded_since.is_none_or(|since| now < since + policy.unlock.seeded_for) {
            missing.push(format!(
                "Time: {} with seed officials.",
                policy.unlock.seeded_for.in_words()
            ));
        }
        missing
    }
}
