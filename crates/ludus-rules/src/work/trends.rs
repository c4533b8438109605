//! Who is on the way up, and who is drifting away. Both compare a recent period with the time before it.

use std::collections::BTreeSet;

use crate::activity::Span;
use crate::wording::count;
use crate::{Amount, Duration, Time};

const USUAL_PERIOD: Duration = Duration::days(90);
const YEAR: Duration = Duration::days(365);
/// A regular has been active on this many days of a year, and over more than one season.
const REGULAR_DAYS: usize = 6;
const REGULAR_STRETCH: Duration = Duration::days(60);
/// Below this share of their usual pace, a regular is drifting away.
const SLOW: f64 = 0.25;

/// One contribution of one person's.
#[derive(Clone, Copy)]
pub struct Deed {
    pub at: Time,
    pub xp: Amount,
}

/// The period that counts as now.
#[derive(Clone, Copy)]
pub struct Recent {
    since: Time,
    until: Time,
}

impl Recent {
    /// What `span` leaves open follows from the `newest` contribution, so that an old import still has a present.
    pub fn of(span: Span, newest: Time) -> Self {
        let until = span.until.unwrap_or(newest + Duration(1));
        Self { since: span.since.unwrap_or(until - USUAL_PERIOD), until }
    }

    pub fn span(self) -> Span {
        Span { since: Some(self.since), until: Some(self.until) }
    }

    fn length(self) -> Duration {
        Duration(self.until.0 - self.since.0)
    }

    /// The time of this `length` that ends where the period begins.
    fn before(self, length: Duration) -> Span {
        Span { since: Some(self.since - length), until: Some(self.since) }
    }

    pub fn year_before(self) -> Span {
        self.before(YEAR)
    }

    /// Why this is a newcomer on the way up, if they are. `deeds` are all of theirs, oldest first.
    pub fn rising(self, deeds: &[Deed]) -> Option<String> {
        let first = deeds.first()?.at;
        let is_newcomer = first >= self.since.min(self.until - YEAR);
        let has_come_back = active_days(deeds, self.span()).len() >= 2;
        let earlier_xp = xp(deeds, self.before(self.length()));
        (is_newcomer && has_come_back && xp(deeds, self.span()) > earlier_xp).then(|| {
            if first >= self.since {
                format!("New on {}", first.date())
            } else {
                format!(
                    "New on {}, and up from {} XP in the period before",
                    first.date(),
                    earlier_xp.brief()
                )
            }
        })
    }

    /// Why this is a regular who is drifting away, if they are.
    pub fn drifting(self, deeds: &[Deed]) -> Option<String> {
        let usual = active_days(deeds, self.year_before());
        let stretch = Duration(usual.last()?.0 - usual.first()?.0);
        let is_regular = usual.len() >= REGULAR_DAYS && stretch >= REGULAR_STRETCH;
        let expected = usual.len() as f64 * self.length().0 as f64 / YEAR.0 as f64;
        let lately = active_days(deeds, self.span()).len();
        // Where not even one day is expected, silence says nothing.
        (is_regular && expected >= 1.0 && (lately as f64) < SLOW * expected).then(|| {
            format!(
                "Active on {} since {}, after {} in the year before",
                count(lately, "day"),
                self.since.date(),
                usual.len()
            )
        })
    }
}

fn active_days(deeds: &[Deed], span: Span) -> BTreeSet<Time> {
    deeds.iter().filter(|deed| span.holds(deed.at)).map(|deed| deed.at.day()).collect()
}

fn xp(deeds: &[Deed], span: Span) -> Amount {
    deeds.iter().filter(|deed| span.holds(deed.at)).map(|deed| deed.xp).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether someone who contributed so many days ago is rising, and whether they are drifting.
    fn trend(days_ago: &[i64]) -> (bool, bool) {
        let now = Time(2_000_000_000);
        let deed = |days: &i64| Deed { at: now - Duration::days(*days), xp: Amount::whole(10) };
        let deeds: Vec<_> = days_ago.iter().map(deed).collect();
        let recent = Recent::of(Span::default(), now);
        (recent.rising(&deeds).is_some(), recent.drifting(&deeds).is_some())
    }

    #[test]
    fn a_newcomer_rises_by_coming_back_with_more() {
        assert_eq!(trend(&[120, 40, 5]), (true, false));
        assert_eq!(trend(&[5]), (false, false), "a single visit");
        assert_eq!(trend(&[150, 130, 120, 40, 5]), (false, false), "slowing down");
        assert_eq!(trend(&[900, 40, 5]), (false, false), "an old hand");
    }

    #[test]
    fn only_a_regular_can_drift_away() {
        assert_eq!(trend(&[400, 350, 300, 250, 200, 150]), (false, true));
        assert_eq!(trend(&[400, 350, 300, 250, 200, 150, 20]), (false, false), "still here");
        assert_eq!(trend(&[206, 205, 204, 203, 202, 201]), (false, false), "one busy week");
    }
}
