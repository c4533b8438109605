//! Looks for other people's code in a change that is being checked.

use std::collections::HashSet;

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::activity::Content;
use ludus_rules::ids::ContributionId;
use ludus_rules::policy::Malice;
use ludus_signals::copying::Shape;

use super::subject::Subject;
use crate::malice::{CopiedCode, Library, Reference, Suspect, find_copies};

/// How many of a project's files are read to see whether it already had the matching code.
const SIBLINGS: usize = 2000;

pub(super) fn find(
    cx: Option<&Context>,
    corpora: Vec<Reference>,
    policy: &Malice,
    subject: &Subject,
    prints: Vec<(String, Vec<u32>)>,
) -> Result<Vec<CopiedCode>> {
    if prints.is_empty() {
        return Ok(Vec::new());
    }
    let library =
        cx.map(|cx| Library::load(cx, true)).transpose()?.unwrap_or_default().indexed(corpora);
    let imported = |hash: &String| -> Result<Option<ContributionId>> {
        Ok(cx
            .map(|cx| cx.tx.contributions_by_hash(hash))
            .transpose()?
            .and_then(|found| found.first().copied()))
    };
    let contribution =
        subject.events.first().map(|event| imported(&event.reference)).transpose()?.flatten();
    let base = subject
        .range
        .as_ref()
        .and_then(|range| range.base())
        .map(|base| imported(&base))
        .transpose()?
        .flatten();
    let known = cx.zip(contribution.or(base)).map(|(cx, id)| cx.tx.contribution(id)).transpose()?;
    let at = known
        .as_ref()
        .filter(|_| contribution.is_some())
        .map_or(Time(i64::MAX), |made| made.counted_ts);
    let suspect = Suspect {
        project: known.map(|made| made.community_id),
        contribution,
        at,
        authors: &subject.authors,
    };

    let mut copies = Vec::new();
    for (path, mut prints) in prints {
        let details = || {
            Ok(subject
                .files
                .iter()
                .find(|file| file.path() == path)
                .map(|file| (file.clone(), subject.messages.join("\n"))))
        };
        if find_copies((cx, &library), policy, &suspect, &prints, details)?.is_some() {
            let own = sibling_prints(subject, &path)?;
            prints.retain(|print| !own.contains(print));
            copies.extend(find_copies((cx, &library), policy, &suspect, &prints, details)?);
        }
    }
    Ok(copies)
}

/// Of the project's files of the same kind. To follow their pattern is no plagiarism.
fn sibling_prints(subject: &Subject, path: &str) -> Result<HashSet<u32>> {
    let same_kind = |other: &str| other.rsplit('.').next() == path.rsplit('.').next();
    let siblings = subject
        .range
        .as_ref()
        .map(|range| range.base_files(SIBLINGS, same_kind))
        .transpose()?
        .unwrap_or_default();
    let prints = siblings.iter().flat_map(|file| match &file.content {
        Content::Versions { new, .. } => {
            Shape::of_file(file.path(), &String::from_utf8_lossy(new)).prints(|_| true)
        }
        _ => Vec::new(),
    });
    Ok(prints.collect())
}
