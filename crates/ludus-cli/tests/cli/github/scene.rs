//! One project's history, written both to a git repository and to the fake GitHub.

use std::process::Command;

use aws_lc_rs::hmac;
use ludus_ledger::sha256;
use ludus_rules::{Duration, Time};
use ludus_sources::git::RepositoryWriter;
use serde_json::{Value, json};

use super::fake::{Fake, TOKEN};
use super::objects::{Commit, LONG_AGO, REPOSITORY, Topic, User, address};
use crate::harness::{Reply, Sandbox, Server, logic};

pub(super) const ADA: i64 = 1;
pub(super) const BOB: i64 = 2;
pub(super) const CY: i64 = 3;
pub(super) const WEBHOOK_SECRET: &str = "fictional0webhook0secret";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Landing {
    Merge,
    Squash,
    Rebase,
}

pub(super) struct Scene {
    pub(super) sandbox: Sandbox,
    pub(super) github: Fake,
    pub(super) repository: RepositoryWriter,
    pub(super) now: Time,
    lines: usize,
}

/// Worth a whole review.
pub(super) fn long_review() -> String {
    (0..80).map(|number| format!("point{number} ")).collect()
}

pub(super) fn patch(code: &str, sign: char) -> Option<String> {
    let count = code.lines().count();
    let lines = code.lines().map(|line| format!("\n{sign}{line}")).collect::<String>();
    Some(if sign == '+' {
        format!("@@ -0,0 +1,{count} @@{lines}")
    } else {
        format!("@@ -1,{count} +0,0 @@{lines}")
    })
}

pub(super) fn signature(body: &str) -> String {
    format!(
        "sha256={}",
        hex::encode(hmac::sign(
            &hmac::Key::new(hmac::HMAC_SHA256, WEBHOOK_SECRET.as_bytes()),
            body.as_bytes()
        ))
    )
}

pub(super) fn deliver(server: &Server, payload: &Value) -> Reply {
    let body = payload.to_string();
    server.request(
        "POST",
        "/webhooks/github",
        &[("x-github-delivery", "id"), ("x-hub-signature-256", &signature(&body))],
        &body,
    )
}

/// For what a server does in its own time.
#[track_caller]
pub(super) fn eventually(holds: impl Fn() -> bool) {
    let after_a_pause = |_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        holds()
    };
    assert!((0..1200).any(after_a_pause));
}

impl Scene {
    /// Ada, Bob and Cy have old accounts with followers.
    pub(super) fn new() -> Self {
        let sandbox = Sandbox::new();
        let github = Fake::start();
        let mut repository = RepositoryWriter::create(&sandbox.path("project.git")).unwrap();
        repository.commit(("Founder", "founder@example.org"), LONG_AGO, "Begin", &[]).unwrap();
        let user = |login: &str| User {
            login: login.into(),
            opened: LONG_AGO,
            followers: 3,
            stars: 0,
            keys: Vec::new(),
        };
        github.state().world.users =
            [(ADA, user("Ada")), (BOB, user("bob")), (CY, user("cy"))].into();
        Self { sandbox, github, repository, now: Time(1_700_000_000), lines: 0 }
    }

    pub(super) fn edit<T>(&self, number: i64, change: impl FnOnce(&mut Topic) -> T) -> T {
        change(self.github.state().world.topics.get_mut(&number).unwrap())
    }

    pub(super) fn edit_user(&self, id: i64, change: impl FnOnce(&mut User)) {
        change(self.github.state().world.users.get_mut(&id).unwrap());
    }

    /// Two days after the last. Returns its number.
    pub(super) fn open(&mut self, topic: Topic) -> i64 {
        self.now = self.now + Duration::days(2);
        let topics = &mut self.github.state().world.topics;
        let number = topics.len() as i64 + 1;
        topics.insert(
            number,
            Topic {
                number,
                opened: self.now,
                head: sha256(number.to_string())[..40].into(),
                ..topic
            },
        );
        number
    }

    pub(super) fn new_file(&mut self, lines: usize) -> (String, String) {
        self.lines += lines + 1;
        (format!("src/part_{}.rs", self.lines), logic(self.lines - lines..self.lines))
    }

    /// A pull request of two commits with `lines` of work each, which Cy merges.
    pub(super) fn merged(&mut self, author: i64, lines: usize, landing: Landing) -> i64 {
        let files = [self.new_file(lines), self.new_file(lines)];
        self.land(author, &files, '+', landing)
    }

    /// With `-` it deletes the files.
    pub(super) fn land(
        &mut self,
        author: i64,
        files: &[(String, String)],
        sign: char,
        landing: Landing,
    ) -> i64 {
        let number = self.open(Topic {
            is_pull: true,
            author,
            files: files.iter().map(|(path, code)| (path.clone(), patch(code, sign))).collect(),
            ..Topic::default()
        });
        let name = format!("Person {author}");
        let email = address(author);
        let merged = self.now + Duration::hours(1);
        let changes: Vec<_> = files
            .iter()
            .map(|(path, code)| (path.as_str(), Some(code.as_str()).filter(|_| sign == '+')))
            .collect();
        let mut commits = Vec::new();
        let mut last = String::new();
        for (index, change) in changes.iter().enumerate() {
            let title = format!("Step {index} of {number}");
            if landing != Landing::Squash {
                last =
                    self.repository.commit((&name, &email), self.now, &title, &[*change]).unwrap();
            }
            commits.push(Commit {
                hash: if landing == Landing::Merge {
                    last.clone()
                } else {
                    sha256(&title)[..40].into()
                },
                author,
                at: self.now,
                title,
            });
        }
        let merge_commit = match landing {
            Landing::Merge => {
                self.repository.merge(files.len(), ("Person 3", &address(CY)), merged).unwrap()
            }
            Landing::Squash => {
                self.repository.commit((&name, &email), merged, "Squashed", &changes).unwrap()
            }
            Landing::Rebase => last,
        };
        self.edit(number, |topic| {
            topic.head = commits.last().unwrap().hash.clone();
            topic.closed = Some((merged, CY));
            topic.merge_commit = Some(merge_commit);
            topic.commits = commits;
        });
        number
    }

    /// The webhook payloads of a topic's whole life, oldest first, each with its event's type.
    pub(super) fn payloads(&self, number: i64) -> Vec<(&'static str, Value)> {
        let world = &self.github.state().world;
        let topic = &world.topics[&number];
        let (kind, field) = if topic.is_pull {
            ("PullRequestEvent", "pull_request")
        } else {
            ("IssuesEvent", "issue")
        };
        let payload = |action: &str, topic: &Topic, sender: i64| {
            let subject = if topic.is_pull { world.pull(topic) } else { world.issue(topic) };
            json!({ "action": action, field: subject, "repository": world.repository(), "sender": world.user(sender) })
        };
        let open = Topic { closed: None, merge_commit: None, ..topic.clone() };
        let mut payloads = vec![(kind, payload("opened", &open, topic.author))];
        for (index, (reviewer, _)) in topic.reviews.iter().enumerate() {
            payloads.push((
                "PullRequestReviewEvent",
                super::objects::joined(
                    payload("submitted", &open, *reviewer),
                    json!({ "review": world.review(topic, index) }),
                ),
            ));
        }
        payloads.extend(topic.closed.map(|(_, closer)| (kind, payload("closed", topic, closer))));
        payloads
    }

    /// The same, as GH Archive has them.
    pub(super) fn events(&self, number: i64) -> Vec<Value> {
        let event = |(kind, mut payload): (&str, Value)| {
            let actor = payload["sender"].take();
            let _ = payload["repository"].take();
            let at = ["pull_request", "issue"]
                .iter()
                .find_map(|field| payload[field].get("updated_at"))
                .unwrap()
                .clone();
            json!({
                "id": "1",
                "type": kind,
                "actor": { "id": actor["id"], "login": actor["login"] },
                "repo": { "id": 77, "name": REPOSITORY },
                "payload": payload,
                "created_at": at,
            })
        };
        self.payloads(number).into_iter().map(event).collect()
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.sandbox.command(arguments);
        command
            .env("LUDUS_GITHUB_URL", &self.github.url)
            .env("GH_TOKEN", TOKEN)
            .env("LUDUS_WEBHOOK_SECRET", WEBHOOK_SECRET);
        command
    }

    pub(super) fn run(&self, arguments: &[&str]) -> String {
        self.sandbox.transcript(&mut self.command(arguments))
    }

    #[track_caller]
    pub(super) fn sync(&self) -> String {
        let transcript = self.run(&["sync-github", REPOSITORY]);
        assert!(transcript.starts_with("status 0"), "{transcript}");
        transcript
    }

    pub(super) fn status(&self, handle: &str) -> Value {
        self.sandbox.json(&["status", handle])
    }

    pub(super) fn xp(&self, handle: &str) -> f64 {
        self.status(handle)["xp"].as_f64().unwrap()
    }

    pub(super) fn explain(&self, number: i64) -> String {
        self.sandbox.run(&["explain", &format!("{REPOSITORY}#{number}")])
    }
}

impl Drop for Scene {
    /// Whatever a test did, no job may have failed and the ledger verifies.
    fn drop(&mut self) {
        if !std::thread::panicking()
            && self
                .sandbox
                .database
                .numbers("SELECT COUNT(*) FROM instance")
                .is_ok_and(|count| count == [[1]])
        {
            self.sandbox.json(&["verify"]);
            let failed = self.sandbox.database.numbers(
                "SELECT COUNT(*) FROM jobs WHERE kind IN \
                ('settle_forge_work', 'process_delivery') AND attempts > 0",
            );
            assert_eq!(failed.unwrap(), [[0]]);
        }
    }
}
