//! One community's database, and the transactions in which every use case runs.

mod context;
mod record;
mod redaction;

pub use context::{Actor, Context};
pub use record::{Circle, Record};
pub use redaction::Audience;

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use ludus_rules::Refusal;
use ludus_rules::ids::PolicyVersion;
use ludus_rules::policy::PolicyFile;
use ludus_store::jobs::{Job, JobKind};
use ludus_store::{Database, Location, Tx};

use crate::{Entropy, Environment, Error, Event, Result};

/// How the kernel reaches the features above it without knowing them.
#[derive(Clone, Copy)]
pub struct Wiring {
    pub react: fn(&Context, Event) -> Result<()>,
    /// The kinds of job that need nothing but the database. The others are left to workers of their own.
    pub local_jobs: &'static [JobKind],
    /// A route's beginning, with the job that moves on the record which it names by `{id}`.
    pub record_jobs: &'static [(&'static str, JobKind)],
    pub run_job: fn(&Context, &Job) -> Result<()>,
}

/// What all the use cases of one process share.
pub struct Kernel {
    pub database: Database,
    pub environment: Environment,
    pub(crate) wiring: Wiring,
    /// Members can set an address only where a server can confirm it.
    pub sends_mail: bool,
    /// Workers do the jobs that fall due, so requests need not.
    pub has_workers: bool,
    /// Tells this process from others on the same database.
    pub(crate) node: String,
    /// What features keep for the life of the process, such as a platform's credentials, by its type.
    parts: HashMap<TypeId, Box<dyn Any + Send + Sync>>,
    /// A version never changes once it is stored.
    policies: Mutex<HashMap<PolicyVersion, Arc<PolicyFile>>>,
}

impl Kernel {
    /// Opens the database, which may not hold a community yet.
    pub fn open(location: &Location, environment: Environment, wiring: Wiring) -> Result<Self> {
        Ok(Self {
            database: Database::open(location)?,
            environment,
            wiring,
            sends_mail: false,
            has_workers: false,
            node: Entropy::default().hex(8),
            parts: HashMap::new(),
            policies: Mutex::default(),
        })
    }

    /// Keeps `part` for a feature, in place of any earlier one of its type.
    pub fn install<T: Any + Send + Sync>(&mut self, part: T) {
        self.parts.insert(TypeId::of::<T>(), Box::new(part));
    }

    /// What [`Self::install`] was given.
    pub fn part<T: Any>(&self) -> &T {
        let part = self.parts.get(&TypeId::of::<T>()).and_then(|part| part.downcast_ref());
        part.expect("the engine installs every feature's part when it opens")
    }

    /// A transaction for what is no single [`Operation`](crate::Operation): a job, or one batch of an import.
    pub fn write<T>(&self, actor: Actor, mut work: impl FnMut(&Context) -> Result<T>) -> Result<T> {
        self.database.write(|tx| {
            let cx = Context::new(self, tx, actor)?;
            let output = work(&cx)?;
            cx.finish()?;
            Ok(output)
        })
    }

    pub fn read<T>(&self, actor: Actor, work: impl FnOnce(&Context) -> Result<T>) -> Result<T> {
        self.database.read(|tx| work(&Context::new(self, tx, actor)?))
    }

    pub(crate) fn policy(&self, tx: &Tx, version: PolicyVersion) -> Result<Arc<PolicyFile>> {
        let cache = || self.policies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(policy) = cache().get(&version) {
            return Ok(policy.clone());
        }
        let source = tx
            .policy_source(version)?
            .ok_or_else(|| Refusal::not_found(format!("policy version {version}")))?;
        let policy = PolicyFile::from_stored(&source).map_err(|problem| {
            Error::Internal(format!("stored policy {version} cannot be read at {problem}"))
        })?;
        Ok(cache().entry(version).or_insert(Arc::new(policy)).clone())
    }
}
