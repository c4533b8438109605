//! Thresholds at which a check fails, labels or closes.

use super::{Check, Judgement};

#[derive(Clone, Copy)]
pub enum Gate {
    Verdict(Judgement),
    SpamScore(f64),
    Denounced,
    Duplicate,
    Risk,
}

impl std::str::FromStr for Gate {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match (text.parse::<Judgement>(), text.parse::<f64>()) {
            (Ok(verdict), _) if verdict != Judgement::Ok => Ok(Self::Verdict(verdict)),
            (_, Ok(score)) if (0.0..=1.0).contains(&score) => Ok(Self::SpamScore(score)),
            _ if text == "denounced" => Ok(Self::Denounced),
            _ if text == "duplicate" => Ok(Self::Duplicate),
            _ if text == "risk" => Ok(Self::Risk),
            _ => Err(
                "expected `suspect`, `low_quality`, `denounced`, `duplicate`, `risk`, or a spam score from 0 to 1",
            ),
        }
    }
}

impl Gate {
    /// Notes for a reviewer are too often harmless to close anything.
    pub fn may_close(self) -> bool {
        !matches!(self, Self::Duplicate | Self::Risk)
    }

    /// Why, if the check meets it.
    pub fn stops(self, check: &Check) -> Option<String> {
        match self {
            Self::Verdict(least) => {
                (check.verdict >= least).then(|| format!("the verdict is {}", check.verdict))
            }
            Self::Denounced => check
                .vouch
                .as_ref()
                .filter(|vouch| vouch.denounced)
                .map(|_| "VOUCHED.td denounces the author".into()),
            Self::Duplicate => check
                .neighbourhood
                .duplicate_of
                .map(|earliest| format!("it seems to repeat #{earliest}")),
            Self::Risk => (!check.risks.is_empty()).then(|| "it has risk notes".into()),
            // It only ranks strangers' changes for attention.
            Self::SpamScore(_) if check.vouch.as_ref().is_some_and(|vouch| !vouch.denounced) => {
                None
            }
            Self::SpamScore(least) => (check.spam_score >= least)
                .then(|| format!("the spam score is {}", check.spam_score)),
        }
    }
}
