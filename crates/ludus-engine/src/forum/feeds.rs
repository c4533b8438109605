//! Staying current: a folder that files are dropped into, and Reddit's listings.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use ludus_rules::people::Provider;
use ludus_rules::{Duration, Refusal, Time};
use ludus_sources::folder;
use ludus_sources::forum::Unused;
use ludus_sources::forum::api::{Application, Client};
use ludus_store::syncing::Cursor;

use super::intake::{Intake, community};
use crate::github::Pace;
use crate::import::{ImportOptions, Sources, Stamp};
use crate::pipeline::Actor;
use crate::{Engine, Result};

/// Reddit can list a text some time after its date.
const OVERLAP: Duration = Duration(600);
/// A listing ends after about 1,000 items.
const MOST_PAGES: usize = 12;
/// A trickle of comments is analysed this often at most.
const PATIENCE: Duration = Duration(600);

pub struct Polling {
    client: Client,
    subreddits: Vec<String>,
    every: Duration,
    next: Time,
}

impl Polling {
    pub fn new(application: Application, subreddits: &[String], every: Duration) -> Result<Self> {
        let subreddits: Vec<_> =
            subreddits.iter().map(|name| super::subreddit(name).to_owned()).collect();
        if let Some(bad) = subreddits.iter().find(|name| {
            name.is_empty()
                || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
        }) {
            return Err(Refusal::invalid(
                "bad_name",
                format!("`{bad}` cannot be a subreddit's name"),
            )
            .into());
        }
        Ok(Self { client: Client::new(application), subreddits, every, next: Time(0) })
    }

    /// One subreddit's failure is logged, and does not keep the others from being read.
    pub fn tend(
        &mut self,
        engine: &Engine,
        pace: &dyn Pace,
        go_on: &dyn Fn() -> bool,
    ) -> Result<()> {
        if pace.now() < self.next {
            return Ok(());
        }
        self.next = pace.now() + self.every;
        engine.refuse_demo()?;
        // Or each process would spend the application's rate limit.
        if !engine.take_lease("reddit", Duration(2 * self.every.0))? {
            return Ok(());
        }
        for (subreddit, listing) in self
            .subreddits
            .clone()
            .iter()
            .flat_map(|name| [(name, "new"), (name, "comments")])
            .take_while(|_| go_on())
        {
            if let Err(error) = self.poll(engine, pace, subreddit, listing)
                && go_on()
            {
                tracing::warn!("r/{subreddit} could not be read: {error}");
            }
        }
        Ok(())
    }

    /// The cursor moves only at the end, so that a poll that is cut short leaves no gap.
    fn poll(
        &mut self,
        engine: &Engine,
        pace: &dyn Pace,
        subreddit: &str,
        listing: &str,
    ) -> Result<()> {
        let known = engine.read(Actor::System, |cx| {
            Ok(cx
                .tx
                .community_at(Provider::Reddit, &subreddit.to_lowercase())?
                .map(|found| cx.tx.cursor(found.id, listing))
                .transpose()?)
        })?;
        let mut intake = Intake::patient(PATIENCE);
        let read_until = known.unwrap_or_default().newest_ts;
        let mut after = None;
        let mut newest = read_until;
        let mut oldest = Time(i64::MAX);
        for _ in 0..MOST_PAGES {
            let page = self.client.listing(pace, subreddit, listing, after.as_deref())?;
            let mut rows = Vec::new();
            for outcome in page.rows {
                match outcome {
                    Ok(row) => rows.push(row),
                    Err(Unused::Bad(why)) => {
                        tracing::warn!("r/{subreddit}: an item is left out, because {why}")
                    }
                    Err(Unused::Skipped(_)) => {}
                }
            }
            (newest, oldest) = rows.iter().fold((newest, oldest), |(newest, oldest), row| {
                (newest.max(row.at().min(pace.now())), oldest.min(row.at()))
            });
            intake.store(engine, &mut rows, |_| Ok(()))?;
            after = page.after.filter(|_| oldest >= read_until - OVERLAP);
            if after.is_none() {
                break;
            }
        }
        engine.write(Actor::System, |cx| {
            Ok(cx.tx.save_cursor(
                community(cx, Provider::Reddit, subreddit)?.id,
                listing,
                &Cursor { etag: None, newest_ts: newest },
            )?)
        })
    }
}

/// What a server follows besides GitHub.
#[derive(Default)]
pub struct Feeds {
    pub folder: Option<Watch>,
    pub reddit: Option<Polling>,
}

pub struct Watch {
    folder: PathBuf,
    /// Each file as it was at the last look.
    seen: HashMap<PathBuf, Stamp>,
    done: HashSet<(PathBuf, Stamp)>,
}

impl Watch {
    pub fn new(folder: PathBuf) -> Result<Self> {
        if !folder.is_dir() {
            return Err(Refusal::not_found(format!("the folder {}", folder.display())).into());
        }
        Ok(Self { folder, seen: HashMap::new(), done: HashSet::new() })
    }

    /// Imports each file once it has stopped changing, and again whenever it has changed.
    pub fn tend(&mut self, engine: &Engine, go_on: &dyn Fn() -> bool) -> Result<()> {
        for file in folder::list(&self.folder, |_| true)?.into_iter().take_while(|_| go_on()) {
            let Some(stamp) = Stamp::of(&file) else { continue };
            if self.seen.insert(file.clone(), stamp) != Some(stamp)
                || self.done.contains(&(file.clone(), stamp))
            {
                continue;
            }
            let import = || {
                engine.import(
                    Sources::open(std::slice::from_ref(&file))?,
                    ImportOptions { only_new: true, ..ImportOptions::default() },
                    &|_| {},
                )
            };
            let Some(imported) = engine.alone(&format!("import {}", file.display()), import)?
            else {
                continue;
            };
            match imported {
                Ok(report) => report
                    .warnings
                    .iter()
                    .chain(&report.problems)
                    .for_each(|problem| tracing::warn!("{problem}")),
                Err(crate::Error::Refused(refusal)) => tracing::warn!("{refusal}"),
                Err(error) => return Err(error),
            }
            self.done.insert((file, stamp));
        }
        Ok(())
    }
}
