//! The tables' side of an audit: for the operator everything, and for an outsider what is public.

use std::collections::HashMap;

use ludus_court::court;
use ludus_kernel::{Actor, Context, Error, Kernel, Operation, Result, Spec, access, ledger};
use ludus_ledger::audit::{
    Books, Expected, Holding, Log, OpenCase, Records, Report, Snapshot, Terms, audit,
};
use ludus_ledger::log::{TILE_WIDTH, TileId};
use ludus_ledger::{BallotSeal, LogEntry, Opening, TextKind, sha256};
use ludus_play::trade::Supply;
use ludus_rules::court::{Dispute, PanelRules, Stage, Ticket};
use ludus_rules::ids::{PolicyVersion, UserId};
use ludus_rules::panel::group_tickets;
use ludus_rules::rewards::Balance;
use ludus_store::Tx;
use ludus_store::court::Docket;
use ludus_store::ledger::StoredEntry;
use ludus_work::attribution;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const DISPUTES_AT_ONCE: u32 = 256;

struct StoredLog<'a>(&'a Tx);

impl Log for StoredLog<'_> {
    type Error = Error;

    fn entries(&self, first: u64, count: u64) -> Result<Vec<LogEntry>> {
        Ok(self.0.entries_at(first, count)?.par_iter().map(StoredEntry::to_log_entry).collect())
    }

    fn tile(&self, tile: TileId) -> Result<Vec<u8>> {
        Ok(self.0.tile(tile)?)
    }
}

/// Checks the ledger and the tables against each other. It writes nothing and runs no job, so a damaged database
/// stays as it was found.
pub(crate) fn verify(kernel: &Kernel, expected: &Expected) -> Result<Report> {
    kernel.read(Actor::Operator, |cx| audit(&StoredLog(cx.tx), snapshot(cx, true)?, expected))
}

/// Show the checkpoint with members' balances and the public records, as `ludus verify` compares them
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ShowSnapshot {}

impl Operation for ShowSnapshot {
    type Output = Snapshot;
    const SPEC: Spec = Spec::query("show_snapshot", "/ledger/snapshot").published();

    fn run(&self, cx: &Context) -> Result<Snapshot> {
        snapshot(cx, false)
    }
}

/// Show the openings that are disclosed to everyone, for the entries of one bundle
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ShowOpenings {
    /// The bundle's index: its first entry is 256 times this
    pub bundle: u32,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Disclosed {
    pub position: Option<u64>,
    pub openings: Vec<Opening>,
}

impl Operation for ShowOpenings {
    type Output = Vec<Disclosed>;
    const SPEC: Spec = Spec::query("show_openings", "/ledger/openings/{bundle}");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let entries = cx.tx.entries_at(u64::from(self.bundle) * TILE_WIDTH, TILE_WIDTH)?;
        Ok(entries
            .iter()
            .map(|entry| Disclosed {
                position: entry.position,
                openings: entry.to_log_entry().disclosed().openings,
            })
            .collect())
    }
}

fn snapshot(cx: &Context, complete: bool) -> Result<Snapshot> {
    let mut books = Books {
        balances: Vec::new(),
        records: Records::default(),
        draws: super::draws::records(cx)?,
        complete,
        open_cases: Vec::new(),
        faults: Vec::new(),
    };
    for profile in cx.tx.all_profiles(!complete)? {
        let balance =
            Balance { xp: profile.xp, crystals: profile.crystals, lumens: profile.lumens };
        if profile.joined_ts.is_some() {
            books.records.member(profile.user_id, &profile.handle);
        }
        books.balances.push(Holding { person: profile.user_id, handle: profile.handle, balance });
        if complete {
            books.records.tier(profile.user_id, profile.trust_tier);
        }
    }
    let grants = cx.tx.all_grants()?;
    for terms in grants.iter().map(Terms::of) {
        if complete || terms.is_public() {
            books.records.grant(&terms);
        }
    }
    for version in (1..=cx.policy_version.0).map(PolicyVersion) {
        cx.tx
            .policy_source(version)?
            .iter()
            .for_each(|source| books.records.policy(version, &sha256(source)));
    }
    let docket = Docket { status: None, everything: true, viewer: None };
    let mut before = i64::MAX;
    while let disputes @ [.., last] = &cx.tx.docket(&docket, before, DISPUTES_AT_ONCE)?[..] {
        disputes.iter().try_for_each(|dispute| enter_dispute(cx, dispute, &mut books))?;
        before = last.id.0;
    }
    if complete {
        enter_private(cx, &mut books)?;
    }
    let pending = cx.tx.pending_entries(u32::MAX)?;
    let pending = pending
        .iter()
        .map(StoredEntry::to_log_entry)
        .map(|entry| if complete { entry } else { entry.disclosed() })
        .collect();
    Ok(Snapshot {
        key: cx.log_key()?.public().into(),
        checkpoint: cx.tx.checkpoint()?,
        pending,
        books,
    })
}

fn enter_dispute(cx: &Context, dispute: &Dispute, books: &mut Books) -> Result<()> {
    let id = dispute.id;
    let records = &mut books.records;
    let mut sitting = None;
    records.secrets(id, &sha256(&dispute.draw_secret), &sha256(&dispute.name_key));
    records.status(id, dispute.status, dispute.ending);
    records.filing(
        id,
        dispute.charge,
        PanelRules::of(&cx.policy_at(dispute.policy_snapshot_id)?.policy.court),
    );
    if books.complete {
        records.set(format_args!("dispute:{id}"), court::dispute_state(dispute));
    }
    dispute
        .penalty_json
        .iter()
        .for_each(|penalty| records.penalty(id, penalty, dispute.penalty_applied));
    records.nonces(id, &court::nonces(cx, id)?);
    for stage in Stage::ALL {
        let pool: Vec<_> = cx
            .tx
            .pool(id, *stage)?
            .into_iter()
            .map(|user| Ticket::of(&dispute.name_key, user))
            .collect();
        records.pool(id, *stage, &pool);
        records.groups(id, *stage, &group_tickets(&dispute.name_key, &cx.tx.groups(id, *stage)?));
    }
    for panel in cx.tx.panels(id)? {
        let record = court::panel_record(cx, dispute, &panel)?;
        records.panel(
            id,
            panel.id,
            panel.seats,
            panel.outcome.filter(|_| panel.closed_ts.is_some()).map(|outcome| (outcome, &record)),
        );
        if books.complete && panel.closed_ts.is_none() {
            sitting = Some(record);
            let key = cx.log_key()?;
            for ballot in cx.tx.ballots(panel.id)? {
                let seal = BallotSeal {
                    dispute: id,
                    ticket: &Ticket::of(&dispute.name_key, ballot.user_id),
                    verdict: ballot.verdict,
                };
                if !seal.is_sealed_by(key.public(), &ballot.seal) {
                    books.faults.push(format!(
                        "dispute {id}, panel {}, seat {}, ballot: \
                        it is not the one that was sealed when it was cast",
                        panel.id, ballot.seat
                    ));
                }
            }
        }
    }
    if books.complete && dispute.notice_ts.is_some() {
        records.accused(id, dispute.accused_id);
    }
    if books.complete && dispute.is_open() {
        books.open_cases.push(OpenCase {
            dispute: id,
            draw_secret: dispute.draw_secret.clone(),
            sitting,
        });
    }
    Ok(())
}

fn enter_private(cx: &Context, books: &mut Books) -> Result<()> {
    let records = &mut books.records;
    for key in cx.tx.all_keys()? {
        records.set(format_args!("key:{}", key.id), access::key_state(&key));
    }
    for build in cx.tx.build_states()? {
        records.set(format_args!("build:{}", build.id), attribution::build_state(&build));
    }
    ledger::enter_all(cx, records)?;
    for kind in TextKind::ALL {
        cx.tx.each_text(*kind, |place, text| records.set(place, sha256(text)))?;
    }

    let mut sums: HashMap<UserId, Balance> = HashMap::new();
    for (user, currency, amount) in cx.tx.entry_sums()? {
        let sum = sums.entry(user).or_default();
        *sum = *sum + Balance::of(currency, amount);
    }
    for Holding { person, handle, balance } in &books.balances {
        let sum = sums.remove(person).unwrap_or_default();
        if sum != *balance {
            books.faults.push(format!(
                "the balance of {handle} is {balance}, and their payments add up to {sum}"
            ));
        }
    }
    books.faults.extend(Supply::of(cx)?.fault());
    // A checkpoint that does not hold is the audit's to report.
    if let (Some(last), Ok(head)) = (cx.tx.last_position()?, cx.ledger_head())
        && last >= head.size
    {
        books
            .faults
            .push(format!("entry {last} has a position that the checkpoint does not cover"));
    }
    Ok(())
}
