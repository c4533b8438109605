//! Imports into SQLite that are killed, or whose disk is full.

use std::process::{Command, Stdio};
use std::time::Instant;

use ludus_rules::Time;
use ludus_sources::git::RepositoryWriter;
use serde_json::Value;

use crate::harness::{Sandbox, logic, stop};
use crate::town;

#[test]
fn an_import_that_is_killed_or_runs_out_of_room_ends_as_a_clean_one_does() {
    let sandbox = Sandbox::new();
    let mut repository = RepositoryWriter::create(&sandbox.path("project.git")).unwrap();
    for number in 0..40 {
        let name = format!("author{}", number % 4);
        let code = logic(number * 10..number * 10 + 9);
        repository
            .commit(
                (&name, &format!("{name}@example.org")),
                Time(1_700_000_000 + number as i64 * 9000),
                "Add prices",
                &[(&format!("{number}.rs"), Some(&code))],
            )
            .unwrap();
    }
    std::fs::write(
        sandbox.path("votes.csv"),
        town::HEADER.to_owned() + &town::poll(0..1400, Time(1_700_000_000)),
    )
    .unwrap();
    let json = |data: &str, arguments: &[&str]| -> Value {
        let output =
            sandbox.bare_command(&["--json", "--data", data]).args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    };
    let import = ["import", "project.git", "votes.csv"];
    let started = Instant::now();
    json("clean", &import);
    let length = started.elapsed();
    let expected = json("clean", &["standings"]);
    let mut struck = 0;

    for faults in super::dice().collect::<Vec<_>>().chunks(4) {
        let data = format!("faulty{}", faults[0].0);
        for (fault, roll) in faults {
            // A limit on the size of files makes writes fail as a full disk does.
            let limit =
                if fault % 2 == 1 { (1500 + roll % 3000).to_string() } else { "unlimited".into() };
            let mut command = Command::new("sh");
            command
                .args([
                    "-c",
                    &format!("trap '' XFSZ; ulimit -f {limit}; exec \"$@\""),
                    "sh",
                    env!("CARGO_BIN_EXE_ludus"),
                    "--data",
                    &data,
                ])
                .args(import);
            let mut child = command
                .env_remove("LUDUS_DATABASE_URL")
                .current_dir(sandbox.path(""))
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            if fault % 2 == 0 {
                std::thread::sleep(length.mul_f64((roll % 700) as f64 / 1000.0));
                stop(&mut child);
            }
            let status = child.wait().unwrap();
            assert!(matches!(status.code(), None | Some(0 | 1)), "{status}");
            struck += u32::from(!status.success());
        }
        json(&data, &import);
        assert!(
            json(&data, &["standings"]) == expected
                && json(&data, &import)["added"] == 0
                && json(&data, &["verify"])["ok"] == true
        );
    }
    println!("{struck} imports were cut short.");
    assert!(struck > 0);
}
