//! The work that goes on in the background, beside a server or without one.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::Scope;
use std::time::Duration;

use ludus_engine::Engine;
use ludus_engine::Pace;
use ludus_engine::access::Mailer;
use ludus_engine::forum::Feeds;

const WORKER_PAUSE: Duration = Duration::from_secs(1);

/// What the workers look after besides the database and GitHub.
#[derive(Default)]
pub struct Duties {
    pub mailer: Option<Mailer>,
    pub feeds: Feeds,
}

/// Works for as long as `main` runs, and then finishes what is under way.
pub(crate) fn beside<T>(worker: &Engine, duties: Duties, main: impl FnOnce() -> T) -> T {
    let Feeds { mut folder, mut reddit } = duties.feeds;
    let mailer = duties.mailer.as_ref();
    std::thread::scope(|scope| {
        // Each has a thread of its own, since one may wait an hour for GitHub, or for a slow recipient.
        let _running = [
            repeat(scope, "background jobs", move |_| worker.run_due_jobs().and(worker.publish())),
            repeat(scope, "the work with GitHub", move |pace| {
                worker.tend_github(pace, &|| pace.goes_on())
            }),
            repeat(scope, "the analysis", move |_| worker.analyze_forums_if_asked(false)),
            repeat(scope, "watching the folder", move |pace| {
                folder.as_mut().map_or(Ok(()), |folder| folder.tend(worker, &|| pace.goes_on()))
            }),
            repeat(scope, "polling Reddit", move |pace| {
                reddit
                    .as_mut()
                    .map_or(Ok(()), |reddit| reddit.tend(worker, pace, &|| pace.goes_on()))
            }),
            repeat(scope, "the sentence model", move |pace| {
                worker.embed_claims(&|| pace.goes_on())
            }),
            repeat(scope, "webhooks", move |pace| worker.post_notifications(&|| pace.goes_on())),
            repeat(scope, "mail", move |pace| {
                mailer.map_or(Ok(()), |mailer| {
                    worker
                        .send_due_mail(mailer)
                        .and(worker.mail_notifications(mailer, &|| pace.goes_on()))
                })
            }),
        ];
        main()
    })
}

/// Does `work` again and again, until the sender is dropped.
fn repeat<'scope>(
    scope: &'scope Scope<'scope, '_>,
    what: &'static str,
    mut work: impl FnMut(&UntilStopped) -> ludus_engine::Result<()> + Send + 'scope,
) -> Sender<()> {
    let (running, stopped) = channel();
    scope.spawn(move || {
        let pace = UntilStopped(stopped);
        while pace.pause(WORKER_PAUSE) {
            if let Err(error) = work(&pace) {
                tracing::error!("{what} failed: {error}");
            }
        }
    });
    running
}

/// Waits, until the sender is dropped.
struct UntilStopped(Receiver<()>);

impl UntilStopped {
    fn goes_on(&self) -> bool {
        self.pause(Duration::ZERO)
    }

    fn pause(&self, duration: Duration) -> bool {
        self.0.recv_timeout(duration) == Err(RecvTimeoutError::Timeout)
    }
}

impl Pace for UntilStopped {
    fn now(&self) -> ludus_rules::Time {
        ludus_engine::Clock::default().now()
    }

    fn wait(&self, duration: ludus_rules::Duration, why: &str) -> bool {
        if !why.is_empty() {
            tracing::warn!("{why}; waiting {}", duration.in_words());
        }
        self.pause(Duration::from_secs(duration.0.unsigned_abs()))
    }
}
