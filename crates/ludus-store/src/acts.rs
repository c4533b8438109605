//! Officials' acts, and the signatures on them.

use ludus_rules::Time;
use ludus_rules::ids::{ActId, DomainId, GrantId, UserId};
use ludus_rules::offices::{Act, ActKind, ActStatus};
use serde::{Deserialize, Serialize};

use crate::people::SELVES;
use crate::{Result, Tx};

const HOLDING: &str = "official_acts WHERE kind = $1 AND status = 'enacted' AND COALESCE(domain_id = $2, domain_id IS NULL)
                       AND (until_ts IS NULL OR until_ts > $3)";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature {
    pub id: i64,
    pub act_id: ActId,
    pub user_id: UserId,
    pub signed_ts: Time,
}

/// What the person whom an act is against has said about it in private.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer {
    pub id: i64,
    pub act_id: ActId,
    pub by_link: bool,
    pub text: String,
    pub at_ts: Time,
}

impl Tx {
    pub fn create_act(&self, act: &Act) -> Result<ActId> {
        self.create("official_acts", act, vec![])
    }

    pub fn save_act(&self, act: &Act) -> Result<()> {
        self.update("official_acts", &["id"], act)
    }

    pub fn act(&self, id: ActId) -> Result<Option<Act>> {
        self.find("official_acts WHERE id = $1", args![id])
    }

    pub fn act_behind(&self, grant: GrantId) -> Result<Act> {
        self.get("official_acts WHERE grant_id = $1", args![grant])
    }

    /// The newest first, in one domain or in all.
    pub fn acts(
        &self,
        domain: Option<DomainId>,
        status: Option<ActStatus>,
        before: i64,
        limit: u32,
    ) -> Result<Vec<Act>> {
        let from = "official_acts WHERE (domain_id = $1 OR CAST($1 AS BIGINT) IS NULL)
                    AND (status = $2 OR CAST($2 AS TEXT) IS NULL) AND id < $3 ORDER BY id DESC LIMIT $4";
        self.select(from, args![domain, status, before, limit])
    }

    /// Those of `kind` that hold at `now` in the domain or the whole community, in the order in which they took effect.
    pub fn acts_holding(
        &self,
        kind: ActKind,
        domain: Option<DomainId>,
        now: Time,
    ) -> Result<Vec<Act>> {
        let mut acts: Vec<Act> = self.select(HOLDING, args![kind, domain, now])?;
        acts.sort_by_key(|act| (act.enacted_ts, act.id));
        Ok(acts)
    }

    pub fn any_act_holds(&self, kind: ActKind, domain: DomainId, now: Time) -> Result<bool> {
        self.scalar(&format!("SELECT EXISTS (SELECT 1 FROM {HOLDING})"), args![kind, domain, now])
    }

    pub fn acts_of_kind(&self, kind: ActKind, domain: DomainId) -> Result<Vec<Act>> {
        self.select(
            "official_acts WHERE kind = $1 AND domain_id = $2 ORDER BY id",
            args![kind, domain],
        )
    }

    pub fn acts_by(&self, actor: UserId, since: Time) -> Result<Vec<Act>> {
        self.select(
            "official_acts WHERE actor_id = $1 AND proposed_ts >= $2 ORDER BY id",
            args![actor, since],
        )
    }

    /// With those about accounts that have since been linked to them.
    pub fn acts_about(&self, subject: UserId) -> Result<Vec<Act>> {
        self.select(
            &format!("official_acts WHERE subject_id IN {SELVES} ORDER BY id"),
            args![subject],
        )
    }

    /// The parts of an act against several people. Any other act has none.
    pub fn parts_of(&self, whole: &Act) -> Result<Vec<Act>> {
        if !whole.has_parts() {
            return Ok(Vec::new());
        }
        let from = "official_acts WHERE actor_id = $1 AND proposed_ts = $2 ORDER BY id";
        let mut acts: Vec<Act> = self.select(from, args![whole.actor_id, whole.proposed_ts])?;
        acts.retain(|act| act.details_json.part_of == Some(whole.id));
        Ok(acts)
    }

    /// Those that are proposed or enacted, and whose time for signatures has not run out.
    pub fn acts_before_deadline(&self, now: Time) -> Result<Vec<Act>> {
        let from = "official_acts WHERE status IN ('proposed', 'enacted') AND deadline_ts > $1 ORDER BY id";
        self.select(from, args![now])
    }

    pub fn add_answer(&self, answer: &Answer) -> Result<i64> {
        self.create("act_answers", answer, vec![])
    }

    pub fn answers(&self, act: ActId) -> Result<Vec<Answer>> {
        self.select("act_answers WHERE act_id = $1 ORDER BY id", args![act])
    }

    pub fn all_answers(&self) -> Result<Vec<Answer>> {
        self.select("act_answers", args![])
    }

    pub fn add_signature(&self, signature: &Signature) -> Result<i64> {
        self.create("act_signatures", signature, vec![])
    }

    pub fn signatures(&self, act: ActId) -> Result<Vec<Signature>> {
        self.select("act_signatures WHERE act_id = $1 ORDER BY id", args![act])
    }

    pub fn all_signatures(&self) -> Result<Vec<Signature>> {
        self.select("act_signatures", args![])
    }
}
