//! Labels as people see them, and what they add up to.

use ludus_rules::Time;
use ludus_rules::forum::{Effects, Label, LabelGroup, LabelStatus, Likelihood};
use ludus_rules::ids::{DomainId, LabelId, UserId};
use ludus_store::domains::Domain;
use ludus_store::labels::StoredLabel;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Excerpt, Sight};
use crate::pipeline::Context;
use crate::{Operation, Page, Paging, Result, Spec};

/// None if it is removed, has faded, or was not found again.
pub(super) fn likelihood(cx: &Context, label: &StoredLabel, domain: &Domain) -> Option<Likelihood> {
    label.likelihood_json.filter(|_| label.status != LabelStatus::Removed)?.faded(
        &cx.policy().labels,
        label.seen_ts,
        domain.as_of(cx.now),
    )
}

/// In one domain, or over all. A censure or a deep review raises scrutiny as a label does.
pub(crate) fn effects(cx: &Context, user: UserId, domain: Option<DomainId>) -> Result<Effects> {
    let mut standing = Vec::new();
    for label in cx.tx.labels_of(user)?.iter().filter(|label| {
        label.status != LabelStatus::Contested
            && domain.is_none_or(|domain| domain == label.domain_id)
    }) {
        standing.extend(
            likelihood(cx, label, &cx.tx.domain(label.domain_id)?)
                .map(|likelihood| (label.label, likelihood.probability)),
        );
    }
    let effects = Effects::of(&cx.policy().labels, standing);
    Ok(if crate::offices::is_under_scrutiny(cx, user, domain)? {
        Effects { scrutiny: true, audit_priority: 100, ..effects }
    } else {
        effects
    })
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LabelView {
    pub id: LabelId,
    pub handle: String,
    pub domain: String,
    pub label: Label,
    pub title: String,
    pub group: LabelGroup,
    #[serde(flatten)]
    pub likelihood: Likelihood,
    pub reasons: Vec<String>,
    /// These two are for the person and investigators.
    pub examples: Vec<Excerpt>,
    pub contest: Option<String>,
    /// When the pattern last showed. It fades from then.
    pub seen_at: Time,
    pub status: LabelStatus,
    pub can_contest: bool,
    pub can_decide: bool,
}

/// Of those that stand.
pub(super) fn views(
    cx: &Context,
    labels: impl Iterator<Item = StoredLabel>,
) -> Result<Vec<LabelView>> {
    let mut views = Vec::new();
    for label in labels {
        let sight = Sight::within(cx, label.domain_id)?;
        let domain = cx.tx.domain(label.domain_id)?;
        let is_own = sight.own == Some(label.user_id);
        let Some(likelihood) = likelihood(cx, &label, &domain) else { continue };
        views.push(LabelView {
            id: label.id,
            handle: sight.handle(&cx.tx.user(label.user_id)?.handle),
            domain: domain.name,
            label: label.label,
            title: cx.policy().theme.title(label.label).into(),
            group: label.label.meaning().1,
            likelihood,
            examples: sight.excerpts(cx, label.user_id, &label.examples_json)?,
            contest: cx
                .tx
                .latest_label_contest(label.id)?
                .filter(|_| sight.sees_all_of(label.user_id)),
            seen_at: label.seen_ts,
            status: label.status,
            can_contest: is_own && super::label_acts::may_contest(cx, &label).is_ok(),
            can_decide: cx.may(
                super::DecideLabel::SPEC.action,
                &super::label_acts::resource(cx, label.id)?,
            )?,
            reasons: label.reasons_json,
        });
    }
    Ok(views)
}

/// List memetic labels: those of members, and for an Auditor everyone's
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListLabels {
    /// Only this person's; `me` is you
    #[arg(long = "of", value_name = "HANDLE")]
    pub handle: Option<String>,
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Only those that are given, contested or kept
    #[arg(long)]
    pub status: Option<LabelStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListLabels {
    type Output = Page<LabelView>;
    const SPEC: Spec = Spec::query("list_labels", "/labels");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let sight = Sight::for_listing(cx, self.domain.as_deref())?;
        let [after] = self.paging.position([0])?;
        let mut domains = super::domains::DomainsById::default();
        let wanted =
            sight.select(cx, self.handle.as_deref(), self.domain.as_deref(), &Paging::default())?;
        let mut labels = Vec::new();
        for label in
            cx.tx.labels(wanted.members_only)?.into_iter().filter(|label| label.id.0 > after)
        {
            let is_wanted = wanted.user.is_none_or(|user| user == label.user_id)
                && wanted.domain.is_none_or(|domain| domain == label.domain_id)
                && self.status.is_none_or(|status| status == label.status);
            if is_wanted && likelihood(cx, &label, domains.get(cx, label.domain_id)?).is_some() {
                labels.push(label);
            }
        }
        let views = views(cx, labels.into_iter().take(self.paging.rows_to_fetch() as usize))?;
        self.paging.page(views, |view| [view.id.0], Ok)
    }
}
