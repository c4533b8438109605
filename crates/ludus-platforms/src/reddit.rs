//! Staying current: a folder that files are dropped into, and Reddit's listings.

use ludus_forum::forum::{Intake, community};
use ludus_kernel::{Actor, Kernel, Result, domains};
use ludus_rules::platforms::Provider;
use ludus_rules::platforms::reddit::check_subreddit;
use ludus_rules::{Duration, Time};
use ludus_sources::connecting::Pace;
use ludus_sources::forum::Unused;
use ludus_sources::forum::api::{Application, Client};
use ludus_store::syncing::Cursor;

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
            subreddits.iter().map(|name| domains::subreddit(name).to_owned()).collect();
        subreddits.iter().try_for_each(|name| check_subreddit(name))?;
        Ok(Self { client: Client::new(application), subreddits, every, next: Time(0) })
    }

    /// One subreddit's failure is logged, and does not keep the others from being read.
    pub fn tend(
        &mut self,
        kernel: &Kernel,
        pace: &dyn Pace,
        go_on: &dyn Fn() -> bool,
    ) -> Result<()> {
        if pace.now() < self.next {
            return Ok(());
        }
        self.next = pace.now() + self.every;
        kernel.refuse_demo()?;
        // Or each process would spend the application's rate limit.
        if !kernel.take_lease("reddit", Duration(2 * self.every.0))? {
            return Ok(());
        }
        for (subreddit, listing) in self
            .subreddits
            .clone()
            .iter()
            .flat_map(|name| [(name, "new"), (name, "comments")])
            .take_while(|_| go_on())
        {
            if let Err(error) = self.poll(kernel, pace, subreddit, listing)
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
        kernel: &Kernel,
        pace: &dyn Pace,
        subreddit: &str,
        listing: &str,
    ) -> Result<()> {
        let known = kernel.read(Actor::System, |cx| {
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
            intake.store(kernel, &mut rows, |_| Ok(()))?;
            after = page.after.filter(|_| oldest >= read_until - OVERLAP);
            if after.is_none() {
                break;
            }
        }
        kernel.write(Actor::System, |cx| {
            Ok(cx.tx.save_cursor(
                community(cx, Provider::Reddit, subreddit)?.id,
                listing,
                &Cursor { etag: None, newest_ts: newest },
            )?)
        })
    }
}
