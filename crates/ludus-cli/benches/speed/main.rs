//! Times the release binary against a peer in the same run.
//!
//! `cargo bench --bench speed -- import REPOSITORY | similar FOLDER | scale FOLDER | check REPOSITORY COMMIT | verify ENTRIES
//! | forum DUMP… | forum-scale DUMP… | claims NUMBER [MODEL] | load PEOPLE | queue REPOSITORY`

mod claims;
mod forum;
mod ledger;
mod load;
mod queue;

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Seconds on the clock, seconds of processor time, and peak memory in MB.
type Cost = [f64; 3];

fn measure(command: &mut Command) -> Result<Cost> {
    let started = Instant::now();
    let finished = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    if !finished.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    let usage = finished.rusage;
    Ok([
        started.elapsed().as_secs_f64(),
        (usage.utime + usage.stime).as_secs_f64(),
        usage.maxrss as f64 / 1e6,
    ])
}

fn command(program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command
}

/// On an empty data folder.
fn ludus(arguments: &[&str]) -> Result<Cost> {
    let data = tempfile::tempdir()?;
    measure(
        command(env!("CARGO_BIN_EXE_ludus"), arguments).env_clear().env("LUDUS_DATA", data.path()),
    )
}

/// The two take turns, so that a busy machine slows both. Prints the medians and their ratio.
fn race(rounds: usize, runners: [(&str, &dyn Fn() -> Result<Cost>); 2]) -> Result<()> {
    let mut costs = [Vec::new(), Vec::new()];
    for _ in 0..rounds {
        for ((_, run), costs) in runners.iter().zip(&mut costs) {
            costs.push(run()?);
        }
    }
    let medians = costs.map(|mut costs| -> Cost {
        std::array::from_fn(|figure| {
            costs.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
            costs[costs.len() / 2][figure]
        })
    });
    for ((name, _), [wall, processor, memory]) in runners.iter().zip(medians) {
        println!("{name:<22} {wall:8.3} s {processor:8.3} s of processor time {memory:6.0} MB");
    }
    println!(
        "{} takes {:.2} times as long as {}.",
        runners[0].0,
        medians[0][0] / medians[1][0],
        runners[1].0
    );
    Ok(())
}

/// Copies the Java files under `from`. Each variant has other numbers and operators, so that it is
/// new code to the index and not one more copy.
fn vary(from: &Path, to: &Path, variant: usize) -> Result<()> {
    const SIGNS: &[u8] = b"+-*<>=.()[]!&|%";
    std::fs::create_dir_all(to)?;
    for entry in from.read_dir()? {
        let (path, target) = entry.map(|entry| (entry.path(), to.join(entry.file_name())))?;
        if path.is_dir() {
            vary(&path, &target, variant)?;
        } else if path.extension().is_some_and(|extension| extension == "java") {
            let shift = |byte: u8| match SIGNS
                .iter()
                .position(|sign| *sign == byte)
                .filter(|_| byte != b'*')
            {
                Some(at) if SIGNS[(at + variant) % SIGNS.len()] != b'*' => {
                    SIGNS[(at + variant) % SIGNS.len()]
                }
                _ if byte.is_ascii_digit() => b'0' + (byte - b'0' + variant as u8) % 10,
                _ => byte,
            };
            std::fs::write(
                target,
                std::fs::read(path)?.into_iter().map(shift).collect::<Vec<_>>(),
            )?;
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let scratch = tempfile::tempdir()?;
    let file = |name: &str| scratch.path().join(name).to_string_lossy().into_owned();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["import", repository] => {
            let git =
                || measure(&mut command("git", &["-C", repository, "log", "-p", "--no-merges"]));
            race(5, [("ludus import", &|| ludus(&["import", repository])), ("git log -p", &git)])
        }
        ["claims", number, ref model @ ..] => {
            claims::answer(number.parse()?, model.first().copied(), scratch.path())
        }
        ["queue", repository] => queue::against_git(repository, scratch.path()),
        ["load", people] => load::serve(people.parse()?, scratch.path()),
        ["forum", ref dumps @ ..] => forum::against_jq(dumps),
        ["forum-scale", ref dumps @ ..] => forum::at_scale(dumps, scratch.path()),
        ["similar", folder] => {
            let peer = || {
                measure(&mut command(
                    "copydetect",
                    &["-t", folder, "-e", "java", "-d", "0.99", "-a", "-O", &file("report.html")],
                ))
            };
            race(
                1,
                [
                    ("copydetect", &peer),
                    ("ludus similar", &|| ludus(&["similar", folder, "--json"])),
                ],
            )
        }
        ["scale", folder] => {
            (0..10).try_for_each(|variant| {
                vary(Path::new(folder), Path::new(&file(&format!("all/{variant}"))), variant)
            })?;
            let all = file("all");
            let one = file("all/0");
            race(
                3,
                [
                    ("similar, 10 times", &|| ludus(&["similar", &all, "--json"])),
                    ("similar, once", &|| ludus(&["similar", &one, "--json"])),
                ],
            )?;
            race(
                3,
                [
                    ("corpus add, 10 times", &|| ludus(&["corpus", "add", &all])),
                    ("corpus add, once", &|| ludus(&["corpus", "add", &one])),
                ],
            )
        }
        ["check", repository, commit] => {
            let patch = command("git", &["-C", repository, "show", commit]).output()?.stdout;
            println!("The patch has {} lines.", patch.split(|byte| *byte == b'\n').count());
            std::fs::write(file("patch"), patch)?;
            let git = || measure(&mut command("git", &["-C", repository, "show", commit]));
            race(
                21,
                [
                    ("ludus check", &|| ludus(&["check", "--patch", &file("patch")])),
                    ("git show", &git),
                ],
            )
        }
        ["verify", entries] => {
            ledger::fill(Path::new(&file("ludus.db")), entries.parse()?)?;
            let data = scratch.path().to_string_lossy();
            let peer = || measure(&mut command("sha256sum", &[&file("ludus.db")]));
            println!(
                "The database has {} MB.",
                std::fs::metadata(file("ludus.db"))?.len() / 1_000_000
            );
            race(
                3,
                [
                    ("ludus verify", &|| ludus(&["--data", &data, "verify"])),
                    ("sha256sum of it", &peer),
                ],
            )
        }
        _ => Err("give `import REPOSITORY`, `similar FOLDER`, `scale FOLDER`, `check REPOSITORY \
            COMMIT`, `verify ENTRIES`, `load PEOPLE`, `claims NUMBER [MODEL]`, `forum DUMP…` or \
            `forum-scale DUMP…`, with absolute paths"
            .into()),
    }
}
