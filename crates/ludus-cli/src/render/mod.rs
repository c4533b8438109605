//! How each result reads in a terminal.

mod access;
mod acts;
mod check;
mod claims;
mod collegia;
mod community;
mod companion;
mod contests;
mod court;
mod delivery;
mod edits;
mod forum;
mod ledger;
mod malice;
mod moderation;
mod offices;
mod people;
mod queue;
mod reputation;
mod rewards;
mod simulation;
mod trade;
mod trust;
mod views;

pub(crate) use access::Joined;
pub(crate) use check::render_check;
pub(crate) use companion::OfflineStatus;

pub(crate) use community::{DemoCreated, Served, Started};
pub(crate) use court::{Voted, WithEvidence};
pub(crate) use forum::Analyzed;
pub(crate) use ledger::problems;
pub(crate) use malice::CorpusAdded;
pub(crate) use views::NarrowStandings;

use ludus_engine::Done;

use crate::output::{Render, Text};

impl Render for Done {
    fn render(&self, out: &mut Text) {
        out.line(&self.message);
    }
}

/// A table, or `empty` in its place.
fn listing<T, const N: usize>(
    out: &mut Text,
    items: &[T],
    empty: &str,
    headings: [&str; N],
    row: impl Fn(&T) -> [String; N],
) {
    if items.is_empty() {
        out.line(empty)
    } else {
        out.table(headings, items.iter().map(row))
    };
}
