//! Other people's unmerged work, which is kept to be compared against.

use std::collections::HashSet;

use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::Time;
use ludus_rules::activity::{Activity, FileChange};
use ludus_signals::work::weigh;
use ludus_sources::git::{History, Repository};
use ludus_store::activity::Community;
use ludus_store::malice::{Corpus, CorpusDocument};

use super::library::{author_keys, new_lines, pack_lines, pack_prints};

/// Keeps the new code of the repository's other branches and pull requests, even once they are deleted.
pub(crate) fn remember_unmerged(
    kernel: &Kernel,
    repository: &Repository,
    merged: &History,
    community: &Community,
) -> Result<()> {
    let own = |cx: &Context| {
        Ok::<_, Error>(
            cx.tx.corpora()?.into_iter().find(|corpus| corpus.community_id == Some(community.id)),
        )
    };
    let known = |cx: &Context| -> Result<HashSet<String>> {
        Ok(own(cx)?
            .map(|corpus| cx.tx.document_references(corpus.id))
            .transpose()?
            .into_iter()
            .flatten()
            .collect())
    };
    let (file, stored) =
        kernel.read(Actor::Operator, |cx| Ok((cx.policy_file.clone(), known(cx)?)))?;
    let unmerged = repository.unmerged(merged, file.policy.malice.unmerged_window)?;
    let fresh: Vec<_> = unmerged
        .history
        .commits
        .iter()
        .filter(|commit| commit.skip.is_none() && !stored.contains(&commit.hash()))
        .collect();
    let documents = |activity: Activity, files: &[FileChange]| -> Vec<_> {
        let document = |(path, prints): (String, Vec<u32>)| {
            let lines =
                pack_lines(&new_lines(files.iter().find(|file| file.path() == path)?, false))
                    .ok()?;
            let reference = Some(activity.reference.clone());
            let label = unmerged.labels.get(&activity.reference).cloned();
            let authors_json = author_keys(&activity.authors);
            let prints = pack_prints(&prints);
            Some((
                CorpusDocument {
                    id: 0,
                    corpus_id: 0,
                    reference,
                    label,
                    at_ts: Some(activity.at),
                    path,
                    authors_json,
                    prints,
                },
                lines,
            ))
        };
        weigh(files, &file.policy.work).prints().into_iter().filter_map(document).collect()
    };
    // An unreadable side branch is no reason to refuse the main line.
    let documents: Vec<_> =
        repository.read(&fresh, documents).into_iter().flatten().flatten().collect();
    if documents.is_empty() {
        return Ok(());
    }
    kernel.write(Actor::Operator, |cx| {
        let corpus = unmerged_corpus(cx, community);
        let stored = known(cx)?;
        let corpus_id =
            own(cx)?.map_or_else(|| cx.tx.create_corpus(&corpus), |corpus| Ok(corpus.id))?;
        for (document, lines) in documents.iter().filter(|(document, _)| {
            document.reference.as_ref().is_none_or(|hash| !stored.contains(hash))
        }) {
            cx.tx.add_document(&CorpusDocument { corpus_id, ..document.clone() }, lines)?;
        }
        Ok(())
    })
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
    let own = cx
        .tx
        .corpora()?
        .into_iter()
        .find(|corpus| corpus.community_id == Some(community.id))
        .map(|corpus| corpus.id);
    own.map(|corpus| cx.tx.delete_documents(corpus, label)).transpose()?;
    let printed = weigh(files, &cx.policy().work).prints();
    if printed.is_empty() {
        return Ok(());
    }
    let corpus_id = own.map_or_else(|| cx.tx.create_corpus(&unmerged_corpus(cx, community)), Ok)?;
    for (path, prints) in printed {
        let lines = files
            .iter()
            .filter(|file| file.path() == path)
            .flat_map(|file| new_lines(file, false))
            .collect();
        let reference = Some(head.into());
        let label = Some(label.into());
        let authors_json = authors.to_vec();
        let document = CorpusDocument {
            id: 0,
            corpus_id,
            reference,
            label,
            at_ts: Some(at),
            path,
            authors_json,
            prints: pack_prints(&prints),
        };
        cx.tx.add_document(&document, &pack_lines(&lines)?)?;
    }
    Ok(())
}

fn unmerged_corpus(cx: &Context, community: &Community) -> Corpus {
    Corpus {
        id: 0,
        name: community.name.clone(),
        location: community.location.clone(),
        community_id: Some(community.id),
        added_ts: cx.now,
    }
}
