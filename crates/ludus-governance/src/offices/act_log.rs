//! The public log of acts, and who may read how much of it.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Result, Spec, powers};
use ludus_rules::Time;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{Act, ActKind, ActStatus, Position};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::{domain_name, subject_of, title};
use super::act_rights::may_rule;

/// Whether the actor is the operator, the act's author, or more than a contributor in its domain.
fn is_official_for(cx: &Context, act: &Act) -> Result<bool> {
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
    Ok(may_rule(cx, act, user)?.is_ok())
}

pub(super) fn is_visible(cx: &Context, act: &Act) -> Result<bool> {
    Ok(act.is_public() || is_official_for(cx, act)?)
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
    pub status: ActStatus,
    pub in_force: bool,
    pub proposed_at: Time,
    pub until: Option<Time>,
    /// Withheld from the public while its subject has not joined, since it may name them.
    pub reason: Option<String>,
}

impl ActSummary {
    pub fn of(cx: &Context, act: &Act) -> Result<Self> {
        let audience = cx.audience(&[]);
        let mut subject = None;
        let mut shows_reason = true;
        if let Some(user) = subject_of(cx, act)? {
            let mut person = Person::load(cx, user)?;
            // Someone who has not joined has no public handle, and only officials learn who they are.
            if person.handle.is_none() {
                if is_official_for(cx, act)? {
                    person.name = audience.text(&cx.tx.user(user)?.handle);
                } else {
                    shows_reason = is_seated(cx, act)?;
                }
            }
            subject = Some(person);
        }
        Ok(Self {
            id: act.id,
            kind: act.kind,
            title: title(cx, act)?,
            domain: domain_name(cx, act)?,
            actor: act.actor_id.map(|user| Person::load(cx, user)).transpose()?,
            by_operator: act.by_operator,
            subject,
            status: act.status,
            in_force: act.holds_at(cx.now),
            proposed_at: act.proposed_ts,
            until: act.until_ts,
            reason: shows_reason.then(|| audience.text(&act.reason)),
        })
    }

    pub fn author(&self) -> &str {
        match &self.actor {
            Some(actor) => &actor.name,
            None if self.by_operator => "the operator",
            None => "a rule",
        }
    }

    pub fn state(&self) -> &str {
        match self.status {
            ActStatus::Enacted if self.in_force => "in force",
            ActStatus::Enacted => "ended",
            status => status.as_str(),
        }
    }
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
                if is_visible(cx, &act)? {
                    visible.push(act);
                }
            }
        }
        self.paging.page(visible, |act| [act.id.0], |act| ActSummary::of(cx, &act))
    }
}
