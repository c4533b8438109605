//! Running a server: limits, throttling, metrics, logs, workers and shutdown.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Sandbox, Server, stop};
use crate::town;

#[test]
fn failed_sign_ins_are_throttled_across_nodes_by_the_address_that_a_trusted_proxy_gives() {
    let (sandbox, _) = Sandbox::with_project();
    std::fs::write(sandbox.path("policy.yaml"), "limits: {failed_sign_ins_per_minute: 2}").unwrap();
    sandbox.json(&["policy", "apply", "policy.yaml"]);
    let [one, other] =
        [(); 2].map(|()| sandbox.serve(&["serve", "--trusted-proxy", "127.0.0.0/8"]));
    let guess = |node: &Server, from: &str| {
        node.request("GET", "/join/ludus_guess", &[("x-forwarded-for", from)], "").status
    };
    // A minute can end in between, and then the count begins again.
    let is_stopped =
        |from| [guess(&one, from), guess(&one, from), guess(&other, from)] == [404, 404, 429];
    assert!(is_stopped("192.0.2.1") || is_stopped("192.0.2.2"));
    assert_eq!(guess(&other, "192.0.2.3"), 404);
    // A proxy on this machine need not say that it is one.
    assert_eq!(one.get("/metrics").status, 403);
    let direct = sandbox.serve(&["serve"]);
    assert!((10..16).any(|forged| guess(&direct, &format!("192.0.2.{forged}")) == 429));
    let browse = || direct.request("GET", "/join/ludus_guess", &[("accept", "text/html")], "");
    let refusal = (0..6).map(|_| browse()).find(|reply| reply.status == 429).unwrap();
    assert_eq!(refusal.headers["content-type"], "text/plain; charset=utf-8");
    assert!(refusal.body.contains("sign-in") && !refusal.body.contains('{'), "{}", refusal.body);
}

#[test]
fn only_their_owner_can_read_a_new_database_and_its_backup() {
    let (sandbox, _) = Sandbox::with_project();
    sandbox.json(&["--database", "sqlite:new.db", "import", "project.git"]);
    sandbox.json(&["--database", "sqlite:new.db", "backup", "copy.db"]);
    for file in ["new.db", "copy.db"] {
        assert_eq!(sandbox.path(file).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn oversized_and_overly_nested_input_is_refused_with_its_limit() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let post = |body: String| {
        server.request("POST", "/api/v1/sign-out", &[], &body).json()["detail"].to_string()
    };
    assert!(post(" ".repeat((1 << 20) + 1)).contains("at most 1 MiB"));
    assert!(post(format!("{{\"token\":{}", "[".repeat(100_000))).contains("recursion limit"));
    // One line of a gigabyte, in a file of a few kilobytes.
    let mut file =
        zstd::Encoder::new(std::fs::File::create(sandbox.path("long.zst")).unwrap(), 1).unwrap();
    file.write_all(b"id,person,kind,at,text\n1,ada,post,2026-01-01,").unwrap();
    (0..1024).for_each(|_| file.write_all(&[b'a'; 1 << 20]).unwrap());
    file.finish().unwrap();
    let mut capped = Command::new("sh");
    capped.current_dir(sandbox.path("")).env_remove("LUDUS_DATABASE_URL").args([
        "-c",
        "ulimit -d 800000; exec \"$0\" --data capped import long.zst",
        env!("CARGO_BIN_EXE_ludus"),
    ]);
    let refused = sandbox.transcript(&mut capped);
    assert!(refused.starts_with("status 1") && refused.contains("25 MiB"), "{refused}");
}

#[test]
fn metrics_and_logs_count_requests_by_route_and_hold_no_secret() {
    let (sandbox, _) = Sandbox::with_project();
    let mut command = sandbox.command(&["serve", "--log", "json"]);
    command.stderr(std::fs::File::create(sandbox.path("log")).unwrap());
    let server = Server::start(command);
    server.get("/join/ludus_secret");
    let metrics = server.get("/metrics").body;
    assert!(
        metrics
            .contains("ludus_http_requests_total{route=\"/join/{invitation}\",status=\"404\"} 1")
            && metrics.contains("ludus_database_up 1"),
        "{metrics}"
    );
    let token = format!(
        "Bearer {}",
        sandbox.json(&["tokens", "create", "prometheus"])["token"].as_str().unwrap()
    );
    let proxied = ("x-forwarded-for", "192.0.2.1");
    let operator = ("authorization", &*token);
    assert_eq!(
        [&[proxied][..], &[proxied, operator]]
            .map(|headers| server.request("GET", "/metrics", headers, "").status),
        [403, 200]
    );
    let log = std::fs::read_to_string(sandbox.path("log")).unwrap();
    let first: Value = serde_json::from_str(log.lines().next().unwrap()).unwrap();
    assert!(
        first["route"] == "/join/{invitation}"
            && first["status"] == 404
            && !log.contains("ludus_secret"),
        "{log}"
    );
}

#[test]
fn a_request_that_has_begun_is_answered_before_the_server_stops() {
    let (sandbox, _) = Sandbox::with_project();
    let mut server = sandbox.serve(&["serve"]);
    let address = server.url.replace("http://", "");
    let mut stream = BufReader::new(TcpStream::connect(&address).unwrap());
    stream
        .get_mut()
        .write_all(
            b"POST /api/v1/sign-out HTTP/1.1\r\nhost: test\r\n\
        expect: 100-continue\r\ncontent-length: 13\r\n\r\n",
        )
        .unwrap();
    let mut reply = String::new();
    stream.read_line(&mut reply).unwrap();
    sandbox.script(&format!("kill {}", server.child.id()));
    assert!((0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        TcpStream::connect(&address).is_err()
    }));
    stream.get_mut().write_all(b"{\"token\":\"x\"}").unwrap();
    stream.read_to_string(&mut reply).unwrap();
    assert!(reply.contains("200 OK") && server.child.wait().unwrap().success(), "{reply}");
}

#[test]
fn workers_share_a_folder_and_leave_alone_what_another_holds() {
    let (sandbox, _) = Sandbox::with_project();
    std::fs::create_dir(sandbox.path("drop")).unwrap();
    sandbox
        .database
        .execute(
            "INSERT INTO leases (name, holder, until_ts) VALUES ('import \
        drop/0.csv', 'another', 99999999999)",
        )
        .unwrap();
    for file in 0..4 {
        std::fs::write(
            sandbox.path(&format!("drop/{file}.csv")),
            town::HEADER.to_owned()
                + &town::poll(file * 10..file * 10 + 10, ludus_rules::Time(1_700_000_000)),
        )
        .unwrap();
    }
    let mut workers = [(); 2].map(|()| {
        sandbox.command(&["worker", "--watch", "drop"]).stdout(Stdio::null()).spawn().unwrap()
    });
    let reaches = |from: &str, rows| {
        (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(100));
            sandbox.count(from) == rows
        })
    };
    let first = reaches("cluster_memberships", 30);
    sandbox.database.execute("UPDATE leases SET until_ts = 0 WHERE holder = 'another'").unwrap();
    let second = reaches("cluster_memberships", 40);
    workers.iter_mut().for_each(stop);
    assert_eq!((first, second, sandbox.count("activities")), (true, true, 640));
}

#[test]
fn completions_and_the_manual_name_the_commands() {
    let sandbox = Sandbox::new();
    for arguments in
        [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]]
    {
        assert!(sandbox.run(arguments).contains("leaderboard"), "{arguments:?}");
    }
}
