//! Two pull requests' diffs, to be read side by side.

use ludus_kernel::{Actor, Context, Error, Kernel, Operation, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::policy::Policy;
use ludus_signals::review::is_lock_file;
use ludus_signals::work::weigh;
use ludus_sources::git::{Offered, PieceText, Repository};
use ludus_sources::text::decode;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::clones::FILES_PER_SURVEY;
use super::sources::{self, Source};
use crate::commits::LARGEST_PATCH;

/// Show the diffs of two pull requests
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ComparePulls {
    /// It may be left out where there is only one
    pub repository: Option<String>,
    /// The number of one
    pub a: u64,
    /// The number of the other
    pub b: u64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Comparison {
    pub a: PullDiff,
    pub b: PullDiff,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PullDiff {
    pub number: u64,
    pub title: String,
    /// A unified diff, with the weightiest files first. A very large one is cut short.
    pub diff: String,
}

impl Operation for ComparePulls {
    type Output = Comparison;
    const SPEC: Spec = Spec::query("compare_pulls", "/queue/comparison").for_operator();

    fn run(&self, cx: &Context) -> Result<Comparison> {
        self.among(Some(cx), sources::all(cx)?, false)
    }
}

impl ComparePulls {
    /// For the command line, where `repository` may be any folder or URL.
    pub fn run_here(&self, community: Option<&Kernel>) -> Result<Comparison> {
        match community {
            Some(kernel) => {
                kernel.read(Actor::Operator, |cx| self.among(Some(cx), sources::all(cx)?, true))
            }
            None => self.among(None, Vec::new(), true),
        }
    }

    fn among(
        &self,
        cx: Option<&Context>,
        mut sources: Vec<Source>,
        may_add: bool,
    ) -> Result<Comparison> {
        let position = match &self.repository {
            Some(typed) => sources::choose(&mut sources, typed, may_add)?,
            None if sources.len() == 1 => 0,
            None => {
                return Err(Refusal::invalid(
                    "which_repository",
                    "name the repository that they are in",
                )
                .into());
            }
        };
        let source = &sources[position];
        let now = cx.map_or_else(|| ludus_kernel::Clock::default().now(), |cx| cx.now);
        let opened = source.clone.as_deref().map(Repository::open_with_pulls).transpose();
        let opened = if source.on_forge().is_some() { opened.unwrap_or_default() } else { opened? };
        let clone =
            opened.map(|(repository, _)| Ok::<_, Error>((repository.offered(0, now)?, repository)));
        let clone = clone.transpose()?;
        let diff = |number: u64| {
            if let Some(reported) = cx.map(|cx| reported(cx, source, number)).transpose()?.flatten()
            {
                return Ok(reported);
            }
            let cloned =
                clone.as_ref().map(|(offered, repository)| cloned(repository, offered, number));
            let missing =
                || Refusal::not_found(format!("the diff of pull request {number}")).into();
            cloned.transpose()?.flatten().ok_or_else::<Error, _>(missing)
        };
        Ok(Comparison { a: diff(self.a)?, b: diff(self.b)? })
    }
}

fn reported(cx: &Context, source: &Source, number: u64) -> Result<Option<PullDiff>> {
    let Some((community, stored)) = source.on_forge().zip(i64::try_from(number).ok()) else {
        return Ok(None);
    };
    let Some(topic) = cx.tx.topic_numbered(community.id, stored)? else { return Ok(None) };
    let Some(patch) = cx.tx.pull_patch(topic.id)? else { return Ok(None) };
    let patch = zstd::decode_all(&patch.0[..]).map_err(Error::internal)?;
    let title = topic.facts_json.title.unwrap_or_default();
    Ok(Some(PullDiff { number, title, diff: decode(&patch).into_owned() }))
}

fn cloned(repository: &Repository, offered: &Offered, number: u64) -> Result<Option<PullDiff>> {
    let pull = offered.pulls.iter().find(|pull| pull.number == number);
    let Some(piece) = pull.and_then(|pull| pull.whole.as_ref()) else { return Ok(None) };
    let digest = |text: PieceText| {
        let (patch, _) = weigh(&text.files, &Policy::default().work).patch(LARGEST_PATCH);
        let title = text.messages.first().and_then(|message| message.trim_start().lines().next());
        PullDiff {
            number,
            title: title.unwrap_or_default().to_owned(),
            diff: decode(&patch).into_owned(),
        }
    };
    let mut read =
        repository.read_pieces(&[piece], FILES_PER_SURVEY, &|path| !is_lock_file(path), digest);
    Ok(read.pop().transpose()?)
}
