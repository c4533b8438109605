//! Facts as a forge reports them. They arrive in any order, and merge to the same result.

use serde::{Deserialize, Serialize};

use crate::activity::FileChange;
use crate::{Time, named_enum};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// It never changes, where a login can pass to someone else.
    pub id: i64,
    pub login: String,
    pub bot: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Repository {
    pub id: i64,
    /// `owner/name`
    pub name: String,
}

/// One report about a pull request or an issue.
#[derive(Clone, Debug, PartialEq)]
pub struct Sighting {
    pub repository: Repository,
    /// When its logins and names were current.
    pub seen: Time,
    pub number: i64,
    /// None if it does not say, or the account is deleted.
    pub author: Option<Account>,
    pub topic: Topic,
    pub note: Option<Note>,
}

/// What a pull request changes.
pub struct Diff {
    pub files: Vec<FileChange>,
    /// No file is beyond the listing's cap, or too large to have a patch.
    pub complete: bool,
}

/// One of a pull request's commits, as the forge lists it.
pub struct PullCommit {
    pub reference: String,
    /// With `title`, what a rebase leaves unchanged.
    pub authored: Time,
    pub title: String,
    pub message: String,
    pub name: String,
    pub address: String,
    /// The account that the forge gives the address to.
    pub account: Option<i64>,
}

/// What a forge tells of an account.
#[derive(Debug, Serialize, Deserialize)]
pub struct Profile {
    pub account: Account,
    pub opened: Option<Time>,
    /// It has a follower or a star.
    pub noticed: Option<bool>,
}

named_enum! {
    #[derive(Default)]
    pub enum TopicState {
        #[default]
        Open = "open",
        Closed = "closed",
        /// An issue closed as a duplicate, or as not planned.
        Discarded = "discarded",
        Merged = "merged",
    }
}

/// A pull request or an issue. What a report leaves out is None.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Topic {
    /// When it last changed. Zero for a report that only hints, so that any full one wins.
    pub as_of: Time,
    pub state: TopicState,
    pub is_pull: bool,
    pub title: Option<String>,
    pub body: Option<String>,
    pub opened: Option<Time>,
    pub closed: Option<Time>,
    /// The id of the account that closed or merged it.
    pub closed_by: Option<i64>,
    pub head: Option<String>,
    pub merge_commit: Option<String>,
    pub base: Option<String>,
    /// Its base is the project's main line.
    pub on_main: bool,
    pub additions: Option<u64>,
}

named_enum! {
    pub enum Fate {
        Open = "open",
        Merged = "merged",
        /// Its author closed it, which is no rejection.
        Withdrawn = "withdrawn",
        Declined = "declined",
        /// Nobody has said by whom.
        Closed = "closed",
    }
}

impl Topic {
    /// The later report wins, the earlier one fills its gaps, and a merge is never undone.
    pub fn merged_with(self, other: Self) -> Self {
        let rank = |topic: &Self| topic.state == TopicState::Merged;
        let (new, old) = if (rank(&self), &self) >= (rank(&other), &other) {
            (self, other)
        } else {
            (other, self)
        };
        let is_closed = new.state != TopicState::Open;
        Self {
            as_of: new.as_of.max(old.as_of),
            state: new.state,
            is_pull: new.is_pull || old.is_pull,
            title: new.title.or(old.title),
            body: new.body.or(old.body),
            opened: new.opened.or(old.opened),
            closed: new.closed.or(old.closed.filter(|_| is_closed)),
            closed_by: new.closed_by.or(old.closed_by.filter(|_| is_closed)),
            head: new.head.or(old.head),
            merge_commit: new.merge_commit.or(old.merge_commit),
            base: new.base.or(old.base),
            on_main: new.on_main || old.on_main,
            additions: new.additions.or(old.additions),
        }
    }

    pub fn fate(&self, author: i64) -> Fate {
        match (self.state, self.closed_by) {
            (TopicState::Open, _) => Fate::Open,
            (TopicState::Merged, _) => Fate::Merged,
            (_, Some(closer)) if closer == author => Fate::Withdrawn,
            (_, Some(_)) => Fate::Declined,
            (_, None) => Fate::Closed,
        }
    }
}

named_enum! {
    pub enum NoteKind {
        Review = "review",
        /// On a line of the diff.
        ReviewComment = "review_comment",
        Comment = "comment",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub kind: NoteKind,
    pub id: i64,
    pub author: Account,
    pub at: Time,
    pub as_of: Time,
    pub body: String,
}
