//! An official's act. One that needs signatures is a proposal until it has them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Position, Restriction, Slot};
use crate::court::Severity;
use crate::ids::{
    ActId, ClaimId, ClusterId, DomainId, EditId, FlagId, GrantId, NoteId, PolicyVersion, UserId,
};
use crate::policy::Review;
use crate::{Duration, Time, named_enum};

named_enum! {
    pub enum ActKind {
        Seed = "seed",
        Unlock = "unlock",
        FirstAdmin = "first_admin",
        Promotion = "promotion",
        Removal = "removal",
        Sanction = "sanction",
        Ban = "ban",
        Strike = "strike",
        Lift = "lift",
        Report = "report",
        Investigation = "investigation",
        DeepReview = "deep_review",
        SourceDemand = "source_demand",
        Correlation = "correlation",
        Trace = "trace",
        Freeze = "freeze",
        Taxonomy = "taxonomy",
        PolicyChange = "policy_change",
        Annotation = "annotation",
        Advisory = "advisory",
        Tuning = "tuning",
        /// On a proposed edit.
        Decision = "decision",
        Bundle = "bundle",
        Certificate = "certificate",
        Recheck = "recheck",
        Snapshot = "snapshot",
        /// The operator seats a moderator.
        Appointment = "appointment",
    }
}

impl ActKind {
    /// No seed can propose or sign one.
    pub fn punishes(self) -> bool {
        matches!(
            self,
            Self::Removal
                | Self::Sanction
                | Self::Ban
                | Self::Strike
                | Self::Investigation
                | Self::DeepReview
                | Self::SourceDemand
        )
    }

    /// It is against its subject, who alone can appeal it.
    pub fn is_adverse(self) -> bool {
        self.punishes() || matches!(self, Self::Report | Self::Correlation)
    }

    /// The operator gives a position by it, and can take that back.
    pub fn is_appointment(self) -> bool {
        matches!(self, Self::Seed | Self::Appointment)
    }

    pub fn is_appealable(self) -> bool {
        !matches!(self, Self::Unlock | Self::Lift | Self::Recheck)
    }
}

named_enum! {
    pub enum ActStatus {
        Proposed = "proposed",
        /// It took effect, and may since have run its term.
        Enacted = "enacted",
        Lapsed = "lapsed",
        Withdrawn = "withdrawn",
        /// It was ended early.
        Lifted = "lifted",
        Overturned = "overturned",
    }
}

named_enum! {
    /// Conduct. A viewpoint is no ground for anything.
    pub enum Ground {
        Brigading = "brigading",
        Sockpuppetry = "sockpuppetry",
        Laundering = "laundering",
        Intimidation = "intimidation",
        Fraud = "fraud",
        Spam = "spam",
        MassFlagging = "mass_flagging",
        Misattribution = "misattribution",
        Harassment = "harassment",
        Hate = "hate",
        Threat = "threat",
        Doxxing = "doxxing",
    }
}

impl Ground {
    pub fn severity(self) -> Severity {
        if matches!(self, Self::Spam | Self::MassFlagging | Self::Misattribution) {
            Severity::Minor
        } else {
            Severity::Major
        }
    }

    /// The words themselves do the harm, so nothing that may repeat them is published.
    pub fn is_abuse(self) -> bool {
        matches!(self, Self::Harassment | Self::Hate | Self::Intimidation) || self.is_urgent()
    }

    /// Someone may be in danger.
    pub fn is_urgent(self) -> bool {
        matches!(self, Self::Threat | Self::Doxxing)
    }

    pub fn in_words(self) -> String {
        self.as_str().replace('_', " ")
    }

    pub fn is_coordination(self) -> bool {
        matches!(self, Self::Brigading | Self::Sockpuppetry | Self::Laundering)
    }
}

named_enum! {
    pub enum Knob {
        /// The share of a feed that is from other clusters.
        Exposure = "exposure",
        /// A further share, for those who are deep inside one cluster.
        Mixing = "mixing",
        /// The share of the usual rate limits that is left.
        Crisis = "crisis",
    }
}

impl Knob {
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Exposure => (0.1, 0.5),
            Self::Mixing => (0.0, 0.25),
            Self::Crisis => (0.25, 1.0),
        }
    }
}

macro_rules! details {
    ($($(#[$meta:meta])* $field:ident: $kind:ty,)+) => {
        /// Each kind of act uses a few of these.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
        pub struct Details {
            $($(#[$meta])* #[serde(default, skip_serializing_if = "Option::is_none")] pub $field: Option<$kind>,)+
        }
    };
}

details! {
    position: Position,
    restriction: Restriction,
    ground: Ground,
    severity: Severity,
    /// How long it lasts from when it takes effect.
    #[schemars(with = "Option<String>")]
    duration: Duration,
    /// The finding that it rests on.
    flag: FlagId,
    /// The act that it lifts.
    act: ActId,
    knob: Knob,
    value: f64,
    tags: Vec<String>,
    /// A phrase, a link or a site.
    narrative: String,
    /// The name of a promotion document; none for the community's policy.
    document: String,
    yaml: String,
    /// The version of the community's policy that it was drafted against.
    replaces: PolicyVersion,
    claim: ClaimId,
    edit: EditId,
    /// What it makes of the edit.
    decision: crate::claims::EditStatus,
    evidence: Vec<NoteId>,
    /// Of a bundle or a revision.
    sha256: String,
    /// It began on one moderator's word, and holds only this long without a colleague's signature.
    #[schemars(with = "Option<String>")]
    alone: Duration,
    /// When a colleague signed it after it had begun.
    cosigned: Time,
    /// When a suspension got its last signature.
    approved: Time,
    /// It begins then, and until then the person can answer.
    answer_by: Time,
    /// How many people it is against, if several. Each of them has a part of it, under a number of its own.
    covers: u32,
    /// The act against several people that it is one person's part of.
    part_of: ActId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Act {
    pub id: ActId,
    /// None for the whole community.
    pub domain_id: Option<DomainId>,
    pub kind: ActKind,
    /// None for the operator, or a rule.
    pub actor_id: Option<UserId>,
    pub by_operator: bool,
    pub subject_id: Option<UserId>,
    /// The subject's, at the time.
    pub cluster_id: Option<ClusterId>,
    pub details_json: Details,
    pub slots_json: Vec<Slot>,
    pub reason: String,
    pub status: ActStatus,
    pub policy_snapshot_id: PolicyVersion,
    pub proposed_ts: Time,
    /// For its signatures.
    pub deadline_ts: Time,
    pub enacted_ts: Option<Time>,
    pub until_ts: Option<Time>,
    pub grant_id: Option<GrantId>,
    pub strike_id: Option<i64>,
    /// An investigation's postmortem, or the sources that were demanded.
    pub report: Option<String>,
}

impl Act {
    pub fn holds_at(&self, time: Time) -> bool {
        self.status == ActStatus::Enacted && self.until_ts.is_none_or(|until| time < until)
    }

    pub fn awaits_signatures(&self, now: Time) -> bool {
        self.is_provisional(now) || self.lapses().is_some_and(|lapses| now < lapses)
    }

    /// It is in force on one moderator's word.
    pub fn is_provisional(&self, now: Time) -> bool {
        let details = &self.details_json;
        details.alone.is_some() && details.cosigned.is_none() && self.holds_at(now)
    }

    /// Flags on its subject come earlier in the audit queue while it holds.
    pub fn raises_scrutiny(&self) -> bool {
        matches!(
            self.details_json.restriction,
            Some(Restriction::Censure | Restriction::DeepReview)
        )
    }

    pub fn is_for_abuse(&self) -> bool {
        self.details_json.ground.is_some_and(Ground::is_abuse)
    }

    pub fn is_by_moderator(&self) -> bool {
        self.slots_json.contains(&Slot::Moderator)
    }

    /// When it takes effect, if it is a suspension that has its signatures and waits for the person's answer.
    pub fn begins(&self) -> Option<Time> {
        self.details_json.answer_by.filter(|_| self.status == ActStatus::Proposed)
    }

    /// When it got its last signature. None if it needed none, or never got them.
    pub fn fully_signed(&self) -> Option<Time> {
        let details = &self.details_json;
        if details.alone.is_some() {
            details.cosigned
        } else {
            details.approved.or(self.enacted_ts).filter(|_| !self.slots_json.is_empty())
        }
    }

    /// Its subject has been told of it.
    pub fn is_known_to_subject(&self) -> bool {
        self.enacted_ts.is_some() || self.details_json.answer_by.is_some()
    }

    /// The act that carries its signatures: the whole, if it is a part, and otherwise itself.
    pub fn whole(&self) -> ActId {
        self.details_json.part_of.unwrap_or(self.id)
    }

    /// It is against several people, and has its effects through their parts.
    pub fn has_parts(&self) -> bool {
        self.details_json.covers.is_some()
    }

    pub fn is_part(&self) -> bool {
        self.details_json.part_of.is_some()
    }

    /// An act against several people counts once towards its author's daily limit if it rests on a finding.
    /// Otherwise each person counts.
    pub fn counts_towards_limit(&self) -> bool {
        if self.details_json.flag.is_some() { !self.is_part() } else { !self.has_parts() }
    }

    /// A proposal against someone, or to trace a site, is seen only by officials until it takes effect.
    pub fn is_public(&self) -> bool {
        self.enacted_ts.is_some() || !(self.kind.is_adverse() || self.kind == ActKind::Trace)
    }

    /// When it lapses for want of signatures, if it is still a proposal.
    pub fn lapses(&self) -> Option<Time> {
        (self.status == ActStatus::Proposed && self.begins().is_none()).then_some(self.deadline_ts)
    }

    /// When its subject is to be told that it has run its term.
    pub fn term_ends(&self) -> Option<Time> {
        self.until_ts.filter(|_| self.status == ActStatus::Enacted && self.subject_id.is_some())
    }

    /// When its postmortem is due, if it is an investigation that has none yet.
    pub fn postmortem_due(&self, policy: &Review) -> Option<Time> {
        if self.kind != ActKind::Investigation || self.report.is_some() {
            return None;
        }
        Some(self.until_ts? + policy.postmortem)
    }
}
