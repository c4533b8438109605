//! The engine: one community's database, with the rules that guard it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use ludus_ledger::log::Edge;
use ludus_ledger::sha256;
use ludus_rules::Refusal;
use ludus_rules::ids::PolicyVersion;
use ludus_rules::policy::PolicyFile;
use ludus_store::instance::Instance;
use ludus_store::{Database, Location, Tx};

use crate::ledger::Record;
use crate::pipeline::{Actor, Authorizer, Context};
use crate::{Environment, Error, Result};

const DEFAULT_URL: &str = "http://127.0.0.1:7700";

pub struct Engine {
    pub(crate) database: Database,
    pub(crate) environment: Environment,
    pub(crate) authorizer: Authorizer,
    pub(crate) github: crate::github::Settings,
    pub(crate) sends_mail: bool,
    /// Tells this process from others on the same database.
    pub(crate) node: String,
    pub(crate) meanings: crate::claims::Meanings,
    /// A version never changes once it is stored.
    policies: Mutex<HashMap<PolicyVersion, Arc<PolicyFile>>>,
}

impl Engine {
    /// Opens the database, which may not hold a community yet.
    pub fn open(location: &Location, environment: Environment) -> Result<Self> {
        Ok(Self {
            database: Database::open(location)?,
            environment,
            authorizer: crate::pipeline::community_policies()?,
            github: Default::default(),
            sends_mail: false,
            node: crate::Entropy::default().hex(8),
            meanings: Default::default(),
            policies: Mutex::default(),
        })
    }

    /// Lets members set an address, which only a server that can confirm it should.
    pub fn with_mail(self, sends_mail: bool) -> Self {
        Self { sends_mail, ..self }
    }

    /// Creates the community unless there is one, and returns whether it did.
    pub fn found(&self, name: &str) -> Result<bool> {
        self.create_community(name, false)
    }

    pub(crate) fn create_community(&self, name: &str, demo: bool) -> Result<bool> {
        self.database.write(|tx| {
            if tx.instance()?.is_some() {
                return Ok(false);
            }
            let name = name.to_owned();
            let public_url = DEFAULT_URL.to_owned();
            let now = self.environment.clock.now();
            let entropy = &self.environment.entropy;
            tx.create_instance(&Instance {
                id: 1,
                name,
                public_url,
                origin: format!("ludus/{}", entropy.hex(16)),
                ledger_seed: entropy.hex(32),
                github_url: None,
                demo,
                clock_offset: 0,
                created_ts: now,
            })?;
            let policy = PolicyFile::default().source;
            tx.add_policy(PolicyVersion(1), &policy, now)?;
            let cx = Context::new(self, tx, Actor::Operator)?;
            cx.sign_checkpoint(&Edge::default())?;
            let record = Record::new("community_founded")
                .evidence("policy", 1)
                .fact("policy_sha256", sha256(&policy));
            cx.record(record.fact("demo", demo))?;
            Ok(true)
        })
    }

    /// A transaction for what is no single [`Operation`](crate::Operation): a job, or one batch of an import.
    pub(crate) fn write<T>(
        &self,
        actor: Actor,
        mut work: impl FnMut(&Context) -> Result<T>,
    ) -> Result<T> {
        self.database.write(|tx| {
            let cx = Context::new(self, tx, actor)?;
            let output = work(&cx)?;
            cx.finish()?;
            Ok(output)
        })
    }

    pub(crate) fn read<T>(
        &self,
        actor: Actor,
        work: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<T> {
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
        let policy = PolicyFile::parse(&source).map_err(|problems| {
            Error::Internal(format!("stored policy {version} is damaged at {}", problems[0]))
        })?;
        Ok(cache().entry(version).or_insert(Arc::new(policy)).clone())
    }
}
