//! Tickets stand in for people, so that anyone can redo a draw without learning a name.
//! The hashes here are part of the ledger's format.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::ids::UserId;

fn digest(lines: &[&str]) -> String {
    hex::encode(Sha256::digest(lines.join("\n")))
}

/// Stands for one person in one case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Ticket(String);

impl Ticket {
    /// It follows from a key that is fixed beforehand, so nobody's ticket can be chosen after the nonces are known.
    pub fn of(name_key: &str, person: UserId) -> Self {
        Self::salted(&Self::salt(name_key, person), person)
    }

    /// Given only to that person, who can then tell that a ticket is theirs and nobody else's.
    pub fn salt(name_key: &str, person: UserId) -> String {
        digest(&["ludus-salt", name_key, &person.to_string()])
    }

    pub fn salted(salt: &str, person: UserId) -> Self {
        Self(digest(&["ludus-ticket", salt, &person.to_string()]))
    }
}

impl std::fmt::Display for Ticket {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.0)
    }
}

/// What the ledger keeps of the text that a party adds.
pub fn nonce(text: &str) -> String {
    digest(&[text])
}

/// Mixes the server's `secret` with the parties' `nonces`. `round` tells apart several draws from one secret.
pub fn seed(secret: &str, round: &str, nonces: &[String]) -> String {
    let mut lines = vec!["ludus-seed", secret, round];
    lines.extend(nonces.iter().map(String::as_str));
    digest(&lines)
}

/// Sorts by a hash of the seed and each ticket, so that every order is equally likely and leaving
/// one person out moves nobody else. Seats and then replacements are taken from the front.
pub fn draw_order<T>(seed: &str, mut pool: Vec<T>, ticket: impl Fn(&T) -> Ticket) -> Vec<T> {
    pool.sort_by_cached_key(|entrant| {
        Sha256::digest(format!("ludus-draw\n{seed}\n{}", ticket(entrant))).to_vec()
    });
    pool
}

#[cfg(test)]
mod tests {
    use super::*;

    const POOL: usize = 12;
    const DRAWS: usize = 100_000;

    fn chi_square(counts: &[u32]) -> f64 {
        let expected = f64::from(counts.iter().sum::<u32>()) / counts.len() as f64;
        counts.iter().map(|count| (f64::from(*count) - expected).powi(2) / expected).sum()
    }

    /// The secret and the tickets stay the same, so all the variation comes from one party's nonce.
    #[test]
    fn seats_and_whole_juries_are_uniform_over_100_000_draws() {
        let tickets: Vec<_> =
            (0..POOL as i64).map(|person| Ticket::of("key", UserId(person))).collect();
        let mut seats = [[0; POOL]; 6];
        let mut juries = std::collections::BTreeMap::<u32, u32>::new();
        for draw in 0..DRAWS {
            let seed = seed("secret", "trial", &[nonce(&draw.to_string())]);
            let order = draw_order(&seed, (0..POOL).collect(), |person| tickets[*person].clone());
            seats.iter_mut().zip(&order).for_each(|(seat, person)| seat[*person] += 1);
            *juries.entry(order[..5].iter().map(|person| 1 << person).sum()).or_default() += 1;
        }
        let by_seat = seats.map(|seat| chi_square(&seat));
        let by_jury = chi_square(&juries.values().copied().collect::<Vec<_>>());
        println!(
            "chi-square of five seats and a replacement: {by_seat:.1?}; of whole juries: {by_jury:.1}"
        );
        // The critical values at p = 0.001, for 11 and for 791 degrees of freedom.
        assert!(by_seat.iter().all(|statistic| *statistic < 31.26));
        assert!(juries.len() == 792 && by_jury < 919.6);
    }
}
