//! Asks the Cedar policies which powers a person has in a domain.

mod matrix;

pub use matrix::power_matrix;

use std::sync::LazyLock;

use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{ActKind, Position, Restriction, Standing};
use ludus_rules::{Refusal, named_enum};

use crate::cedar::{Authorizer, Fact, Facts};
use crate::{Context, Error, Result, grants};

named_enum! {
    pub enum Power {
        Post = "post",
        /// A post of high impact, such as a new thread or claim.
        PostWidely = "post_widely",
        Annotate = "annotate",
        Vote = "vote",
        Flag = "flag",
        Appeal = "appeal",
        Endorse = "endorse",
        Stand = "stand",
        Report = "report",
        Propose = "propose",
        Sign = "sign",
        ProposeRemoval = "propose_removal",
        SetTaxonomy = "set_taxonomy",
        Sanction = "sanction",
        Strike = "strike",
        Ban = "ban",
        ExportSanctions = "export_sanctions",
        ChangePolicy = "change_policy",
        ReadLog = "read_log",
        ReferAct = "refer_act",
        Freeze = "freeze",
        SeeFindings = "see_findings",
        Investigate = "investigate",
        TagForReview = "tag_for_review",
        DemandSources = "demand_sources",
        Correlate = "correlate",
        TraceAmplification = "trace_amplification",
        Advise = "advise",
        Tune = "tune",
        /// Asking for a claim's trial.
        Contest = "contest",
        /// Deciding rewrites, merges, splits, disambiguations and notes on sources.
        DecideEdits = "decide_edits",
        /// Pinning evidence, approving pages and deciding flags.
        Curate = "curate",
        Rewrite = "rewrite",
        Chronicle = "chronicle",
        Certify = "certify",
        Recheck = "recheck",
        /// Reading and closing reports, and keeping notes on people.
        HandleReports = "handle_reports",
        /// Confirming and dismissing the domain's findings.
        ReviewFindings = "review_findings",
    }
}

static POWERS: LazyLock<Result<Authorizer>> = LazyLock::new(|| {
    Authorizer::from_text(include_str!("powers.cedarschema"), include_str!("powers.cedar"))
});

/// What the policies ask about a domain.
#[derive(Clone, Copy)]
pub struct State {
    pub earned: bool,
    pub frozen: bool,
}

impl State {
    pub fn of(cx: &Context, domain: DomainId) -> Result<Self> {
        let holds = |kind| cx.tx.any_act_holds(kind, domain, cx.now);
        Ok(Self { earned: holds(ActKind::Unlock)?, frozen: holds(ActKind::Freeze)? })
    }
}

/// Asks the policies whether someone of this standing has `power`. Returns the answer and its reason.
pub fn decide(standing: &Standing, state: State, power: Power) -> Result<(bool, String)> {
    let positions = |with_seeds: bool| {
        let held = standing.positions.iter().filter(|held| with_seeds || !held.is_seed);
        Fact::Names(held.map(|held| held.what.as_str()).collect())
    };
    let under = Fact::Names(standing.restrictions.iter().map(|held| held.what.as_str()).collect());
    let person = Facts::new(
        "Person",
        [
            ("rank", Fact::Number(standing.rank().into())),
            ("holds", positions(true)),
            ("earned", positions(false)),
            ("under", under),
        ],
    );
    let domain =
        Facts::new("Domain", [("earned", state.earned.into()), ("frozen", state.frozen.into())]);
    let decision =
        POWERS.as_ref().map_err(Error::internal)?.decide(person, power.as_str(), domain)?;
    Ok((
        decision.allowed,
        decision
            .annotation("why")
            .unwrap_or("no rank or office held in this domain allows it")
            .into(),
    ))
}

pub fn is_frozen(cx: &Context, domain: DomainId) -> Result<bool> {
    Ok(State::of(cx, domain)?.frozen)
}

/// Those of the `wanted` powers that the actor has in the domain.
pub fn powers_in(cx: &Context, domain: DomainId, wanted: &[Power]) -> Result<Vec<Power>> {
    let Some(user) = cx.actor.member() else { return Ok(Vec::new()) };
    let own = standing(cx, user, domain)?;
    let state = State::of(cx, domain)?;
    wanted
        .iter()
        .filter_map(|power| {
            decide(&own, state, *power).map(|(allowed, _)| allowed.then_some(*power)).transpose()
        })
        .collect()
}

impl Context<'_> {
    pub fn has_power(&self, user: UserId, power: Power, domain: DomainId) -> Result<bool> {
        Ok(decide(&standing(self, user, domain)?, State::of(self, domain)?, power)?.0)
    }

    /// False for anyone who is no member.
    pub fn actor_has(&self, power: Power, domain: DomainId) -> Result<bool> {
        self.actor.member().map_or(Ok(false), |user| self.has_power(user, power, domain))
    }

    /// Whether the actor has it in any domain.
    pub fn actor_has_anywhere(&self, power: Power) -> Result<bool> {
        Ok(!self.domains_with(power)?.is_empty())
    }

    /// The domains in which a position gives the actor `power`.
    pub fn domains_with(&self, power: Power) -> Result<Vec<DomainId>> {
        let Some(user) = self.actor.member() else { return Ok(Vec::new()) };
        let mut domains = Vec::new();
        for grant in self.tx.grants_of(user)?.iter().filter(|grant| grant.holds_at(self.now)) {
            if let Some((_, domain)) = grant.scoped::<Position>()
                && !domains.contains(&domain)
                && self.actor_has(power, domain)?
            {
                domains.push(domain);
            }
        }
        Ok(domains)
    }

    pub fn require_power(&self, user: UserId, power: Power, domain: DomainId) -> Result<()> {
        let (allowed, why) =
            decide(&standing(self, user, domain)?, State::of(self, domain)?, power)?;
        if allowed {
            return Ok(());
        }
        let name = self.tx.domain(domain)?.name;
        Err(Refusal::forbidden("forbidden", format!("`{power}` is refused in {name}: {why}"))
            .hint(format!("`ludus can me {power} {name}` explains it."))
            .into())
    }
}

pub fn standing(cx: &Context, user: UserId, domain: DomainId) -> Result<Standing> {
    Ok(Standing::of(&cx.tx.grants_of(user)?, grants::tier(cx, user)?, domain, cx.now))
}

/// Whether the person is under a censure or a deep review in `domain`, or with None in any domain.
pub(crate) fn is_under_scrutiny(
    cx: &Context,
    user: UserId,
    domain: Option<DomainId>,
) -> Result<bool> {
    let raises = |(what, its_domain)| {
        matches!(what, Restriction::Censure | Restriction::DeepReview)
            && domain.is_none_or(|domain| domain == its_domain)
    };
    Ok(cx.tx.grants_of(user)?.iter().any(|grant| {
        grant.kind == GrantKind::Restriction
            && grant.holds_at(cx.now)
            && grant.scoped().is_some_and(raises)
    }))
}
