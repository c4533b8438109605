//! Times a first import against `git log -p --no-merges` on the same repository, in the same run.
//!
//! `cargo bench --bench import -- REPOSITORY`

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const ROUNDS: usize = 5;

/// Seconds on the clock, seconds of processor time, and peak memory in MB.
fn measure(command: &mut Command) -> Result<[f64; 3], Box<dyn Error>> {
    let started = Instant::now();
    let finished = command.stdout(Stdio::null()).spawn()?.wait4()?;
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

fn medians(rounds: &[[f64; 3]]) -> [f64; 3] {
    std::array::from_fn(|figure| {
        let mut values: Vec<_> = rounds.iter().map(|round| round[figure]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let repository = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let repository = repository.ok_or("give the absolute path of a repository")?;
    let (mut git, mut ludus) = (Vec::new(), Vec::new());
    // The two take turns, so that a busy machine slows both. The first round only warms the caches.
    for _ in 0..=ROUNDS {
        let data = tempfile::tempdir()?;
        git.push(measure(Command::new("git").args([
            "-C",
            &repository,
            "log",
            "-p",
            "--no-merges",
        ]))?);
        let mut import = Command::new(env!("CARGO_BIN_EXE_ludus"));
        ludus.push(measure(
            import.env_clear().arg("--data").arg(data.path()).args(["import", &repository]),
        )?);
    }
    let (git, ludus) = (medians(&git[1..]), medians(&ludus[1..]));
    for (name, [wall, processor, memory]) in [("git log -p", git), ("ludus import", ludus)] {
        println!("{name:<13} {wall:6.2} s {processor:6.2} s of processor time {memory:5.0} MB");
    }
    println!("The import takes {:.2} times as long as git.", ludus[0] / git[0]);
    Ok(())
}
