//! A fictional community, built through the real commands, in which anyone can act as anyone.

mod cast;
mod changes;
mod discourse;
mod filler_season;
mod forum;
mod government;
mod moderation;
mod society;
mod stage;
mod story;

pub use story::build;

use ludus_kernel::access::{NewToken, issue_session};
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, people};
use ludus_rules::court::Status;
use ludus_rules::ids::UserId;
use ludus_rules::offices::Position;
use ludus_rules::{Duration, Refusal};
use ludus_store::instance::Instance;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// In a demo, list the members whom you can be
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ListPersonas {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Persona {
    pub name: String,
    /// What makes them worth trying now.
    pub situation: String,
}

impl Operation for ListPersonas {
    type Output = Vec<Persona>;
    const SPEC: Spec = Spec::query("list_personas", "/demo/personas");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let mut personas = Vec::new();
        for member in cx.tx.members()? {
            let person = Person::load(cx, member.id)?;
            let (interest, situation) = situation(cx, member.id, &person)?;
            personas.push((interest, Persona { name: person.name, situation }));
        }
        personas.sort_by_key(|(interest, _)| *interest);
        Ok(personas.into_iter().map(|(_, persona)| persona).collect())
    }
}

/// Why a persona is worth trying. Personas are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    CanAppeal,
    Accused,
    Juror,
    Official,
    Ordinary,
}

/// The most interesting thing about a member now, with the words for it.
fn situation(cx: &Context, user: UserId, person: &Person) -> Result<(Interest, String)> {
    let disputes = cx.tx.disputes_involving(user)?;
    let accusation =
        disputes.iter().rfind(|dispute| dispute.accused_id == user && dispute.is_open());
    if let Some(dispute) = accusation {
        if dispute.status == Status::Guilty {
            return Ok((Interest::CanAppeal, format!("can appeal dispute {}", dispute.id)));
        }
        return Ok((Interest::Accused, format!("accused in dispute {}", dispute.id)));
    }
    if let Some(seat) = cx.tx.seats_awaiting(user)?.first() {
        return Ok((Interest::Juror, format!("juror in dispute {}", seat.dispute_id)));
    }
    let tier = person.tier.name();
    if let Some(position) = highest_office(cx, user)? {
        let title = cx.policy().theme.title(position);
        return Ok((Interest::Official, format!("{tier}, {title}")));
    }
    Ok((Interest::Ordinary, tier.to_owned()))
}

fn highest_office(cx: &Context, user: UserId) -> Result<Option<Position>> {
    let grants = cx.tx.grants_of(user)?;
    let current = grants.iter().filter(|grant| grant.holds_at(cx.now));
    let positions = current.filter_map(|grant| Some(grant.scoped::<Position>()?.0));
    Ok(positions.filter(|position| *position != Position::Contributor).max())
}

/// In a demo, get a session as any member, or as `operator`
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SwitchPersona {
    pub name: String,
}

impl Operation for SwitchPersona {
    type Output = NewToken;
    const SPEC: Spec = Spec::command("switch_persona", "/demo/persona").secret();

    fn run(&self, cx: &Context) -> Result<NewToken> {
        if self.name == "operator" {
            return issue_session(cx, None);
        }
        let user = people::find(cx, &self.name)?;
        if user.joined_ts.is_none() {
            return Err(Refusal::not_found(format!("`{}`", self.name)).into());
        }
        issue_session(cx, Some(user.id))
    }
}

/// In a demo, move the clock on by a day
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SkipDay {}

impl Operation for SkipDay {
    type Output = Done;
    const SPEC: Spec = Spec::command("skip_day", "/demo/skip-day").moves_clock();

    fn run(&self, cx: &Context) -> Result<Done> {
        let day = Duration::days(1);
        cx.tx.save_instance(&Instance {
            clock_offset: cx.instance.clock_offset + day.0,
            ..cx.instance.clone()
        })?;
        cx.record(Record::new("day_skipped"))?;
        Done::saying(format!("It is now {}.", (cx.now + day).date()))
    }
}
