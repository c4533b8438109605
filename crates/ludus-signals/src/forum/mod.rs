//! What a forum's activity shows: camps, groups that act together, what spreads, and how people behave.

mod clusters;
mod conduct;
mod coordination;
mod corpus;
mod dealings;
mod labels;
mod narratives;
mod phrases;
mod scene;

pub use clusters::{Clustering, FaultLine, Member};
pub use conduct::Conduct;
pub use coordination::Finding;
pub use corpus::{Collector, Forum};
pub use dealings::dealings;
pub use labels::Labelled;
pub use narratives::Narrative;

use ludus_rules::policy::Policy;
use rayon::prelude::*;

use phrases::Phrases;
use scene::Scene;

pub struct Survey {
    pub clusterings: Vec<Clustering>,
    pub findings: Vec<Finding>,
    pub narratives: Vec<Narrative>,
    pub conduct: Vec<Conduct>,
    pub labels: Vec<Labelled>,
}

fn cluster_by(forum: &Forum, phrases: &Phrases, policy: &Policy) -> Vec<Clustering> {
    forum
        .domains
        .par_iter()
        .zip(phrases.by_domain(forum))
        .map(|(domain, phrases)| clusters::find(forum, domain, &phrases, &policy.forum))
        .collect()
}

/// A domain's clusters depend on no other domain.
pub fn cluster(forum: &Forum, policy: &Policy) -> Vec<Clustering> {
    cluster_by(forum, &Phrases::of(forum), policy)
}

/// The same activity always gives the same survey.
pub fn survey(forum: &Forum, policy: &Policy) -> Survey {
    survey_with(forum, policy, None)
}

/// Takes the clusters as `known`, if they are.
pub fn survey_with(forum: &Forum, policy: &Policy, known: Option<Vec<Clustering>>) -> Survey {
    let opinions = || {
        let phrases = Phrases::of(forum);
        (
            known.unwrap_or_else(|| cluster_by(forum, &phrases, policy)),
            narratives::find(forum, &phrases),
        )
    };
    let ((clusterings, narratives), findings) =
        rayon::join(opinions, || coordination::find(forum, &policy.forum));
    let scene = Scene::new(forum, &policy.forum, &clusterings);
    let (conduct, labels) = rayon::join(
        || conduct::of(&scene),
        || labels::find(&scene, &narratives, &findings, &policy.labels),
    );
    Survey { clusterings, findings, narratives, conduct, labels }
}

/// Sorts the pairs, and gives each key with its values in order.
fn grouped<K: Ord + Copy, V: Ord + Copy>(mut pairs: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    pairs.sort_unstable();
    pairs
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|pair| pair.1).collect()))
        .collect()
}

fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values
}

/// Zero where there is nothing to take a share of.
fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}
