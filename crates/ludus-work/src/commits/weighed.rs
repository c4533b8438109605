//! A commit, reduced to what is stored of it.

use ludus_kernel::Result;
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::malice::{Hollow, is_chore};
use ludus_rules::policy::Weights;
use ludus_rules::quality::Traits;
use ludus_rules::work::{FileShare, Fingerprint, Trace, Weight};
use ludus_signals::work::{Weighing, weigh};
use ludus_store::Blob;

use crate::malice::{compress, pack_prints};

pub const LARGEST_PATCH: usize = 512 << 10;

/// What follows from the way of weighing, and so may differ when a commit is weighed again.
pub(super) struct Measures {
    pub(super) weight: Weight,
    pub(super) trace: Trace,
    pub(super) traits: Traits,
    pub(super) hollow: Option<Hollow>,
    pub(super) files: Vec<FileShare>,
    pub(super) prints: Vec<(String, Blob)>,
}

impl Measures {
    pub(super) fn of(weighing: Weighing, message: &str) -> Self {
        let pack = |(path, prints): (String, Vec<u32>)| (path, pack_prints(&prints));
        Self {
            traits: weighing.traits(),
            hollow: weighing.hollowness().filter(|_| !is_chore(message)),
            files: weighing.shares(),
            prints: weighing.prints().into_iter().map(pack).collect(),
            weight: weighing.weight,
            trace: weighing.trace,
        }
    }
}

pub(super) struct Weighed {
    pub(super) activity: Activity,
    pub(super) measures: Measures,
    pub(super) fingerprint: Fingerprint,
    pub(super) compressed_patch: Vec<u8>,
    pub(super) is_patch_complete: bool,
}

impl Weighed {
    pub(super) fn of(activity: Activity, files: &[FileChange], weights: &Weights) -> Result<Self> {
        let weighing = weigh(files, weights);
        let (patch, is_patch_complete) = weighing.patch(LARGEST_PATCH);

        Ok(Self {
            fingerprint: weighing.fingerprint(),
            measures: Measures::of(weighing, &activity.message),
            activity,
            compressed_patch: compress(&patch)?,
            is_patch_complete,
        })
    }
}
