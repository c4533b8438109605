//! Reference corpora: code that is only compared against.

use ludus_kernel::{Actor, Context, Done, Kernel, Operation, Record, Resource, Result, Spec};
use ludus_rules::{Refusal, Time};
use ludus_store::malice::{Corpus, CorpusDocument};
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::examine;
use super::examine::{Analysis, Scope};
use super::library::{pack_lines, pack_prints};
use super::reference::{Reference, ReferenceFile};

const SPEC: Spec = Spec::command("add_corpus", "").for_operator();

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
                    seen_ts: cx.now,
                    seen_after: Default::default(),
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
