//! The reputation vector. Each dimension is merit / (merit + harm), over evidence that decays.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::forecasts::{Resolved, brier, miscalibration};
use super::{decay, rounded};
use crate::ids::ActivityId;
use crate::policy::Reputation;
use crate::wording::count;
use crate::{Duration, Time, named_enum};

const DAY: i64 = Duration::days(1).0;
/// A 90% interval reaches this many standard errors to each side.
const Z: f64 = 1.645;
const EXAMPLES: usize = 3;
/// A forecast that nobody else made may have been a safe bet. So it has this weight, and all such forecasts together have at most the next.
const LONE_FORECAST: f64 = 0.1;
const ALL_LONE_FORECASTS: f64 = 0.5;
/// A gain or loss of this size can count as a whole observation. Smaller ones count in part, or hairline wins would add up to proof.
const LEAST_OBSERVATION: f64 = 0.25;

named_enum! {
    pub enum Dimension {
        Accuracy = "accuracy",
        Calibration = "calibration",
        GoodFaith = "good_faith",
        Curation = "curation",
        AntiAbuse = "anti_abuse",
    }
}

named_enum! {
    pub enum Cause {
        CivilReply = "civil_reply",
        CrossReply = "cross_reply",
        CrossSupport = "cross_support",
        Concession = "concession",
        HostileReply = "hostile_reply",
        PileOn = "pile_on",
        ActiveDay = "active_day",
        OpenFinding = "open_finding",
        ConfirmedFinding = "confirmed_finding",
        Conviction = "conviction",
        RightFlag = "right_flag",
        WrongFlag = "wrong_flag",
        ConfirmedReport = "confirmed_report",
        Postmortem = "postmortem",
        MissedPostmortem = "missed_postmortem",
        OverturnedAct = "overturned_act",
        Annotation = "annotation",
        Rewrite = "rewrite",
        PageEdit = "page_edit",
        SourceNote = "source_note",
        LessContradiction = "less_contradiction",
        UndoneEdit = "undone_edit",
        UpheldFlag = "upheld_flag",
        DismissedFlag = "dismissed_flag",
    }
}

impl Cause {
    /// Its dimension, its weight (harm is negative), and its noun with what follows that.
    fn meaning(self, policy: &Reputation) -> (Dimension, f64, &'static str, &'static str) {
        use Dimension::{AntiAbuse, Curation, GoodFaith};
        match self {
            Self::CivilReply => (GoodFaith, 0.5, "civil answer", ""),
            Self::CrossReply => (GoodFaith, 1.0, "civil answer", " to another cluster"),
            Self::CrossSupport => (GoodFaith, 0.25, "vote", " for another cluster's point"),
            Self::Concession => (GoodFaith, 1.0, "point", " conceded"),
            Self::HostileReply => (GoodFaith, -0.5, "answer", " that the model reads as hostile"),
            Self::PileOn => (GoodFaith, -1.0, "hostile answer", " in a pile-on"),
            Self::ActiveDay => (AntiAbuse, 0.5, "day", " of taking part"),
            Self::OpenFinding => (
                AntiAbuse,
                -4.0 * policy.unreviewed,
                "finding",
                " of coordination, not yet reviewed",
            ),
            Self::ConfirmedFinding => (AntiAbuse, -4.0, "confirmed finding", " of coordination"),
            Self::Conviction => (AntiAbuse, -4.0, "final conviction", ""),
            Self::ConfirmedReport => (AntiAbuse, 3.0, "report", " of abuse that was confirmed"),
            Self::Postmortem => (AntiAbuse, 1.0, "postmortem", " published"),
            Self::MissedPostmortem => (AntiAbuse, -4.0, "investigation", " with no postmortem"),
            Self::OverturnedAct => (AntiAbuse, -1.0, "official act", " overturned"),
            Self::Annotation => (Curation, 1.0, "accepted map annotation", ""),
            Self::Rewrite => (Curation, 1.0, "accepted rewrite", ", merge or split"),
            Self::PageEdit => (Curation, 1.0, "accepted page edit", ""),
            Self::SourceNote => (Curation, 1.0, "accepted note", " on a source"),
            Self::LessContradiction => {
                (Curation, 2.0, "edit", " that lowered contradiction and stood")
            }
            Self::UndoneEdit => (Curation, -1.0, "edit", " undone"),
            Self::UpheldFlag => (AntiAbuse, 1.0, "flag", " that a curator upheld"),
            Self::DismissedFlag => (AntiAbuse, -0.25, "flag", " that a curator dismissed"),
            Self::RightFlag => (AntiAbuse, 3.0, "accusation", " that proved right"),
            Self::WrongFlag => (AntiAbuse, -0.5, "accusation", " that proved wrong"),
        }
    }
}

/// A day since 1970, what happened on it, how often, and one example. A tuple, because millions are stored.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signal(pub i64, pub Cause, pub u32, pub Option<ActivityId>);

impl Signal {
    pub fn once(at: Time, cause: Cause, example: Option<ActivityId>) -> Self {
        Self(at.0.div_euclid(DAY), cause, 1, example)
    }

    pub fn at(&self) -> Time {
        Time(self.0 * DAY)
    }
}

/// What is known of an account besides its conduct.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Background {
    pub age_days: i64,
    pub communities: u32,
    pub bridges: bool,
    pub karma: i64,
}

impl Background {
    /// From 0 to 1. Karma is easily farmed, so it has the least part, and none in anti-abuse.
    fn strength(&self, dimension: Dimension) -> f64 {
        let share = |value: f64, full: f64| (value / full).clamp(0.0, 1.0);
        let settled = 0.4 * share(self.age_days as f64, 730.0)
            + 0.25 * share(f64::from(self.communities) - 1.0, 4.0);
        match dimension {
            Dimension::GoodFaith => {
                settled + 0.25 * f64::from(self.bridges) + 0.1 * share(self.karma as f64, 1000.0)
            }
            Dimension::AntiAbuse => settled,
            _ => 0.0,
        }
    }
}

/// One person's evidence in one domain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub signals: Vec<Signal>,
    pub forecasts: Vec<Resolved>,
    pub background: Background,
}

/// Evidence from `since` and before `until` counts, and its age is reckoned from `as_of`.
#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub since: Time,
    pub until: Time,
    pub as_of: Time,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Estimate {
    /// From 0 to 1, where higher is better.
    pub value: f64,
    /// The ends of a 90% interval.
    pub low: f64,
    pub high: f64,
    /// How many observations it rests on.
    pub evidence: u32,
    pub reasons: Vec<String>,
    /// The latest posts and comments behind it, harmful ones first.
    pub examples: Vec<ActivityId>,
}

#[derive(Default)]
struct Tally {
    merit: f64,
    harm: f64,
    evidence: u32,
    reasons: Vec<String>,
    examples: Vec<ActivityId>,
}

impl Record {
    pub fn within(&self, period: &Period) -> Self {
        let signals = self
            .signals
            .iter()
            .filter(|signal| (period.since.day()..period.until).contains(&signal.at()));
        let forecasts = self
            .forecasts
            .iter()
            .filter(|forecast| (period.since..period.until).contains(&forecast.at));
        Self {
            signals: signals.copied().collect(),
            forecasts: forecasts.copied().collect(),
            background: self.background,
        }
    }

    pub fn count(&self, cause: Cause) -> u32 {
        self.signals.iter().filter(|signal| signal.1 == cause).map(|signal| signal.2).sum()
    }

    /// When each piece of its evidence is from.
    pub fn times(&self) -> impl Iterator<Item = Time> {
        self.signals.iter().map(Signal::at).chain(self.forecasts.iter().map(|forecast| forecast.at))
    }

    /// The times of its first and last evidence.
    pub fn span(&self) -> Option<(Time, Time)> {
        self.times().min().zip(self.times().max())
    }

    /// Returns None if there is no evidence. An account's background alone does not count as evidence.
    pub fn estimate(
        &self,
        policy: &Reputation,
        dimension: Dimension,
        as_of: Time,
    ) -> Option<Estimate> {
        let mut tally = Tally::default();
        self.tally_forecasts(policy, dimension, as_of, &mut tally);
        self.tally_signals(policy, dimension, as_of, &mut tally);
        if tally.evidence == 0 {
            return None;
        }
        let prior = policy.prior * self.background.strength(dimension);
        if prior >= 0.05 {
            tally
                .reasons
                .push(format!("The account's background adds {prior:.1} of an observation."));
        }
        // One observation each way keeps a short record near the middle.
        let merit = tally.merit + prior + 1.0;
        // Accuracy is a comparison with others, so a loss weighs the same as a gain, and the average forecaster gets a half.
        let harm_weight = if dimension == Dimension::Accuracy { 1.0 } else { policy.harm };
        let harm = tally.harm * harm_weight + 1.0;
        let value = merit / (merit + harm);
        let observations = match dimension {
            Dimension::Accuracy => observations_in(&self.gains(policy, as_of)),
            _ => tally.merit + tally.harm,
        };
        let [low, high] = wilson(value, observations).map(rounded);
        Some(Estimate {
            value: rounded(value),
            low,
            high,
            evidence: tally.evidence,
            reasons: tally.reasons,
            examples: tally.examples,
        })
    }

    /// Accuracy as `accuracy_min` means it: against a coin, whatever others forecast.
    pub fn accuracy_against_a_coin(&self, policy: &Reputation, as_of: Time) -> Option<f64> {
        let mut merit = 1.0;
        let mut harm = 1.0;
        for forecast in &self.forecasts {
            let weight = decay(as_of.0 - forecast.at.0, policy.half_life);
            let error = forecast.error_at(policy, as_of);
            merit += weight * (1.0 - error);
            harm += weight * error * policy.harm;
        }
        (!self.forecasts.is_empty()).then(|| rounded(merit / (merit + harm)))
    }

    /// What each forecast gained on other forecasters, or lost if it is negative. Agreeing with everyone gives 0.
    fn gains(&self, policy: &Reputation, as_of: Time) -> Vec<f64> {
        let lone = self.forecasts.iter().filter(|forecast| forecast.others.is_none()).count();
        let lone_weight = LONE_FORECAST.min(ALL_LONE_FORECASTS / lone.max(1) as f64);
        let weighed = |forecast: &Resolved| {
            let weight = if forecast.others.is_some() { 1.0 } else { lone_weight };
            let left = decay(as_of.0 - forecast.at.0, policy.half_life);
            weight * left * forecast.gain_at(policy, as_of)
        };
        self.forecasts.iter().map(weighed).collect()
    }

    /// The sums of what they gained, and of what they lost.
    fn gains_and_losses(&self, policy: &Reputation, as_of: Time) -> (f64, f64) {
        let all = self.gains(policy, as_of);
        let gains = all.iter().map(|gain| gain.max(0.0)).sum();
        let losses = all.iter().map(|gain| (-gain).max(0.0)).sum();
        (gains, losses)
    }

    fn tally_forecasts(
        &self,
        policy: &Reputation,
        dimension: Dimension,
        as_of: Time,
        tally: &mut Tally,
    ) {
        let Some(brier) = brier(&self.forecasts) else { return };
        let weighed = || {
            self.forecasts
                .iter()
                .map(|forecast| (*forecast, decay(as_of.0 - forecast.at.0, policy.half_life)))
        };
        let total: f64 = weighed().map(|(_, weight)| weight).sum();
        let forecasts = count(self.forecasts.len(), "resolved forecast");
        let ((merit, harm), reason) = match dimension {
            Dimension::Accuracy => (
                self.gains_and_losses(policy, as_of),
                format!("{forecasts}, with a Brier score of {brier:.3}."),
            ),
            Dimension::Calibration => {
                let (over, under) = miscalibration(weighed());
                let points = |gap: f64| 100.0 * gap / total.max(f64::MIN_POSITIVE);
                let too_sure = points(over);
                let too_shy = points(under);
                let reason = format!(
                    "{forecasts}: overconfident by {too_sure:.0} points and underconfident by {too_shy:.0}, beyond chance."
                );
                let harm = (2.0 * (over + under / policy.harm)).min(total);
                ((total - harm, harm), reason)
            }
            _ => return,
        };
        let corrected =
            self.forecasts.iter().filter(|forecast| forecast.corrected.is_some()).count();
        let mut reasons = vec![reason];
        if dimension == Dimension::Accuracy {
            let compared = self.forecasts.iter().filter(|forecast| forecast.others.is_some());
            reasons.push(match compared.count() {
                0 => "Nobody else forecast the same things, so they count for little.".into(),
                number => format!("{number} of them can be held against what others forecast."),
            });
        }
        if corrected > 0 && dimension == Dimension::Accuracy {
            reasons.push(format!("{} softened by a public correction.", count(corrected, "error")));
        }
        *tally = Tally {
            merit,
            harm,
            evidence: self.forecasts.len() as u32,
            reasons,
            examples: Vec::new(),
        };
    }

    fn tally_signals(
        &self,
        policy: &Reputation,
        dimension: Dimension,
        as_of: Time,
        tally: &mut Tally,
    ) {
        let mut causes = BTreeMap::new();
        let mut examples = Vec::new();
        for signal @ &Signal(day, cause, times, example) in &self.signals {
            let (its_dimension, weight, ..) = cause.meaning(policy);
            if its_dimension == dimension {
                let weight =
                    weight * f64::from(times) * decay(as_of.0 - signal.at().0, policy.half_life);
                *(if weight < 0.0 { &mut tally.harm } else { &mut tally.merit }) += weight.abs();
                *causes.entry(cause).or_insert(0) += times;
                examples.extend(example.map(|example| (weight >= 0.0, -day, example)));
            }
        }
        for (cause, times) in causes {
            let (.., noun, rest) = cause.meaning(policy);
            tally.evidence += times;
            tally.reasons.push(format!("{}{rest}.", count(times, noun)));
        }
        examples.sort_unstable();
        tally.examples = examples.iter().take(EXAMPLES).map(|(.., example)| *example).collect();
    }
}

/// Wilson's interval for a share that was seen in `observations`.
pub fn wilson(share: f64, observations: f64) -> [f64; 2] {
    let spread = Z * (share * (1.0 - share) * observations + Z * Z / 4.0).sqrt();
    [-spread, spread]
        .map(|spread| (share * observations + Z * Z / 2.0 + spread) / (observations + Z * Z))
}

/// How many observations `gains` amount to. Many small ones say more than a few large ones with the same sum.
fn observations_in(gains: &[f64]) -> f64 {
    let total: f64 = gains.iter().map(|gain| gain.abs()).sum();
    if total == 0.0 {
        return 0.0;
    }
    let typical_size = gains.iter().map(|gain| gain * gain).sum::<f64>() / total;
    total / typical_size.clamp(LEAST_OBSERVATION, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forum::{Others, compare};
    use crate::policy::Policy;

    fn estimate(record: &Record, dimension: Dimension, days_later: i64) -> Option<Estimate> {
        record.estimate(&Policy::default().reputation, dimension, Time(days_later * DAY))
    }

    fn conduct(signals: &[(Cause, u32)]) -> Record {
        Record {
            signals: signals.iter().map(|&(cause, times)| Signal(0, cause, times, None)).collect(),
            ..Record::default()
        }
    }

    fn forecaster(probability: f64, right_of_100: usize) -> Record {
        let forecasts = (0..100).map(|number| Resolved {
            corrected: None,
            others: Some(Others { error: 0.25, repeats: 1 }),
            at: Time(0),
            probability,
            outcome: number < right_of_100,
        });
        Record { forecasts: forecasts.collect(), ..Record::default() }
    }

    #[test]
    fn a_background_is_no_evidence_and_adds_little() {
        let background =
            Background { age_days: 9000, communities: 90, bridges: true, karma: i64::MAX };
        assert!(Dimension::ALL.iter().all(|dimension| {
            estimate(&Record { background, ..Record::default() }, *dimension, 0).is_none()
        }));
        let rude = conduct(&[(Cause::CivilReply, 10), (Cause::HostileReply, 10)]);
        let [plain, famous] = [rude.clone(), Record { background, ..rude }]
            .map(|record| estimate(&record, Dimension::GoodFaith, 0).unwrap().value);
        assert!(plain < 0.3 && plain < famous && famous < plain + 0.05, "{plain} {famous}");
    }

    #[test]
    fn evidence_narrows_the_interval_and_time_widens_it_again() {
        let seen = |times, days| {
            estimate(&conduct(&[(Cause::CrossReply, times)]), Dimension::GoodFaith, days).unwrap()
        };
        let few = seen(2, 0);
        let many = seen(64, 0);
        let old = seen(64, 5 * 365);
        assert!(
            few.low < 0.4 && many.low > 0.9 && many.low < many.value && many.value <= many.high
        );
        assert_eq!((old.value, old.low, old.evidence), (few.value, few.low, 64));
    }

    #[test]
    fn overconfidence_costs_more_than_as_much_underconfidence() {
        let [exact, shy, sure] = [(0.8, 80), (0.6, 80), (0.8, 60)].map(|(stated, right)| {
            estimate(&forecaster(stated, right), Dimension::Calibration, 0).unwrap().value
        });
        assert!(exact > 0.95 && shy < 0.8 && sure < 0.4, "{exact} {shy} {sure}");
    }

    #[test]
    fn the_true_probability_gains_most_and_the_others_own_is_in_the_middle() {
        let policy = Policy::default().reputation;
        let net = |stated| {
            let (gains, losses) = forecaster(stated, 80).gains_and_losses(&policy, Time(0));
            gains - losses
        };
        assert!([0.6, 0.7, 0.9, 1.0].into_iter().all(|other| net(other) < net(0.8)));
        assert_eq!(estimate(&forecaster(0.5, 80), Dimension::Accuracy, 0).unwrap().value, 0.5);
    }

    #[test]
    fn many_modest_gains_are_more_evidence_than_a_few_large_ones_and_hairline_gains_are_not() {
        assert_eq!(observations_in(&[1.0, -1.0]), 2.0);
        assert_eq!(observations_in(&[0.25; 8]), 8.0);
        assert_eq!(observations_in(&[1.0 / 1024.0; 256]), 1.0);
        assert_eq!(observations_in(&[0.0]), 0.0);
    }

    #[test]
    fn safe_bets_prove_nothing_however_many_they_are() {
        let sure = Resolved {
            at: Time(0),
            probability: 0.99,
            outcome: true,
            corrected: None,
            others: None,
        };
        let mut shared = [("bettor", sure), ("everyone else", sure)];
        compare(&mut shared);
        for (bet, times) in [(sure, 3), (sure, 1000), (shared[0].1, 3), (shared[0].1, 1000)] {
            let record = Record { forecasts: vec![bet; times], ..Record::default() };
            let accuracy = estimate(&record, Dimension::Accuracy, 0).unwrap();
            assert!(accuracy.low < 0.3, "{accuracy:?}");
        }
        let three = Record { forecasts: vec![sure; 3], ..Record::default() };
        assert!(estimate(&three, Dimension::Accuracy, 0).unwrap().value < 0.6);
        assert_eq!(
            three.accuracy_against_a_coin(&Policy::default().reputation, Time(0)),
            Some(0.8)
        );
    }
}
