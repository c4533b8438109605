//! Imports saved events: Events API replies, GH Archive files and webhook payloads.

use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Kernel, Result};
use ludus_rules::activity::Span;
use ludus_rules::forge::Sighting;
use ludus_rules::platforms::{Platform, Provider};
use ludus_sources::github::payloads;
use ludus_sources::github::payloads::Unused;
use ludus_sources::input::Input;
use ludus_sources::records::Records;

use crate::forge::observe_batch;

const BATCH: usize = 256;

/// The events are taken for those of the community's first host. With any in `only`, other repositories are skipped.
pub fn import_events(
    kernel: &Kernel,
    input: Input,
    only: &[String],
    span: Span,
    progress: &dyn Fn(u64),
) -> Result<ImportReport> {
    let platform = Platform::from(Provider::Github);
    let mut report = ImportReport::default();
    let mut batch = Vec::new();
    let name = input.name.clone();
    let is_wanted = |sighting: &Sighting| {
        only.is_empty()
            || only.iter().any(|name| name.eq_ignore_ascii_case(&sighting.repository.name))
    };
    let mut records = Records::new(input.stream());
    while let Some((line, record)) = records.next_record().unwrap_or_else(|error| {
        report.cut_short(format!("{name}: the rest cannot be read: {error}"));
        None
    }) {
        match record.map(|record| payloads::read(&record, None)) {
            Ok(Ok(sighting)) if !span.holds(sighting.seen) => report.count_skipped("other_date"),
            Ok(Ok(sighting)) if is_wanted(&sighting) => batch.push(sighting),
            Ok(Ok(_)) => report.count_skipped("other_repository"),
            Ok(Err(Unused::Skipped(reason))) => report.count_skipped(reason),
            Ok(Err(Unused::NotGithub)) => {
                report.reject(format!("{name}, line {line}: it is no GitHub event or payload"))
            }
            Err(why) => report.reject(format!("{name}, line {line}: {why}")),
        }
        progress(1);
        if batch.len() >= BATCH {
            observe_batch(kernel, &platform, &std::mem::take(&mut batch), &mut report)?;
        }
    }
    observe_batch(kernel, &platform, &batch, &mut report)?;
    Ok(report)
}
