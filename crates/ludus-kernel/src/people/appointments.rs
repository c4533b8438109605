//! What the operator can grant: verification, and the appointments that a new community needs.

use ludus_rules::access::require_person;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::{Refusal, Time, named_enum};
use ludus_store::people::User;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::{Person, find};
use crate::grants::{bestow, new_grant, take_back};
use crate::{Context, Done, Event, Operation, Result, Spec};

named_enum! {
    pub enum Office {
        /// A founding Master, who can be drawn for juries.
        Master = "master",
        /// A member of the review group, which decides where no jury can be seated, and hears appeals against moderators.
        Reviewer = "reviewer",
        /// Reads the whole ledger, and can open the names of jurors.
        Auditor = "auditor",
    }
}

impl Office {
    fn grant(self) -> GrantKind {
        match self {
            Self::Master => GrantKind::FoundingMaster,
            Self::Reviewer => GrantKind::ReviewGroup,
            Self::Auditor => GrantKind::Auditor,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Master => "founding Master",
            Self::Reviewer => "member of the review group",
            Self::Auditor => "ledger Auditor",
        }
    }
}

fn find_human(cx: &Context, handle: &str) -> Result<User> {
    let user = find(cx, handle)?;
    require_person(user.kind, &user.handle)?;
    Ok(user)
}

/// Record that you have checked who someone is, which makes them Linked
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Verify {
    /// Whom you have checked
    pub handle: String,
    /// How you checked, for the ledger
    #[arg(long)]
    pub reason: String,
}

impl Operation for Verify {
    type Output = Done;
    const SPEC: Spec = Spec::command("verify_person", "/people/{handle}/verify").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = find_human(cx, &self.handle)?;
        bestow(
            cx,
            &new_grant(
                cx,
                user.id,
                GrantKind::Verification,
                cx.text(&self.reason, "reason")?,
                None,
            ),
        )?;
        Done::saying(format!("{} is verified.", user.handle))
    }
}

/// Appoint a founding Master, a member of the review group or an Auditor, or renew their term
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Appoint {
    /// Whom to appoint
    pub handle: String,
    /// `master`, `reviewer` or `auditor`
    pub office: Office,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for Appoint {
    type Output = Done;
    const SPEC: Spec = Spec::command("appoint", "/appointments").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = find_human(cx, &self.handle)?;
        let reason = cx.text(&self.reason, "reason")?;
        let until = cx.now + cx.policy().tiers.appointment_term;
        let term = format!("a {} until {}", self.office.title(), until.date());
        cx.notify(
            user.id,
            &format!("You are {term}"),
            &format!("The operator's reason: {reason}"),
        )?;
        bestow(cx, &new_grant(cx, user.id, self.office.grant(), reason, Some(until)))?;
        cx.announce(Event::JudgeAvailable)?;
        let caveat =
            if user.joined_ts.is_none() { " They cannot sit until they have joined." } else { "" };
        Done::saying(format!("{} is {term}.{caveat}", user.handle))
    }
}

named_enum! {
    /// What the operator can revoke.
    pub enum Standing {
        Verification = "verification",
        Master = "master",
        Reviewer = "reviewer",
        Auditor = "auditor",
    }
}

/// End someone's verification or appointment
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Revoke {
    /// Whose it is
    pub handle: String,
    /// `verification`, `master`, `reviewer` or `auditor`
    pub what: Standing,
    /// Why; they are told
    #[arg(long)]
    pub reason: String,
}

impl Operation for Revoke {
    type Output = Done;
    const SPEC: Spec = Spec::command("revoke", "/people/{handle}/revoke").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = find(cx, &self.handle)?;
        let reason = cx.text(&self.reason, "reason")?;
        let (kind, what) = match self.what {
            Standing::Verification => (GrantKind::Verification, "verification"),
            Standing::Master => (GrantKind::FoundingMaster, "appointment as a founding Master"),
            Standing::Reviewer => (GrantKind::ReviewGroup, "appointment to the review group"),
            Standing::Auditor => (GrantKind::Auditor, "appointment as an Auditor"),
        };
        if !take_back(cx, user.id, kind, &reason)? {
            return Err(
                Refusal::conflict("not_held", format!("{} has no {what}", user.handle)).into()
            );
        }
        cx.notify(
            user.id,
            &format!("Your {what} has ended"),
            &format!("The operator's reason: {reason}"),
        )?;
        Done::saying(format!("The {what} of {} has ended.", user.handle))
    }
}

/// List the founding Masters, the review group and the Auditors
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListAppointments {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Appointment {
    pub person: Person,
    pub office: Office,
    pub reason: String,
    pub from: Time,
    pub until: Option<Time>,
}

impl Appointment {
    /// The appointments among `grants` that hold now.
    pub fn among(cx: &Context, grants: &[Grant]) -> Result<Vec<Self>> {
        let office =
            |grant: &Grant| Office::ALL.iter().copied().find(|office| office.grant() == grant.kind);
        let current = grants
            .iter()
            .filter(|grant| grant.holds_at(cx.now))
            .filter_map(|grant| Some((grant, office(grant)?)));
        current
            .map(|(grant, office)| {
                let person = Person::load(cx, grant.user_id)?;
                // The reason is likely to name the person, so it is private as long as they are.
                let reason = person
                    .handle
                    .as_ref()
                    .map(|_| cx.audience(&[]).text(&grant.reason))
                    .unwrap_or_default();
                Ok(Self { person, office, reason, from: grant.from_ts, until: grant.until_ts })
            })
            .collect()
    }
}

impl Operation for ListAppointments {
    type Output = Vec<Appointment>;
    const SPEC: Spec = Spec::query("list_appointments", "/appointments");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let grants =
            Office::ALL.iter().map(|office| Ok(cx.tx.grants_in_scope(office.grant(), "")?));
        Appointment::among(cx, &grants.collect::<Result<Vec<_>>>()?.concat())
    }
}
