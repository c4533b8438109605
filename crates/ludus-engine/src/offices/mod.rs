//! Governance of domains. Every power is an act: proposed, signed, enacted, open to review, and undone as a whole.

mod act_views;
mod acts;
mod appeals;
mod can;
mod documents;
mod eligibility;
mod endorsements;
mod enforcement;
mod exports;
mod honours;
mod nominations;
mod panels;
mod phases;
mod powers;
mod roster;
mod signing;
mod stewardship;
mod transparency;

pub use act_views::{ActSummary, ActView, ListActs, ReviewView, ShowAct};
pub(crate) use acts::{act_alone, advance_act, record_strike, store_strike};
pub use appeals::{AppealAct, ReferAct, RuleOnAct};
pub use can::{Answer, Can, Limits};
pub(crate) use documents::propose_policy;
pub use documents::{
    Backtest, BacktestRow, ChangePolicy, ListPromotions, PromotionView, TestPromotion,
    check_promotion,
};
pub(crate) use eligibility::record;
pub use eligibility::{Eligibility, Prospect, ShowEligibility};
pub use endorsements::{Endorse, WithdrawEndorsement};
pub use enforcement::{
    Ban, Correlate, DemandSources, Investigate, IssueStrike, ReportAbuse, Sanction, TagForReview,
    TraceAmplification,
};
pub use exports::{ExportAutomoderator, ExportStatements, TextFile};
pub use honours::{DomainHonours, Glossary, Honours, ShowGlossary, ShowHonours, SigilView, Tenure};
pub use ludus_store::act_reviews::{ReviewKind, Ruling};
pub(crate) use nominations::nominate;
pub use nominations::{Resign, Stand};
pub(crate) use phases::tags;
pub use phases::{AppointSeed, Governance, Official, SeatFirstAdmin, ShowGovernance};
pub use powers::{Power, power_matrix};
pub(crate) use powers::{is_frozen, powers_in};
pub(crate) use roster::{holders, is_under_scrutiny, standing};
pub use signing::{LiftAct, ReportOnAct, SignAct, WithdrawAct};
pub use stewardship::{Advise, AnnotateMap, Freeze, ProposeRemoval, SetTaxonomy, Tune};
pub use transparency::{ExportTransparency, Share, ShowTransparency, Transparency};

/// Declares an official's command. `draft` gives its act, which is then proposed in the actor's name.
macro_rules! official_act {
    ($name:ident, $action:literal, $path:literal, $power:ident) => {
        impl $crate::Operation for $name {
            type Output = $crate::offices::ActView;
            const SPEC: $crate::Spec =
                $crate::Spec::command($action, concat!("/domains/{domain}/", $path));

            fn power(
                &self,
                cx: &Context,
            ) -> Result<Option<($crate::offices::Power, ludus_rules::ids::DomainId)>> {
                Ok(Some((
                    $crate::offices::Power::$power,
                    $crate::forum::find_domain(cx, &self.domain)?.id,
                )))
            }

            fn run(&self, cx: &Context) -> Result<Self::Output> {
                let draft = self.draft(cx, $crate::forum::find_domain(cx, &self.domain)?.id)?;
                $crate::offices::ActView::load(cx, $crate::offices::acts::propose(cx, draft)?)
            }
        }
    };
}
use official_act;
