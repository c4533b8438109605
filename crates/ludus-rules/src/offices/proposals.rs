//! Who may propose an act, sign it, take it back, end it early or report on it.

use super::acts::{Act, ActKind};
use super::{Position, Slot, unfilled};
use crate::ids::{FlagId, UserId};
use crate::policy::Governance;
use crate::{Duration, Refusal, RefusalKind, Time};

/// How long an act lasts: as long as was typed, or else the longest that is allowed.
pub fn lasting(typed: Option<&str>, longest: Duration) -> Result<Duration, Refusal> {
    let duration = match typed {
        Some(typed) => Duration::try_from(typed.to_owned())
            .map_err(|why| Refusal::invalid("bad_duration", why))?,
        None => longest,
    };
    if duration.0 == 0 || duration > longest {
        let message = format!("this must last a while, and at most {}", longest.in_words());
        return Err(Refusal::invalid("bad_duration", message));
    }
    Ok(duration)
}

/// This holds for a member's act. The operator and the rules have no such limits.
pub fn may_propose(policy: &Governance, act: &Act, acts_in_last_day: usize) -> Result<(), Refusal> {
    if act.subject_id == act.actor_id {
        return Err(Refusal::forbidden("conflict_of_interest", "nobody acts on themselves"));
    }
    if act.counts_towards_limit() && acts_in_last_day >= policy.acts_per_day as usize {
        let message =
            format!("one person makes at most {} official acts in a day", policy.acts_per_day);
        let hint = "An act against all the accounts of one finding counts once.";
        return Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message).hint(hint));
    }
    Ok(())
}

/// Someone who has signed an act, or wants to.
#[derive(Clone, Debug)]
pub struct Signer {
    pub user: UserId,
    /// The positions with which they can sign this act now.
    pub positions: Vec<Position>,
    /// The standing findings of coordination that they are in.
    pub findings: Vec<FlagId>,
    /// They have been drawn to review the act.
    pub is_its_judge: bool,
}

/// The signatures that an act has so far.
#[derive(Clone, Debug)]
pub struct Signatures {
    /// In the order in which they signed.
    pub signers: Vec<Signer>,
    /// The findings that its author is in, and those of a subject who stands to gain by it.
    pub findings_of_parties: Vec<FlagId>,
}

impl Signatures {
    /// Accounts that were found to act together count once, and not at all if a party is among them.
    pub fn open_slots(&self, act: &Act) -> Vec<Slot> {
        let mut spent = self.findings_of_parties.clone();
        let mut counted = Vec::new();
        for signer in &self.signers {
            if !signer.findings.iter().any(|finding| spent.contains(finding)) {
                counted.push(signer.positions.clone());
            }
            spent.extend(&signer.findings);
        }
        unfilled(&act.slots_json, &counted)
    }
}

/// An act for the whole community has no domain in which the power to sign could be checked.
pub fn may_sign_for_community(can_sign_in_some_domain: bool) -> Result<(), Refusal> {
    if can_sign_in_some_domain {
        return Ok(());
    }
    Err(Refusal::forbidden(
        "forbidden",
        "only an official of a domain that is not frozen can sign this",
    ))
}

/// Here and below, `subject` is whoever holds the account of the act's subject now.
pub fn may_sign(
    act: &Act,
    subject: Option<UserId>,
    signatures: &Signatures,
    signer: &Signer,
    now: Time,
) -> Result<(), Refusal> {
    if !act.awaits_signatures(now) {
        return Err(Refusal::conflict("not_proposed", "this act awaits no signatures"));
    }
    if [act.actor_id, subject].contains(&Some(signer.user)) {
        let message = "nobody signs their own proposal, or one about themselves";
        return Err(Refusal::forbidden("conflict_of_interest", message));
    }
    if signer.is_its_judge {
        let message = "you were drawn to review this act, so you can have no part in it";
        return Err(Refusal::forbidden("conflict_of_interest", message));
    }
    if signatures.signers.iter().any(|earlier| earlier.user == signer.user) {
        let message = "you have signed this, and one person fills one slot";
        return Err(Refusal::conflict("already_signed", message));
    }
    let mut with_theirs = signatures.clone();
    with_theirs.signers.push(signer.clone());
    if with_theirs.open_slots(act).len() == signatures.open_slots(act).len() {
        return Err(Refusal::forbidden("no_slot", "no open slot of this act is one that you can fill")
            .hint("A seed signs nothing that punishes, and accounts that were found to act together count once."));
    }
    Ok(())
}

/// Why `act` cannot get its signatures, if that is so. `free` are the positions with which each official who is no party could sign it.
pub fn why_unsignable(act: &Act, free: &[Vec<Position>]) -> Option<String> {
    let vacant = unfilled(&act.slots_json, free);
    if vacant.is_empty() {
        return None;
    }
    let roles: Vec<_> = vacant.iter().map(|slot| slot.as_str().replace('_', " ")).collect();
    let seeds = if act.kind.punishes() { " A seed signs nothing that punishes." } else { "" };
    let is_alone = act.details_json.alone.is_some();
    let again =
        if is_alone { " Once it has ended, two moderators can take a new one." } else { "" };
    Some(format!(
        "As things stand it cannot get its signatures, since there is nobody to sign as {}. \
         Its author, its subject and whoever was drawn to review it cannot sign, and one person fills one slot.{seeds}{again}",
        crate::wording::list(&roles)
    ))
}

/// What may have changed between a proposal and its last signature.
pub struct SinceProposal {
    pub author_lost_power: bool,
    pub policy_changed: bool,
    pub candidate_fell_short: bool,
}

pub fn may_enact(since: &SinceProposal) -> Result<(), Refusal> {
    let why = if since.author_lost_power {
        "whoever proposed this no longer has the power to"
    } else if since.policy_changed {
        "the policy has changed since this was proposed"
    } else if since.candidate_fell_short {
        "the candidate no longer meets every requirement"
    } else {
        return Ok(());
    };
    Err(Refusal::conflict("no_longer_eligible", why))
}

/// While a suspension waits for the person's answer, anyone who `has_signed` it can take it back too.
pub fn may_withdraw(act: &Act, user: UserId, has_signed: bool, now: Time) -> Result<(), Refusal> {
    let is_nominee = act.kind == ActKind::Promotion && act.subject_id == Some(user);
    let is_author = act.actor_id == Some(user);
    let is_proposal = act.lapses().is_some_and(|lapses| now < lapses);
    if (is_proposal && (is_author || is_nominee))
        || (act.begins().is_some() && (is_author || has_signed))
    {
        return Ok(());
    }
    let message = "only your own proposal or nomination can be withdrawn, before it takes effect";
    Err(Refusal::forbidden("forbidden", message))
}

/// `has_power` says whether `user` has the power that proposing the act took.
pub fn may_lift(
    act: &Act,
    subject: Option<UserId>,
    user: UserId,
    has_power: bool,
    now: Time,
) -> Result<(), Refusal> {
    let is_theirs_to_lift = match act.kind {
        ActKind::Freeze => act.actor_id == Some(user),
        // A strike was several people's decision, so only a panel undoes it. A ban is not temporary.
        ActKind::Strike => false,
        _ => has_power,
    };
    let is_temporary = act.until_ts.is_some();
    if is_theirs_to_lift && is_temporary && act.holds_at(now) && subject != Some(user) {
        return Ok(());
    }
    let message = "only a temporary act that is in force can be lifted, by someone who has the power behind it";
    Err(Refusal::forbidden("forbidden", message))
}

/// An investigator owes a postmortem, and someone from whom sources were demanded owes those.
pub fn may_report(
    act: &Act,
    subject: Option<UserId>,
    user: UserId,
    now: Time,
) -> Result<(), Refusal> {
    let owed_by = match act.kind {
        ActKind::Investigation => act.actor_id,
        ActKind::SourceDemand if act.holds_at(now) => subject,
        _ => None,
    };
    if owed_by == Some(user) && act.report.is_none() {
        return Ok(());
    }
    Err(Refusal::forbidden("forbidden", "no report on this act is due from you"))
}
