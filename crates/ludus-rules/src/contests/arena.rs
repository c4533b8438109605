//! Who may enter an arena, and who wins it.

use serde::{Deserialize, Serialize};

use crate::ids::{ArenaId, CommunityId, PolicyVersion, UserId};
use crate::people::Tier;
use crate::policy::Contests;
use crate::rewards::typed_lumens;
use crate::{Amount, Fixed, Refusal, Time, Work, named_enum};

const MOST_PRIZES: usize = 20;

named_enum! {
    pub enum ArenaStatus {
        Upcoming = "upcoming",
        Running = "running",
        /// It is over, and its last work is being imported.
        Counting = "counting",
        /// Its results can be challenged, and its prizes are held.
        Held = "held",
        Final = "final",
        Cancelled = "cancelled",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arena {
    pub id: ArenaId,
    pub name: String,
    pub description: String,
    pub ranked: bool,
    pub repositories_json: Vec<CommunityId>,
    /// From the first place down.
    pub prizes_json: Vec<Amount>,
    pub policy_snapshot_id: PolicyVersion,
    pub starts_ts: Time,
    pub ends_ts: Time,
    /// When its results were published.
    pub closed_ts: Option<Time>,
    pub final_ts: Option<Time>,
    pub cancelled_ts: Option<Time>,
}

impl Arena {
    pub fn status(&self, now: Time) -> ArenaStatus {
        match (self.cancelled_ts, self.final_ts, self.closed_ts) {
            (Some(_), ..) => ArenaStatus::Cancelled,
            (_, Some(_), _) => ArenaStatus::Final,
            (.., Some(_)) => ArenaStatus::Held,
            _ if now >= self.ends_ts => ArenaStatus::Counting,
            _ if now >= self.starts_ts => ArenaStatus::Running,
            _ => ArenaStatus::Upcoming,
        }
    }

    /// As its awards and ledger entries name it.
    pub fn record(&self) -> String {
        format!("arena:{}", self.id)
    }

    pub fn require_not_over(&self, now: Time) -> Result<(), Refusal> {
        match self.status(now) {
            ArenaStatus::Upcoming | ArenaStatus::Running => Ok(()),
            _ => Err(Refusal::conflict("arena_over", format!("{} is over", self.name))),
        }
    }
}

/// Amounts with commas or spaces between them.
pub fn typed_prizes(policy: &Contests, typed: &str) -> Result<Vec<Amount>, Refusal> {
    let refuse = |why: String| {
        Refusal::invalid("bad_prizes", why)
            .hint("Give lumens from the first place down, such as 100,50,25.")
    };
    let prize = |text: &str| {
        typed_lumens(text.parse().map_err(|_| refuse(format!("`{text}` is not a number")))?)
    };
    let prizes = typed
        .split([',', ' '])
        .filter(|text| !text.is_empty())
        .map(prize)
        .collect::<Result<Vec<_>, _>>()?;
    if prizes.len() > MOST_PRIZES
        || prizes.iter().any(|prize| *prize > Amount::floor(policy.largest_prize))
    {
        return Err(refuse(format!(
            "there can be {MOST_PRIZES} prizes, of at most {} lumens each",
            policy.largest_prize
        )));
    }
    if !prizes.is_sorted_by(|higher, lower| higher >= lower) {
        return Err(refuse("a lower place cannot have a larger prize".into()));
    }
    Ok(prizes)
}

/// For someone who is at least Linked.
pub fn may_enter(arena: &Arena, tier: Tier, vouched: bool, now: Time) -> Result<(), Refusal> {
    arena.require_not_over(now)?;
    let lacking = match (tier >= Tier::Proven, vouched) {
        (false, false) => "have neither",
        (false, true) => "are not Proven yet",
        (true, false) => "have no vouch",
        (true, true) => return Ok(()),
    };
    let message =
        format!("a ranked arena needs the Proven tier and a Master's vouch, and you {lacking}");
    if arena.ranked { Err(Refusal::forbidden("ranked_arena", message)) } else { Ok(()) }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placing {
    pub person: UserId,
    pub place: u32,
    /// Before the Stellar multiplier.
    pub offered: Amount,
}

/// Equal scores share a place, and the prizes of the places that they fill. No work takes no place.
pub fn place(prizes: &[Amount], mut scores: Vec<(UserId, Work)>) -> Vec<Placing> {
    scores.retain(|(_, score)| *score > Work::ZERO);
    scores.sort_by_key(|(person, score)| (-*score, *person));
    let mut placings = Vec::new();
    for tied in scores.chunk_by(|a, b| a.1 == b.1) {
        let ahead = placings.len();
        let pooled: Amount = prizes.iter().skip(ahead).take(tied.len()).copied().sum();
        let offered = Fixed(pooled.0 / tied.len() as i64);
        placings.extend(tied.iter().map(|(person, _)| Placing {
            person: *person,
            place: ahead as u32 + 1,
            offered,
        }));
    }
    placings
}

/// When a new arena starts and ends. `namesake` is any arena that has its name already.
pub fn arena_period(
    namesake: Option<&Arena>,
    starts: Option<&str>,
    ends: &str,
    now: Time,
) -> Result<(Time, Time), Refusal> {
    if let Some(Arena { name, .. }) = namesake {
        return Err(Refusal::conflict(
            "name_taken",
            format!("there is already an arena named {name}"),
        ));
    }
    let starts = starts.map_or(Ok(now), Time::typed)?;
    let ends = Time::deadline(ends, starts)?;
    if ends <= starts.max(now) {
        let message = format!(
            "it would end at {}, which is in the past or not after its start",
            ends.minute()
        );
        return Err(Refusal::invalid("bad_deadline", message));
    }
    Ok((starts, ends))
}

impl Arena {
    pub fn require_new_entrant(&self, has_entered: bool) -> Result<(), Refusal> {
        if has_entered {
            return Err(Refusal::conflict(
                "already_entered",
                format!("you have already entered {}", self.name),
            ));
        }
        Ok(())
    }

    pub fn may_leave(&self, has_entered: bool, now: Time) -> Result<(), Refusal> {
        self.require_not_over(now)?;
        if !has_entered {
            return Err(Refusal::conflict(
                "not_held",
                format!("you have not entered {}", self.name),
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tie_shares_its_places_prizes_and_no_work_wins_nothing() {
        let scores = (1..).map(UserId).zip([7, 9, 7, 0, 7].map(Work::whole)).collect();
        let placings = place(&[100, 50, 20].map(Amount::whole), scores);
        let brief: Vec<_> =
            placings.iter().map(|one| (one.person.0, one.place, one.offered.0)).collect();
        assert_eq!(brief, [(2, 1, 10_000), (1, 2, 2333), (3, 2, 2333), (5, 2, 2333)]);
    }
}
