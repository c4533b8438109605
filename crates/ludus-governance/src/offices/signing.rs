//! Signing a proposal, taking it back, ending an act early, and reporting on one.

use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Error, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::forum::Cause;
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details, Slot, unfilled};
use ludus_store::acts::Signature;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::acts::load;
use super::eligibility::Facts;
use super::roster::{Roster, subject_of};
use super::{acts, documents};

/// By the roles that its signers hold now, and with `also` among them. Accounts that were found to act together count once.
pub(super) fn open_slots(
    cx: &Context,
    roster: &Roster,
    act: &Act,
    also: Option<UserId>,
) -> Result<Vec<Slot>> {
    let findings = |user| {
        Ok::<Vec<_>, Error>(cx.tx.findings_on(user)?.into_iter().map(|(flag, ..)| flag).collect())
    };
    let mut spent = Vec::new();
    let mut signers = Vec::new();
    for party in act.actor_id.into_iter().chain(act.subject_id.filter(|_| !act.kind.is_adverse())) {
        spent.extend(findings(party)?);
    }
    for signer in cx.tx.signatures(act.id)?.iter().map(|signature| signature.user_id).chain(also) {
        let own = findings(signer)?;
        signers.extend(
            own.iter()
                .all(|flag| !spent.contains(flag))
                .then(|| roster.signing_positions(signer, act)),
        );
        spent.extend(own);
    }
    Ok(unfilled(&act.slots_json, &signers))
}

pub(super) fn may_sign(
    cx: &Context,
    roster: &Roster,
    act: &Act,
    user: UserId,
) -> Result<Option<Refusal>> {
    Ok(if !act.awaits_signatures(cx.now) {
        Some(Refusal::conflict("not_proposed", "this act awaits no signatures"))
    } else if [act.actor_id, subject_of(cx, act)?].contains(&Some(user)) {
        Some(Refusal::forbidden(
            "conflict_of_interest",
            "nobody signs their own proposal, or one about themselves",
        ))
    } else if cx.tx.signatures(act.id)?.iter().any(|signature| signature.user_id == user) {
        Some(Refusal::conflict(
            "already_signed",
            "you have signed this, and one person fills one slot",
        ))
    } else if open_slots(cx, roster, act, Some(user))?.len()
        == open_slots(cx, roster, act, None)?.len()
    {
        let hint = "A seed signs nothing that punishes, and accounts that were found to act together count once.";
        Some(
            Refusal::forbidden("no_slot", "no open slot of this act is one that you can fill")
                .hint(hint),
        )
    } else {
        None
    })
}

/// The power that proposing it took.
fn power_behind(kind: ActKind) -> Option<Power> {
    Some(match kind {
        ActKind::Removal => Power::ProposeRemoval,
        ActKind::Sanction => Power::Sanction,
        ActKind::Ban => Power::Ban,
        ActKind::Strike => Power::Strike,
        ActKind::Investigation | ActKind::DeepReview | ActKind::SourceDemand => Power::Investigate,
        ActKind::Correlation | ActKind::Trace => Power::Correlate,
        ActKind::PolicyChange => Power::ChangePolicy,
        ActKind::Advisory => Power::Advise,
        ActKind::Tuning => Power::Tune,
        _ => return None,
    })
}

/// What was true when it was proposed must still be.
fn check_again(cx: &Context, roster: &Roster, act: &Act) -> Result<()> {
    let details = &act.details_json;
    let stale = |why: String| Err(Refusal::conflict("no_longer_eligible", why).into());
    if let (Some(actor), Some(power), Some(domain)) =
        (act.actor_id, power_behind(act.kind), act.domain_id)
        && !cx.has_power(actor, power, domain)?
    {
        return stale("whoever proposed this no longer has the power to".into());
    }
    if details.replaces.is_some_and(|version| version != cx.policy_version) {
        return stale("the policy has changed since this was proposed".into());
    }
    if let (ActKind::Promotion, Some(subject), Some(position), Some(domain)) =
        (act.kind, act.subject_id, details.position, act.domain_id)
    {
        let prospect = Facts::gather(cx, subject, domain)?.prospect(
            cx,
            roster,
            position,
            &documents::in_force(cx, position, Some(domain))?,
        )?;
        if !prospect.eligible {
            return stale("the candidate no longer meets every requirement".into());
        }
    }
    Ok(())
}

/// Sign a proposal, in whichever of your roles it still needs
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SignAct {
    /// The act's number
    pub id: ActId,
}

impl Operation for SignAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("sign_act", "/acts/{id}/sign");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(load(cx, self.id)?.domain_id.map(|domain| (Power::Sign, domain)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load(cx, self.id)?;
        let user = cx.member()?;
        let roster = Roster::load(cx)?;
        if act.domain_id.is_none() && !cx.actor_has_anywhere(Power::Sign)? {
            return Err(Refusal::forbidden(
                "forbidden",
                "only an official of a domain that is not frozen can sign this",
            )
            .into());
        }
        may_sign(cx, &roster, &act, user)?.map_or(Ok(()), Err)?;
        let signature = Signature { id: 0, act_id: act.id, user_id: user, signed_ts: cx.now };
        let record = Record::new("act_signed")
            .stating(&Signature { id: cx.tx.add_signature(&signature)?, ..signature })
            .fact("act", act.id);
        cx.record(if act.kind.is_adverse() { record } else { record.public() })?;
        if open_slots(cx, &roster, &act, None)?.is_empty() {
            check_again(cx, &roster, &act)?;
            acts::enact(cx, act)?;
        }
        ActView::load(cx, self.id)
    }
}

pub(super) fn may_withdraw(cx: &Context, act: &Act, user: UserId) -> bool {
    act.awaits_signatures(cx.now)
        && (act.actor_id == Some(user)
            || (act.kind == ActKind::Promotion && act.subject_id == Some(user)))
}

/// Take back your proposal, or decline your nomination
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WithdrawAct {
    /// The act's number
    pub id: ActId,
}

impl Operation for WithdrawAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("withdraw_act", "/acts/{id}/withdraw");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load(cx, self.id)?;
        if !may_withdraw(cx, &act, cx.member()?) {
            return Err(Refusal::forbidden(
                "forbidden",
                "only your own proposal or nomination can be withdrawn, while it awaits signatures",
            )
            .into());
        }
        let act = Act { status: ActStatus::Withdrawn, ..act };
        acts::save(cx, &act, Record::new("act_ended").fact("status", act.status))?;
        acts::wake(cx, &act)?;
        ActView::load(cx, self.id)
    }
}

/// A ban or a strike was several people's decision, and only a panel undoes it.
pub(super) fn may_lift(cx: &Context, act: &Act, user: UserId) -> Result<bool> {
    let Some(domain) = act.domain_id.filter(|_| {
        act.holds_at(cx.now)
            && act.until_ts.is_some()
            && subject_of(cx, act).is_ok_and(|subject| subject != Some(user))
    }) else {
        return Ok(false);
    };
    match (act.kind, power_behind(act.kind)) {
        (ActKind::Freeze, _) => Ok(act.actor_id == Some(user)),
        (ActKind::Strike, _) | (_, None) => Ok(false),
        (_, Some(power)) => cx.has_power(user, power, domain),
    }
}

/// End a sanction, an investigation, a freeze, a tuning or an advisory early
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LiftAct {
    /// The act's number
    pub id: ActId,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for LiftAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("lift_act", "/acts/{id}/lift");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load(cx, self.id)?;
        if !may_lift(cx, &act, cx.member()?)? {
            return Err(Refusal::forbidden("forbidden", "only a temporary act that is in force can be lifted, by someone who has the power behind it").into());
        }
        let lift = acts::propose(
            cx,
            acts::draft(
                cx,
                act.domain_id,
                ActKind::Lift,
                &self.reason,
                Details { act: Some(act.id), ..Details::default() },
            )?,
        )?;
        acts::end(cx, act, ActStatus::Lifted, &format!("Act {lift} says why."))?;
        ActView::load(cx, self.id)
    }
}

pub(super) fn may_report(cx: &Context, act: &Act, user: UserId) -> Result<bool> {
    let author = match act.kind {
        ActKind::Investigation => act.actor_id,
        ActKind::SourceDemand if act.holds_at(cx.now) => subject_of(cx, act)?,
        _ => None,
    };
    Ok(author == Some(user) && act.report.is_none())
}

/// Publish the postmortem of your investigation, or give the sources that were demanded of you. Either ends the act
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReportOnAct {
    /// The act's number
    pub id: ActId,
    /// It is public
    #[arg(long)]
    pub text: String,
}

impl Operation for ReportOnAct {
    type Output = ActView;
    const SPEC: Spec = Spec::command("report_on_act", "/acts/{id}/report");

    fn run(&self, cx: &Context) -> Result<ActView> {
        let act = load(cx, self.id)?;
        if !may_report(cx, &act, cx.member()?)? {
            return Err(
                Refusal::forbidden("forbidden", "no report on this act is due from you").into()
            );
        }
        let text = cx.text(&self.text, "report")?;
        let is_timely = acts::postmortem_due(cx, &act)?.is_some_and(|due| cx.now < due);
        let act = Act { report: Some(text.clone()), ..act };
        acts::save(cx, &act, Record::new("act_reported").hide("report", text))?;
        if is_timely && act.status != ActStatus::Overturned {
            acts::credit(cx, &act, Cause::Postmortem)?;
        }
        if act.holds_at(cx.now) {
            acts::end(cx, act, ActStatus::Lifted, "Its report is published.")?
        } else {
            acts::wake(cx, &act)?
        }
        ActView::load(cx, self.id)
    }
}
