//! Answering the operator's query from a single statement.
//!
//! Platforms ask `can` before every post, and each statement costs a round trip. A glance fetches the caller's token together
//! with the query's own facts. Nothing is cached, so what another node has just written counts at once.

use std::sync::Arc;

use ludus_rules::policy::PolicyFile;
use ludus_rules::{Duration, Time};
use ludus_store::Tx;
use ludus_store::access::{Caller, TokenKind};

use crate::authorization::operator_may;
use crate::{Credential, Kernel, Result, Spec};

/// What [`Operation::glance`](crate::Operation::glance) works with, in place of a [`Context`](crate::Context).
pub struct Glance<'a> {
    kernel: &'a Kernel,
    /// No transaction is open, so two statements may see different states.
    pub tx: &'a Tx,
    credential: &'a Credential,
}

/// The time and the policy by which to answer.
pub struct Admitted {
    pub now: Time,
    pub policy_file: Arc<PolicyFile>,
}

impl<'a> Glance<'a> {
    pub(crate) fn new(kernel: &'a Kernel, tx: &'a Tx, credential: &'a Credential) -> Self {
        Self { kernel, tx, credential }
    }

    /// For the statement to look up. None if the caller has sent no token.
    pub fn token_hash(&self) -> Option<String> {
        self.credential.token_hash()
    }

    /// Authenticates and authorizes `caller`, which the statement has fetched. None for anyone but the operator.
    pub fn admit(&self, spec: &Spec, caller: &Caller) -> Result<Option<Admitted>> {
        let now = self.kernel.environment.clock.now() + Duration(caller.clock_offset);
        let is_operator = caller.token_kind != TokenKind::Invitation
            && caller.user_id.is_none()
            && caller.works_at(now);
        if !is_operator || !operator_may(spec.action, caller.demo)? {
            return Ok(None);
        }
        let policy_file = self.kernel.policy(self.tx, caller.policy_version)?;
        Ok(Some(Admitted { now, policy_file }))
    }
}
