//! The ledger, and what verifying it found.

use ludus_engine::ledger::{Checkpoint, EntryDetail, LedgerRow};

use ludus_ledger::audit::Report;
use ludus_rules::wording::{count, grouped, list};

use super::community::plain;
use super::listing;
use crate::output::{ALARM, Render, Text, shortened};

fn actor(row: &LedgerRow) -> String {
    row.member.as_ref().map_or_else(|| row.actor.to_string(), |member| member.name.clone())
}

fn about(row: &LedgerRow) -> String {
    row.subject
        .iter()
        .map(|subject| subject.name.as_str())
        .chain(row.evidence.as_deref())
        .collect::<Vec<_>>()
        .join(" ")
}

fn details(row: &LedgerRow) -> impl Iterator<Item = (&String, String)> {
    let erased = row.erased.iter().map(|field| (field, "[erased]".to_owned()));
    erased.chain(
        row.details
            .iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| (name, plain(value))),
    )
}

impl Render for Vec<LedgerRow> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No entry fits.",
            [">#", "WHEN", "ACTOR", "WHAT", "ABOUT", "DETAILS"],
            |row| {
                let details: Vec<_> = details(row)
                    .map(|(name, value)| {
                        format!("{name}={}", shortened(&value.replace('\n', " "), 30))
                    })
                    .collect();
                [
                    row.position.to_string(),
                    row.at.to_string(),
                    actor(row),
                    row.reason_code.clone(),
                    about(row),
                    shortened(&details.join(" "), 60),
                ]
            },
        );
    }
}

impl Render for EntryDetail {
    fn render(&self, out: &mut Text) {
        let row = &self.row;
        out.heading(&format!("Entry {}: {}", row.position, row.reason_code))
            .line(&format!("  at: {}", row.at))
            .line(&format!("  actor: {}", actor(row)));
        out.block("  about: ", &about(row));
        details(row)
            .fold(&mut *out, |out, (name, value)| out.block("  ", &format!("{name}: {value}")));
        let disclosed = self
            .receipt
            .entry
            .openings
            .iter()
            .filter(|opening| ludus_ledger::fields::is_disclosed(&opening.field));
        disclosed.fold(&mut *out, |out, opening| {
            out.line(&format!("  {}: {}", opening.field, opening.value))
        });
        if !row.private.is_empty() {
            out.line(&format!("Private: {}.", list(&row.private)));
        }
        match self.receipt.check() {
            Ok((head, _)) => {
                out.line(&format!("Its proof holds, in the checkpoint of size {}.", head.size))
            }
            Err(why) => out.styled(ALARM, &format!("It does not verify: {why}.")),
        };
    }
}

impl Render for Checkpoint {
    fn render(&self, out: &mut Text) {
        out.block("", &self.checkpoint);
    }
}

pub(crate) fn problems(out: &mut Text, problems: &[String]) {
    for problem in problems.iter() {
        out.styled(ALARM, &format!("problem: {problem}"));
    }
}

impl Render for Report {
    fn render(&self, out: &mut Text) {
        if !self.ok {
            return problems(out, &self.problems);
        }
        out.heading(&format!(
            "The ledger verifies: {} entries.",
            grouped(self.entries.cast_signed())
        ))
        .line(&format!("Its key is {}.", self.key))
        .line(&format!(
            "Replaying it gives the stored state: {} and {}.",
            count(self.balances, "balance"),
            count(self.records, "other record")
        ))
        .line(&format!(
            "Recomputed: {} and {}.",
            count(self.draws, "draw"),
            count(self.tallies, "count")
        ));
        let notes = [
            (
                self.extends > 0,
                format!("It extends {}.", count(self.extends, "earlier checkpoint")),
            ),
            (
                self.pending > 0,
                format!("Not yet under a checkpoint: {} of the entries.", self.pending),
            ),
            (
                self.passed_over > 0,
                format!(
                    "Passed over in draws, as no longer eligible: {}.",
                    count(self.passed_over, "person")
                ),
            ),
            (
                self.widened_pools > 0,
                format!(
                    "Widened later, for want of a jury: {}.",
                    count(self.widened_pools, "pool")
                ),
            ),
            (self.erasures > 0, format!("It records {}.", count(self.erasures, "erasure"))),
        ];
        for (_, note) in notes.iter().filter(|(applies, _)| *applies) {
            out.line(note);
        }
    }
}
