//! The one community that a database holds, and its policies.

use ludus_rules::Time;
use ludus_rules::ids::PolicyVersion;
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Instance {
    pub id: i64,
    pub name: String,
    pub public_url: String,
    /// Names the ledger and the community in everything that is signed.
    pub origin: String,
    /// The secret half of the ledger's key.
    pub ledger_seed: String,
    pub demo: bool,
    /// Seconds that a demo's clock is ahead.
    pub clock_offset: i64,
    pub created_ts: Time,
}

impl Tx {
    pub fn instance(&self) -> Result<Option<Instance>> {
        self.find("instance", args![])
    }

    pub fn create_instance(&self, instance: &Instance) -> Result<()> {
        self.insert("instance", instance)
    }

    /// Whether it is a demo is fixed when it is created.
    pub fn save_instance(&self, instance: &Instance) -> Result<()> {
        let Instance { name, public_url, clock_offset, .. } = instance;
        self.execute(
            "UPDATE instance SET name = $1, public_url = $2, clock_offset = $3",
            args![name, public_url, clock_offset],
        )
    }

    pub fn policy_version(&self) -> Result<PolicyVersion> {
        self.scalar("SELECT MAX(id) FROM policy_snapshots", args![])
    }

    pub fn policy_source(&self, version: PolicyVersion) -> Result<Option<String>> {
        Ok(self.column("SELECT source FROM policy_snapshots WHERE id = $1", args![version])?.pop())
    }

    pub fn add_policy(&self, version: PolicyVersion, source: &str, now: Time) -> Result<()> {
        self.execute(
            "INSERT INTO policy_snapshots (id, source, applied_ts) VALUES ($1, $2, $3)",
            args![version, source, now],
        )
    }
}
