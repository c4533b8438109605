//! Labels as people see them, and what they add up to.

use ludus_kernel::flags::likelihood;
use ludus_kernel::{Context, Operation, Page, Paging, Result, Spec};
use ludus_rules::Time;
use ludus_rules::forum::{Label, LabelGroup, LabelStatus, Likelihood};
use ludus_rules::ids::LabelId;
use ludus_store::labels::StoredLabel;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::domain_names::DomainsById;
use super::label_contests;
use super::label_contests::DecideLabel;
use super::sight::{Excerpt, Sight};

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
    /// For the person and investigators.
    pub examples: Vec<Excerpt>,
    /// For the person, and those who can decide on it.
    pub contest: Option<String>,
    /// When the pattern last showed. It fades from then.
    pub seen_at: Time,
    pub status: LabelStatus,
    /// While it is contested: it is removed unless someone decides by then.
    #[serde(default)]
    pub decide_by: Option<Time>,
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
        let Some(likelihood) = likelihood(cx, &label, &domain) else { continue };
        let can_decide =
            cx.may(DecideLabel::SPEC.action, &label_contests::resource(cx, label.id)?)?;
        let is_own = cx.actor.member() == Some(label.user_id);
        views.push(LabelView {
            id: label.id,
            handle: sight.handle(&cx.tx.user(label.user_id)?.handle),
            domain: domain.name,
            label: label.label,
            title: cx.policy().theme.title(label.label).into(),
            group: label.label.meaning().1,
            likelihood,
            examples: sight.excerpts(cx, label.user_id, &label.examples_json)?,
            contest: cx.tx.latest_label_contest(label.id)?.filter(|_| can_decide || is_own),
            seen_at: label.seen_ts,
            status: label.status,
            decide_by: label.lapses_ts,
            can_contest: label_contests::may_contest(cx, &label).is_ok(),
            can_decide,
            reasons: label.reasons_json,
        });
    }
    Ok(views)
}

/// The contested labels that the actor can decide on.
pub fn contested_labels(cx: &Context) -> Result<Vec<LabelView>> {
    let labels = cx.tx.labels(true)?.into_iter();
    let mut contested = views(cx, labels.filter(|label| label.status == LabelStatus::Contested))?;
    contested.retain(|label| label.can_decide);
    Ok(contested)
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
        let mut domains = DomainsById::default();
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
