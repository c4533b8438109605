//! The commands that judge code: `check`, `similar`, and the corpus that they compare with.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use ludus_engine::check::{Change, CheckRequest, Gate, markdown};
use ludus_engine::malice::Reference;
use ludus_engine::similar::Similarity;

use crate::failure::{Failure, Result};
use crate::input::{read_policy, read_text};
use crate::options::Options;
use crate::output::{Render, Text, print_json, warn};
use crate::render::{CorpusAdded, render_check};
use crate::session::{community_if_any, found_community, refuse_server};

#[derive(Args)]
pub(crate) struct Check {
    /// BASE..HEAD, one commit, or the number of a fetched pull request [default: a patch on standard input, or else HEAD]
    pub(crate) range: Option<String>,
    /// The repository [default: the one you are in]. A patch is judged by its habits only if this is given
    #[arg(long, value_name = "DIR")]
    pub(crate) repo: Option<PathBuf>,
    /// A unified diff in place of a range; `-` reads standard input
    #[arg(long, value_name = "FILE", conflicts_with = "range")]
    pub(crate) patch: Option<PathBuf>,
    /// Code to compare with, besides the community's: a file, a folder or a repository; can be repeated
    #[arg(long = "corpus", value_name = "SOURCE")]
    pub(crate) corpora: Vec<PathBuf>,
    /// The author's address or GitHub login; their own code is no copy, and VOUCHED.td is asked about them
    #[arg(long = "author", value_name = "WHO")]
    pub(crate) authors: Vec<String>,
    /// A VOUCHED.td, in place of the one on the base branch
    #[arg(long, value_name = "FILE")]
    pub(crate) vouched: Option<PathBuf>,
    /// Judge by this policy, and not by the community's or the default one
    #[arg(long, value_name = "FILE")]
    pub(crate) policy: Option<PathBuf>,
    /// How to print the result
    #[arg(long, default_value = "table")]
    pub(crate) format: Format,
    /// Exit with status 3 at `suspect`, at `low_quality` or worse, at `denounced`, `duplicate` or `risk`, or from a spam score such as 0.8
    #[arg(long, value_name = "THRESHOLD", value_delimiter = ',')]
    pub(crate) fail_on: Vec<Gate>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
    Markdown,
}

#[derive(Args)]
pub(crate) struct Similar {
    /// Files, notebooks and zip archives, or folders to search for them
    #[arg(value_name = "PATH", required = true)]
    pub(crate) paths: Vec<PathBuf>,
    /// Take each folder or archive directly under PATH as one submission, and pair those
    #[arg(long)]
    pub(crate) by_folder: bool,
    /// Leave out pairs that score less
    #[arg(long, value_name = "X", default_value = "0.5", value_parser = score)]
    pub(crate) min_score: f32,
    /// Code that everyone was given, which counts for nothing; can be repeated
    #[arg(long = "template", value_name = "PATH")]
    pub(crate) templates: Vec<PathBuf>,
    /// Also write a side-by-side report
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
    /// At most this many pairs
    #[arg(long)]
    pub(crate) limit: Option<usize>,
}

fn score(text: &str) -> std::result::Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|score| (0.0..=1.0).contains(score))
        .ok_or("expected a number from 0 to 1")
}

pub(crate) fn check(options: &Options, asked: Check) -> Result<()> {
    let (change, file) = change(&asked)?;
    let request = CheckRequest {
        change,
        policy: asked.policy.as_deref().map(read_policy).transpose()?.map(|(_, file)| file.policy),
        corpora: asked
            .corpora
            .iter()
            .map(|source| Reference::read(source, None, &[]))
            .collect::<ludus_engine::Result<_>>()?,
        authors: asked.authors,
        vouched: asked.vouched.as_deref().map(read_text).transpose()?,
    };
    let community = community_if_any(options)?;
    let check =
        request.run(community.as_ref()).map_err(|error| match (Failure::from(error), file) {
            (failure, Some(file)) if failure.code == "unreadable_input" => failure.in_file(&file),
            (failure, _) => failure,
        })?;
    match asked.format {
        Format::Markdown if !options.json => {
            Text::default().block("", &markdown(&check)).print()?
        }
        format if options.json || format == Format::Json => print_json(&check)?,
        _ => {
            let mut out = Text::default();
            // A damaged companion file must not stop a check.
            render_check(
                &check,
                crate::companion::local_name().unwrap_or_default().as_deref(),
                &mut out,
            );
            out.print()?
        }
    }
    match asked.fail_on.iter().find_map(|gate| gate.stops(&check)) {
        Some(why) => Err(Failure::gate(why)),
        None => Ok(()),
    }
}

/// The change, and the file that it came from if it is a patch.
fn change(asked: &Check) -> Result<(Change, Option<PathBuf>)> {
    if let Some((text, file)) = patch(asked)? {
        return Ok((Change::Patch { text, repository: asked.repo.clone() }, Some(file.to_owned())));
    }
    let repository = asked.repo.clone().unwrap_or_else(|| ".".into());
    let range = asked.range.clone().unwrap_or_else(|| "HEAD".into());
    Ok((Change::Range { repository, range }, None))
}

/// The patch that is named, or else one that is piped in where no change is named at all.
fn patch(asked: &Check) -> Result<Option<(String, &Path)>> {
    let stdin = Path::new("-");
    let dash_as_range = asked.range.as_deref().map(Path::new).filter(|range| *range == stdin);
    if let Some(file) = asked.patch.as_deref().or(dash_as_range) {
        return Ok(Some((read_text(file)?, file)));
    }
    if asked.range.is_some() || asked.repo.is_some() || std::io::stdin().is_terminal() {
        return Ok(None);
    }
    let piped = read_text(stdin)?;
    Ok(if piped.is_empty() { None } else { Some((piped, stdin)) })
}

pub(crate) fn similar(options: &Options, asked: &Similar) -> Result<()> {
    let compare = if asked.by_folder { Similarity::of_submissions } else { Similarity::of };
    let mut similarity = compare(&asked.paths, &asked.templates, asked.min_score)?;
    similarity.keep_first(asked.limit.unwrap_or(usize::MAX));
    for path in &similarity.skipped {
        warn(&format!("{path} is binary or over 2 MiB, and was left out"))?;
    }
    similarity.warnings.iter().try_for_each(|warning| warn(warning))?;
    if let Some(file) = &asked.html {
        std::fs::write(file, ludus_web::similarity_report(&similarity)?)
            .map_err(|error| Failure::from(error).in_file(file))?;
    }
    similarity.print(options.json)
}

pub(crate) fn add_corpus(
    options: &Options,
    source: &Path,
    name: Option<&str>,
    authors: &[String],
) -> Result<()> {
    refuse_server(options)?;
    let reference = Reference::read(source, name, authors)?;
    let (corpus, analysis) = found_community(options, None)?.add_corpus(&reference)?;
    CorpusAdded { corpus, analysis }.print(options.json)
}
