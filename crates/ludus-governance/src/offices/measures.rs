//! What every act against a person has in common. Each names conduct as its ground, and none removes what anyone has said.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::standing;
use ludus_kernel::{Context, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{DomainId, FlagId, UserId};
use ludus_rules::malice::FlagStatus;
use ludus_rules::offices::{Act, ActKind, Details, Measure, Position, SubjectRecord, may_cover};
use ludus_store::people::User;

use super::act_records::draft;
use super::act_rights::findings_on;
use super::act_views::ActView;
use super::enactment::{set_going, store};
use super::evidence;

/// Whom a measure is against, where and why, as the official typed it.
pub(super) struct Against<'a> {
    pub(super) domain: &'a str,
    /// A sanction can have several, with commas between.
    pub(super) handle: &'a str,
    pub(super) reason: &'a str,
}

/// Proposes `measure` in the actor's name.
pub(super) fn take(cx: &Context, measure: Measure, against: Against) -> Result<ActView> {
    take_citing(cx, measure, against, None)
}

/// The same, with the texts that `cited` names as its evidence.
pub(super) fn take_citing(
    cx: &Context,
    mut measure: Measure,
    against: Against,
    cited: Option<&str>,
) -> Result<ActView> {
    let domain = find_domain(cx, against.domain)?.id;
    let people = find_subjects(cx, domain, against.handle)?;
    let subjects: Vec<_> = people.iter().map(|person| person.id).collect();
    may_cover(subjects.len(), &measure)?;
    if subjects.len() > 1 && measure.details.flag.is_none() {
        measure.details.flag = shared_finding(cx, &subjects)?;
    }
    let is_moderator = standing(cx, cx.member()?, domain)?.holds(Position::Moderator);
    let mut earlier = Vec::new();
    for person in &people {
        earlier.extend(check_record(cx, &measure, domain, person, people.len())?);
    }
    if is_moderator && measure.kind == ActKind::Sanction {
        measure = measure.by_moderator(&cx.policy().governance, domain, &earlier, cx.now);
    }
    let texts = match (cited, measure.details.flag) {
        (Some(typed), _) => evidence::named(cx, domain, typed, &subjects)?,
        (None, Some(flag)) => evidence::of_finding(cx, flag, &subjects)?,
        (None, None) => Vec::new(),
    };

    let drafted = draft(cx, domain, measure.kind, against.reason, measure.details)?;
    let acts = store_for_each(cx, Act { slots_json: measure.slots, ..drafted }, &subjects)?;
    for act in &acts {
        if let Some(subject) = act.subject_id {
            evidence::cite(cx, act.id, subject, &texts)?;
        }
    }
    let whole = acts[0].clone();
    evidence::refuse_quotation(cx, &whole, "reason", &whole.reason)?;
    for act in acts {
        set_going(cx, act)?;
    }
    ActView::load(cx, whole.id)
}

/// Each person is listed once, even if two of their accounts are named.
fn find_subjects(cx: &Context, domain: DomainId, typed: &str) -> Result<Vec<User>> {
    let sight = Sight::within(cx, domain)?;
    // A name from an imported table can have a comma in it.
    if let Ok(only) = sight.find(cx, typed) {
        return Ok(vec![only]);
    }
    let mut people = Vec::<User>::new();
    for handle in typed.split([',', '\n']).map(str::trim).filter(|handle| !handle.is_empty()) {
        let person = sight.find(cx, handle)?;
        if people.iter().all(|other| other.id != person.id) {
            people.push(person);
        }
    }
    Ok(people)
}

/// A standing finding that all of `subjects` are in.
fn shared_finding(cx: &Context, subjects: &[UserId]) -> Result<Option<FlagId>> {
    let mut shared = findings_on(cx, subjects[0])?;
    for subject in &subjects[1..] {
        let own = findings_on(cx, *subject)?;
        shared.retain(|finding| own.contains(finding));
    }
    Ok(shared.first().copied())
}

/// Checks that the measure may be taken against one of so many `people`, and returns the earlier acts about them.
fn check_record(
    cx: &Context,
    measure: &Measure,
    domain: DomainId,
    person: &User,
    people: usize,
) -> Result<Vec<Act>> {
    let findings = cx.tx.findings_on(person.id)?;
    let acts = cx.tx.acts_about(person.id)?;
    let record = SubjectRecord {
        findings: &findings.iter().map(|(flag, ..)| *flag).collect::<Vec<_>>(),
        has_confirmed_finding: findings.iter().any(|(_, status, _)| *status == FlagStatus::Upheld),
        acts: &acts,
    };
    let naming = |refusal: Refusal| {
        if people == 1 {
            return refusal;
        }
        let handle = cx.audience(&[]).text(&person.handle);
        Refusal { message: format!("for {handle}, {}", refusal.message), ..refusal }
    };
    measure.may_take(domain, &record, cx.now).map_err(naming)?;
    Ok(acts)
}

/// Stores one act for one person. For several it stores the whole first, and then a part for each.
fn store_for_each(cx: &Context, act: Act, subjects: &[UserId]) -> Result<Vec<Act>> {
    if let [only] = subjects {
        return Ok(vec![store(cx, Act { subject_id: Some(*only), ..act })?]);
    }
    let covers = Some(subjects.len() as u32);
    let whole = store(
        cx,
        Act { details_json: Details { covers, ..act.details_json.clone() }, ..act.clone() },
    )?;
    let details_json = Details { part_of: Some(whole.id), ..act.details_json.clone() };
    let part = Act { details_json, ..act };
    let mut acts = vec![whole];
    for subject in subjects {
        acts.push(store(cx, Act { subject_id: Some(*subject), ..part.clone() })?);
    }
    Ok(acts)
}
