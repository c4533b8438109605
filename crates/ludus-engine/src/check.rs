//! Weighing one change, with or without a community.

pub use ludus_work::check::*;

use ludus_rules::policy::Policy;
use ludus_work::check;

use crate::malice::Reference;
use crate::{Engine, Result};

/// A [`check::CheckRequest`] for callers that hold an [`Engine`], which the crates below cannot name.
pub struct CheckRequest {
    pub change: Change,
    /// In place of the community's, or of the default one.
    pub policy: Option<Policy>,
    pub corpora: Vec<Reference>,
    /// Addresses of the change's authors, besides those that it names itself.
    pub authors: Vec<String>,
    /// A VOUCHED.td, in place of the one on the base branch.
    pub vouched: Option<String>,
}

impl CheckRequest {
    /// With a community, its policy, corpora and repositories are used too. Nothing is written to it.
    pub fn run(self, community: Option<&Engine>) -> Result<Check> {
        let Self { change, policy, corpora, authors, vouched } = self;
        let request = check::CheckRequest { change, policy, corpora, authors, vouched };
        request.run(community.map(|engine| &engine.kernel))
    }
}
