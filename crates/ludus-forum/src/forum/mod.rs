//! Forums: taking them in, analysing them, and showing what was found.

mod accounts;
mod analysis;
mod camps;
mod circles;
mod clusters;
mod domain_names;
mod domains;
mod findings;
mod forecasts;
mod gathering;
mod intake;
mod label_contests;
mod labelling;
mod labels;
mod narratives;
mod reading;
mod records;
mod reputation;
mod requests;
mod sight;
mod texts;
mod volumes;

pub use accounts::{ClaimCode, ClaimRedditAccount};
pub use analysis::{analyze_forums, analyze_forums_if_asked};
pub use clusters::{ClusterRow, ClusterView, Dot, FaultLineView, ListClusters};
pub use domains::{DomainSummary, DomainView, ListDomains, MapCommunity, ShowDomain};
pub use findings::reprioritise;
pub use intake::{Intake, community};
pub use label_contests::{ContestLabel, DecideLabel, lapse_label};
pub use labels::{LabelView, ListLabels, contested_labels};
pub use ludus_rules::forum::LabelDecision;
pub use ludus_sources::forum::api::Application as RedditApplication;
pub use ludus_sources::forum::{DateOrder, Hints};
pub use narratives::{
    Carrier, Flow, ListNarratives, NarrativeSummary, NarrativeView, ShowNarrative, TraceNarrative,
    trace,
};
pub use reading::{Filter, import_forum};
pub use reputation::{
    Course, DomainReputation, ListReputations, ReputationDetail, ReputationRow, ShowReputation,
    Vector, records,
};
pub use requests::{follow_account, request_analysis};
pub use sight::{Excerpt, Range, Sight};
pub use texts::{Quoted, citation, find_text};
