//! Promotion documents: which are in force, trying a draft, and changing one or the community's policy.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::{Power, State};
use ludus_kernel::{Context, Operation, Result, Spec, policy};
use ludus_rules::Refusal;
use ludus_rules::ids::{ActId, DomainId};
use ludus_rules::offices::{Act, ActKind, Details, Position, Slot, unfilled};
use ludus_rules::policy::promotion::Promotion;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_views::ActView;
use super::acts;
use super::acts::propose;
use super::eligibility::Facts;
use super::roster::Roster;

pub fn check_promotion(yaml: &str) -> Result<Promotion> {
    Promotion::parse(yaml).map_err(policy::refusal)
}

/// The domain's own, or else the community's, or else the default.
pub(super) fn in_force(
    cx: &Context,
    position: Position,
    domain: Option<DomainId>,
) -> Result<Promotion> {
    let name = position.document();
    let changes = cx
        .tx
        .acts_holding(ActKind::PolicyChange, domain, cx.now)?
        .into_iter()
        .filter(|act| act.details_json.document.as_ref() == Some(&name));
    match changes.max_by_key(|act| act.domain_id.is_some()).and_then(|act| act.details_json.yaml) {
        Some(stored) => {
            Promotion::from_stored(&stored).map_err(|problem| policy::refusal(vec![problem]))
        }
        None => check_promotion(&format!("policy: {name}")),
    }
}

pub(super) fn put_in_force(cx: &Context, yaml: &str) -> Result<()> {
    policy::put_in_force(cx, policy::read_stored(yaml)?).map(drop)
}

fn positions_of(document: &Promotion) -> impl Iterator<Item = Position> {
    Position::ALL.iter().copied().filter(|position| position.document() == document.name)
}

fn warnings(
    cx: &Context,
    roster: &Roster,
    document: &Promotion,
    domain: DomainId,
) -> Result<Vec<String>> {
    let of = |user| {
        roster
            .0
            .iter()
            .filter(|seat| seat.domain == domain && seat.grant.user_id == user)
            .map(|seat| seat.position)
            .collect()
    };
    let officials: Vec<_> = roster
        .holders(Some(domain), |position| position != Position::Contributor)
        .into_iter()
        .map(of)
        .collect();
    let open: Vec<_> = positions_of(document)
        .take(1)
        .flat_map(|position| unfilled(&document.slots(position), &officials))
        .map(Slot::as_str)
        .collect();
    let unsigned =
        (!open.is_empty()).then(|| format!("there is nobody to sign as {}", open.join(", ")));
    Ok(document
        .obstacle(cx.tx.clusters(domain)?.len())
        .into_iter()
        .chain(unsigned)
        .map(|why| format!("{} cannot be met: {why}.", document.name))
        .collect())
}

/// Print what each rank and office takes, as YAML
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListPromotions {
    /// Only for this rank or office
    pub position: Option<Position>,
    /// As they stand in this domain, with a warning for any that cannot be met there
    #[arg(long)]
    pub domain: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PromotionView {
    pub name: String,
    pub yaml: String,
    pub warnings: Vec<String>,
}

pub(super) fn list(cx: &Context, domain: Option<DomainId>) -> Result<Vec<PromotionView>> {
    let roster = Roster::load(cx)?;
    let mut views = Vec::new();
    for position in Promotion::defaults().iter().flat_map(|default| positions_of(default).take(1)) {
        let document = in_force(cx, position, domain)?;
        let warnings =
            domain.map_or(Ok(Vec::new()), |domain| warnings(cx, &roster, &document, domain))?;
        views.push(PromotionView { yaml: document.to_yaml(), name: document.name, warnings });
    }
    Ok(views)
}

impl Operation for ListPromotions {
    type Output = Vec<PromotionView>;
    const SPEC: Spec = Spec::query("list_promotions", "/promotions");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let views = list(
            cx,
            self.domain
                .as_ref()
                .map(|name| find_domain(cx, name))
                .transpose()?
                .map(|domain| domain.id),
        )?;
        Ok(views
            .into_iter()
            .filter(|view| self.position.is_none_or(|position| position.document() == view.name))
            .collect())
    }
}

/// Show whom a draft of a promotion document would promote or unseat. It changes nothing
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TestPromotion {
    pub yaml: String,
    /// By default, every domain.
    pub domain: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Backtest {
    pub document: String,
    /// Those who would be eligible and do not hold it.
    pub promoted: Vec<BacktestRow>,
    /// Those who hold it and would fail their re-certification.
    pub unseated: Vec<BacktestRow>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct BacktestRow {
    pub handle: String,
    pub domain: String,
    /// The document in force gives the other answer.
    pub differs: bool,
    pub missing: Vec<String>,
}

impl Operation for TestPromotion {
    type Output = Backtest;
    const SPEC: Spec = Spec::query("test_promotion", "/promotions/backtest");

    fn run(&self, cx: &Context) -> Result<Backtest> {
        let draft = check_promotion(&self.yaml)?;
        let roster = Roster::load(cx)?;
        let mut result = Backtest {
            document: draft.name.clone(),
            promoted: Vec::new(),
            unseated: Vec::new(),
            warnings: Vec::new(),
        };
        for domain in self.domain.as_ref().map_or_else(
            || Ok(cx.tx.domains()?),
            |name| find_domain(cx, name).map(|domain| vec![domain]),
        )? {
            result.warnings.extend(
                warnings(cx, &roster, &draft, domain.id)?
                    .into_iter()
                    .map(|warning| format!("In {}, {warning}", domain.name)),
            );
            let holders =
                roster.holders(Some(domain.id), |position| position.document() == draft.name);
            for user in holders.iter().copied().chain(
                cx.tx
                    .members_active_in(domain.id)?
                    .into_iter()
                    .filter(|user| !holders.contains(user)),
            ) {
                let facts = Facts::gather(cx, user, domain.id)?;
                let prospects = positions_of(&draft)
                    .map(|position| facts.prospect(cx, &roster, position, &draft))
                    .collect::<Result<Vec<_>>>()?;
                let Some(best) = prospects
                    .into_iter()
                    .max_by_key(|prospect| (prospect.held_until.is_some(), prospect.eligible))
                    .filter(|best| best.eligible != holders.contains(&user))
                else {
                    continue;
                };
                let differs = facts
                    .prospect(
                        cx,
                        &roster,
                        best.position,
                        &in_force(cx, best.position, Some(domain.id))?,
                    )?
                    .eligible
                    != best.eligible;
                let row = BacktestRow {
                    handle: cx.tx.user(user)?.handle,
                    domain: domain.name.clone(),
                    differs,
                    missing: best.missing(),
                };
                if best.eligible { &mut result.promoted } else { &mut result.unseated }.push(row);
            }
        }
        Ok(result)
    }
}

fn change_of(document: &Promotion) -> Details {
    Details {
        document: Some(document.name.clone()),
        yaml: Some(document.to_yaml()),
        ..Details::default()
    }
}

/// The operator's change. None for a change of the community's policy that needs nobody's signature.
pub(super) fn propose_policy(
    cx: &Context,
    yaml: &str,
    domain: Option<&str>,
) -> Result<Option<(ActId, bool)>> {
    let domain = domain.map(|name| find_domain(cx, name)).transpose()?.map(|domain| domain.id);
    let roster = Roster::load(cx)?;
    let mut is_earned = false;
    for one in cx.tx.domains()?.iter().filter(|one| domain.is_none_or(|domain| domain == one.id)) {
        is_earned |= State::of(cx, one.id)?.earned;
    }
    // Only a slot that someone holds is asked for, so that lapsed terms can never lock the policy for good.
    let officials: Vec<_> = roster
        .holders(domain, |_| true)
        .into_iter()
        .map(|user| {
            roster
                .0
                .iter()
                .filter(|seat| {
                    seat.grant.user_id == user && domain.is_none_or(|domain| domain == seat.domain)
                })
                .map(|seat| seat.position)
                .collect()
        })
        .collect();
    let mut slots_json = if is_earned {
        vec![Slot::Curator, Slot::Curator, Slot::Admin, Slot::Auditor]
    } else {
        Vec::new()
    };
    for vacant in unfilled(&slots_json, &officials) {
        slots_json.iter().position(|slot| *slot == vacant).map(|at| slots_json.remove(at));
    }
    let details = match (Promotion::is_meant_by(yaml), domain) {
        (true, _) => change_of(&check_promotion(yaml)?),
        (false, Some(_)) => {
            return Err(Refusal::invalid(
                "bad_policy",
                "only a promotion document can be for one domain",
            )
            .into());
        }
        (false, None) if slots_json.is_empty() => return Ok(None),
        (false, None) => Details {
            yaml: Some(policy::check(yaml)?.source),
            replaces: Some(cx.policy_version),
            ..Details::default()
        },
    };
    let awaits = !slots_json.is_empty();
    Ok(Some((
        acts::propose(
            cx,
            Act {
                slots_json,
                ..acts::draft(
                    cx,
                    domain,
                    ActKind::PolicyChange,
                    "The operator asks for this change.",
                    details,
                )?
            },
        )?,
        awaits,
    )))
}

/// Propose a promotion document for your domain, which two curators and an Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ChangePolicy {
    pub domain: String,
    /// The promotion document
    pub yaml: String,
    /// Why; it is public
    pub reason: String,
}

impl Operation for ChangePolicy {
    type Output = ActView;
    const SPEC: Spec = Spec::command("change_policy", "/domains/{domain}/promotions");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::ChangePolicy, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let draft = self.draft(cx, find_domain(cx, &self.domain)?.id)?;
        ActView::load(cx, propose(cx, draft)?)
    }
}

impl ChangePolicy {
    fn draft(&self, cx: &Context, domain: DomainId) -> Result<Act> {
        let bare = acts::draft(
            cx,
            domain,
            ActKind::PolicyChange,
            &self.reason,
            change_of(&check_promotion(&self.yaml)?),
        )?;
        Ok(Act { slots_json: vec![Slot::Curator, Slot::Curator, Slot::Auditor], ..bare })
    }
}
