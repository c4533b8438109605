//! Mixed writes at three nodes, while nodes are killed, PostgreSQL crashes, and its replica takes over.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use serde_json::{Value, json};

use super::cluster::Cluster;
use crate::harness::{Sandbox, Server};

const MOST_DAYS: usize = 20;

struct Traffic {
    urls: Mutex<[String; 3]>,
    masters: Vec<(String, String)>,
    operator: String,
    sent: AtomicUsize,
    answered: AtomicUsize,
    is_over: AtomicBool,
    has_convicted: AtomicBool,
    /// The numbers of the transfers, replies and skipped days that were acknowledged.
    acknowledged: Mutex<[BTreeSet<i64>; 3]>,
}

impl Traffic {
    /// Goes from node to node under one key, until one answers. None for a refusal.
    fn call(&self, token: &str, path: &str, body: Option<Value>, key: usize) -> Option<Value> {
        let agent = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(Duration::from_secs(60)))
            .build()
            .new_agent();
        for attempt in key..key + 2000 {
            let url = format!("{}/api/v1{path}", self.urls.lock().unwrap()[attempt % 3]);
            let reply = match &body {
                Some(body) => agent
                    .post(&url)
                    .header("authorization", token)
                    .header("idempotency-key", key.to_string())
                    .send(body.to_string()),
                None => agent.get(&url).header("authorization", token).call(),
            };
            match reply.and_then(|mut reply| {
                Ok((reply.status().as_u16(), reply.body_mut().read_to_string()?))
            }) {
                Ok((200, text)) => return serde_json::from_str(&text).ok(),
                Ok((503, _)) | Err(_) => std::thread::sleep(Duration::from_millis(50)),
                Ok((500.., text)) => panic!("{path}: {text}"),
                Ok(_) => return None,
            }
        }
        panic!("no node answers {path}");
    }

    fn write(&self) {
        let number = self.sent.fetch_add(1, SeqCst);
        let (_, token) = &self.masters[number % self.masters.len()];
        let (recipient, _) = &self.masters[(number + 1) % self.masters.len()];
        let days = self.acknowledged.lock().unwrap()[2].len();
        let (kind, reply) = match number % 8 {
            7 if number.is_multiple_of(3) && days < MOST_DAYS => {
                (2, self.call(&self.operator, "/demo/skip-day", Some(json!({})), number))
            }
            0 | 2 | 4 => (
                0,
                self.call(
                    token,
                    "/transfers",
                    Some(json!({
                        "handle": recipient,
                        "lumens": 0.01,
                        "note": format!("#{number}"),
                    })),
                    number,
                ),
            ),
            1 => (
                1,
                self.call(
                    token,
                    "/claims/4/replies",
                    Some(json!({ "text": format!("#{number}") })),
                    number,
                ),
            ),
            _ => {
                let due = self
                    .call(token, "/me", None, number)
                    .map(|me| me["ballots_due"][0].clone())
                    .filter(Value::is_number);
                let ballot = json!({ "verdict": "guilty", "rationale": "I have read it." });
                let voted = due.and_then(|id| {
                    self.call(token, &format!("/disputes/{id}/vote"), Some(ballot), number)
                });
                self.has_convicted.fetch_or(
                    voted.is_some_and(|voted| voted.to_string().contains(r#""status":"guilty""#)),
                    SeqCst,
                );
                (0, None)
            }
        };
        self.acknowledged.lock().unwrap()[kind].extend(reply.map(|_| number as i64));
        self.answered.fetch_add(1, SeqCst);
    }
}

/// Ends the traffic, also when a fault could not be staged.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

#[test]
#[ignore = "needs PostgreSQL's server programs"]
fn no_acknowledged_write_is_lost_and_nothing_happens_twice() {
    let before = Sandbox::with_demo();
    let mut cluster = Cluster::start();
    let url = cluster.url();
    before.json(&["--database", &url, "restore", "demo.db"]);
    let launch = || Server::start(before.command(&["--database", &url, "serve"]));
    let mut nodes = [(); 3].map(|()| launch());
    let standings = before.json(&["standings"]);
    let masters = standings
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["tier"] == 3)
        .map(|row| row["handle"].as_str().unwrap());
    let traffic = Traffic {
        urls: Mutex::new(nodes.each_ref().map(|node| node.url.clone())),
        masters: masters.map(|handle| (handle.to_owned(), nodes[0].bearer(handle))).collect(),
        operator: nodes[1].bearer("operator"),
        sent: 0.into(),
        answered: 0.into(),
        is_over: false.into(),
        has_convicted: false.into(),
        acknowledged: Mutex::default(),
    };
    std::thread::scope(|scope| {
        let _ending = Ending(&traffic.is_over);
        let writers = [(); 4].map(|()| {
            scope.spawn(|| {
                while !traffic.is_over.load(SeqCst) {
                    traffic.write();
                }
            })
        });
        for (fault, roll) in super::dice() {
            let enough = traffic.answered.load(SeqCst) + 12 + roll as usize % 12;
            while traffic.answered.load(SeqCst) < enough {
                assert!(writers.iter().all(|writer| !writer.is_finished()));
                std::thread::sleep(Duration::from_millis(5));
            }
            match (fault % 4, (roll >> 8) as usize % 3) {
                (1, _) => cluster.crash_and_restart(),
                (3, _) => cluster.fail_over(),
                (_, node) => {
                    crate::harness::stop(&mut nodes[node].child);
                    nodes[node] = launch();
                    traffic.urls.lock().unwrap()[node] = nodes[node].url.clone();
                }
            }
        }
        // A short run may not have come to a penalty yet.
        while !traffic.has_convicted.load(SeqCst) && traffic.answered.load(SeqCst) < 1000 {
            traffic.write();
        }
    });

    let after = Sandbox::new();
    before.json(&["--database", &url, "backup", after.path("end.db").to_str().unwrap()]);
    after.json(&["restore", "end.db"]);
    let [transfers, replies, days] = traffic.acknowledged.into_inner().unwrap();
    let more = |from: &str| after.count(from) - before.count(from);
    let penalties = more("ledger_entries WHERE reason_code = 'penalty_imposed'");
    println!(
        "Acknowledged: {} transfers, {} replies and {} days, with {} ballots and {penalties} penalties.",
        transfers.len(),
        replies.len(),
        days.len(),
        more("dispute_votes")
    );
    for (acknowledged, table, column) in
        [(transfers, "transfers", "note"), (replies, "claim_notes", "text")]
    {
        let stored = after
            .database
            .numbers(&format!(
                "SELECT CAST(SUBSTR({column}, 2) AS BIGINT) FROM {table} WHERE {column} LIKE '#%'"
            ))
            .unwrap()
            .concat();
        let distinct = BTreeSet::from_iter(stored.iter().copied());
        assert!(
            !acknowledged.is_empty()
                && acknowledged.is_subset(&distinct)
                && distinct.len() == stored.len(),
            "{table}: {acknowledged:?} {stored:?}"
        );
    }
    assert_eq!(more("ledger_entries WHERE reason_code = 'day_skipped'"), days.len() as i64);
    let repeated = "(SELECT 1 FROM ledger_entries WHERE reason_code IN ('penalty_imposed', \
        'dispute_ended', 'bounty_paid') GROUP BY reason_code, evidence HAVING COUNT(*) > 1) AS \
        twice";
    assert!(penalties > 0 && after.count(repeated) == 0);
    assert_eq!(after.json(&["verify"])["problems"], json!([]));
}
