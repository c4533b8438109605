//! A server over loopback, on the demo with many synthetic people and activities. It uses the tests' database.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use ludus_engine::access::CreateToken;
use ludus_engine::{Credential, Engine, Environment, Location};
use ludus_store::ScratchDatabase;

use crate::{Result, command};

const PAGES: [&str; 4] = ["/leaderboard", "/people/busy-beaver", "/disputes", "/ledger"];
const COPIED: &str = "contribution_id, policy_snapshot_id, charge, statement, status, draw_secret, name_key, \
    filed_ts, notice_ts, penalty_applied, ending, ended_ts";
const CLIENTS: usize = 8;
const PERIOD: Duration = Duration::from_secs(5);
/// Beyond the demo's own ids.
const FIRST: usize = 1_000_000;

/// Each has ten comments and an entry on the ledger. One in ten has been in court, and one in a hundred is on the leaderboard.
fn add_people(database: &ScratchDatabase, people: std::ops::Range<usize>) -> Result<()> {
    for first in people.clone().step_by(50_000) {
        let each = format!(
            "WITH RECURSIVE n(i) AS (SELECT CAST({first} AS BIGINT) UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {})",
            people.end.min(first + 50_000)
        );
        database.execute(&format!("BEGIN;
            INSERT INTO users (id, kind, handle, display_name, created_ts, joined_ts) {each}
                SELECT i, 'person', 'member:s' || i, 's' || i, 0, CASE WHEN i % 100 = 0 THEN 0 END FROM n;
            INSERT INTO identities (id, user_id, provider, stable_id, name) {each}
                SELECT i, i, 'member', 's' || i, 's' || i FROM n;
            INSERT INTO profiles (user_id, xp, trust_tier) {each}
                SELECT i, i * 7919 % 100000, CASE WHEN i % 100 = 0 THEN 1 ELSE 0 END FROM n;
            INSERT INTO domain_memberships (domain_id, user_id, first_active_ts, last_active_ts) {each}
                SELECT (SELECT id FROM domains WHERE name = 'lamp'), i, 0, 0 FROM n;
            INSERT INTO activities (community_id, identity_id, kind, reference, at_ms, text, removed) {each}
                SELECT (SELECT id FROM communities WHERE name = 'lamp-room'), i, 'comment', 's' || i || '-' || k.id, 0,
                    'A synthetic comment.', FALSE
                FROM n CROSS JOIN (SELECT id FROM users WHERE id <= 10) AS k;
            INSERT INTO ledger_entries (leaf_json, openings_json, at_ts, actor, actor_id, reason_code, evidence) {each}
                SELECT leaf_json, openings_json, at_ts, actor, i, reason_code, evidence
                FROM n CROSS JOIN (SELECT * FROM ledger_entries WHERE reason_code = 'stance_taken' ORDER BY position LIMIT 1) AS e;
            INSERT INTO disputes (accused_id, accused_identity_id, evidence_json, {COPIED}) {each}
                SELECT i, i, '{{}}', {COPIED}
                FROM n CROSS JOIN (SELECT * FROM disputes WHERE status = 'innocent' ORDER BY id LIMIT 1) AS d WHERE i % 10 = 0;
            COMMIT"))?;
    }
    if let Location::Postgres(_) = database.location() {
        database.execute("ANALYZE")?;
    }
    Ok(Engine::open(database.location(), Environment::default())?.publish()?)
}

struct Server {
    child: Child,
    address: String,
    token: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl Server {
    fn start(database: &ScratchDatabase, token: &str) -> Result<Self> {
        let mut child = command(
            env!("CARGO_BIN_EXE_ludus"),
            &["--database", &database.url(), "serve", "--listen", "0"],
        )
        .stdout(Stdio::piped())
        .spawn()?;
        let lines = BufReader::new(child.stdout.as_mut().ok_or("it has no output")?).lines();
        let greeting: Vec<_> = lines
            .map_while(std::io::Result::ok)
            .take_while(|line| !line.contains("Ctrl-C"))
            .collect();
        let address = greeting
            .iter()
            .find_map(|line| line.strip_prefix("Serving on http://"))
            .ok_or("it does not serve")?
            .to_owned();
        Ok(Self { child, address, token: token.into() })
    }

    /// Sends `line(n)` and `body` on one connection for `period`, and returns how many were answered. A bare client leaves the cores to the server.
    fn ask(
        &self,
        line: impl Fn(usize) -> String,
        body: &str,
        period: Duration,
    ) -> std::io::Result<usize> {
        let mut stream = BufReader::new(TcpStream::connect(&self.address)?);
        let started = Instant::now();
        let mut answered = 0;
        while started.elapsed() < period {
            let request = format!(
                "{} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer {}\r\ncontent-length: {}\r\n\r\n{body}",
                line(answered),
                self.token,
                body.len()
            );
            stream.get_mut().write_all(request.as_bytes())?;
            let head: Vec<_> = (&mut stream)
                .lines()
                .map_while(std::io::Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let length = head
                .iter()
                .find_map(|line| line.strip_prefix("content-length: ")?.parse().ok())
                .filter(|_| head[0].contains(" 200 "));
            stream.read_exact(&mut vec![
                0;
                length.ok_or_else(|| std::io::Error::other(format!(
                    "{}: {head:?}",
                    line(answered)
                )))?
            ])?;
            answered += 1;
        }
        Ok(answered)
    }

    fn per_second(&self, line: impl Fn(usize) -> String + Sync, body: &str) -> Result<f64> {
        let line = &line;
        let answered: std::io::Result<usize> = std::thread::scope(|scope| {
            let clients: Vec<_> = (0..CLIENTS)
                .map(|client| {
                    scope.spawn(move || {
                        self.ask(|number| line(number * CLIENTS + client), body, PERIOD)
                    })
                })
                .collect();
            clients
                .into_iter()
                .map(|client| {
                    client.join().map_err(|_| std::io::Error::other("a client panicked"))?
                })
                .sum()
        });
        Ok(answered? as f64 / PERIOD.as_secs_f64())
    }

    /// The mean for each page, in milliseconds.
    fn pages(&self) -> Result<Vec<f64>> {
        PAGES
            .iter()
            .map(|page| {
                Ok(2e3 / self.ask(|_| format!("GET {page}"), "", Duration::from_secs(2))? as f64)
            })
            .collect()
    }
}

pub(crate) fn serve(people: usize, scratch: &std::path::Path) -> Result<()> {
    let database = ScratchDatabase::create()?;
    ludus_engine::demo::build(database.location(), scratch, Environment::default())?;
    let token = Engine::open(database.location(), Environment::default())?
        .run(&Credential::Operator, &CreateToken { label: "bench".into() })?
        .token;
    database.execute("UPDATE instance SET demo = FALSE; DELETE FROM jobs WHERE kind IN ('analyze_forums', 'nominate')")?;
    add_people(&database, FIRST..FIRST + people / 10)?;
    let small = Server::start(&database, &token)?.pages()?;
    add_people(&database, FIRST + people / 10..FIRST + people)?;
    let server = Server::start(&database, &token)?;
    for ((page, small), large) in PAGES.iter().zip(small).zip(server.pages()?) {
        println!("{page:<22} {large:6.1} ms, {:.2} times as long as with a tenth", large / small);
    }
    let peer = server.per_second(|_| "GET /healthz".into(), "")?;
    let can = server.per_second(
        |number| {
            format!(
                "GET /api/v1/can?handle=member:s{}&action=post&domain=lamp",
                FIRST + number * 7919 % people
            )
        },
        "",
    )?;
    println!("/healthz {peer:.0} a second; can {can:.0} a second, or {:.2} of that", can / peer);
    println!(
        "Durable commands: {:.0} a second",
        server.per_second(|_| "POST /api/v1/tokens".into(), r#"{"label":"bench"}"#)?
    );
    Ok(())
}
