//! The two ways in which the operator gives someone a position: as a seed, or as a domain's first admin.

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Operation, Result, Spec, people};
use ludus_rules::Duration;
use ludus_rules::offices::{
    Act, ActKind, Candidate, Details, Position, may_appoint_seed, may_seat_first_admin,
};
use ludus_rules::policy::promotion::Key;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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
        let domain = find_domain(cx, &self.domain)?.id;
        let user = people::find(cx, &self.handle)?.id;
        let roster = Roster::load(cx)?;
        let policy = &cx.policy().governance;
        let candidate = roster.candidate(cx, user, self.position, domain)?;
        may_appoint_seed(policy, cx.policy().theme, &candidate)?;
        nominations::begin_nominating(cx)?;
        appoint(cx, &candidate, ActKind::Seed, policy.seed_term, &self.reason)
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
        let missing = phases::missing(cx, &roster, domain)?;
        may_seat_first_admin(&cx.policy().governance, cx.policy().theme, &candidate, &missing)?;
        let document = promotions::in_force(cx, self.position, Some(domain))?;
        let term = Duration::days(document.get(Key::TermDays) as i64);
        appoint(cx, &candidate, ActKind::FirstAdmin, term, &self.reason)
    }
}
