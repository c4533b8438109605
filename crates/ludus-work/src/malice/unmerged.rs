//! Other people's unmerged work, which is kept to be compared against.

use std::collections::HashSet;

use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::Time;
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::ids::ContributionId;
use ludus_signals::copying::is_comparable;
use ludus_signals::work::{is_generated_path, weigh};
use ludus_sources::git::{Commit, History, Repository};
use ludus_store::Blob;
use ludus_store::activity::Community;
use ludus_store::malice::{Corpus, CorpusDocument};

use super::library::{author_keys, new_lines, pack_lines, pack_prints};

/// How many commits are read and stored at a time, which bounds the memory that they take.
const BATCH: usize = 256;

/// Keeps the new code of the repository's other branches and pull requests, even once they are deleted.
/// `seen` is when this import began.
pub(crate) fn remember_unmerged(
    kernel: &Kernel,
    repository: &Repository,
    merged: &History,
    community: &Community,
    seen: Time,
) -> Result<()> {
    let (file, stored) = kernel
        .read(Actor::Operator, |cx| Ok((cx.policy_file.clone(), kept_commits(cx, community)?)))?;
    let unmerged = repository.unmerged(merged, file.policy.malice.unmerged_window)?;
    let is_fresh = |commit: &&Commit| commit.skip.is_none() && !stored.contains(&commit.hash());
    let fresh: Vec<_> = unmerged.history.commits.iter().filter(is_fresh).collect();
    let documents_of = |activity: Activity, files: &[FileChange]| -> Vec<_> {
        let document = |(path, prints): (String, Vec<u32>)| {
            let lines = new_lines(files.iter().find(|file| file.path() == path)?, false);
            let document = CorpusDocument {
                id: 0,
                corpus_id: 0,
                reference: Some(activity.reference.clone()),
                label: unmerged.labels.get(&activity.reference).cloned(),
                at_ts: unmerged.dates.get(&activity.reference).copied(),
                seen_ts: seen,
                seen_after: ContributionId(0),
                path,
                authors_json: author_keys(&activity.authors),
                prints: pack_prints(&prints),
            };
            Some((document, pack_lines(&lines).ok()?))
        };
        weigh(files, &file.policy.work).prints().into_iter().filter_map(document).collect()
    };
    for commits in fresh.chunks(BATCH) {
        // An unreadable side branch is no reason to refuse the main line.
        let documents: Vec<_> = repository
            .read_only(commits, &may_hold_code, documents_of)
            .into_iter()
            .flatten()
            .flatten()
            .collect();
        if !documents.is_empty() {
            kernel.write(Actor::Operator, |cx| store(cx, community, &documents))?;
        }
    }
    Ok(())
}

/// Only code is compared. A branch may hold a whole built site, which is not worth reading.
fn may_hold_code(path: &str) -> bool {
    let may_be_a_script = std::path::Path::new(path).extension().is_none();
    (is_comparable(path) || may_be_a_script) && !is_generated_path(path)
}

fn store(cx: &Context, community: &Community, documents: &[(CorpusDocument, Blob)]) -> Result<()> {
    // Checked again in this transaction, because a rival import may have got here first.
    let stored = kept_commits(cx, community)?;
    let corpus_id = ensure_corpus(cx, community)?;
    let seen_after = cx.tx.last_contribution()?;
    for (document, lines) in documents {
        if document.reference.as_ref().is_none_or(|hash| !stored.contains(hash)) {
            cx.tx.add_document(
                &CorpusDocument { corpus_id, seen_after, ..document.clone() },
                lines,
            )?;
        }
    }
    Ok(())
}

/// Replaces what is kept of one pull request. With no `files`, as once it is merged, nothing is.
pub fn remember_pull(
    cx: &Context,
    community: &Community,
    (label, head): (&str, &str),
    at: Time,
    authors: &[String],
    files: &[FileChange],
) -> Result<()> {
    if let Some(corpus) = find_corpus(cx, community)? {
        cx.tx.delete_documents(corpus, label)?;
    }
    let printed = weigh(files, &cx.policy().work).prints();
    if printed.is_empty() {
        return Ok(());
    }
    let corpus_id = ensure_corpus(cx, community)?;
    for (path, prints) in printed {
        let lines = files
            .iter()
            .filter(|file| file.path() == path)
            .flat_map(|file| new_lines(file, false))
            .collect();

        let document = CorpusDocument {
            id: 0,
            corpus_id,
            reference: Some(head.into()),
            label: Some(label.into()),
            at_ts: Some(at),
            // The forge's own clock says when the code was there.
            seen_ts: at,
            seen_after: ContributionId(0),
            path,
            authors_json: authors.to_vec(),
            prints: pack_prints(&prints),
        };
        cx.tx.add_document(&document, &pack_lines(&lines)?)?;
    }
    Ok(())
}

/// The corpus that holds this repository's unmerged work.
fn find_corpus(cx: &Context, community: &Community) -> Result<Option<i64>> {
    let corpora = cx.tx.corpora()?;
    let own = corpora.iter().find(|corpus| corpus.community_id == Some(community.id));
    Ok(own.map(|corpus| corpus.id))
}

fn ensure_corpus(cx: &Context, community: &Community) -> Result<i64> {
    if let Some(corpus) = find_corpus(cx, community)? {
        return Ok(corpus);
    }
    Ok(cx.tx.create_corpus(&Corpus {
        id: 0,
        name: community.name.clone(),
        location: community.location.clone(),
        community_id: Some(community.id),
        added_ts: cx.now,
    })?)
}

/// The hashes of the unmerged commits that are kept already.
fn kept_commits(cx: &Context, community: &Community) -> Result<HashSet<String>> {
    let Some(corpus) = find_corpus(cx, community)? else { return Ok(HashSet::new()) };
    Ok(cx.tx.document_references(corpus)?.into_iter().collect())
}
