//! Imports saved events: Events API replies, GH Archive files and webhook payloads.

use std::path::{Path, PathBuf};

use ludus_rules::forge::Sighting;
use ludus_sources::folder;
use ludus_sources::github::payloads::{self, Unused};
use ludus_sources::github::{Records, is_record_file};

use super::intake;
use crate::import::ImportReport;
use crate::pipeline::Actor;
use crate::{Engine, Result};

const BATCH: usize = 256;

pub struct EventFiles(Vec<PathBuf>);

impl EventFiles {
    /// None unless it is a file that begins like JSON, or a folder with files that are named like it.
    pub(crate) fn at(source: &Path) -> Result<Option<Self>> {
        let files = match source.is_dir() {
            true => folder::list(source, is_record_file)?,
            false => Vec::from_iter(
                (source.exists() && Records::open(source)?.is_some()).then(|| source.to_owned()),
            ),
        };
        Ok((!files.is_empty()).then_some(Self(files)))
    }
}

impl Engine {
    /// With any in `only`, other repositories are skipped.
    pub(crate) fn import_events(
        &self,
        files: &EventFiles,
        only: &[String],
        progress: &dyn Fn(u64),
    ) -> Result<ImportReport> {
        let (mut report, mut batch) = (ImportReport::default(), Vec::new());
        let is_wanted = |sighting: &Sighting| {
            only.is_empty()
                || only.iter().any(|name| name.eq_ignore_ascii_case(&sighting.repository.name))
        };
        for file in &files.0 {
            let Some(mut records) = Records::open(file)? else {
                report.reject(format!("{}: it is not JSON", file.display()));
                continue;
            };
            let mut next = || {
                records.next_record().unwrap_or_else(|error| {
                    Some((0, Err(format!("the rest cannot be read: {error}"))))
                })
            };
            while let Some((line, record)) = next() {
                match record.map(|record| payloads::read(&record, None)) {
                    Ok(Ok(sighting)) if is_wanted(&sighting) => batch.push(sighting),
                    Ok(Ok(_)) => report.count_skipped("other_repository"),
                    Ok(Err(Unused::Skipped(reason))) => report.count_skipped(reason),
                    Ok(Err(Unused::NotGithub)) => report.reject(format!(
                        "{}, line {line}: it is no GitHub event or payload",
                        file.display()
                    )),
                    Err(why) if line > 0 => {
                        report.reject(format!("{}, line {line}: {why}", file.display()))
                    }
                    Err(why) => {
                        report.reject(format!("{}: {why}", file.display()));
                        break;
                    }
                }
                progress(1);
                if batch.len() >= BATCH {
                    self.observe_batch(&std::mem::take(&mut batch), &mut report)?;
                }
            }
        }
        self.observe_batch(&batch, &mut report)?;
        Ok(report)
    }

    pub(super) fn observe_batch(
        &self,
        batch: &[Sighting],
        report: &mut ImportReport,
    ) -> Result<()> {
        if !batch.is_empty() {
            let (read, added) = (
                batch.len() as u64,
                self.write(Actor::Operator, |cx| intake::observe_all(cx, batch))?,
            );
            report.absorb(ImportReport {
                read,
                added,
                duplicate: read - added,
                ..ImportReport::default()
            });
        }
        Ok(())
    }
}
