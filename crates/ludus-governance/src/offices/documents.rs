//! Listing the promotion documents, and trying a draft of one.

use ludus_kernel::domains::find_domain;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{Position, Slot, unfilled};
use ludus_rules::policy::promotion::{Key, Promotion};
use ludus_store::domains::Domain;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::eligibility::Facts;
use super::phases::landscape;
use super::promotions::{check_promotion, in_force};
use super::roster::Roster;

/// The three admins share one document, and every other position has its own.
fn positions_of(document: &Promotion) -> impl Iterator<Item = Position> {
    Position::ALL.iter().copied().filter(|position| position.document() == document.name)
}

/// Why nobody could be promoted under `document` in the domain, as things stand.
fn warnings(
    cx: &Context,
    roster: &Roster,
    document: &Promotion,
    domain: DomainId,
) -> Result<Vec<String>> {
    let officials = roster.positions_by_person(Some(domain));
    let open: Vec<_> = positions_of(document)
        .take(1)
        .flat_map(|position| unfilled(&document.slots(position), &officials))
        .map(Slot::as_str)
        .collect();
    let unsigned =
        (!open.is_empty()).then(|| format!("there is nobody to sign as {}", open.join(", ")));
    let name = &document.name;
    let obstacle = document.obstacle(landscape(cx, domain)?.groups_for(document).count());
    let could_use_circles = obstacle.is_some() && document.get(Key::OrCircles) == 0.0;
    let obstacles = obstacle.into_iter().chain(unsigned);
    let mut warnings: Vec<_> =
        obstacles.map(|why| format!("{name} cannot be met: {why}.")).collect();
    if could_use_circles {
        warnings.push(format!("With `or_circles: 1`, {name} would count communities or circles where clusters are too few."));
    }
    if document.get(Key::Accuracy) > 0.0 {
        warnings.push(format!("{name} has `accuracy_min`, which a few safe bets can meet. `accuracy_low_min` is the stricter test."));
    }
    Ok(warnings)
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
        let domain = match &self.domain {
            Some(name) => Some(find_domain(cx, name)?.id),
            None => None,
        };
        let views = list(cx, domain)?;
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
        let domains = match &self.domain {
            Some(name) => vec![find_domain(cx, name)?],
            None => cx.tx.domains()?,
        };
        for domain in &domains {
            for warning in warnings(cx, &roster, &draft, domain.id)? {
                result.warnings.push(format!("In {}, {warning}", domain.name));
            }
            let holders =
                roster.holders(Some(domain.id), |position| position.document() == draft.name);
            for &holder in &holders {
                result.unseated.extend(row_if(false, cx, &roster, &draft, domain, holder)?);
            }
            for member in cx.tx.members_active_in(domain.id)? {
                if !holders.contains(&member) {
                    result.promoted.extend(row_if(true, cx, &roster, &draft, domain, member)?);
                }
            }
        }
        Ok(result)
    }
}

/// The row for `user`, if whether they are eligible under `draft` is as `eligible` says.
fn row_if(
    eligible: bool,
    cx: &Context,
    roster: &Roster,
    draft: &Promotion,
    domain: &Domain,
    user: UserId,
) -> Result<Option<BacktestRow>> {
    let facts = Facts::gather(cx, user, domain.id)?;
    let mut prospects = Vec::new();
    for position in positions_of(draft) {
        prospects.push(facts.prospect(cx, roster, position, draft)?);
    }
    // Of the admins' portfolios, the one that they hold counts, or else one that they could get.
    let best = prospects.into_iter().max_by_key(|one| (one.held_until.is_some(), one.eligible));
    let Some(best) = best.filter(|best| best.eligible == eligible) else { return Ok(None) };
    let current = in_force(cx, best.position, Some(domain.id))?;
    Ok(Some(BacktestRow {
        handle: cx.tx.user(user)?.handle,
        domain: domain.name.clone(),
        differs: facts.prospect(cx, roster, best.position, &current)?.eligible != eligible,
        missing: best.missing(),
    }))
}
