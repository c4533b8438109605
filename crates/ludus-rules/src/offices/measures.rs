//! Measures are the acts that are against a person. This says what each one does, who must sign it, and when it is refused.

use super::acts::{Act, ActKind, ActStatus, Details, Ground};
use super::proposals::lasting;
use super::{Restriction, Slot};
use crate::court::Severity;
use crate::ids::{DomainId, FlagId};
use crate::policy::Governance;
use crate::{Duration, Refusal, Time};

/// A permanent ban's reasoning has at least this many characters.
const LEAST_REASONING: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    pub kind: ActKind,
    pub details: Details,
    /// Who must sign it besides its author. With none, it takes effect at once.
    pub slots: Vec<Slot>,
}

/// The conduct that a measure answers.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    pub ground: Ground,
    /// The finding that it rests on, if any.
    pub flag: Option<FlagId>,
}

impl Basis {
    fn details(self, duration: Option<Duration>) -> Details {
        Details { ground: Some(self.ground), flag: self.flag, duration, ..Details::default() }
    }
}

/// What is on record about the person whom a measure is against.
pub struct SubjectRecord<'a> {
    /// The standing findings of coordination that they are in.
    pub findings: &'a [FlagId],
    /// An auditor has confirmed one of those.
    pub has_confirmed_finding: bool,
    /// Every act about them, in any domain.
    pub acts: &'a [Act],
}

impl Measure {
    pub fn sanction(
        policy: &Governance,
        restriction: Restriction,
        basis: Basis,
        typed_duration: Option<&str>,
    ) -> Result<Self, Refusal> {
        let longest = match restriction {
            Restriction::Quarantine => policy.longest.quarantine,
            Restriction::Silence => policy.longest.silence,
            Restriction::Censure => policy.longest.censure,
            Restriction::Suspension => policy.longest.suspension,
            _ => {
                let message = "a sanction is quarantine, silence, censure or suspension";
                return Err(Refusal::invalid("bad_sanction", message));
            }
        };
        let duration = lasting(typed_duration, longest)?;
        let details = Details { restriction: Some(restriction), ..basis.details(Some(duration)) };
        let curators = if restriction == Restriction::Suspension { 2 } else { 1 };
        Ok(Self { kind: ActKind::Sanction, details, slots: vec![Slot::Curator; curators] })
    }

    pub fn ban(basis: Basis, reasoning: &str) -> Result<Self, Refusal> {
        if reasoning.trim().chars().count() < LEAST_REASONING {
            let message = format!(
                "a ban's reasoning is published, and needs at least {LEAST_REASONING} characters"
            );
            return Err(Refusal::invalid("text_missing", message));
        }
        let details = Details { restriction: Some(Restriction::Ban), ..basis.details(None) };
        let slots = vec![Slot::Curator, Slot::Curator, Slot::HighAuditor];
        Ok(Self { kind: ActKind::Ban, details, slots })
    }

    pub fn strike(policy: &Governance, basis: Basis) -> Self {
        let severity = basis.ground.severity();
        let (term, curators) = match severity {
            Severity::Minor => (policy.strike_term.minor, 1),
            Severity::Major => (policy.strike_term.major, 2),
        };
        let details = Details { severity: Some(severity), ..basis.details(Some(term)) };
        Self { kind: ActKind::Strike, details, slots: vec![Slot::Curator; curators] }
    }

    pub fn report(policy: &Governance, basis: Basis) -> Result<Self, Refusal> {
        if !basis.ground.is_coordination() {
            let message = "a report is of brigading, sockpuppetry or laundering";
            return Err(Refusal::invalid("bad_ground", message));
        }
        let details = basis.details(Some(policy.strike_term.major));
        Ok(Self { kind: ActKind::Report, details, slots: vec![Slot::Curator; 2] })
    }

    pub fn investigation(
        policy: &Governance,
        restriction: Restriction,
        basis: Basis,
        typed_duration: Option<&str>,
    ) -> Result<Self, Refusal> {
        if !matches!(restriction, Restriction::RateLimit | Restriction::Quarantine) {
            let message = "an investigation's measure is rate_limit or quarantine";
            return Err(Refusal::invalid("bad_sanction", message));
        }
        let duration = lasting(typed_duration, policy.longest.investigation)?;
        let details = Details { restriction: Some(restriction), ..basis.details(Some(duration)) };
        Ok(Self { kind: ActKind::Investigation, details, slots: Vec::new() })
    }

    pub fn deep_review(policy: &Governance) -> Self {
        Self::unsigned(ActKind::DeepReview, Restriction::DeepReview, policy.longest.deep_review)
    }

    pub fn source_demand(policy: &Governance) -> Self {
        Self::unsigned(ActKind::SourceDemand, Restriction::SourcesDue, policy.longest.investigation)
    }

    pub fn correlation(policy: &Governance) -> Self {
        let details =
            Details { duration: Some(policy.longest.investigation), ..Details::default() };
        Self { kind: ActKind::Correlation, details, slots: vec![Slot::Auditor] }
    }

    fn unsigned(kind: ActKind, restriction: Restriction, duration: Duration) -> Self {
        let details = Details {
            restriction: Some(restriction),
            duration: Some(duration),
            ..Details::default()
        };
        Self { kind, details, slots: Vec::new() }
    }

    /// Whether it may be proposed in `domain` against the person whose `record` this is.
    pub fn may_take(
        &self,
        domain: DomainId,
        record: &SubjectRecord,
        now: Time,
    ) -> Result<(), Refusal> {
        if let Some(flag) = self.details.flag
            && !record.findings.contains(&flag)
        {
            let message = format!("flag {flag} is no standing finding about this person");
            return Err(Refusal::invalid("bad_flag", message));
        }
        if let Some(other) = record.acts.iter().find(|other| self.repeats(other, domain, now)) {
            let message =
                format!("act {} is the same, and is open, in force or only just over", other.id);
            let refusal = Refusal::conflict("already_in_force", message);
            let hint = format!("A colleague can sign it with `ludus acts sign {}`.", other.whole());
            return Err(if other.awaits_signatures(now) { refusal.hint(hint) } else { refusal });
        }
        if self.kind == ActKind::Strike {
            self.may_strike(record, now)?;
        }
        Ok(())
    }

    fn repeats(&self, other: &Act, domain: DomainId, now: Time) -> bool {
        let restriction = other.details_json.restriction;
        let is_alike = other.kind == self.kind
            && other.domain_id == Some(domain)
            && restriction == self.details.restriction;
        let is_live = other.awaits_signatures(now)
            || other.begins().is_some()
            || (other.holds_at(now) && restriction.is_some());
        // One person must not be able to chain short measures into a long one. So a measure that nobody
        // else signs is followed by a pause that is as long as the measure was.
        let pause_ends =
            other.until_ts.zip(other.details_json.duration).map(|(end, length)| end + length);
        let is_in_pause = self.slots.is_empty() && pause_ends.is_some_and(|end| now < end);
        is_alike && (is_live || is_in_pause)
    }

    fn may_strike(&self, record: &SubjectRecord, now: Time) -> Result<(), Refusal> {
        let is_for_same_finding = |other: &&Act| {
            other.kind == ActKind::Strike
                && other.status == ActStatus::Enacted
                && self.details.flag.is_some()
                && other.details_json.flag == self.details.flag
        };
        if let Some(other) = record.acts.iter().find(is_for_same_finding) {
            let message = format!("act {} gave a strike for this finding", other.id);
            return Err(Refusal::conflict("already_in_force", message));
        }
        let needs_proof = self.details.ground.is_some_and(Ground::is_coordination);
        let is_reported =
            record.acts.iter().any(|act| act.kind == ActKind::Report && act.holds_at(now));
        if needs_proof && !record.has_confirmed_finding && !is_reported {
            let message =
                "this ground needs a confirmed finding or a confirmed report about the person";
            return Err(Refusal::conflict("not_proven", message));
        }
        Ok(())
    }
}
