//! Tests of the `ludus` binary, as people and programs use it.
#![cfg(test)]

mod accessibility;
mod api;
mod browser;
#[path = "../../../ludus-engine/tests/engine/campus.rs"]
mod campus;
mod career;
mod changes;
mod claims;
mod commands;
mod corrections;
#[cfg(unix)]
mod faults;
mod forums;
#[cfg(unix)]
mod github;
#[cfg(unix)]
mod guides;
mod harness;
mod incentives;
mod judging;
mod moderating;
#[cfg(unix)]
mod operation;
mod personal_data;
mod queue;
mod reference;
mod repositories;
mod roles;
#[cfg(unix)]
mod signing;
mod site;
#[path = "../../../ludus-engine/tests/engine/town.rs"]
mod town;
mod unfinished;
mod upgrades;
mod verifying;
