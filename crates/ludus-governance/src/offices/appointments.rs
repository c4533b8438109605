//! The ways in which the operator gives someone a position: as a moderator, a seed or a domain's first admin.

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Event, Operation, Result, Spec, people};
use ludus_rules::Duration;
use ludus_rules::offices::{
    Act, ActKind, ActStatus, Candidate, Details, Position, may_appoint_seed, may_revoke,
    may_seat_first_admin, may_seat_moderator,
};
use ludus_rules::policy::promotion::Key;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_endings::end;
use super::act_records::draft;
use super::act_views::ActView;
use super::enactment::propose;
use super::roster::Roster;
use super::{nominations, phases, promotions};

fn appoint(
    cx: &Context,
    candidate: &Candidate,
    kind: ActKind,
    term: Duration,
    reason: &str,
) -> Result<ActView> {
    let details =
        Details { position: Some(candidate.position), duration: Some(term), ..Details::default() };
    let act = draft(cx, candidate.domain, kind, reason, details)?;
    ActView::load(cx, propose(cx, Act { subject_id: Some(candidate.user), ..act })?)
}

/// Appoint a seed official for a term. A seed cannot punish
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppointSeed {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// `curator`, `lexicant`, `chronicler`, `auditor` or `high_auditor`
    #[schemars(with = "String", extend("enum" = Position::SEEDED))]
    pub position: Position,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for AppointSeed {
    type Output = ActView;
    const SPEC: Spec = Spec::command("appoint_seed", "/domains/{domain}/seeds").for_operator();

    fn run(&self, cx: &Context) -> Result<ActView> {
        let candidate = candidate(cx, &self.domain, &self.handle, self.position)?;
        appoint_seed(cx, &candidate, &self.reason)
    }
}

fn candidate(cx: &Context, domain: &str, handle: &str, position: Position) -> Result<Candidate> {
    let domain = find_domain(cx, domain)?.id;
    let user = people::find(cx, handle)?.id;
    Roster::load(cx)?.candidate(cx, user, position, domain)
}

fn appoint_seed(cx: &Context, candidate: &Candidate, reason: &str) -> Result<ActView> {
    let policy = &cx.policy().governance;
    may_appoint_seed(policy, cx.policy().theme, candidate)?;
    nominations::begin_nominating(cx)?;
    phases::refresh_circles(cx, candidate.domain)?;
    appoint(cx, candidate, ActKind::Seed, policy.seed_term, reason)
}

/// Seat a moderator in public and for a term, or renew that. Any other position is given as a seed's
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AppointOfficial {
    /// The domain
    pub domain: String,
    /// A member's name
    pub handle: String,
    /// `moderator`, or a position that `offices seed` takes
    #[schemars(with = "String", extend("enum" = APPOINTED))]
    pub position: Position,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

const APPOINTED: [&str; 6] =
    ["moderator", "curator", "lexicant", "chronicler", "auditor", "high_auditor"];

impl Operation for AppointOfficial {
    type Output = ActView;
    const SPEC: Spec =
        Spec::command("appoint_official", "/domains/{domain}/appointments").for_operator();

    fn run(&self, cx: &Context) -> Result<ActView> {
        let candidate = candidate(cx, &self.domain, &self.handle, self.position)?;
        if self.position != Position::Moderator {
            return appoint_seed(cx, &candidate, &self.reason);
        }
        let policy = &cx.policy().governance;
        may_seat_moderator(policy, cx.policy().theme, &candidate)?;
        let seated =
            appoint(cx, &candidate, ActKind::Appointment, policy.moderators.term, &self.reason)?;
        cx.announce(Event::JudgeAvailable)?;
        Ok(seated)
    }
}

/// Take back your appointment of a moderator or a seed
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RevokeAppointment {
    /// The domain
    pub domain: String,
    /// A member's name
    pub handle: String,
    /// What they were appointed as
    #[schemars(with = "String", extend("enum" = APPOINTED))]
    pub position: Position,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for RevokeAppointment {
    type Output = ActView;
    const SPEC: Spec =
        Spec::command("revoke_appointment", "/domains/{domain}/revocations").for_operator();

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let user = people::find(cx, &self.handle)?;
        // A term that was renewed early overlaps the next, so there can be several.
        let mut appointments = cx.tx.acts_about(user.id)?;
        appointments.retain(|act| {
            let is_of_it =
                act.domain_id == Some(domain) && act.details_json.position == Some(self.position);
            is_of_it && act.kind.is_appointment() && act.holds_at(cx.now)
        });
        may_revoke(&user.handle, appointments.len())?;
        let latest = appointments[appointments.len() - 1].id;
        let details = Details { act: Some(latest), ..Details::default() };
        let lift = draft(cx, domain, ActKind::Lift, &self.reason, details)?;
        let why = format!("The operator has taken it back. The reason: {}", lift.reason);
        propose(cx, lift)?;
        for appointment in appointments {
            end(cx, appointment, ActStatus::Lifted, &why)?;
        }
        ActView::load(cx, latest)
    }
}

/// Seat one of its curators as admin of a domain that has earned governance and has no admin
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SeatFirstAdmin {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// `editorial_admin`, `enforcement_admin` or `policy_admin`
    #[schemars(with = "String", extend("enum" = ["editorial_admin", "enforcement_admin", "policy_admin"]))]
    pub position: Position,
    /// Why; it is public
    #[arg(long)]
    pub reason: String,
}

impl Operation for SeatFirstAdmin {
    type Output = ActView;
    const SPEC: Spec =
        Spec::command("seat_first_admin", "/domains/{domain}/first-admin").for_operator();

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let user = people::find(cx, &self.handle)?.id;
        let roster = Roster::load(cx)?;
        phases::unlock_if_ready(cx, &roster, domain)?;
        let candidate = roster.candidate(cx, user, self.position, domain)?;
        let missing: Vec<_> =
            phases::missing(cx, &roster, domain)?.into_iter().map(|lack| lack.what).collect();
        may_seat_first_admin(&cx.policy().governance, cx.policy().theme, &candidate, &missing)?;
        let document = promotions::in_force(cx, self.position, Some(domain))?;
        let term = Duration::days(document.get(Key::TermDays) as i64);
        appoint(cx, &candidate, ActKind::FirstAdmin, term, &self.reason)
    }
}
