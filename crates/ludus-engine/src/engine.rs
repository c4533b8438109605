//! The engine: the kernel, with every feature connected to it.

use std::ops::Deref;
use std::path::PathBuf;

use ludus_claims::claims::Meanings;
use ludus_kernel::{Credential, Environment, Kernel, Operation, Result};
use ludus_platforms::github;
use ludus_store::Location;

use crate::reactions::WIRING;

/// One community, as the command line and the site use it. It can be shared between threads.
pub struct Engine {
    pub(crate) kernel: Kernel,
}

/// The features take a [`Kernel`], and an engine can be given wherever they do.
impl Deref for Engine {
    type Target = Kernel;

    fn deref(&self) -> &Kernel {
        &self.kernel
    }
}

impl Engine {
    /// Opens the database, which may not hold a community yet.
    pub fn open(location: &Location, environment: Environment) -> Result<Self> {
        let mut kernel = Kernel::open(location, environment, WIRING)?;
        kernel.install(github::Settings::default());
        kernel.install(Meanings::default());
        Ok(Self { kernel })
    }

    /// Lets members set an address, which only a server that can confirm it should.
    pub fn with_mail(mut self, sends_mail: bool) -> Self {
        self.kernel.sends_mail = sends_mail;
        self
    }

    /// Promises that [`Self::run_due_jobs`] is called again and again, as a server does. Requests then do no upkeep.
    pub fn with_workers(mut self) -> Self {
        self.kernel.has_workers = true;
        self
    }

    pub fn with_github(mut self, settings: github::Settings) -> Self {
        self.kernel.install(settings);
        self
    }

    /// Where the sentence model is, or will be.
    pub fn with_model_folder(mut self, folder: PathBuf) -> Self {
        self.kernel.install(Meanings::in_folder(folder));
        self
    }

    /// Creates the community unless there is one, and returns whether it did.
    pub fn found(&self, name: &str) -> Result<bool> {
        self.kernel.found(name)
    }

    /// Fails once a newer Ludus has upgraded the database, after which this one can no longer write.
    pub fn check_version(&self) -> Result<()> {
        Ok(self.kernel.database.check_version()?)
    }

    pub fn run<O: Operation>(&self, credential: &Credential, operation: &O) -> Result<O::Output> {
        self.kernel.run(credential, operation)
    }

    /// See [`Kernel::run_at_once`].
    pub fn run_at_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
    ) -> Result<Option<O::Output>> {
        self.kernel.run_at_once(credential, operation)
    }

    /// See [`Kernel::run_once`].
    pub fn run_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
        idempotency_key: Option<&str>,
    ) -> Result<O::Output> {
        self.kernel.run_once(credential, operation, idempotency_key)
    }
}
