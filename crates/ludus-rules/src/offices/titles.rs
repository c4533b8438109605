//! The line by which an act is known in lists and notices, and what is said of its course.

use super::acts::{Act, ActKind};
use super::{Restriction, Theme};
use crate::Time;
use crate::policy::Moderators;

impl Act {
    /// Says what it is and where, and names nobody. `domain` is the name of its domain.
    pub fn title(&self, theme: Theme, domain: Option<&str>) -> String {
        let mut title = self.what(theme);
        if let Some(ground) = self.details_json.ground {
            title += &format!(" for {}", ground.in_words());
        }
        if let Some(domain) = domain {
            title += &format!(" in {domain}");
        }
        title
    }

    /// Where a moderator's act or a suspension stands, if that needs saying.
    pub fn what_comes_next(&self, policy: &Moderators, now: Time) -> Option<String> {
        let details = &self.details_json;
        if let Some(begins) = self.begins() {
            return Some(format!(
                "It has its signatures, and begins at {}. Until then the person can answer, and anyone who signed can withdraw it.",
                begins.minute()
            ));
        }
        if !self.awaits_signatures(now) {
            return None;
        }
        if self.is_provisional(now) {
            let whole_term = self.proposed_ts + details.duration?;
            return Some(format!(
                "It is in force on one moderator's word. If a colleague signs it, it becomes an ordinary sanction that lasts until {}.",
                whole_term.minute()
            ));
        }
        match details.restriction? {
            Restriction::Suspension => Some(format!(
                "Once it is signed, the person is told and has {} to answer before it begins.",
                policy.answer_period.in_words()
            )),
            Restriction::Quarantine | Restriction::Silence if self.is_by_moderator() => {
                Some(format!(
                    "It is not in force until a colleague signs it, because a moderator has acted alone against someone in it within {}.",
                    policy.alone_again_after.in_words()
                ))
            }
            _ => None,
        }
    }

    fn what(&self, theme: Theme) -> String {
        let details = &self.details_json;
        let position = details.position.map_or("", |position| theme.title(position));
        let restriction = details.restriction.map_or("", |restriction| theme.title(restriction));
        let claim = details.claim.unwrap_or_default();
        let edit = details.edit.unwrap_or_default();
        match self.kind {
            ActKind::Seed => format!("Appointment as a seed {position}"),
            ActKind::Appointment => format!("Appointment as {position}"),
            ActKind::FirstAdmin => format!("Seating as the first {position}"),
            ActKind::Promotion => format!("Promotion to {position}"),
            ActKind::Removal => format!("Removal as {position}"),
            ActKind::Sanction | ActKind::Ban | ActKind::DeepReview | ActKind::SourceDemand => {
                restriction.into()
            }
            ActKind::Investigation => format!("Investigation ({restriction})"),
            ActKind::Strike => {
                format!("A {} strike", details.severity.map_or("", |severity| severity.as_str()))
            }
            ActKind::Lift => format!("Lifting of act {}", details.act.unwrap_or_default()),
            ActKind::Tuning => {
                let knob = details.knob.map_or("", |knob| knob.as_str());
                format!("Tuning of {knob} to {}", details.value.unwrap_or_default())
            }
            ActKind::PolicyChange => {
                format!("Change of {}", details.document.as_deref().unwrap_or("the policy"))
            }
            ActKind::Decision => {
                format!("Edit {edit} {}", details.decision.map_or("", |status| status.as_str()))
            }
            ActKind::Bundle => format!("Evidence pinned to claim {claim}"),
            ActKind::Certificate => format!("Evidence certified for claim {claim}"),
            ActKind::Recheck => format!("Re-check of claim {claim}"),
            ActKind::Snapshot => format!("Snapshot of revision {edit}"),
            ActKind::Unlock => "Earned governance".into(),
            ActKind::Report => "Report".into(),
            ActKind::Correlation => "Correlation across domains".into(),
            ActKind::Trace => "Trace of outside amplification".into(),
            ActKind::Freeze => "Freeze of governance".into(),
            ActKind::Taxonomy => "New tags".into(),
            ActKind::Annotation => "Map annotation".into(),
            ActKind::Advisory if details.narrative.is_some() => {
                "Advisory on a risky convergence".into()
            }
            ActKind::Advisory => "Advisory".into(),
        }
    }
}
