//! Forums: taking them in, analysing them, and showing what was found.

mod accounts;
mod analysis;
mod camps;
mod clusters;
mod domains;
mod feeds;
mod gathering;
mod intake;
mod label_acts;
mod labels;
mod narratives;
mod reading;
mod records;
mod reputation;
mod sight;

pub use accounts::{ClaimCode, ClaimRedditAccount};
pub(crate) use analysis::request_analysis;
pub use clusters::{ClusterRow, ClusterView, Dot, FaultLineView, ListClusters};
pub use domains::{DomainSummary, DomainView, ListDomains, MapCommunity, ShowDomain};
pub(crate) use domains::{domain_id, find_domain};
pub use feeds::{Feeds, Polling, Watch};
pub use label_acts::{ContestLabel, DecideLabel, LabelDecision};
pub(crate) use labels::effects;
pub use labels::{LabelView, ListLabels};
pub use ludus_sources::forum::api::Application as RedditApplication;
pub use ludus_sources::forum::{DateOrder, Hints};
pub(crate) use narratives::trace;
pub use narratives::{
    Carrier, Flow, ListNarratives, NarrativeSummary, NarrativeView, ShowNarrative, TraceNarrative,
};
pub use reading::{Filter, subreddit};
pub(crate) use reputation::records;
pub use reputation::{
    Course, DomainReputation, ListReputations, ReputationDetail, ReputationRow, ShowReputation,
    Vector,
};
pub use sight::Excerpt;
pub(crate) use sight::Sight;
