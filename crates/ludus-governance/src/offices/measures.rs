//! What every act against a person has in common. Each names conduct as its ground, and none removes what anyone has said.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Result};
use ludus_rules::malice::FlagStatus;
use ludus_rules::offices::{Act, Measure, SubjectRecord};

use super::act_records::draft;
use super::act_views::ActView;
use super::enactment::propose;

/// Whom a measure is against, where and why, as the official typed it.
pub(super) struct Against<'a> {
    pub(super) domain: &'a str,
    pub(super) handle: &'a str,
    pub(super) reason: &'a str,
}

/// Proposes `measure` in the actor's name.
pub(super) fn take(cx: &Context, measure: Measure, against: Against) -> Result<ActView> {
    let domain = find_domain(cx, against.domain)?.id;
    let act = draft(cx, domain, measure.kind, against.reason, measure.details.clone())?;
    let subject = Sight::within(cx, domain)?.find(cx, against.handle)?.id;
    let findings = cx.tx.findings_on(subject)?;
    let record = SubjectRecord {
        findings: &findings.iter().map(|(flag, ..)| *flag).collect::<Vec<_>>(),
        has_confirmed_finding: findings.iter().any(|(_, status, _)| *status == FlagStatus::Upheld),
        acts: &cx.tx.acts_about(subject)?,
    };
    measure.may_take(domain, &record, cx.now)?;
    let id = propose(cx, Act { subject_id: Some(subject), slots_json: measure.slots, ..act })?;
    ActView::load(cx, id)
}
