//! What the ledger keeps of claims and their kin. These spellings are part of the storage format.

use ludus_rules::claims::{Claim, Edit, Note, Stance, Trial};
use serde_json::json;

use super::states::Stated;

impl Stated for Claim {
    const KIND: &'static str = "claim";

    fn state(&self) -> (i64, String) {
        let origin =
            json!((self.domain_id, self.author_id, self.source_id, self.parent_id, self.posted_ts));
        let fate = json!((
            self.deleted_ts,
            self.corrected_ts,
            self.outcome,
            self.last_scored_stance,
            self.bundle_id,
            self.certificate_id,
            self.paid
        ));
        (self.id.0, format!("from {origin}: {fate}"))
    }
}

impl Stated for Stance {
    const KIND: &'static str = "stance";

    fn state(&self) -> (i64, String) {
        (
            self.id,
            format!(
                "{} by person {} on claim {} at {}",
                self.probability, self.user_id, self.claim_id, self.at_ts
            ),
        )
    }
}

impl Stated for Note {
    const KIND: &'static str = "note";

    fn state(&self) -> (i64, String) {
        (
            self.id.0,
            format!(
                "{} by person {} on claim {}: {}",
                self.kind,
                self.author_id,
                self.claim_id,
                json!((self.parent_id, self.side, self.closed_ts))
            ),
        )
    }
}

impl Stated for Edit {
    const KIND: &'static str = "edit";

    fn state(&self) -> (i64, String) {
        let parties = json!((
            self.domain_id,
            self.proposer_id,
            self.claim_id,
            self.other_id,
            self.page_id,
            self.base_id
        ));
        (
            self.id.0,
            format!(
                "{} of {parties}: {} {}",
                self.kind,
                self.status,
                json!((self.act_id, self.stood_ts, self.paid))
            ),
        )
    }
}

impl Stated for Trial {
    const KIND: &'static str = "trial";

    fn state(&self) -> (i64, String) {
        let turns: Vec<_> = self
            .turns_json
            .iter()
            .map(|turn| (turn.step, turn.user, turn.deadline, turn.done))
            .collect();
        (
            self.id,
            format!(
                "of claim {} by person {} with {}: {}",
                self.claim_id,
                self.opener_id,
                json!(turns),
                json!((self.is_recheck, self.ended_ts, self.outcome))
            ),
        )
    }
}
