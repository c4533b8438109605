//! From observing, through the operator's seeds, to earned governance.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::powers::{Power, State, standing};
use ludus_kernel::{Actor, Context, Operation, Result, Spec, people, powers};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{Act, ActKind, Details, Phase, Position, Term};
use ludus_rules::policy::promotion::Key;
use ludus_rules::wording::count;
use ludus_rules::{Duration, Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::{ActSummary, ActView};
use super::roster::{Roster, Seat};
use super::{acts, documents, nominations};

const NOTES_SHOWN: usize = 10;

fn seeded_since(cx: &Context, domain: DomainId) -> Result<Option<Time>> {
    Ok(cx.tx.acts_of_kind(ActKind::Seed, domain)?.first().map(|act| act.proposed_ts))
}

pub(super) fn phase(cx: &Context, domain: DomainId) -> Result<Phase> {
    Ok(if State::of(cx, domain)?.earned {
        Phase::Earned
    } else {
        seeded_since(cx, domain)?.map_or(Phase::Observing, |_| Phase::Seeded)
    })
}

/// What earned governance still lacks.
fn missing(cx: &Context, roster: &Roster, domain: DomainId) -> Result<Vec<String>> {
    let policy = &cx.policy().governance;
    let theme = cx.policy().theme;
    let holders = |wanted: fn(Position) -> bool| roster.holders(Some(domain), wanted).len();
    let judges = holders(|position| position.audits() || position == Position::Curator);
    let people = cx.tx.people_active_in(domain)?;
    let clusters = cx.tx.clusters(domain)?.len();
    let needs = [
        (
            holders(|position| position == Position::Auditor) > 0,
            format!("Audit: an {}.", theme.title(Position::Auditor)),
        ),
        (
            holders(|position| position == Position::HighAuditor) > 0,
            format!("Appeals: a {}.", theme.title(Position::HighAuditor)),
        ),
        (
            judges >= policy.review.seats as usize + 2,
            format!(
                "Appeals: {} auditors or curators, to leave a panel besides an act's signers ({judges} so far).",
                policy.review.seats + 2
            ),
        ),
        (
            people >= policy.unlock.people.into(),
            format!(
                "Telemetry: {} active in the domain ({people} so far).",
                count(policy.unlock.people, "person")
            ),
        ),
        (clusters >= 2, "Telemetry: at least two opinion clusters.".into()),
        (
            seeded_since(cx, domain)?
                .is_some_and(|since| since + policy.unlock.seeded_for <= cx.now),
            format!("Time: {} with seed officials.", policy.unlock.seeded_for.in_words()),
        ),
    ];
    Ok(needs.into_iter().filter(|(is_met, _)| !is_met).map(|(_, need)| need).collect())
}

pub(super) fn unlock_if_ready(cx: &Context, roster: &Roster, domain: DomainId) -> Result<()> {
    if phase(cx, domain)? == Phase::Seeded && missing(cx, roster, domain)?.is_empty() {
        let cx = &cx.acting_as(Actor::System);
        let id = acts::propose(
            cx,
            acts::draft(
                cx,
                domain,
                ActKind::Unlock,
                "Audit, appeals and enough telemetry exist.",
                Details::default(),
            )?,
        )?;
        acts::tell(
            cx,
            None,
            &acts::load(cx, id)?,
            "is in force",
            "You can now seat the first admin, with `ludus offices first-admin`. From now on a change of policy needs signatures.",
        )?;
    }
    Ok(())
}

fn appoint(
    cx: &Context,
    roster: &Roster,
    (domain, handle): (DomainId, &str),
    kind: ActKind,
    reason: &str,
    (position, term): (Position, Duration),
) -> Result<ActView> {
    let user = people::find(cx, handle)?;
    roster
        .bar(cx, user.id, position, domain)?
        .map_or(Ok(()), |why| Err(Refusal::conflict("not_eligible", why)))?;
    let bare = acts::draft(
        cx,
        domain,
        kind,
        reason,
        Details { position: Some(position), duration: Some(term), ..Details::default() },
    )?;
    ActView::load(cx, acts::propose(cx, Act { subject_id: Some(user.id), ..bare })?)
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
        let roster = Roster::load(cx)?;
        let policy = &cx.policy().governance;
        if !Position::SEEDED.contains(&self.position) {
            return Err(Refusal::invalid(
                "bad_position",
                "a seed is a curator, lexicant, chronicler, auditor or high_auditor",
            )
            .into());
        }
        // Once governance is earned, the operator only refills what could otherwise never sign again.
        let most = match (State::of(cx, domain)?.earned, self.position) {
            (true, Position::Curator) => 3,
            (true, _) | (_, Position::HighAuditor) => 1,
            (false, _) => policy.most_seeds as usize,
        };
        let user = people::find(cx, &self.handle)?.id;
        let seats = || {
            roster.0.iter().filter(|seat| seat.domain == domain && seat.position == self.position)
        };
        // A seed can be renewed until enough others have earned the position.
        let is_renewal =
            seats().any(|seat| seat.grant.user_id == user && seat.grant.kind == GrantKind::Seed);
        let rivals: std::collections::BTreeSet<_> = seats()
            .filter(|seat| !is_renewal || seat.grant.kind == GrantKind::Position)
            .map(|seat| seat.grant.user_id)
            .collect();
        if rivals.len() >= most {
            return Err(Refusal::conflict(
                "too_many",
                format!("the operator appoints these only while the domain has fewer than {most}"),
            )
            .into());
        }
        nominations::begin_nominating(cx)?;
        appoint(
            cx,
            &roster,
            (domain, &self.handle),
            ActKind::Seed,
            &self.reason,
            (self.position, policy.seed_term),
        )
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
        let roster = Roster::load(cx)?;
        unlock_if_ready(cx, &roster, domain)?;
        let refusal = if !self.position.is_admin() {
            Refusal::invalid(
                "bad_position",
                "an admin is an editorial_admin, an enforcement_admin or a policy_admin",
            )
        } else if !State::of(cx, domain)?.earned {
            Refusal::conflict(
                "not_earned",
                format!(
                    "governance has not been earned here yet. {}",
                    missing(cx, &roster, domain)?.join(" ")
                ),
            )
        } else if !roster.holders(Some(domain), Position::is_admin).is_empty() {
            Refusal::conflict("has_admin", "this domain has an admin, so the next one is promoted")
        } else if !standing(cx, people::find(cx, &self.handle)?.id, domain)?
            .holds(Position::Curator)
        {
            Refusal::conflict(
                "not_eligible",
                "the first admin must be one of the domain's curators",
            )
        } else {
            let term = Duration::days(
                documents::in_force(cx, self.position, Some(domain))?.get(Key::TermDays) as i64,
            );
            return appoint(
                cx,
                &roster,
                (domain, &self.handle),
                ActKind::FirstAdmin,
                &self.reason,
                (self.position, term),
            );
        };
        Err(refusal.into())
    }
}

/// Show a domain's phase, what it still lacks, its officials and what is in force
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowGovernance {
    /// The domain
    pub domain: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Official {
    pub person: Person,
    pub position: Term,
    pub is_seed: bool,
    pub until: Option<Time>,
    pub act: ActId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Governance {
    pub domain: String,
    pub phase: Phase,
    /// For earned governance.
    pub missing: Vec<String>,
    /// Promotions that nobody can get, as things stand.
    pub warnings: Vec<String>,
    /// Everyone above contributor.
    pub officials: Vec<Official>,
    pub contributors: usize,
    pub tags: Vec<String>,
    /// Freezes, tunings, advisories and the latest map annotations.
    pub notices: Vec<ActSummary>,
    pub your_powers: Vec<Power>,
}

pub fn tags(cx: &Context, domain: DomainId) -> Result<Vec<String>> {
    Ok(cx
        .tx
        .acts_holding(ActKind::Taxonomy, Some(domain), cx.now)?
        .pop()
        .and_then(|act| act.details_json.tags)
        .unwrap_or_default())
}

impl Operation for ShowGovernance {
    type Output = Governance;
    const SPEC: Spec = Spec::query("show_governance", "/domains/{domain}/governance");

    fn run(&self, cx: &Context) -> Result<Governance> {
        let domain = find_domain(cx, &self.domain)?;
        let roster = Roster::load(cx)?;
        let phase = phase(cx, domain.id)?;
        let mut seats: Vec<_> = roster
            .0
            .iter()
            .filter(|seat| seat.domain == domain.id && seat.position != Position::Contributor)
            .collect();
        seats.sort_by_key(|seat| {
            (
                std::cmp::Reverse(seat.position.rank()),
                seat.position,
                seat.grant.user_id,
                std::cmp::Reverse(seat.grant.id),
            )
        });
        seats.dedup_by_key(|seat| (seat.position, seat.grant.user_id));
        let official = |seat: &Seat| {
            let position = cx.policy().theme.term(seat.position);
            let is_seed = seat.grant.kind == GrantKind::Seed;
            Ok(Official {
                person: Person::load(cx, seat.grant.user_id)?,
                position,
                is_seed,
                until: seat.grant.end(),
                act: cx.tx.act_behind(seat.grant.id)?.id,
            })
        };
        let mut notices = Vec::new();
        for kind in [ActKind::Freeze, ActKind::Advisory, ActKind::Tuning, ActKind::Annotation] {
            notices.extend(
                cx.tx
                    .acts_holding(kind, Some(domain.id), cx.now)?
                    .into_iter()
                    .rev()
                    .take(NOTES_SHOWN),
            );
        }
        Ok(Governance {
            phase,
            missing: if phase == Phase::Earned {
                Vec::new()
            } else {
                missing(cx, &roster, domain.id)?
            },
            warnings: if phase == Phase::Observing {
                Vec::new()
            } else {
                documents::list(cx, Some(domain.id))?
                    .into_iter()
                    .flat_map(|document| document.warnings)
                    .collect()
            },
            officials: seats.into_iter().map(official).collect::<Result<_>>()?,
            contributors: roster
                .holders(Some(domain.id), |position| position == Position::Contributor)
                .len(),
            tags: tags(cx, domain.id)?,
            notices: notices.iter().map(|act| ActSummary::of(cx, act)).collect::<Result<_>>()?,
            your_powers: powers::powers_in(cx, domain.id, Power::ALL)?,
            domain: domain.name,
        })
    }
}
