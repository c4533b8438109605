//! Reference corpora: code that is only compared against.

use std::path::Path;

use ludus_kernel::{Actor, Context, Done, Kernel, Operation, Record, Resource, Result, Spec};
use ludus_rules::people::{Handle, Provider, line};
use ludus_rules::{Refusal, Time};
use ludus_signals::copying::{Shape, is_comparable};
use ludus_signals::work::is_generated_file;
use ludus_sources::folder;
use ludus_sources::git::Repository;
use ludus_store::malice::{Corpus, CorpusDocument};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::examine;
use super::examine::{Analysis, Scope};
use super::library::{author_keys, pack_lines, pack_prints};

const SPEC: Spec = Spec::command("add_corpus", "").for_operator();

/// A reference corpus that has been read.
pub struct Reference {
    pub name: String,
    location: String,
    pub(super) files: Vec<ReferenceFile>,
}

pub(super) struct ReferenceFile {
    pub(super) path: String,
    pub(super) text: String,
    pub(super) authors: Vec<String>,
    pub(super) prints: Vec<u32>,
}

impl Reference {
    /// `source` is a file, a folder, or a repository, whose history also tells whose each file is.
    /// `authors` are addresses or handles of people to whom all of it belongs.
    pub fn read(source: &Path, name: Option<&str>, authors: &[String]) -> Result<Self> {
        let is_repository = !source.exists() || ludus_sources::git::is_repository_root(source);
        let (own_name, location, files) = if is_repository {
            let repository = Repository::open(source)?;
            let files = repository
                .files(is_comparable)?
                .into_iter()
                .map(|file| (file.path, file.text, author_keys(&file.authors)));
            (repository.name().to_owned(), repository.location().to_owned(), files.collect())
        } else {
            let root = source.canonicalize().unwrap_or_else(|_| source.to_owned());
            let mut files = Vec::new();
            let own_name = root.file_name().unwrap_or_default().to_string_lossy().into_owned();
            for file in folder::list(&root, is_comparable)? {
                let path = file
                    .strip_prefix(&root)
                    .ok()
                    .filter(|path| *path != Path::new(""))
                    .map_or(own_name.clone(), |path| path.to_string_lossy().into_owned());
                files.extend(folder::read(&file)?.map(|text| (path, text, Vec::new())));
            }
            (own_name, root.to_string_lossy().into_owned(), files)
        };
        let owners: Vec<_> = authors
            .iter()
            .map(|author| {
                Handle::parse(author)
                    .unwrap_or_else(|| Handle::new(Provider::Git, author))
                    .to_string()
            })
            .collect();
        let printed = |(path, text, authors): (String, String, Vec<String>)| {
            let prints = (!is_generated_file(&path, &text))
                .then(|| Shape::of_file(&path, &text).prints(|_| true))
                .filter(|prints| !prints.is_empty())?;
            Some(ReferenceFile { path, text, authors: [authors, owners.clone()].concat(), prints })
        };
        let files: Vec<_> = files.into_par_iter().filter_map(printed).collect();
        if files.is_empty() {
            return Err(Refusal::invalid(
                "empty_corpus",
                format!("{} holds no source code to compare with", source.display()),
            )
            .hint("Generated, vendored and very short files are left out.")
            .into());
        }
        Ok(Self { name: line(name.unwrap_or(&own_name), "name")?, location, files })
    }
}

/// Stores it in place of any corpus of the same name, and compares all work with it.
pub fn add_corpus(kernel: &Kernel, reference: &Reference) -> Result<(CorpusView, Analysis)> {
    let pack = |file: &ReferenceFile| {
        pack_lines(&(1..).zip(file.text.lines().map(str::to_owned)).collect())
    };
    let texts = reference.files.par_iter().map(pack).collect::<Result<Vec<_>>>()?;
    let view = kernel.write(Actor::Operator, |cx| {
        cx.authorize(&SPEC, &Resource::Community)?;
        named(cx, &reference.name)?.map(|old| cx.tx.delete_corpus(old.id)).transpose()?;
        let mut corpus = Corpus {
            id: 0,
            name: reference.name.clone(),
            location: reference.location.clone(),
            community_id: None,
            added_ts: cx.now,
        };
        corpus.id = cx.tx.create_corpus(&corpus)?;
        for (file, text) in reference.files.iter().zip(&texts) {
            let path = file.path.clone();
            let authors_json = file.authors.clone();
            let prints = pack_prints(&file.prints);
            cx.tx.add_document(
                &CorpusDocument {
                    id: 0,
                    corpus_id: corpus.id,
                    reference: None,
                    label: None,
                    at_ts: None,
                    path,
                    authors_json,
                    prints,
                },
                text,
            )?;
        }
        cx.record(
            Record::new("corpus_added")
                .evidence("corpus", corpus.id)
                .fact("files", texts.len())
                .hide("name", &corpus.name),
        )?;
        CorpusView::of(cx, corpus)
    })?;
    Ok((view, examine::examine(kernel, Scope::Everything)?))
}

fn named(cx: &Context, name: &str) -> Result<Option<Corpus>> {
    Ok(cx
        .tx
        .corpora()?
        .into_iter()
        .find(|corpus| corpus.community_id.is_none() && corpus.name == name))
}

/// List the reference corpora
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListCorpora {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct CorpusView {
    pub name: String,
    pub location: String,
    pub files: u64,
    pub added_at: Time,
}

impl CorpusView {
    fn of(cx: &Context, corpus: Corpus) -> Result<Self> {
        Ok(Self {
            files: cx.tx.document_count(corpus.id)?,
            name: corpus.name,
            location: corpus.location,
            added_at: corpus.added_ts,
        })
    }
}

impl Operation for ListCorpora {
    type Output = Vec<CorpusView>;
    const SPEC: Spec = Spec::query("list_corpora", "/corpora").for_operator();

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        cx.tx
            .corpora()?
            .into_iter()
            .filter(|corpus| corpus.community_id.is_none())
            .map(|corpus| CorpusView::of(cx, corpus))
            .collect()
    }
}

/// Stop comparing with a corpus. Flags that it caused stay until they are dismissed
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RemoveCorpus {
    /// As `corpus list` shows it
    pub name: String,
}

impl Operation for RemoveCorpus {
    type Output = Done;
    const SPEC: Spec = Spec::command("remove_corpus", "/corpora/{name}/remove").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let corpus = named(cx, &self.name)?
            .ok_or_else(|| Refusal::not_found(format!("the corpus `{}`", self.name)))?;
        cx.tx.delete_corpus(corpus.id)?;
        cx.record(
            Record::new("corpus_removed").evidence("corpus", corpus.id).hide("name", &corpus.name),
        )?;
        Done::saying(format!("The corpus {} is removed.", corpus.name))
    }
}
