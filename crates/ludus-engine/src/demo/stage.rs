//! The acts that the demo's story is made of, each a real command.

use std::collections::BTreeMap;

use ludus_court::court::{AddNonce, CastVote, Defend, FileDispute};
use ludus_kernel::{Clock, Credential, Error, Operation, Result};
use ludus_ledger::sha256;
use ludus_ledger::signing::{Build, SecretKey};
use ludus_rules::court::{Charge, Verdict};
use ludus_rules::ids::DisputeId;
use ludus_rules::{Duration, Time};
use ludus_sources::git::RepositoryWriter;
use ludus_work::attribution::SubmitBuild;

use super::cast::{MASTERS, address};
use super::changes;
use crate::community::WhoAmI;
use crate::import::{ImportOptions, Sources};
use crate::{Engine, import};

pub(super) const GUILTY: [&str; 4] = [
    "I compared the diff with the accuser's account, and it holds up. The defence does not answer it.",
    "This is not a beginner's slip. It was made to look like work that it is not.",
    "I looked for an innocent explanation and could not find one.",
    "The evidence is plain from the diff alone.",
];
pub(super) const INNOCENT: [&str; 4] = [
    "The work may be clumsy, but clumsy is not malicious.",
    "The defence is consistent with the diff, and I believe it.",
    "I have doubts, and doubts go to the accused.",
    "Nothing here shows an intent to cheat.",
];

/// The demo while it is being played: its engine, a clock that is moved by hand, and each member's token.
pub(super) struct Story {
    pub(super) builder: SecretKey,
    pub(super) engine: Engine,
    pub(super) clock: Clock,
    pub(super) today: Time,
    pub(super) repository: RepositoryWriter,
    pub(super) tokens: BTreeMap<&'static str, Credential>,
    pub(super) commits: usize,
}

impl Story {
    pub(super) fn go_to(&self, days_ago: i64) {
        self.clock.set(self.today - Duration::days(days_ago));
    }

    pub(super) fn operator<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        self.engine.run(&Credential::Operator, operation)
    }

    pub(super) fn by<O: Operation>(&self, member: &str, operation: &O) -> Result<O::Output> {
        self.engine.run(&self.tokens[member], operation)
    }

    pub(super) fn commit(
        &mut self,
        author: &str,
        title: &str,
        path: &str,
        content: &str,
    ) -> Result<String> {
        let email = address(author);
        let files = [(path, Some(content))];
        Ok(self.repository.commit((author, &email), self.clock.now(), title, &files)?)
    }

    /// Commits an ordinary change of about `size` functions, and returns its hash.
    pub(super) fn work(&mut self, author: &str, size: usize) -> Result<String> {
        self.commits += 1;
        let (title, path, code) = changes::ordinary(self.commits, size);
        self.commit(author, &title, &path, &code)
    }

    pub(super) fn import(&self) -> Result<()> {
        let sources = Sources::open(&[self.repository.path().to_owned()])?;
        import::import_unguarded(&self.engine, sources, ImportOptions::default(), &|_| {})?;
        Ok(())
    }

    pub(super) fn record_build(&self, commit: String) -> Result<()> {
        let log = "   Compiling lighthouse v0.4.0\n    Finished in 4.2s\ntest result: ok. 212 passed; 0 failed\n";
        let command = vec!["cargo".into(), "test".into()];
        let build = Build {
            tree: self.repository.tree(&commit)?,
            commit,
            command,
            artifacts: Vec::new(),
            log_sha256: sha256(log),
        };
        let attestation = build
            .seal(self.builder.public().fingerprint(), |message| self.builder.sign(message))
            .map_err(Error::Internal)?;
        self.engine.run(&Credential::Anonymous, &SubmitBuild { attestation, log: log.into() })?;
        Ok(())
    }

    pub(super) fn file(
        &self,
        accuser: &str,
        hash: &str,
        charge: Charge,
        statement: &str,
    ) -> Result<DisputeId> {
        let filing = FileDispute {
            contribution: hash.into(),
            charge: charge.to_string(),
            statement: statement.into(),
        };
        let id = self.by(accuser, &filing)?.summary.id;
        self.by(accuser, &AddNonce { id, nonce: self.engine.environment.entropy.hex(8) })?;
        Ok(id)
    }

    pub(super) fn defend(&self, accused: &str, id: DisputeId, statement: &str) -> Result<()> {
        self.by(accused, &Defend { id, statement: Some(statement.into()), rest: false })?;
        Ok(())
    }

    /// Whether a Master owes a ballot in a dispute. Like anyone, the story learns who sits only by being them.
    pub(super) fn sits(&self, master: &str, id: DisputeId) -> Result<bool> {
        Ok(self.by(master, &WhoAmI {})?.ballots_due.contains(&id))
    }

    /// Has that many of a dispute's jurors vote each way.
    pub(super) fn vote(&self, id: DisputeId, guilty: usize, innocent: usize) -> Result<()> {
        let mut ballots = Vec::new();
        for reason in GUILTY.into_iter().cycle().take(guilty) {
            ballots.push((Verdict::Guilty, reason));
        }
        for reason in INNOCENT.into_iter().cycle().take(innocent) {
            ballots.push((Verdict::Innocent, reason));
        }
        let mut ballots = ballots.into_iter();
        for master in MASTERS {
            if self.sits(master, id)?
                && let Some((verdict, rationale)) = ballots.next()
            {
                self.by(master, &CastVote { id, verdict, rationale: rationale.into() })?;
            }
        }
        Ok(())
    }
}
