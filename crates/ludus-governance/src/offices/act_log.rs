//! The public log of acts, and who may read how much of it.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Result, Spec, powers};
use ludus_rules::Time;
use ludus_rules::ids::{ActId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Position};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::{all_subjects, domain_name, own_part, subject_of, title};
use super::act_rights::{has_signed, may_rule, may_sign, part_to_rule_on};
use super::roster::Roster;

/// Whether the actor is the operator, the act's author, or more than a contributor in its domain.
pub(super) fn is_official_for(cx: &Context, act: &Act) -> Result<bool> {
    let Some(user) = cx.actor.member() else { return Ok(cx.actor == Actor::Operator) };
    if act.actor_id == Some(user) {
        return Ok(true);
    }
    let Some(domain) = act.domain_id else { return Ok(false) };
    let positions = powers::standing(cx, user, domain)?.positions;
    Ok(positions.iter().any(|held| held.what != Position::Contributor))
}

/// Whether the actor's ruling on it is awaited.
fn is_seated(cx: &Context, act: &Act) -> Result<bool> {
    let Some(user) = cx.actor.member() else { return Ok(false) };
    Ok(may_rule(cx, &part_to_rule_on(cx, act, user)?, user)?.is_ok())
}

/// Whether the act, or a part of it, is against the actor, and they have been told.
fn is_against_actor(cx: &Context, act: &Act) -> Result<bool> {
    let Some(user) = cx.actor.member() else { return Ok(false) };
    Ok(act.is_known_to_subject() && subject_of(cx, &own_part(cx, act, user)?)? == Some(user))
}

pub(super) fn is_visible(cx: &Context, act: &Act) -> Result<bool> {
    Ok(act.is_public() || is_official_for(cx, act)? || is_against_actor(cx, act)?)
}

/// Whether the actor deals with the act for the domain: as the operator, its author, a signer, or someone who sees its findings.
pub(super) fn is_handler(cx: &Context, act: &Act) -> Result<bool> {
    let Some(user) = cx.actor.member() else { return Ok(cx.actor == Actor::Operator) };
    let sees_findings = match act.domain_id {
        Some(domain) => cx.actor_has(Power::SeeFindings, domain)?,
        None => false,
    };
    Ok(sees_findings || act.actor_id == Some(user) || has_signed(cx, act, user)?)
}

/// Whether the actor may read the act's evidence, and what its subject has said in private.
pub(super) fn is_insider(cx: &Context, act: &Act) -> Result<bool> {
    let Some(user) = cx.actor.member() else { return is_handler(cx, act) };
    let could_sign =
        act.awaits_signatures(cx.now) && may_sign(cx, &Roster::load(cx)?, act, user)?.is_ok();
    let is_subject = subject_of(cx, act)? == Some(user);
    let is_judge = cx.tx.review_seats_on(act.id)?.iter().any(|seat| seat.user_id == user);
    Ok(is_subject || is_judge || could_sign || is_handler(cx, act)?)
}

/// The act's subject as the actor may see them. Someone who has not joined has no public handle, and only officials learn who they are.
pub(super) fn subject_as_seen(cx: &Context, act: &Act) -> Result<Option<Person>> {
    let Some(user) = subject_of(cx, act)? else { return Ok(None) };
    let mut person = Person::load(cx, user)?;
    if person.handle.is_none() && is_official_for(cx, act)? {
        person.name = cx.audience(&[]).text(&cx.tx.user(user)?.handle);
    }
    Ok(Some(person))
}

/// The reason may name anyone whom the act is about, so it is public only if all of them have joined.
fn shows_reason(cx: &Context, act: &Act) -> Result<bool> {
    for subject in all_subjects(cx, act)? {
        if cx.tx.user(subject)?.joined_ts.is_none() {
            return Ok(is_official_for(cx, act)?
                || is_seated(cx, act)?
                || is_against_actor(cx, act)?);
        }
    }
    Ok(true)
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ActSummary {
    pub id: ActId,
    pub kind: ActKind,
    pub title: String,
    pub domain: Option<String>,
    /// Null for the operator, or a rule.
    pub actor: Option<Person>,
    pub by_operator: bool,
    pub subject: Option<Person>,
    /// How many people it is against, if several.
    #[serde(default)]
    pub covers: Option<u32>,
    pub status: ActStatus,
    pub in_force: bool,
    /// It is proposed, or in force on one moderator's word.
    #[serde(default)]
    pub awaits_signatures: bool,
    pub proposed_at: Time,
    pub until: Option<Time>,
    /// Withheld from the public while its subject has not joined, since it may name them.
    pub reason: Option<String>,
}

impl ActSummary {
    pub fn of(cx: &Context, act: &Act) -> Result<Self> {
        Ok(Self {
            id: act.id,
            kind: act.kind,
            title: title(cx, act)?,
            domain: domain_name(cx, act)?,
            actor: act.actor_id.map(|user| Person::load(cx, user)).transpose()?,
            by_operator: act.by_operator,
            subject: subject_as_seen(cx, act)?,
            covers: act.details_json.covers,
            status: act.status,
            in_force: act.holds_at(cx.now),
            awaits_signatures: act.awaits_signatures(cx.now),
            proposed_at: act.proposed_ts,
            until: act.until_ts,
            reason: shows_reason(cx, act)?.then(|| cx.audience(&[]).text(&act.reason)),
        })
    }

    pub fn author(&self) -> &str {
        match &self.actor {
            Some(actor) => &actor.name,
            None if self.by_operator => "the operator",
            None => "a rule",
        }
    }

    /// Whom it is about, in a few words.
    pub fn about(&self) -> Option<String> {
        let several = self.covers.map(|people| ludus_rules::wording::count(people, "account"));
        several.or_else(|| Some(self.subject.as_ref()?.name.clone()))
    }

    pub fn state(&self) -> &str {
        match self.status {
            ActStatus::Enacted if self.in_force => "in force",
            ActStatus::Enacted => "ended",
            status => status.as_str(),
        }
    }
}

/// The acts about `user` that the actor may see, the latest first.
pub fn acts_about(cx: &Context, user: UserId) -> Result<Vec<ActSummary>> {
    let mut summaries = Vec::new();
    for act in cx.tx.acts_about(user)?.iter().rev() {
        if is_visible(cx, act)? {
            summaries.push(ActSummary::of(cx, act)?);
        }
    }
    Ok(summaries)
}

/// List officials' acts and proposals, the newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListActs {
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Only those that are proposed, enacted, lapsed, withdrawn, lifted or overturned
    #[arg(long)]
    pub status: Option<ActStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListActs {
    type Output = Page<ActSummary>;
    const SPEC: Spec = Spec::query("list_acts", "/acts");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = match &self.domain {
            Some(name) => Some(find_domain(cx, name)?.id),
            None => None,
        };
        let [mut before] = self.paging.position([i64::MAX])?;
        let wanted = self.paging.rows_to_fetch();
        let mut visible = Vec::new();
        // Some acts are hidden from the reader, so a page can take more than one batch to fill.
        while visible.len() < wanted as usize {
            let batch = cx.tx.acts(domain, self.status, before, wanted)?;
            let Some(last) = batch.last() else { break };
            before = last.id.0;
            for act in batch {
                if !act.is_part() && is_visible(cx, &act)? {
                    visible.push(act);
                }
            }
        }
        self.paging.page(visible, |act| [act.id.0], |act| ActSummary::of(cx, &act))
    }
}
