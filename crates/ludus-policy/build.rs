//! Records the digest of the reward constants, which the binary checks itself against.

#[path = "src/policy/constants.rs"]
mod constants;

fn main() {
    println!("cargo::rerun-if-changed=src/policy/default.yaml");
    println!(
        "cargo::rustc-env=LUDUS_REWARD_CONSTANTS={}",
        constants::digest(include_str!("src/policy/default.yaml"))
    );
}
