//! The operator's change of the policy, which officials must sign where governance is earned.

use ludus_kernel::policy::{PolicyChanges, check, put_in_force};
use ludus_kernel::{Context, Operation, Result, Spec};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::documents;

/// Put a policy or a promotion document in force, or where governance is earned propose it. Keys that it leaves out take their defaults
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ApplyPolicy {
    pub yaml: String,
    /// For a promotion document: the one domain that it is for.
    pub domain: Option<String>,
}

impl Operation for ApplyPolicy {
    type Output = PolicyChanges;
    const SPEC: Spec = Spec::command("apply_policy", "/policy").for_operator();

    fn run(&self, cx: &Context) -> Result<PolicyChanges> {
        let Some((act, awaits_signatures)) =
            documents::propose_policy(cx, &self.yaml, self.domain.as_deref())?
        else {
            return put_in_force(cx, check(&self.yaml)?);
        };
        Ok(PolicyChanges {
            version: cx.policy_version,
            changes: Vec::new(),
            act: Some(act),
            awaits_signatures,
        })
    }
}
