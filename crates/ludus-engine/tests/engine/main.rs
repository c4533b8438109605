//! Tests of the engine on a real database and real repositories.
#![cfg(test)]

mod access;
mod appeals;
mod flags;
mod importing;
mod juries;
mod mail;
mod model;
mod people;
mod plagiarism;
mod properties;
mod quality;
mod review_group;
mod rewards;
mod trials;
mod world;
