//! The guides' commands, run in the order in which a reader meets them.

use std::process::Command;

use crate::harness::{Sandbox, Server};
use crate::town;

const GUIDES: [&str; 4] = [
    include_str!("../../../../docs/guides/maintainers.md"),
    include_str!("../../../../docs/guides/moderators.md"),
    include_str!("../../../../docs/guides/members.md"),
    include_str!("../../../../docs/guides/operators.md"),
];

#[test]
#[ignore = "needs git"]
fn every_command_in_the_guides_works() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "git init -q .; seq 40 | sed 's/.*/total_& += price(&);/' > a.rs; \
        commit ada; echo 'let b = 2;' > b.rs; commit bob",
    );
    std::fs::write(
        sandbox.path("town.csv"),
        town::HEADER.to_owned() + &town::poll(0..40, ludus_rules::Time(1_700_000_000)),
    )
    .unwrap();
    let mut servers = Vec::<Server>::new();
    let mut link = String::new();
    let blocks = GUIDES
        .iter()
        .flat_map(|guide| guide.split("```sh\n").skip(1))
        .filter_map(|block| block.split("```").next());
    for line in blocks.flat_map(str::lines).filter_map(|line| line.split("  #").next()) {
        let mut command = Command::new("sh");
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("LUDUS_HOME", sandbox.path("home"))
            .current_dir(sandbox.path(""));
        command.env("LINK", &link).env("URL", servers.last().map_or("", |server| &server.url));
        command.args([
            "-c",
            &format!("exec \"$0\" {} \"$@\"", line.strip_prefix("ludus ").unwrap()),
            env!("CARGO_BIN_EXE_ludus"),
        ]);
        if ["ludus start .", "ludus serve"].iter().any(|serving| line.starts_with(serving)) {
            servers.push(Server::start(command));
            assert_eq!(servers.last().unwrap().get("/readyz").status, 200, "{line}");
        } else {
            let said = sandbox.transcript(&mut command);
            assert!(said.starts_with("status 0"), "{line}: {said}");
            link = said
                .split_whitespace()
                .find(|word| word.contains("/join/"))
                .map_or(link, str::to_owned);
        }
    }
    assert!(servers.len() > 1 && sandbox.path("backup.db").exists());
}
