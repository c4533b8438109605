//! Copies of the texts that acts and reports rest on.

use ludus_rules::Time;
use ludus_rules::ids::{ActId, ReportId, UserId};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

/// It belongs to either an act or a report.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Citation {
    pub id: i64,
    pub act_id: Option<ActId>,
    pub report_id: Option<ReportId>,
    pub text_id: String,
    pub author_id: Option<UserId>,
    /// When the text was written.
    pub at_ts: Time,
    pub community: String,
    pub text: String,
}

impl Tx {
    pub fn add_citation(&self, citation: &Citation) -> Result<i64> {
        self.create("citations", citation, vec![])
    }

    pub fn citations_of_act(&self, act: ActId) -> Result<Vec<Citation>> {
        self.select("citations WHERE act_id = $1 ORDER BY id", args![act])
    }

    pub fn citation_of_report(&self, report: ReportId) -> Result<Option<Citation>> {
        self.find("citations WHERE report_id = $1", args![report])
    }

    pub fn citations_of_all_acts(&self) -> Result<Vec<Citation>> {
        self.select("citations WHERE act_id IS NOT NULL", args![])
    }
}
