//! Works out, entry by entry, what the tables should hold.

use std::collections::{BTreeMap, BTreeSet};

use ludus_rules::ids::UserId;
use ludus_rules::rewards::{Balance, Currency};

use super::cases::Cases;
use super::draws::Draws;
use super::{Books, Movement, Records, Report, Terms};
use crate::{Checked, Leaf, LogEntry, Place, fields};

/// Beyond any real amount, and so far from overflow that no sum of two can reach it.
const LARGEST_AMOUNT: u64 = 1 << 60;

#[derive(Default)]
pub(super) struct Replay {
    /// Every opening is at hand, and not only the disclosed ones.
    complete: bool,
    balances: BTreeMap<UserId, Balance>,
    records: Records,
    cases: Cases,
    draws: Draws,
    /// Openings that are gone, and that no entry has yet declared erased.
    gone: BTreeSet<(Option<u64>, String)>,
    erasures: u64,
}

impl Replay {
    pub(super) fn new(complete: bool) -> Self {
        Self { complete, ..Self::default() }
    }

    pub(super) fn apply(&mut self, entry: &LogEntry, leaf: Checked<Leaf>) -> Checked<()> {
        leaf.and_then(|leaf| self.follow(entry, &leaf))
            .map_err(|why| format!("{}: {why}", named(entry.position)))
    }

    fn follow(&mut self, entry: &LogEntry, leaf: &Leaf) -> Checked<()> {
        for field in
            leaf.commitments.keys().filter(|field| self.complete || fields::is_disclosed(field))
        {
            match (field.as_str(), entry.value(field)) {
                (fields::MOVEMENTS, _) => move_balances(&mut self.balances, entry.parsed(field)?)?,
                (fields::GRANTS | fields::COLLEGIUM_GRANTS, _) => {
                    for terms in entry.parsed::<Vec<Terms>>(field)?.iter() {
                        self.records.grant(terms);
                    }
                }
                (fields::MEMBER, Some(_)) => {
                    let (person, handle): (UserId, String) = entry.parsed(field)?;
                    self.records.member(person, &handle);
                }
                (_, None) => drop(self.gone.insert((entry.position, field.clone()))),
                (fields::STATE, Some(state)) => {
                    self.records.set(leaf.evidence.as_deref().unwrap_or_default(), state)
                }
                (fields::REMAINS, Some(digest)) => {
                    self.records.set(leaf.fact::<String>("place")?, digest)
                }
                (_, Some(text)) => Place::of(leaf, field)
                    .into_iter()
                    .for_each(|place| self.records.set(place, place.digest(text))),
            }
        }
        match leaf.reason_code.as_str() {
            "community_founded" | "policy_applied" => {
                self.records.policy(
                    leaf.about("policy").ok_or("it names no policy")?,
                    &leaf.fact::<String>("policy_sha256")?,
                );
            }
            "tier_changed" if self.complete => {
                self.records.tier(entry.parsed(fields::SUBJECT)?, leaf.fact("to")?)
            }
            "lumens_sent" | "lumens_recalled" => {
                let movements: Vec<Movement> = entry.parsed(fields::MOVEMENTS)?;
                let [one, other] = &movements[..] else {
                    return Err("a transfer is not between two people".into());
                };
                if one.change != -other.change {
                    return Err("a transfer does not add up to zero".into());
                }
            }
            "content_erased" => {
                let position = leaf.about("entry").map(i64::cast_unsigned);
                for field in leaf.fact::<Vec<String>>("fields")? {
                    self.gone.remove(&(position, field));
                }
                self.erasures += 1;
            }
            _ => {
                self.cases.follow(entry, leaf, &mut self.records, self.complete)?;
                self.draws.follow(entry, leaf)?;
            }
        }
        Ok(())
    }

    pub(super) fn compare(mut self, books: Books, report: &mut Report) {
        let problems = &mut report.problems;
        problems.extend(self.gone.iter().map(|(position, field)| {
            format!("{}: its `{field}` is gone, and no erasure was recorded", named(*position))
        }));
        for holding in &books.balances {
            let due = self.balances.remove(&holding.person).unwrap_or_default();
            for currency in Currency::ALL
                .iter()
                .filter(|currency| due.amount(**currency) != holding.balance.amount(**currency))
            {
                let held = holding.balance.amount(*currency);
                let due = due.amount(*currency);
                problems.push(format!(
                    "the {currency} balance of {}: the tables have {held}, \
                    and the ledger adds up to {due}",
                    holding.handle
                ));
            }
        }
        // An outsider is shown only the members.
        let unlisted = self.balances.iter().filter(|(_, due)| books.complete && !due.is_zero());
        problems.extend(unlisted.map(|(person, due)| {
            format!(
                "the balance of person {person}: the tables \
            have none, and the ledger adds up to {due}"
            )
        }));
        problems.extend(self.records.differences(&books.records));
        problems.extend(self.draws.records().differences(&books.draws));
        problems
            .extend(books.open_cases.iter().filter_map(|case| self.cases.check_open(case).err()));
        problems.extend(books.faults);

        report.balances = books.balances.len();
        report.records = self.records.0.len();
        report.erasures = self.erasures;
        report.widened_pools = self.cases.widened;
        report.draws = self.cases.draws + self.draws.count();
        report.tallies = self.cases.tallies;
        report.passed_over = self.cases.passed_over + self.draws.passed_over();
    }
}

fn move_balances(
    balances: &mut BTreeMap<UserId, Balance>,
    movements: Vec<Movement>,
) -> Checked<()> {
    for Movement { person, change } in movements {
        let balance = balances.entry(person).or_default();
        if balance
            .parts()
            .chain(change.parts())
            .any(|(_, amount)| amount.0.unsigned_abs() > LARGEST_AMOUNT)
        {
            return Err("it moves an impossible amount".into());
        }
        *balance = *balance + change;
    }
    Ok(())
}

fn named(position: Option<u64>) -> String {
    position.map_or("an entry that awaits its checkpoint".into(), |position| {
        format!("entry {position}")
    })
}
