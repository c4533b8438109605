//! A domain's governance at a glance.

use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec, powers};
use ludus_rules::Time;
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{ActKind, Phase, Position, Term, next_step};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_log::ActSummary;
use super::phases::{landscape, missing, phase};
use super::roster::{Roster, Seat};
use super::{documents, warnings};

const NOTES_SHOWN: usize = 10;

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
    /// What to do first to get further, and who does it.
    #[serde(default)]
    pub next_step: String,
    /// Whether diversity is counted over camps, communities or circles here.
    #[serde(default)]
    pub diversity: String,
    /// That too few people could hear an appeal against the moderators.
    #[serde(default)]
    pub appeal_warning: Option<String>,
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
        let lacks =
            if phase == Phase::Earned { Vec::new() } else { missing(cx, &roster, domain.id)? };
        let has_admin = !roster.holders(Some(domain.id), Position::is_admin).is_empty();
        Ok(Governance {
            phase,
            next_step: next_step(&lacks, has_admin),
            missing: lacks.into_iter().map(|lack| lack.what).collect(),
            diversity: landscape(cx, domain.id)?.groups_for_governance().in_words(),
            appeal_warning: warnings::about_team(cx, &roster, domain.id)?,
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
