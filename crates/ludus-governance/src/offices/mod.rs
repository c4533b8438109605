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
mod policy_changes;
mod roster;
mod signing;
mod stewardship;
mod transparency;

pub use act_views::{ActSummary, ActView, ListActs, ReviewView, ShowAct};
pub use acts::{act_alone, advance_act, strike_challenger};
pub use appeals::{AppealAct, ReferAct, RuleOnAct};
pub use can::{Answer, Can, Limits};
pub use documents::{
    Backtest, BacktestRow, ChangePolicy, ListPromotions, PromotionView, TestPromotion,
    check_promotion,
};
pub use eligibility::{Eligibility, Prospect, ShowEligibility, record};
pub use endorsements::{Endorse, WithdrawEndorsement};
pub use enforcement::{
    Ban, Correlate, DemandSources, Investigate, IssueStrike, ReportAbuse, Sanction, TagForReview,
    TraceAmplification,
};
pub use exports::{ExportAutomoderator, ExportStatements, TextFile};
pub use honours::{DomainHonours, Glossary, Honours, ShowGlossary, ShowHonours, SigilView, Tenure};
pub use ludus_store::act_reviews::{ReviewKind, Ruling};
pub use nominations::{Resign, Stand, nominate};
pub use phases::{AppointSeed, Governance, Official, SeatFirstAdmin, ShowGovernance, tags};
pub use policy_changes::ApplyPolicy;
pub use roster::holders;
pub use signing::{LiftAct, ReportOnAct, SignAct, WithdrawAct};
pub use stewardship::{Advise, AnnotateMap, Freeze, ProposeRemoval, SetTaxonomy, Tune};
pub use transparency::{ExportTransparency, Share, ShowTransparency, Transparency};
