//! Looks for other people's code in a change that is being checked.

use std::collections::HashSet;

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::activity::Content;
use ludus_rules::policy::Malice;
use ludus_signals::copying::Shape;
use ludus_store::activity::Contribution;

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
    let stored = match cx {
        Some(cx) => Library::load(cx, true)?,
        None => Library::default(),
    };
    let library = stored.indexed(corpora);
    let suspect = suspect(cx, subject)?;

    let mut copies = Vec::new();
    for (path, mut prints) in prints {
        let details = || {
            Ok(subject
                .files
                .iter()
                .find(|file| file.path() == path)
                .map(|file| (file.clone(), subject.messages.join("\n"))))
        };
        if find_copies(cx, &library, policy, &suspect, &prints, details)?.is_some() {
            let own = sibling_prints(subject, &path)?;
            prints.retain(|print| !own.contains(print));
            copies.extend(find_copies(cx, &library, policy, &suspect, &prints, details)?);
        }
    }
    Ok(copies)
}

/// Places the change among the community's work. One that is not imported is newer than all of it.
fn suspect<'a>(cx: Option<&Context>, subject: &'a Subject) -> Result<Suspect<'a>> {
    let unknown = Suspect {
        project: None,
        contribution: None,
        at: Time(i64::MAX),
        authors: &subject.authors,
        pull: subject.range.as_ref().and_then(|range| range.pull()),
    };
    let Some(cx) = cx else { return Ok(unknown) };
    if let Some(first) = subject.events.first()
        && let Some(made) = imported(cx, &first.reference)?
    {
        let project = Some(made.community_id);
        return Ok(Suspect {
            project,
            contribution: Some(made.id),
            at: made.counted_ts,
            ..unknown
        });
    }
    let Some(base) = subject.range.as_ref().and_then(|range| range.base()) else {
        return Ok(unknown);
    };
    let project = imported(cx, &base)?.map(|base| base.community_id);
    Ok(Suspect { project, ..unknown })
}

fn imported(cx: &Context, hash: &str) -> Result<Option<Contribution>> {
    let Some(&id) = cx.tx.contributions_by_hash(hash)?.first() else { return Ok(None) };
    Ok(Some(cx.tx.contribution(id)?))
}

/// The prints of the project's files with the same extension. To follow their pattern is no plagiarism.
fn sibling_prints(subject: &Subject, path: &str) -> Result<HashSet<u32>> {
    let same_kind = |other: &str| other.rsplit('.').next() == path.rsplit('.').next();
    let Some(range) = &subject.range else { return Ok(HashSet::new()) };
    let siblings = range.base_files(SIBLINGS, same_kind)?;
    let prints = siblings.iter().flat_map(|file| match &file.content {
        Content::Versions { new, .. } => {
            Shape::of_file(file.path(), &String::from_utf8_lossy(new)).prints(|_| true)
        }
        _ => Vec::new(),
    });
    Ok(prints.collect())
}
