//! Reads the change that is to be checked, with what is known around it.

use std::path::PathBuf;

use ludus_kernel::Result;
use ludus_rules::activity::{Activity, FileChange};
use ludus_rules::malice::{Event, Hollow, HollowKind, is_chore};
use ludus_rules::people::{Handle, Provider};
use ludus_rules::policy::Policy;
use ludus_rules::quality::Habits;
use ludus_rules::work::Fingerprint;
use ludus_rules::{Time, Work};
use ludus_signals::copying::is_comparable;
use ludus_signals::review::Survey;
use ludus_signals::work::weigh;
use ludus_sources::git::{Range, Repository};
use ludus_sources::patch;

use crate::malice::author_keys;
use crate::queue::Offer;

/// How many of a project's source files are read to learn its habits.
const HABIT_SAMPLE: usize = 200;

pub enum Change {
    Range {
        repository: PathBuf,
        range: String,
    },
    /// With a repository, the patch is taken to go on top of its HEAD.
    Patch {
        text: String,
        repository: Option<PathBuf>,
    },
    /// A pull request, as its forge gives it. A repository is used as for a patch.
    Files {
        files: Vec<FileChange>,
        messages: Vec<String>,
        addresses: Vec<String>,
        repository: Option<PathBuf>,
    },
}

impl Change {
    /// Whether it is offered for review in a clone, so that its duplicates and reviewers are worth the time to find.
    pub(super) fn is_offered(&self, range: Option<&Range>) -> bool {
        match self {
            Self::Range { range: typed, .. } => {
                typed.contains("..") || range.and_then(Range::pull).is_some()
            }
            Self::Patch { repository, .. } => repository.is_some(),
            Self::Files { .. } => false,
        }
    }

    pub fn repository(&self) -> Result<Option<Repository>> {
        let path = match self {
            Self::Range { repository, .. } => Some(repository),
            Self::Patch { repository, .. } | Self::Files { repository, .. } => repository.as_ref(),
        };
        Ok(path.map(|path| Repository::open(path)).transpose()?)
    }
}

#[derive(Default)]
pub(super) struct Subject<'a> {
    pub(super) files: Vec<FileChange>,
    pub(super) range: Option<Range<'a>>,
    pub(super) authors: Vec<String>,
    pub(super) messages: Vec<String>,
    /// Its commits, oldest first.
    pub(super) events: Vec<Event>,
}

impl<'a> Subject<'a> {
    pub(super) fn read(
        change: &Change,
        repository: Option<&'a Repository>,
        authors: &[String],
        policy: &Policy,
    ) -> Result<Self> {
        let handle = |author: &str| {
            Handle::parse(author)
                .unwrap_or_else(|| {
                    Handle::new(
                        if author.contains('@') { Provider::Git } else { Provider::DEFAULT_FORGE },
                        author,
                    )
                })
                .to_string()
        };
        let mut subject = Self {
            authors: authors.iter().map(|author| handle(author)).collect(),
            ..Self::default()
        };
        match (change, repository) {
            (Change::Patch { text, .. }, _) => {
                subject.files = patch::parse(text)?;
                subject.range = repository.map(Repository::on_top_of_head).transpose()?;
                for (sender, message) in patch::covers(text) {
                    subject.authors.extend(sender.map(handle));
                    subject.messages.extend((!message.is_empty()).then_some(message));
                }
            }
            (Change::Files { files, messages, addresses, .. }, _) => {
                (subject.files, subject.messages) = (files.clone(), messages.clone());
                subject.range = repository.map(Repository::on_top_of_head).transpose()?;
                subject.authors.extend(addresses.iter().map(|address| handle(address)));
            }
            (Change::Range { range, .. }, Some(repository)) => {
                let range = repository.range(range)?;
                subject.files = range.change()?;
                subject.read_commits(repository, &range, policy)?;
                subject.range = Some(range);
            }
            (Change::Range { .. }, None) => {}
        }
        Ok(subject)
    }

    fn read_commits(
        &mut self,
        repository: &Repository,
        range: &Range,
        policy: &Policy,
    ) -> Result<()> {
        let history = range.history()?;
        let commits: Vec<_> =
            history.commits.iter().filter(|commit| commit.skip.is_none()).collect();
        let digest = |activity: Activity, files: &[FileChange]| {
            // One commit makes no burst, and is weighed as the whole change anyway.
            let weighing = weigh(if commits.len() > 1 { files } else { &[] }, &policy.work);
            let hollow = weighing.hollowness().filter(|_| !is_chore(&activity.message));
            (activity, hollow, weighing.weight.work, weighing.fingerprint())
        };
        let mut fingerprints: Vec<Fingerprint> = Vec::new();
        for commit in repository.read(&commits, digest) {
            let (activity, mut hollow, mut work, fingerprint) = commit?;
            if let Some(undone) = fingerprints.iter().rposition(|earlier| {
                fingerprint.revert_id().is_some_and(|id| earlier.patch_id() == Some(id))
            }) {
                (self.events[undone].work, work) = (Work::ZERO, Work::ZERO);
                hollow = Some(Hollow { kind: HollowKind::Undo, shape: 0 });
            }
            fingerprints.push(fingerprint);
            // A range is offered all at once, whatever its dates say.
            let at = self.events.first().map_or(activity.at, |first: &Event| {
                Time::max(first.at, activity.at).min(first.at + policy.malice.bursts.gap)
            });
            self.authors.extend(author_keys(&activity.authors));
            self.messages.push(activity.message);
            self.events.push(Event { reference: activity.reference, at, hollow, work });
        }
        Ok(())
    }

    pub(super) fn as_offer<'b>(&'b self, survey: &'b Survey) -> Offer<'b> {
        // A patch has no commits, and its range is only what it goes on top of.
        let own = self.range.as_ref().filter(|_| !self.events.is_empty());
        Offer {
            number: own.and_then(Range::pull),
            head: own.map(Range::head),
            based: self.range.as_ref().and_then(Range::based),
            author: self.authors.iter().find_map(|author| Handle::parse(author)),
            messages: &self.messages,
            files: &self.files,
            survey,
        }
    }

    pub(super) fn project_habits(&self, policy: &Policy) -> Result<Habits> {
        let files = self
            .range
            .as_ref()
            .map(|range| range.base_files(HABIT_SAMPLE, is_comparable))
            .transpose()?;
        Ok(weigh(&files.unwrap_or_default(), &policy.work).traits().brings)
    }
}
