//! Tests of the engine on a real database and real repositories.
#![cfg(test)]

mod access;
mod appeals;
mod builds;
mod draws;
mod flags;
mod importing;
mod juries;
mod ledger;
mod mail;
mod model;
mod people;
mod plagiarism;
mod properties;
mod quality;
mod review_group;
mod rewards;
mod signatures;
mod tampering;
mod trials;
mod trust;
mod world;
