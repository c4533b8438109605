//! What the engine does besides operations: work that spans many transactions, or that a worker repeats.

use ludus_ledger::audit::{Expected, Report};
use ludus_ledger::log::TilePath;

use crate::access::Mailer;
use crate::import::{ImportOptions, ImportReport, Sources};
use crate::malice::{Analysis, CorpusView, Reference};
use crate::{Engine, Result, claims, court, forum, import, ledger, malice};

impl Engine {
    /// Imports the sources as the operator. `progress` gets the number of commits or rows just dealt with.
    pub fn import(
        &self,
        sources: Sources,
        options: ImportOptions,
        progress: &dyn Fn(u64),
    ) -> Result<ImportReport> {
        import::import(self, sources, options, progress)
    }

    /// Judges all work and all forums again, by the policy and the code that are known now.
    pub fn analyze(&self) -> Result<Analysis> {
        malice::analyze(self)
    }

    /// Stores it in place of any corpus of the same name, and compares all work with it.
    pub fn add_corpus(&self, reference: &Reference) -> Result<(CorpusView, Analysis)> {
        malice::add_corpus(self, reference)
    }

    /// Does nothing unless an analysis is due, or with `early` is waiting at all.
    pub fn analyze_forums_if_asked(&self, early: bool) -> Result<()> {
        forum::analyze_forums_if_asked(self, early)
    }

    /// Gives a vector to each claim that has none, if there is a model.
    pub fn embed_claims(&self, goes_on: &dyn Fn() -> bool) -> Result<()> {
        claims::embed_claims(self, goes_on)
    }

    /// Checks the ledger and the tables against each other, and writes nothing.
    pub fn verify(&self, expected: &Expected) -> Result<Report> {
        ledger::verify(self, expected)
    }

    /// Afterwards the checkpoint covers every entry that was committed before the call.
    pub fn publish(&self) -> Result<()> {
        self.kernel.publish()
    }

    /// A part of the published ledger. None beyond the checkpoint.
    pub fn tile(&self, path: TilePath) -> Result<Option<Vec<u8>>> {
        self.kernel.tile(path)
    }

    /// Does the jobs that are due and need only the database.
    pub fn run_due_jobs(&self) -> Result<()> {
        self.kernel.run_due_jobs()
    }

    /// Mails an invitation to those who are accused and have never joined.
    pub fn send_due_mail(&self, mailer: &Mailer) -> Result<()> {
        court::send_due_mail(self, mailer)
    }

    /// Sends the notifications that wait for mail.
    pub fn mail_notifications(&self, mailer: &Mailer, goes_on: &dyn Fn() -> bool) -> Result<()> {
        self.kernel.mail_notifications(mailer, goes_on)
    }

    /// Sends the notifications that wait for a webhook.
    pub fn post_notifications(&self, goes_on: &dyn Fn() -> bool) -> Result<()> {
        self.kernel.post_notifications(goes_on)
    }

    /// Refuses a client whose sign-ins have failed too often.
    pub fn allow_sign_in(&self, client: &str) -> Result<()> {
        self.kernel.allow_sign_in(client)
    }

    pub fn note_failed_sign_in(&self, client: &str) -> Result<()> {
        self.kernel.note_failed_sign_in(client)
    }
}
