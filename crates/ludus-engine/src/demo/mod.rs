//! A fictional community, built through the real commands, in which anyone can act as anyone.

mod cast;
mod changes;
mod discourse;
mod filler_season;
mod forum;
mod government;
mod society;
mod stage;
mod story;

pub use story::build;

use ludus_kernel::access::{NewToken, issue_session};
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec, people};
use ludus_rules::court::Status;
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
            let mut disputes = cx.tx.disputes_involving(member.id)?.into_iter();
            let accused =
                disputes.rfind(|dispute| dispute.accused_id == member.id && dispute.is_open());
            let office = cx
                .tx
                .grants_of(member.id)?
                .iter()
                .filter(|grant| grant.holds_at(cx.now))
                .filter_map(|grant| Some(grant.scoped::<Position>()?.0))
                .filter(|position| *position != Position::Contributor)
                .max();
            let (urgency, situation) = match (accused, cx.tx.seats_awaiting(member.id)?.first()) {
                (Some(dispute), _) if dispute.status == Status::Guilty => {
                    (0, format!("can appeal dispute {}", dispute.id))
                }
                (Some(dispute), _) => (1, format!("accused in dispute {}", dispute.id)),
                (_, Some(seat)) => (2, format!("juror in dispute {}", seat.dispute_id)),
                _ if let Some(position) = office => {
                    (3, format!("{}, {}", person.tier.name(), cx.policy().theme.title(position)))
                }
                _ => (4, person.tier.name().to_owned()),
            };
            personas.push((urgency, Persona { name: person.name, situation }));
        }
        personas.sort_by_key(|(urgency, _)| *urgency);
        Ok(personas.into_iter().map(|(_, persona)| persona).collect())
    }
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
        let member = Some(people::find(cx, &self.name)?).filter(|user| user.joined_ts.is_some());
        issue_session(
            cx,
            Some(member.ok_or_else(|| Refusal::not_found(format!("`{}`", self.name)))?.id),
        )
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
