//! Forums through the binary: standard input, a watched folder, a fake Reddit, and the demo's pages.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::harness::{Sandbox, Server};

fn comment(id: &str, at: i64) -> Value {
    json!({
        "id": id,
        "author": "Ada",
        "subreddit": "tides",
        "link_id": "t3_p",
        "created_utc": 1_600_000_000 + at,
        "body": "Thanks, <b>all</b>.",
    })
}

#[track_caller]
fn wait_for(sandbox: &Sandbox, from: &str, rows: i64) {
    let found = (0..1200).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        sandbox.database.numbers(&format!("SELECT COUNT(*) FROM {from}")).unwrap() == [[rows]]
    });
    assert!(found, "{from} never had {rows} rows");
}

#[test]
fn one_command_reads_standard_input_and_reports_the_camps() {
    let sandbox = Sandbox::new();
    let votes = (0..200).map(|n| {
        format!(
            "v{n},p{},vote,2024-03-25,s{},{},\n",
            n / 10,
            n % 10,
            if (n < 120) == (n % 2 == 0) { 1 } else { -1 }
        )
    });
    let statements =
        (0..10).map(|n| format!("s{n},p0,post,2024-03-24,,,Keep the \u{1b}[31mlamp\n"));
    std::fs::write(
        sandbox.path("in"),
        format!(
            "id,person,kind,at,target,value,text\n{}",
            statements.chain(votes).collect::<String>()
        ),
    )
    .unwrap();
    let report = sandbox.transcript(
        sandbox
            .command(&["start", "-", "--no-serve", "--name", "harbour"])
            .stdin(Stdio::from(std::fs::File::open(sandbox.path("in")).unwrap())),
    );
    for expected in [
        "status 0",
        "210 added",
        "The camps are clearly apart.",
        "Cluster 1: 12 people",
        "100% agree here, and 0% elsewhere: “Keep the \u{fffd}[31mlamp”",
        "No group acts together",
    ] {
        assert!(report.contains(expected), "{report}");
    }
    assert_eq!(
        sandbox.json(&["clusters"])[0],
        json!({ "handle": "member:p0", "domain": "harbour", "cluster": 1, "confidence": 0.95, "bridge": false })
    );
    let reputation = &sandbox.json(&["reputation", "p0"])[0];
    assert!(
        ["brier", "accuracy", "calibration", "good_faith", "curation"]
            .iter()
            .all(|field| reputation.get(field) == Some(&Value::Null))
    );
    assert!(
        ["value", "low", "high", "evidence"]
            .iter()
            .all(|field| reputation["anti_abuse"][field].is_number())
    );
}

#[test]
fn a_server_imports_and_analyses_what_is_dropped_into_its_folder() {
    let (sandbox, _) = Sandbox::with_project();
    std::fs::create_dir(sandbox.path("drop")).unwrap();
    std::fs::write(sandbox.path("drop/notes.txt"), "Not a table").unwrap();
    let _server = sandbox.serve(&["serve", "--watch", "drop"]);
    std::fs::write(sandbox.path("drop/RC"), comment("a", 0).to_string()).unwrap();
    wait_for(&sandbox, "reputation_signals", 1);
    std::fs::write(sandbox.path("drop/RC"), format!("{}\n{}", comment("a", 0), comment("b", 1)))
        .unwrap();
    wait_for(&sandbox, "activities", 2);
}

/// Its first token is spent at once, and its second request for a listing is one too many.
fn answer_as_reddit(mut stream: TcpStream, number: usize, seen: &Sender<(Instant, String)>) {
    let mut reader = BufReader::new(stream.try_clone().unwrap());
    let mut request = (&mut reader)
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join("\n");
    if request.starts_with("POST") {
        reader
            .take("grant_type=client_credentials".len() as u64)
            .read_to_string(&mut request)
            .unwrap();
    }
    let listing = |children: &[Value], after: Option<&str>| {
        json!({
            "kind": "Listing",
            "data": {
                "after": after,
                "children": children.iter().map(|data| json!({ "kind": "t1", "data": data })).collect::<Vec<_>>(),
            },
        })
    };
    let (status, headers, body) = match number {
        _ if request.starts_with("POST /api/v1/access_token") => {
            (200, "", json!({ "access_token": format!("token{number}"), "expires_in": 3600 }))
        }
        _ if request.contains("Bearer token0") => (401, "", json!({})),
        3 => (429, "x-ratelimit-remaining: 0.0\r\nx-ratelimit-reset: 4\r\n", json!({})),
        _ if request.contains("/r/tides/new") => (200, "", listing(&[], None)),
        _ if request.contains("after=t1_b") => (200, "", listing(&[comment("a", 0)], None)),
        _ => (200, "", listing(&[comment("c", 9000), comment("b", 5000)], Some("t1_b"))),
    };
    let body = body.to_string();
    // The test may be over.
    let _ = seen.send((Instant::now(), request));
    let _ = write!(
        stream,
        "HTTP/1.1 {status} Whatever\r\nconnection: close\r\ncontent-length: {}\r\n{headers}\r\n{body}",
        body.len()
    );
}

#[test]
fn polling_signs_in_pages_keeps_to_the_rate_limit_and_then_reads_only_what_is_new() {
    let (sandbox, _) = Sandbox::with_project();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (seen, requests) = channel();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        listener
            .incoming()
            .enumerate()
            .take(10)
            .for_each(|(number, stream)| answer_as_reddit(stream.unwrap(), number, &seen))
    });
    let mut command = sandbox.command(&[
        "serve",
        "--poll",
        "r/tides",
        "--poll-every",
        "1s",
        "--reddit-client-id",
        "id",
        "--reddit-user",
        "keeper",
        "--reddit-url",
        &url,
    ]);
    assert!(sandbox.transcript(&mut command).contains("Set LUDUS_REDDIT_CLIENT_SECRET"));
    command.env("LUDUS_REDDIT_CLIENT_SECRET", "secret");
    let _server = Server::start(command);
    let requests: Vec<_> =
        (0..10).map(|_| requests.recv_timeout(Duration::from_secs(120)).unwrap()).collect();
    let token = "/api/v1/access_token";
    let new = "/r/tides/new?limit=100";
    let comments = "/r/tides/comments?limit=100";
    let paths: Vec<_> =
        requests.iter().map(|(_, request)| request.split(' ').nth(1).unwrap()).collect();
    assert_eq!(
        paths,
        [
            token,
            new,
            token,
            new,
            new,
            comments,
            &format!("{comments}&after=t1_b"),
            new,
            comments,
            new
        ]
    );
    assert!(
        requests[0].1.contains("Basic aWQ6c2VjcmV0")
            && requests[0].1.ends_with("grant_type=client_credentials")
            && requests[4].1.contains("(by /u/keeper)")
    );
    assert!(
        requests[4].0 - requests[3].0 >= Duration::from_secs(4),
        "it did not wait for the limit to be reset"
    );
    wait_for(&sandbox, "activities", 3);
}

#[test]
fn the_demo_has_a_map_a_flow_a_reliability_diagram_and_a_finding() {
    let sandbox = Sandbox::with_demo();
    let server = sandbox.serve(&["serve"]);
    let page = |persona: &str, path: &str| {
        let cookie = server
            .request("POST", "/demo/persona", &[], &format!("name={persona}"))
            .headers["set-cookie"]
            .to_str()
            .unwrap()
            .to_owned();
        server.request("GET", path, &[("cookie", &cookie)], "").body
    };
    let flag = sandbox
        .json(&["flags"])
        .as_array()
        .unwrap()
        .iter()
        .find(|flag| flag["kind"] == "coordination")
        .map(|flag| format!("/flags/{}", flag["id"]))
        .unwrap();
    let pages = [
        ("/domains/lamp", "class=\"fault\""),
        ("/domains/lamp", "class=\"bridge\""),
        ("/narratives/1", "Carried first by"),
        ("/people/watchful-wren/reputation", "A reliability diagram"),
        ("/labels", "Zealot"),
        (&flag, "wreckers.example"),
    ];
    for (path, expected) in pages {
        let body = page("oracle-otter", path);
        assert!(
            body.contains(expected)
                && !["wrecker-one", "-avocet"].iter().any(|stranger| body.contains(stranger)),
            "{path}"
        );
        assert_eq!(server.get(path).status / 100, 4, "{path}");
    }
    assert!(page("inspector-ibis", &flag).contains("wrecker-one"));
}
