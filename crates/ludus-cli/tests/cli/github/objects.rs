//! What the fake GitHub holds, and how its API spells that.

use std::collections::BTreeMap;

use ludus_rules::Time;
use serde_json::{Value, json};

pub(super) const REPOSITORY: &str = "acme/widgets";
pub(super) const LONG_AGO: Time = Time(1_400_000_000);
pub(super) const GHOST: i64 = 10137;
pub(super) const ACTIONS_BOT: i64 = 900;

#[derive(Default)]
pub(super) struct World {
    pub(super) users: BTreeMap<i64, User>,
    pub(super) topics: BTreeMap<i64, Topic>,
    /// On the default branch.
    pub(super) files: BTreeMap<&'static str, String>,
    pub(super) is_revoked: bool,
    /// As a token is in a run for a fork's pull request.
    pub(super) is_read_only: bool,
    /// Pull requests in other repositories, each with its repository's name.
    pub(super) elsewhere: Vec<(&'static str, Topic)>,
    /// The logins of those who can push.
    pub(super) pushers: Vec<&'static str>,
    /// The App's public key.
    pub(super) app_key: Vec<u8>,
    /// What the device flow answers before it succeeds, last first.
    pub(super) device_errors: Vec<&'static str>,
    pub(super) check_runs: Vec<Value>,
}

#[derive(Clone)]
pub(super) struct User {
    pub(super) login: String,
    pub(super) opened: Time,
    pub(super) followers: u32,
    pub(super) stars: u32,
    pub(super) keys: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct Topic {
    pub(super) number: i64,
    pub(super) is_pull: bool,
    /// 0 for null.
    pub(super) author: i64,
    pub(super) body: String,
    pub(super) opened: Time,
    /// When, and by whom.
    pub(super) closed: Option<(Time, i64)>,
    pub(super) merge_commit: Option<String>,
    pub(super) head: String,
    /// Its own and its base, unless they are the usual ones.
    pub(super) branches: Option<(&'static str, &'static str)>,
    /// Each with its patch, unless that is too large.
    pub(super) files: Vec<(String, Option<String>)>,
    pub(super) commits: Vec<Commit>,
    pub(super) reviews: Vec<(i64, String)>,
    pub(super) comments: Vec<(i64, String)>,
    /// The conclusion of the required check.
    pub(super) check: Option<&'static str>,
    pub(super) labels: Vec<String>,
    /// Each with its actor.
    pub(super) events: Vec<(&'static str, i64)>,
}

#[derive(Clone)]
pub(super) struct Commit {
    pub(super) hash: String,
    pub(super) author: i64,
    pub(super) at: Time,
    pub(super) title: String,
}

/// `object`, with a made-up link in `url` and in each `NAME_url`.
pub(super) fn linked(mut object: Value, names: &str) -> Value {
    for field in names
        .split_whitespace()
        .map(|name| format!("{name}_url"))
        .chain(["url".into(), "html_url".into()])
    {
        object.as_object_mut().unwrap().entry(field).or_insert("https://example.org/".into());
    }
    object["node_id"] = "N".into();
    object
}

pub(super) fn joined(mut one: Value, other: Value) -> Value {
    let Value::Object(fields) = other else { unreachable!() };
    one.as_object_mut().unwrap().extend(fields);
    one
}

fn hrefs(names: &str) -> Value {
    names.split(' ').map(|name| (name, json!({ "href": "https://example.org/" }))).collect()
}

pub(super) fn address(id: i64) -> String {
    format!("person{id}@example.org")
}

impl Topic {
    pub(super) fn updated(&self) -> Time {
        self.closed.map_or(self.opened, |(at, _)| at)
    }

    fn additions(&self) -> usize {
        self.files
            .iter()
            .map(|(_, patch)| patch.as_ref().map_or(5000, |patch| patch.matches("\n+").count()))
            .sum()
    }
}

impl World {
    pub(super) fn user(&self, id: i64) -> Value {
        let login = match id {
            0 => return Value::Null,
            GHOST => "ghost",
            ACTIONS_BOT => "github-actions[bot]",
            _ => self.users.get(&id).map_or("acme", |user| &user.login),
        };
        let user = json!({
            "id": id,
            "login": login,
            "type": if id == ACTIONS_BOT { "Bot" } else { "User" },
            "site_admin": false,
            "gravatar_id": "",
        });
        linked(
            user,
            "avatar events followers following gists organizations received_events repos starred subscriptions",
        )
    }

    pub(super) fn profile(&self, id: i64) -> Value {
        let user = &self.users[&id];
        let blanks = "name company blog location email hireable bio"
            .split(' ')
            .map(|field| (field, Value::Null))
            .collect();
        let counts = json!({
            "public_repos": 1,
            "public_gists": 0,
            "followers": user.followers,
            "following": 0,
            "created_at": user.opened,
            "updated_at": user.opened,
        });
        joined(joined(self.user(id), blanks), counts)
    }

    pub(super) fn repository(&self) -> Value {
        let mut repository = json!({
            "id": 77, "name": "widgets", "full_name": REPOSITORY, "owner": self.user(800), "default_branch": "trunk",
            "description": null, "homepage": null, "language": null, "license": null, "mirror_url": null,
            "pushed_at": LONG_AGO, "created_at": LONG_AGO, "updated_at": LONG_AGO,
        });
        let flags = "private fork archived disabled has_issues has_projects has_wiki has_pages has_downloads has_discussions";
        flags.split(' ').for_each(|flag| repository[flag] = false.into());
        let counts = "forks forks_count stargazers_count watchers watchers_count size \
            open_issues open_issues_count subscribers_count network_count";
        counts.split(' ').for_each(|count| repository[count] = 0.into());
        let links = "archive assignees blobs branches clone collaborators comments commits compare contents
            contributors deployments downloads
            events forks git git_commits git_refs git_tags hooks issue_comment issue_events issues keys labels languages merges milestones
            notifications pulls releases ssh stargazers statuses subscribers subscription svn tags teams trees";
        linked(repository, links)
    }

    pub(super) fn labels(&self, topic: &Topic) -> Value {
        topic
            .labels
            .iter()
            .map(|name| {
                linked(
                    json!({
                        "id": 1,
                        "name": name,
                        "description": "",
                        "color": "ff0000",
                        "default": false,
                        "archived_at": null,
                        "archived_by": null,
                    }),
                    "",
                )
            })
            .collect()
    }

    fn shared(&self, topic: &Topic) -> Value {
        json!({
            "id": 5000 + topic.number,
            "number": topic.number,
            "title": format!("Change {}", topic.number),
            "body": topic.body,
            "user": self.user(topic.author),
            "state": if topic.closed.is_some() { "closed" } else { "open" },
            "locked": false,
            "labels": self.labels(topic),
            "milestone": null,
            "assignee": null,
            "author_association": "NONE",
            "comments": topic.comments.len(),
            "created_at": topic.opened, "updated_at": topic.updated(), "closed_at": topic.closed.map(|(at, _)| at),
        })
    }

    pub(super) fn issue(&self, topic: &Topic) -> Value {
        let more = json!({
            "closed_by": topic.closed.map(|(_, by)| self.user(by)),
            "repository_url": format!("https://example.org/repos/{REPOSITORY}"),
        });
        let mut issue = linked(joined(self.shared(topic), more), "comments events labels");
        if topic.is_pull {
            issue["pull_request"] = linked(json!({}), "diff patch");
        }
        issue
    }

    /// As in a listing, which has no sizes.
    pub(super) fn listed_pull(&self, topic: &Topic) -> Value {
        let (own, base) = topic.branches.unwrap_or(("feature", "trunk"));
        let side = |branch: &str, hash: &str| {
            json!({
                "label": branch,
                "ref": branch,
                "sha": hash,
                "repo": self.repository(),
                "user": self.user(800),
            })
        };
        let more = json!({
            "merged_at": topic.closed.filter(|_| topic.merge_commit.is_some()).map(|(at, _)| at),
            "merge_commit_sha": topic.merge_commit,
            "auto_merge": null,
            "head": side(own, &topic.head), "base": side(base, &"0".repeat(40)),
            "_links": hrefs("comments commits statuses html issue review_comments review_comment self"),
        });
        linked(
            joined(self.shared(topic), more),
            "diff patch issue commits review_comments review_comment comments statuses",
        )
    }

    pub(super) fn pull(&self, topic: &Topic) -> Value {
        let merger =
            topic.closed.filter(|_| topic.merge_commit.is_some()).map(|(_, by)| self.user(by));
        let more = json!({
            "user": self.user(if topic.author == 0 { GHOST } else { topic.author }),
            "merged": merger.is_some(),
            "merged_by": merger,
            "mergeable": null,
            "mergeable_state": "unknown",
            "maintainer_can_modify": false,
            "review_comments": topic.reviews.len(),
            "commits": topic.commits.len(),
            "additions": topic.additions(), "deletions": 0, "changed_files": topic.files.len(),
        });
        joined(self.listed_pull(topic), more)
    }

    pub(super) fn file((name, patch): &(String, Option<String>)) -> Value {
        let status = if patch.as_ref().is_some_and(|patch| patch.contains(" +0,0 @@")) {
            "removed"
        } else {
            "added"
        };
        let file = json!({
            "sha": "1".repeat(40),
            "filename": name,
            "status": status,
            "additions": 1,
            "deletions": 0,
            "changes": 1,
        });
        linked(
            patch.iter().fold(file, |file, patch| joined(file, json!({ "patch": patch }))),
            "blob raw contents",
        )
    }

    pub(super) fn commit(&self, commit: &Commit) -> Value {
        let person = json!({
            "name": format!("Person {}", commit.author),
            "email": address(commit.author),
            "date": commit.at,
        });
        let inner = json!({
            "author": person,
            "committer": person,
            "message": commit.title,
            "comment_count": 0,
            "tree": linked(json!({ "sha": "" }), ""),
        });
        let author = if self.users.contains_key(&commit.author) {
            self.user(commit.author)
        } else {
            json!({})
        };
        linked(
            json!({ "sha": commit.hash, "commit": linked(inner, ""), "author": author, "committer": null, "parents": [] }),
            "comments",
        )
    }

    pub(super) fn review(&self, topic: &Topic, index: usize) -> Value {
        let (author, body) = &topic.reviews[index];
        let review = json!({
            "id": topic.number * 100 + index as i64,
            "user": self.user(*author),
            "body": body,
            "state": "APPROVED",
            "commit_id": topic.head,
            "submitted_at": topic.opened, "author_association": "NONE", "_links": hrefs("html pull_request"),
        });
        linked(review, "pull_request")
    }

    /// Each review has one remark on a line.
    pub(super) fn review_comment(&self, topic: &Topic, index: usize) -> Value {
        let more = json!({
            "body": "Typo", "pull_request_review_id": 1, "diff_hunk": "", "path": "a.rs", "original_commit_id": topic.head,
            "created_at": topic.opened, "updated_at": topic.opened, "_links": hrefs("self html pull_request"),
        });
        joined(self.review(topic, index), more)
    }

    pub(super) fn comment(&self, topic: &Topic, index: usize) -> Value {
        let (author, body) = &topic.comments[index];
        linked(
            json!({
                "id": topic.number * 100 + index as i64,
                "user": self.user(*author),
                "body": body,
                "created_at": topic.opened,
                "updated_at": topic.opened,
                "issue_url": format!("https://example.org/issues/{}", topic.number),
            }),
            "",
        )
    }

    pub(super) fn check_run(name: &Value, head: &str, conclusion: &Value) -> Value {
        let output = linked(
            json!({ "title": null, "summary": null, "text": null, "annotations_count": 0 }),
            "annotations",
        );
        let run = json!({
            "id": 1,
            "name": name,
            "head_sha": head,
            "status": if conclusion.is_null() { "in_progress" } else { "completed" },
            "conclusion": conclusion,
            "external_id": null,
            "started_at": null,
            "completed_at": null,
            "output": output,
            "check_suite": null,
            "app": null,
            "pull_requests": [],
        });
        linked(run, "details")
    }
}
