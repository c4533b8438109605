//! Memetic labels. They describe behaviour, fade, and never grant or remove a power.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{decay, rounded};
use crate::policy::Labels;
use crate::theme::Titled;
use crate::{Time, named_enum};

named_enum! {
    pub enum Label {
        Zealot = "zealot",
        PartisanEngine = "partisan_engine",
        NarrativeCarrier = "narrative_carrier",
        BlocEnforcer = "bloc_enforcer",
        MemeSmuggler = "meme_smuggler",
        HandlerAdjacent = "handler_adjacent",
        ColdCognitor = "cold_cognitor",
        Bridgewalker = "bridgewalker",
    }
}

named_enum! {
    pub enum LabelGroup {
        DangerousNotEvil = "dangerous_not_evil",
        HighRisk = "high_risk",
        Stabiliser = "stabiliser",
    }
}

named_enum! {
    pub enum LabelStatus {
        Given = "given",
        /// It has no effect until someone has decided.
        Contested = "contested",
        /// It was contested, and stands.
        Kept = "kept",
        Removed = "removed",
    }
}

impl Label {
    /// Its title, its group and its pattern.
    pub fn meaning(self) -> (&'static str, LabelGroup, &'static str) {
        use LabelGroup::{DangerousNotEvil, HighRisk, Stabiliser};
        match self {
            Self::Zealot => {
                ("Zealot", DangerousNotEvil, "Very certain, moralising, and rarely updates.")
            }
            Self::PartisanEngine => (
                "Partisan Engine",
                DangerousNotEvil,
                "Tracks one cluster, and seldom engages across.",
            ),
            Self::NarrativeCarrier => {
                ("Narrative Carrier", DangerousNotEvil, "Spreads phrases early, and adds little.")
            }
            Self::BlocEnforcer => {
                ("Bloc Enforcer", HighRisk, "Goes after dissenters, close to dogpiles.")
            }
            Self::MemeSmuggler => (
                "Meme Smuggler",
                HighRisk,
                "Moves one claim across domains in new words, without asserting it.",
            ),
            Self::HandlerAdjacent => (
                "Handler-Adjacent",
                HighRisk,
                "In step with outside amplification, and abnormally coordinated.",
            ),
            Self::ColdCognitor => {
                ("Cold Cognitor", Stabiliser, "Unemotional, precise, and not popular.")
            }
            Self::Bridgewalker => ("Bridgewalker", Stabiliser, "Moves between clusters."),
        }
    }
}

/// A condition on how often someone does something.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub hits: usize,
    pub of: usize,
    pub threshold: f64,
    /// Whether the rate must be above the threshold. Otherwise it must be below.
    pub above: bool,
}

impl Rate {
    /// By how many standard errors the condition is met; negative if it is not.
    /// Shares are compared as arcsines, whose standard error is the same for every share.
    fn margin(&self) -> f64 {
        let angle = |share: f64| share.clamp(0.0, 1.0).sqrt().asin();
        let seen = (self.hits as f64 + 0.25) / (self.of as f64 + 0.5);
        let margin = 2.0 * (self.of as f64).sqrt() * (angle(seen) - angle(self.threshold));
        if self.above { margin } else { -margin }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Likelihood {
    pub probability: f64,
    /// What it would be with each count one standard error less, or more, in favour.
    pub low: f64,
    pub high: f64,
}

impl Likelihood {
    /// How likely it is that the person's true habits meet every condition.
    pub fn of(conditions: impl Iterator<Item = Rate> + Clone) -> Self {
        let normal = |z: f64| 0.5 * libm::erfc(-z / std::f64::consts::SQRT_2);
        let shifted_by = |errors: f64| {
            let chances = conditions.clone().map(|rate| normal(rate.margin() + errors));
            rounded(chances.product::<f64>().min(0.99))
        };
        Self { probability: shifted_by(0.0), low: shifted_by(-1.0), high: shifted_by(1.0) }
    }

    /// None once it has faded away.
    pub fn faded(self, policy: &Labels, last_seen: Time, as_of: Time) -> Option<Self> {
        let left = decay(as_of.0 - last_seen.0, policy.half_life);
        let faded = Self {
            probability: rounded(self.probability * left),
            low: rounded(self.low * left),
            high: rounded(self.high * left),
        };
        (faded.probability >= policy.least_probability / 2.0).then_some(faded)
    }
}

/// All that labels can do.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Effects {
    /// Multiplies the person's endorsements.
    pub endorsement_weight: f64,
    /// Auditors are told to look closely at a flag on the person.
    pub scrutiny: bool,
    /// Flags with more come first in the audit queue.
    pub audit_priority: i64,
}

impl Effects {
    /// Each label comes with its probability.
    pub fn of(policy: &Labels, labels: impl IntoIterator<Item = (Label, f64)>) -> Self {
        let mut risk = 0.0_f64;
        let mut calm = 0.0_f64;
        let mut scrutiny = false;
        for (label, probability) in labels {
            match label.meaning().1 {
                LabelGroup::HighRisk => {
                    risk = risk.max(probability);
                    scrutiny |= probability >= policy.least_probability;
                }
                LabelGroup::DangerousNotEvil => risk = risk.max(probability / 2.0),
                LabelGroup::Stabiliser => calm = calm.max(probability / 2.0),
            }
        }
        Self {
            endorsement_weight: rounded(1.0 + policy.endorsement * (calm - risk)),
            scrutiny,
            audit_priority: (100.0 * risk) as i64,
        }
    }
}

impl Titled for Label {
    fn words(self) -> [&'static str; 4] {
        let sober = [
            "Rigid",
            "One-sided",
            "Early repeater",
            "Pressures dissenters",
            "Carries claims across",
            "Amplifies in step",
            "Dispassionate",
            "Bridge builder",
        ];
        let (title, _, pattern) = self.meaning();
        [title, sober[self as usize], pattern, ""]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;
    use crate::policy::Policy;

    #[test]
    fn more_evidence_is_surer_and_a_label_fades_away() {
        let seen =
            |hits, of| Likelihood::of([Rate { hits, of, threshold: 0.4, above: true }].into_iter());
        let few = seen(5, 10);
        let many = seen(100, 200);
        let policy = Policy::default().labels;
        assert!(few.probability < 0.8 && few.high - few.low > 0.4 && many.low > 0.95);
        let after = |days| {
            many.faded(&policy, Time(0), Time(0) + Duration::days(days))
                .map(|faded| faded.probability)
        };
        assert_eq!([after(0), after(180), after(400)], [Some(0.99), Some(0.495), None]);
    }

    #[test]
    fn no_set_of_labels_silences_an_endorsement() {
        let policy = Policy::default().labels;
        let risky = Label::ALL
            .iter()
            .filter(|label| label.meaning().1 != LabelGroup::Stabiliser)
            .map(|label| (*label, 1.0));
        assert_eq!(
            Effects::of(&policy, risky),
            Effects { endorsement_weight: 0.5, scrutiny: true, audit_priority: 100 }
        );
        assert_eq!(
            Effects::of(&policy, [(Label::Bridgewalker, 1.0)]),
            Effects { endorsement_weight: 1.25, scrutiny: false, audit_priority: 0 }
        );
    }
}
