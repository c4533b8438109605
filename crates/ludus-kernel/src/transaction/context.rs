//! What a use case works with: its transaction, its actor, the time and the policy.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use ludus_rules::ids::{PolicyVersion, UserId};
use ludus_rules::policy::{Policy, PolicyFile};
use ludus_rules::{Duration, Refusal, RefusalKind, Time};
use ludus_store::Tx;
use ludus_store::instance::Instance;

use super::Kernel;
use super::record::Changes;
use crate::{Error, Event, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Actor {
    Operator,
    Member(UserId),
    Visitor,
    /// A deadline or a rule. It is never authenticated or authorized, only recorded.
    System,
}

impl Actor {
    pub fn member(self) -> Option<UserId> {
        if let Self::Member(user) = self { Some(user) } else { None }
    }

    pub fn key(self) -> String {
        self.member().map_or_else(|| "operator".into(), |user| user.to_string())
    }
}

#[derive(Clone)]
pub struct Context<'a> {
    pub kernel: &'a Kernel,
    pub tx: &'a Tx,
    pub actor: Actor,
    pub now: Time,
    pub instance: Instance,
    pub policy_version: PolicyVersion,
    pub policy_file: Arc<PolicyFile>,
    /// The request was signed with the acting member's key.
    pub signed: bool,
    pub(crate) changes: Rc<RefCell<Changes>>,
    pub consulted: serde_json::Value,
}

impl<'a> Context<'a> {
    pub fn new(kernel: &'a Kernel, tx: &'a Tx, actor: Actor) -> Result<Self> {
        let instance = tx.instance()?.ok_or_else(|| {
            Refusal::new(
                RefusalKind::NotFound,
                "no_community",
                "this database holds no community yet",
            )
            .hint("Create one with `ludus start` or `ludus import SOURCE`.")
        })?;
        let policy_version = tx.policy_version()?;
        let now = kernel.environment.clock.now() + Duration(instance.clock_offset);
        Ok(Self {
            kernel,
            tx,
            actor,
            now,
            instance,
            policy_version,
            policy_file: kernel.policy(tx, policy_version)?,
            signed: false,
            changes: Rc::default(),
            consulted: serde_json::Value::Null,
        })
    }

    /// The same transaction with another actor. What follows from a rule, for example, is done as
    /// [`Actor::System`].
    pub fn acting_as(&self, actor: Actor) -> Self {
        Self { actor, ..self.clone() }
    }

    /// What `work` would return. Nothing that it does is kept, and nobody is told of it.
    pub fn rehearse<T>(&self, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.tx.rehearse(|| work(&Self { changes: Rc::default(), ..self.clone() }))
    }

    /// Every transaction that writes ends with this.
    pub fn finish(&self) -> Result<()> {
        self.record_changes()?;
        if self.changes.borrow().standing {
            self.announce(Event::StandingChanged)?;
        }
        Ok(())
    }

    /// Tells the features above what has happened. They react at once, in this transaction.
    pub fn announce(&self, event: Event) -> Result<()> {
        (self.kernel.wiring.react)(self, event)
    }

    /// Keeps the signed request off the ledger, where it would otherwise go with the next entry.
    pub fn drop_signed_request(&self) {
        self.changes.borrow_mut().request = None;
    }

    /// Whether this transaction has changed a balance that no ledger entry carries yet.
    pub fn has_unrecorded_payments(&self) -> bool {
        !self.changes.borrow().balances.is_empty()
    }

    pub fn note_standing_change(&self) {
        self.changes.borrow_mut().standing = true;
    }

    pub fn policy(&self) -> &Policy {
        &self.policy_file.policy
    }

    pub fn policy_at(&self, version: PolicyVersion) -> Result<Arc<PolicyFile>> {
        self.kernel.policy(self.tx, version)
    }

    /// The acting member, where the policies admit only members.
    pub fn member(&self) -> Result<UserId> {
        Ok(self
            .actor
            .member()
            .ok_or_else(|| Refusal::forbidden("forbidden", "this needs a signed-in member"))?)
    }

    /// What [`Operation::consult`](crate::Operation::consult) returned.
    pub fn consulted<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.consulted).map_err(Error::internal)
    }

    pub fn random_hex(&self, bytes: usize) -> String {
        self.kernel.environment.entropy.hex(bytes)
    }

    /// Checks free text against the policy's limits.
    pub fn text(&self, typed: &str, what: &str) -> Result<String> {
        Ok(ludus_rules::people::statement(typed, what, &self.policy().limits)?)
    }
}
