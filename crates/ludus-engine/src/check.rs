//! Weighs one change, with no community.

use std::path::Path;

use ludus_rules::activity::FileChange;
use ludus_rules::policy::Policy;
use ludus_rules::work::Weight;
use ludus_sources::git::Repository;
use serde::Serialize;

use crate::Result;

#[derive(Debug, Serialize)]
pub struct Check {
    #[serde(flatten)]
    pub weight: Weight,
    pub reasons: Vec<String>,
}

impl Check {
    pub fn range(repository: &Path, range: &str, policy: &Policy) -> Result<Self> {
        Ok(Self::of(&Repository::open(repository)?.change(range)?, policy))
    }

    pub fn patch(patch: &str, policy: &Policy) -> Result<Self> {
        Ok(Self::of(&ludus_sources::patch::parse(patch)?, policy))
    }

    fn of(files: &[FileChange], policy: &Policy) -> Self {
        let weight = ludus_signals::work::weigh(files, &policy.work).weight;
        Self { reasons: weight.reasons(), weight }
    }
}
