//! What a [`World`] needs for signing, attesting and verifying.

use ludus_engine::access::{AddBuilder, AddKey, ListBuilders};
use ludus_engine::community::WhoAmI;
use ludus_engine::ledger::{LedgerRow, ShowLedger, ShowOpenings, ShowSnapshot};
use ludus_engine::rewards::{BuildView, SubmitBuild};
use ludus_engine::{Credential, Entropy, Error, Result};
use ludus_ledger::audit::{Expected, Log, Report, audit};
use ludus_ledger::log::{TILE_WIDTH, TileId, TilePath, unbundle};
use ludus_ledger::signing::{Build, Command, SecretKey, SignedCommand, key_proof};
use ludus_ledger::{LogEntry, sha256};

use crate::world::World;

pub(crate) fn secret_key(name: &str) -> SecretKey {
    SecretKey::from_seed(&sha256(name).as_bytes()[..32].try_into().unwrap())
}

pub(crate) fn attestation(key: &SecretKey, commit: &str, tree: &str, log: &str) -> SubmitBuild {
    let build = Build {
        commit: commit.into(),
        tree: tree.into(),
        command: vec!["make".into()],
        artifacts: Vec::new(),
        log_sha256: sha256(log),
    };
    SubmitBuild {
        attestation: build.seal(key.public().fingerprint(), |message| key.sign(message)).unwrap(),
        log: log.into(),
    }
}

pub(crate) fn signed(key: &SecretKey, command: Command) -> Credential {
    Credential::Signed(
        SignedCommand { signature: key.sign(&command.message()).unwrap(), command }.into(),
    )
}

impl World {
    pub(crate) fn origin(&self) -> String {
        self.visitor(&WhoAmI {}).unwrap().origin
    }

    /// Registered for the member, or else as a builder.
    pub(crate) fn key(&self, name: &str, member: Option<&str>) -> SecretKey {
        let key = secret_key(name);
        let public_key = key.public().to_string();
        match member {
            Some(member) => {
                let proof =
                    key.sign(&key_proof(&self.origin(), &format!("member:{member}"))).unwrap();
                self.by(member, &AddKey { public_key, proof, replaces: None }).unwrap()
            }
            None => self.operator(&AddBuilder { name: name.into(), public_key }).unwrap(),
        };
        key
    }

    /// Fresh, and for this community.
    pub(crate) fn command(&self) -> Command {
        let method = "POST".into();
        let target = "/api/v1/test".into();
        let body = "{}".into();
        Command {
            community: self.origin(),
            time: self.clock.now(),
            nonce: Entropy::default().hex(16),
            method,
            target,
            body,
        }
    }

    pub(crate) fn attest(&self, key: &SecretKey, commit: &str, log: &str) -> Result<BuildView> {
        self.visitor(&attestation(key, commit, &self.repository.tree(commit).unwrap(), log))
    }

    /// By a trusted builder.
    pub(crate) fn build(&self, commit: &str, log: &str) -> BuildView {
        let is_trusted =
            self.visitor(&ListBuilders {}).unwrap().iter().any(|key| key.holder == "ci");
        self.attest(&if is_trusted { secret_key("ci") } else { self.key("ci", None) }, commit, log)
            .unwrap()
    }

    /// The newest with this reason code, as the operator sees it.
    pub(crate) fn entry(&self, reason: &str) -> LedgerRow {
        self.operator(&ShowLedger { reason: Some(reason.into()), ..ShowLedger::default() })
            .unwrap()
            .items
            .remove(0)
    }

    pub(crate) fn verify(&self) -> Report {
        self.engine.verify(&Expected::default()).unwrap()
    }

    pub(crate) fn verify_as_outsider(&self) -> Report {
        audit(self, self.visitor(&ShowSnapshot {}).unwrap(), &Expected::default()).unwrap()
    }
}

/// What a visitor can get.
impl Log for World {
    type Error = Error;

    fn entries(&self, first: u64, count: u64) -> Result<Vec<LogEntry>> {
        let mut entries = Vec::new();
        for start in (first..first + count).step_by(TILE_WIDTH as usize) {
            let tile = TileId {
                level: 0,
                index: start / TILE_WIDTH,
                width: TILE_WIDTH.min(first + count - start),
            };
            let leaves = unbundle(&self.engine.tile(TilePath::Entries(tile))?.unwrap_or_default());
            let disclosed = self.visitor(&ShowOpenings { bundle: tile.index as u32 })?.into_iter();
            entries.extend(disclosed.zip(leaves).map(|(entry, leaf)| LogEntry {
                position: entry.position,
                leaf,
                openings: entry.openings,
                filed_under: None,
            }));
        }
        Ok(entries)
    }

    fn tile(&self, tile: TileId) -> Result<Vec<u8>> {
        Ok(self.engine.tile(TilePath::Hashes(tile))?.unwrap_or_default())
    }
}
