//! All the code that new code is compared with: corpora, unmerged work and imported repositories.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use ludus_kernel::{Context, Error, Result};
use ludus_rules::Time;
use ludus_rules::activity::{Author, FileChange, LineChange};
use ludus_rules::ids::{CommunityId, ContributionId, UserId};
use ludus_rules::malice::Proposal;
use ludus_rules::people::Provider;
use ludus_signals::copying::Index;
use ludus_signals::work::highlight;
use ludus_store::Blob;
use ludus_store::activity::Community;
use ludus_store::malice::CorpusDocument;
use zstd::bulk::Compressor;

use super::reference::Reference;

/// Lines of a file with their numbers, which need not follow one another.
pub(super) type Lines = Vec<(u32, String)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shelf {
    /// A contribution to an imported repository.
    Merged(CommunityId, ContributionId),
    /// A stored corpus document.
    Stored(i64),
    /// A file of a corpus that was only named for this once.
    Loose(usize),
}

pub(crate) struct Document {
    pub(super) shelf: Shelf,
    /// The name of its repository or corpus.
    pub(super) origin: Arc<str>,
    /// Documents with the same number come from one place.
    pub(super) source: i64,
    /// For unmerged work, its pull request or branch.
    pub(super) label: Option<String>,
    /// For unmerged work: when it appeared, with the last contribution that was known then.
    pub(super) proposal: Option<(Proposal, ContributionId)>,
    /// None for a reference corpus.
    pub(super) project: Option<CommunityId>,
    pub(super) reference: Option<String>,
    /// None for a reference corpus, which is older than anything.
    pub(super) at: Option<Time>,
    pub(super) path: String,
    pub(super) authors: Arc<[String]>,
    pub(super) prints: Vec<u32>,
    pub(super) examined: bool,
}

#[derive(Default)]
pub(crate) struct Library {
    pub(crate) documents: Vec<Document>,
    pub(crate) index: Index,
    loose: Vec<String>,
}

pub fn pack_prints(prints: &[u32]) -> Blob {
    Blob(prints.iter().flat_map(|print| print.to_le_bytes()).collect())
}

fn unpack_prints(bytes: &Blob) -> Vec<u32> {
    bytes.0.as_chunks().0.iter().map(|bytes| u32::from_le_bytes(*bytes)).collect()
}

pub(super) fn pack_lines(lines: &Lines) -> Result<Blob> {
    compress(&serde_json::to_vec(lines).map_err(Error::internal)?).map(Blob)
}

pub(crate) fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    thread_local! {
        /// Setting one up takes longer than compressing a small diff.
        static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    }
    let mut compressed = COMPRESSOR
        .with_borrow_mut(|compressor| {
            compressor.set_compression_level(1)?;
            compressor.compress(bytes)
        })
        .map_err(Error::internal)?;
    compressed.shrink_to_fit();
    Ok(compressed)
}

/// What an author is recognised by. The name counts too: people commit under many addresses, and
/// in doubt code is their own.
pub(crate) fn author_keys(authors: &[Author]) -> Vec<String> {
    authors
        .iter()
        .flat_map(|author| [author.handle.to_string(), author.name.to_lowercase()])
        .collect()
}

/// The added lines of a file's change, or with `context` all of its new side.
pub(super) fn new_lines(file: &FileChange, context: bool) -> Lines {
    let lines = highlight(file)
        .into_iter()
        .flatten()
        .filter(|line| context || line.change == LineChange::Added);
    lines
        .filter_map(|line| {
            Some((line.new_number?, line.spans.into_iter().map(|(_, text)| text).collect()))
        })
        .collect()
}

impl Library {
    /// Empty where there is nothing but one project's own history to compare with.
    pub(crate) fn load(cx: &Context, even_if_alone: bool) -> Result<Self> {
        let communities = cx.tx.communities()?;
        let corpora = cx.tx.corpora()?;
        let stored = cx.tx.documents()?;
        let mut library = Self::default();
        if communities.len() < 2 && stored.is_empty() && !even_if_alone {
            return Ok(library);
        }
        let names: HashMap<_, Arc<str>> =
            corpora.iter().map(|corpus| (corpus.id, corpus.name.as_str().into())).collect();
        let projects = projects(&communities);
        let project_of: HashMap<_, _> = corpora
            .iter()
            .filter_map(|corpus| Some((corpus.id, projects[&corpus.community_id?])))
            .collect();
        let mut sources = HashMap::new();
        // Documents come in the order in which they were stored, so the first of a pull request was seen first.
        let mut first_seen = HashMap::new();
        for document in stored {
            let place = (document.corpus_id, document.label.clone());
            let first_seen = *first_seen.entry(place.clone()).or_insert(document.seen_ts);
            let next = -1 - sources.len() as i64;
            library.documents.push(Document {
                shelf: Shelf::Stored(document.id),
                origin: names[&document.corpus_id].clone(),
                source: *sources.entry(place).or_insert(next),
                proposal: proposal(&document, first_seen)
                    .map(|proposal| (proposal, document.seen_after)),
                project: project_of.get(&document.corpus_id).copied(),
                label: document.label,
                reference: document.reference,
                at: document.at_ts,
                path: document.path,
                authors: document.authors_json.into(),
                prints: unpack_prints(&document.prints),
                examined: true,
            });
        }
        let names: HashMap<_, Arc<str>> = communities
            .iter()
            .map(|community| (community.id, community.name.as_str().into()))
            .collect();
        let authors = contribution_authors(cx)?;
        for file in cx.tx.contribution_prints()? {
            library.documents.push(Document {
                shelf: Shelf::Merged(projects[&file.community_id], file.contribution_id),
                origin: names[&file.community_id].clone(),
                source: projects[&file.community_id].0,
                proposal: None,
                project: Some(projects[&file.community_id]),
                label: None,
                reference: None,
                at: Some(file.counted_ts),
                path: file.path,
                authors: authors.get(&file.contribution_id).cloned().unwrap_or_default(),
                prints: unpack_prints(&file.prints),
                examined: file.examined,
            });
        }
        Ok(library)
    }

    /// Adds `references` for this once, and builds the index.
    pub(crate) fn indexed(mut self, references: Vec<Reference>) -> Self {
        for (source, reference) in (i64::MIN..).zip(references) {
            let origin: Arc<str> = reference.name.into();
            for file in reference.files {
                self.documents.push(Document {
                    shelf: Shelf::Loose(self.loose.len()),
                    origin: origin.clone(),
                    source,
                    proposal: None,
                    project: None,
                    label: None,
                    reference: None,
                    at: None,
                    path: file.path,
                    authors: file.authors.into(),
                    prints: file.prints,
                    examined: true,
                });
                self.loose.push(file.text);
            }
        }
        self.index = Index::new(self.documents.iter().map(|document| &document.prints[..]));
        self
    }

    /// `cx` is needed for every document that was loaded through one.
    pub(crate) fn lines(&self, cx: Option<&Context>, document: &Document) -> Result<Lines> {
        match (document.shelf, cx) {
            (Shelf::Loose(index), _) => {
                Ok((1..).zip(self.loose[index].lines().map(str::to_owned)).collect())
            }
            (Shelf::Stored(id), Some(cx)) => {
                let json =
                    zstd::decode_all(&cx.tx.document_lines(id)?.0[..]).map_err(Error::internal)?;
                serde_json::from_slice(&json).map_err(Error::internal)
            }
            (Shelf::Merged(_, id), Some(cx)) => Ok(stored_file(cx, id, &document.path)?
                .map(|file| new_lines(&file, false))
                .unwrap_or_default()),
            (_, None) => Err(Error::internal("a stored document was asked for without a database")),
        }
    }
}

/// None unless the document is unmerged work. `first_seen` is when anything of its pull request was.
fn proposal(document: &CorpusDocument, first_seen: Time) -> Option<Proposal> {
    let label = document.label.as_deref()?;
    let on_forge = label.strip_prefix("pull request #");
    Some(Proposal {
        seen: document.seen_ts,
        dated: document.at_ts?,
        number: on_forge.or(label.strip_prefix('#')).and_then(|number| number.parse().ok()),
        // A forge says when a pull request last changed, which is better evidence than its number.
        is_late_push: on_forge.is_some() || first_seen < document.seen_ts,
    })
}

/// One file of a contribution's stored diff. None if the diff was cut before that file.
pub(super) fn stored_file(
    cx: &Context,
    contribution: ContributionId,
    path: &str,
) -> Result<Option<FileChange>> {
    let files = ludus_sources::patch::parse(&stored_diff(cx, contribution)?.0)?;
    Ok(files.into_iter().find(|file| file.path() == path))
}

/// A repository on a forge is the same project as the git history that shares its commits or its name.
pub(crate) fn projects(communities: &[Community]) -> HashMap<CommunityId, CommunityId> {
    let histories: HashMap<_, _> = communities
        .iter()
        .filter(|one| one.provider == Provider::Git)
        .map(|one| (one.name.to_lowercase(), one.id))
        .collect();
    let namesake = |community: &Community| {
        histories.get(&community.name.split_once('/')?.1.to_lowercase()).copied()
    };
    communities
        .iter()
        .map(|one| (one.id, one.same_as.or_else(|| namesake(one)).unwrap_or(one.id)))
        .collect()
}

fn contribution_authors(cx: &Context) -> Result<HashMap<ContributionId, Arc<[String]>>> {
    let mut people: HashMap<UserId, Vec<String>> = HashMap::new();
    for identity in cx.tx.contributors_identities()? {
        people.entry(identity.user_id).or_default().push(identity.handle().to_string());
    }
    let mut authors: HashMap<ContributionId, Vec<String>> = HashMap::new();
    for (contribution, user, name) in cx.tx.authorships()? {
        authors
            .entry(contribution)
            .or_default()
            .extend(people.get(&user).into_iter().flatten().cloned().chain([name.to_lowercase()]));
    }
    Ok(authors.into_iter().map(|(contribution, keys)| (contribution, keys.into())).collect())
}

/// A contribution's diff, and whether that is all of it.
pub fn stored_diff(cx: &Context, contribution: ContributionId) -> Result<(String, bool)> {
    let Some(patch) = cx.tx.patch(contribution)? else { return Ok((String::new(), false)) };
    let diff = zstd::decode_all(&patch.zstd.0[..]).map_err(Error::internal)?;
    Ok((String::from_utf8_lossy(&diff).into_owned(), patch.complete))
}
