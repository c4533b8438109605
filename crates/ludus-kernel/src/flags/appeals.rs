//! Appeals against a flag. In a group, each person appeals, and is cleared, for themselves.

use ludus_rules::appeal::{Procedure, Silence};
use ludus_rules::ids::FlagId;
use ludus_rules::malice::{Flag, FlagAppellant, FlagStatus, flag_procedure};
use ludus_store::findings::Flagged;

use super::closing::dismiss;
use super::group_review::{clear, follow_appeals};
use super::records::{load, subjects, timer};
use crate::appeals::{self, Appeal, Appealed, Call, Waiting};
use crate::notices::About;
use crate::{Context, Result};

const UNHEARD: &str = "No auditor dealt with the appeal in time, so it succeeded.";

fn procedure(cx: &Context, flag: &Flag) -> Result<Procedure> {
    Ok(flag_procedure(&cx.policy_at(flag.policy_snapshot_id)?.policy.court))
}

/// The actor's first account in a flagged group with which they have not appealed.
fn account_to_appeal(cx: &Context, flag: &Flag) -> Result<Option<Flagged>> {
    let is_own = |one: &Flagged| cx.actor.member() == Some(one.user_id);
    Ok(cx.tx.flagged(flag.id)?.into_iter().find(|one| is_own(one) && one.appeal.is_none()))
}

/// Where the actor stands as someone who would appeal `flag`.
pub fn appellant(cx: &Context, flag: &Flag) -> Result<FlagAppellant> {
    let flagged = subjects(cx, flag)?;
    Ok(FlagAppellant {
        is_flagged: cx.actor.member().is_some_and(|user| flagged.contains(&user)),
        has_appealed: if flag.is_on_group() {
            account_to_appeal(cx, flag)?.is_none()
        } else {
            flag.appeal.is_some()
        },
    })
}

/// Lodges the actor's appeal, and asks the Masters to hear it.
pub fn appeal(cx: &Context, flag: &Flag, statement: &str) -> Result<()> {
    flag.may_appeal(appellant(cx, flag)?, cx.now)?;
    let appeal = Appeal::new(cx, procedure(cx, flag)?, statement)?;
    let statement = Some(appeal.statement.clone());
    let lapses_ts = Some(appeal.deadline);
    if let Some(account) = account_to_appeal(cx, flag)? {
        let entry = appeal.entry("finding_appealed").evidence("flagged_account", account.id);
        cx.record(entry.fact("flag", flag.id))?;
        cx.tx.save_flagged(&Flagged { appeal: statement, lapses_ts, ..account })?;
        follow_appeals(cx, flag)?;
    } else {
        cx.record(appeal.entry("flag_appealed").evidence("flag", flag.id))?;
        cx.tx.save_flag(&Flag { appeal: statement, lapses_ts, ..flag.clone() })?;
        timer(flag.id).set(cx, lapses_ts)?;
    }
    let call = Call {
        about: About::Flag(flag.id),
        subject: format!("Flag {} is appealed", flag.id),
        parties: &subjects(cx, flag)?,
        deadline: appeal.deadline,
    };
    appeals::call_hearers(cx, appeal.procedure, &call)
}

/// Ends the appeals against a flag whose time has run out.
pub fn lapse(cx: &Context, id: FlagId) -> Result<()> {
    let still_waiting = appeals::end_overdue(cx, &AppealedFlag(id))?;
    timer(id).set(cx, still_waiting)
}

struct AppealedFlag(FlagId);

impl Appealed for AppealedFlag {
    /// The appellant's account in a group, or None for a flag on one person.
    type Appeal = Option<Flagged>;

    fn waiting(&self, cx: &Context) -> Result<Vec<Waiting<Self::Appeal>>> {
        let flag = load(cx, self.0)?;
        let silence = procedure(cx, &flag)?.silence;
        let mut waiting = Vec::new();
        if flag.is_on_group() && flag.status != FlagStatus::Dismissed {
            for account in cx.tx.flagged(flag.id)? {
                if let Some(deadline) = account.lapses_ts {
                    waiting.push(Waiting { appeal: Some(account), deadline, silence });
                }
            }
        } else if let (FlagStatus::Open, Some(deadline)) = (flag.status, flag.lapses_ts) {
            waiting.push(Waiting { appeal: None, deadline, silence });
        }
        Ok(waiting)
    }

    fn end_unheard(&self, cx: &Context, account: Self::Appeal, silence: Silence) -> Result<()> {
        let flag = load(cx, self.0)?;
        match (silence, account) {
            (Silence::AppealSucceeds, Some(account)) => clear(cx, &flag, vec![account], UNHEARD),
            (Silence::AppealSucceeds, None) => dismiss(cx, flag, UNHEARD),
            (Silence::DecisionStands, _) => {
                Err(crate::Error::internal("an appeal against a flag never fails by silence"))
            }
        }
    }
}
