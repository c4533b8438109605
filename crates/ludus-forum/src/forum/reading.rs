//! Imports one file of a forum. It is parsed while the batch before is stored, and can be resumed.

use std::sync::mpsc::sync_channel;

use ludus_kernel::domains::subreddit;
use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::Time;
use ludus_sources::forum::{Content, Outcome, Reader, Row, Unused};
use ludus_store::forum::Progress;

use super::intake::Intake;

const BATCH_ROWS: u64 = 20_000;
const BATCH_BYTES: usize = 8 << 20;

/// Which of a forum's rows to take.
#[derive(Clone, Copy, Debug, Default)]
pub struct Filter<'a> {
    /// With any here, other communities are skipped.
    pub communities: &'a [String],
    pub since: Option<Time>,
    /// The first moment that is left out.
    pub until: Option<Time>,
}

impl Filter<'_> {
    fn apply(&self, row: Row) -> Outcome {
        if !self.communities.is_empty()
            && !self
                .communities
                .iter()
                .any(|name| subreddit(name).eq_ignore_ascii_case(&row.community))
        {
            Err(Unused::Skipped("other_community"))
        } else if self.since.is_some_and(|since| row.at() < since)
            || self.until.is_some_and(|until| row.at() >= until)
        {
            Err(Unused::Skipped("other_date"))
        } else {
            Ok(row)
        }
    }
}

#[derive(Default)]
struct Batch {
    rows: Vec<Row>,
    bytes: usize,
    /// Of all that is not among `rows`.
    report: ImportReport,
    /// Of the file, up to its end.
    rows_done: u64,
    finished: bool,
}

impl Batch {
    fn take(&mut self, place: impl Fn() -> String, outcome: Outcome, stored_before: u64) {
        self.rows_done += 1;
        match outcome {
            Ok(_) if self.rows_done <= stored_before => self.report.count_duplicate(),
            Ok(row) => {
                self.bytes += if let Content::Activity(activity) = &row.content {
                    activity.text.len()
                } else {
                    0
                };
                self.rows.push(row);
            }
            Err(Unused::Skipped(reason)) => self.report.count_skipped(reason),
            Err(Unused::Bad(why)) => self.report.reject(format!("{}: {why}", place())),
        }
    }

    fn is_full(&self) -> bool {
        self.rows.len() as u64 + self.report.read >= BATCH_ROWS || self.bytes >= BATCH_BYTES
    }
}

/// Gives each batch to `send`, until that fails.
fn parse(
    mut reader: Reader,
    filter: Filter,
    stored_before: u64,
    send: impl Fn(Batch) -> Option<()>,
) -> Option<()> {
    let mut batch = Batch::default();
    let name = reader.name.clone();
    let mut last_line = 0;
    loop {
        let more = reader.read(&mut |line, outcome| {
            last_line = line;
            batch.take(
                || format!("{name}, line {line}"),
                outcome.and_then(|row| filter.apply(row)),
                stored_before,
            );
        });
        match more {
            Ok(true) if batch.is_full() => {
                let next = Batch { rows_done: batch.rows_done, ..Batch::default() };
                send(std::mem::replace(&mut batch, next))?;
            }
            Ok(true) => {}
            Ok(false) => break,
            Err(error) => {
                let problem = format!(
                    "{name} is cut short or damaged after line {last_line}, \
                     and the rest cannot be read: {error}"
                );
                batch.report.cut_short(problem);
                break;
            }
        }
    }
    batch.report.warnings.extend(reader.assumption());
    send(Batch { finished: true, ..batch })
}

/// `key` names the file as it is now, for one that can be read again.
pub fn import_forum(
    kernel: &Kernel,
    reader: Reader,
    key: Option<&str>,
    filter: Filter,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    let earlier = key
        .map(|key| kernel.read(Actor::Operator, |cx| Ok(cx.tx.import_progress(key)?)))
        .transpose()?
        .unwrap_or_default();
    let stored_before = if earlier.finished { 0 } else { earlier.rows_done };
    let mut intake = Intake::default();
    let mut report =
        ImportReport { has_events: true, resumed_after: stored_before, ..ImportReport::default() };
    std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(1);
        scope.spawn(move || parse(reader, filter, stored_before, |batch| sender.send(batch).ok()));
        for Batch { mut rows, report: rest, rows_done, finished, .. } in batches {
            let read = rows.len() as u64;
            let reached = Progress { rows_done, finished };
            let note = |cx: &Context| {
                Ok(key.map_or(Ok(()), |key| cx.tx.save_import_progress(key, &reached))?)
            };
            let added =
                if read > 0 || finished { intake.store(kernel, &mut rows, note)? } else { 0 };
            progress(read + rest.read);
            report.absorb(rest);
            report.absorb(ImportReport {
                read,
                added,
                duplicate: read - added,
                ..ImportReport::default()
            });
        }
        Ok(report)
    })
}
