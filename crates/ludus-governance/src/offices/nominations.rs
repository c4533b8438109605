//! The weekly nominations, asking for one, and stepping down.

use std::collections::BTreeSet;

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, standing};
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, grants};
use ludus_rules::Duration;
use ludus_rules::grants::Grant;
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{
    Act, ActKind, ActStatus, Details, Nominee, Phase, Position, may_resign,
};
use ludus_rules::policy::promotion::Key;
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::{draft, load, save, tell};
use super::eligibility::Facts;
use super::enactment::propose;
use super::roster::Roster;
use super::{phases, promotions};

const WEEK: Duration = Duration::days(7);

pub(super) fn begin_nominating(cx: &Context) -> Result<()> {
    Ok(cx.tx.schedule_by(JobKind::Nominate, 0, cx.now + WEEK)?)
}

pub fn nominate(cx: &Context) -> Result<()> {
    let roster = Roster::load(cx)?;
    for domain in cx.tx.domains()? {
        if phases::phase(cx, domain.id)? != Phase::Observing {
            phases::unlock_if_ready(cx, &roster, domain.id)?;
            phases::refresh_circles(cx, domain.id)?;
            // A moderator need not have written anything here.
            let mut people = BTreeSet::from_iter(cx.tx.members_active_in(domain.id)?);
            people.extend(roster.holders(Some(domain.id), |held| held == Position::Moderator));
            for user in people {
                consider(cx, &roster, user, domain.id)?;
            }
        }
    }
    Ok(cx.tx.schedule(JobKind::Nominate, 0, cx.now + WEEK)?)
}

/// Nominates `user`, if they qualify, for the next rank up, for any position whose term is running out, and for any that they stand for.
fn consider(cx: &Context, roster: &Roster, user: UserId, domain: DomainId) -> Result<()> {
    let standing = standing(cx, user, domain)?;
    let asked = cx.tx.candidacies(domain, user)?;
    let policy = &cx.policy().governance;
    let earlier = cx.tx.acts_about(user)?;
    // Gathering these is costly, and most people are considered for nothing.
    let mut facts = None;
    for &position in Position::ALL {
        let is_about_it = |act: &&Act| {
            act.domain_id == Some(domain) && act.details_json.position == Some(position)
        };
        let nominee = Nominee {
            position,
            standing: &standing,
            stands_for_it: asked.contains(&position),
            earlier: earlier.iter().filter(is_about_it).collect(),
        };
        if !nominee.is_considered(policy, cx.now) {
            continue;
        }
        let facts = match &mut facts {
            Some(facts) => facts,
            None => facts.insert(Facts::gather(cx, user, domain)?),
        };
        let document = promotions::in_force(cx, position, Some(domain))?;
        if facts.prospect(cx, roster, position, &document)?.eligible {
            let details = Details {
                position: Some(position),
                duration: Some(Duration::days(document.get(Key::TermDays) as i64)),
                ..Details::default()
            };
            let reason = format!("Every requirement of {} is met.", document.name);
            let act = draft(cx, domain, ActKind::Promotion, &reason, details)?;
            let id = propose(
                cx,
                Act { subject_id: Some(user), slots_json: document.slots(position), ..act },
            )?;
            cx.tx.end_candidacy(domain, user, position)?;
            let body = "It takes effect once it is signed. You can decline it on its page.";
            tell(cx, Some(user), &load(cx, id)?, "nominates you", body)?;
        }
    }
    Ok(())
}

/// Ask to be nominated for an office or an admin's portfolio, in the first week in which you meet its requirements
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Stand {
    /// The domain
    pub domain: String,
    /// The rank or office
    pub position: Position,
}

impl Operation for Stand {
    type Output = Done;
    const SPEC: Spec = Spec::command("stand", "/domains/{domain}/candidacies");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::Stand, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let domain = find_domain(cx, &self.domain)?.id;
        let user = cx.member()?;
        cx.tx.add_candidacy(domain, user, self.position)?;
        let document = promotions::in_force(cx, self.position, Some(domain))?;
        let facts = Facts::gather(cx, user, domain)?;
        let missing = facts.prospect(cx, &Roster::load(cx)?, self.position, &document)?.missing();
        Done::saying(if missing.is_empty() {
            "You will be nominated within a week.".into()
        } else {
            format!("You will be nominated once these are met. {}.", missing.join("; "))
        })
    }
}

/// Give up a rank or office, or stop standing for it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Resign {
    /// The domain
    pub domain: String,
    /// The rank or office
    pub position: Position,
}

impl Operation for Resign {
    type Output = Done;
    const SPEC: Spec = Spec::command("resign", "/domains/{domain}/resignations");

    fn run(&self, cx: &Context) -> Result<Done> {
        let domain = find_domain(cx, &self.domain)?.id;
        let user = cx.member()?;
        let stood = cx.tx.candidacies(domain, user)?.contains(&self.position);
        cx.tx.end_candidacy(domain, user, self.position)?;
        let held = end_position(cx, user, (self.position, domain))?;
        may_resign(held, stood)?;
        Done::saying("You have stepped down.")
    }
}

/// Returns whether they held it.
fn end_position(cx: &Context, user: UserId, position: (Position, DomainId)) -> Result<bool> {
    let mut held = cx.tx.grants_of(user)?;
    held.retain(|grant| grant.holds_at(cx.now) && grant.scoped() == Some(position));
    for grant in &held {
        grants::save_grant(cx, &Grant { ended_ts: Some(cx.now), ..grant.clone() })?;
        let appointment = cx.tx.act_behind(grant.id)?;
        let ended = Act { status: ActStatus::Lifted, until_ts: Some(cx.now), ..appointment };
        save(cx, &ended, Record::new("resigned"))?;
    }
    Ok(!held.is_empty())
}
