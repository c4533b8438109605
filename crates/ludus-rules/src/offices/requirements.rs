//! Holds a candidate against a promotion document, and says what they can do about whatever they miss.

use super::diversity::{Grouping, Groups};
use super::endorsements::Support;
use crate::policy::promotion::{Check, Key, Promotion};

/// Forecasts can be asked of everyone in a domain where at least this many people have been scored against one another.
const LEAST_FORECASTERS: u64 = 20;

/// What a candidate is held against besides their own record.
pub struct Setting<'a> {
    pub groups: &'a Groups,
    pub support: &'a Support,
    /// How many people in the domain have a forecast that others made too.
    pub forecasters: u64,
}

/// `measure` gives the candidate's value for each key that does not follow from `setting`.
pub fn assess(
    document: &Promotion,
    setting: &Setting,
    measure: impl Fn(Key) -> Option<f64>,
) -> Vec<Check> {
    let Setting { groups, support, .. } = setting;
    let mut checks = document.assess(|key| match key {
        Key::Endorsements => Some(support.count),
        Key::Clusters => Some(support.groups as f64),
        Key::ClusterShare => Some(support.groups as f64 / groups.count().max(1) as f64),
        _ => measure(key),
    });

    if groups.grouping != Grouping::Camps {
        for check in &mut checks {
            check.text = check.text.replace("clusters", groups.noun());
        }
        if groups.has_camps {
            let camps = Some(support.camps as f64);
            checks.push(Check::new(Key::OrCircles, "camps among the endorsers", 2.0, camps));
        }
    }

    let is_of_forecasts = |check: &Check| matches!(check.key, Key::AccuracyLow | Key::Calibration);
    let misses_forecasts = checks.iter().any(|check| is_of_forecasts(check) && !check.met);
    let to_help = document.get(Key::OrHelped);
    if misses_forecasts && to_help > 0.0 && setting.forecasters < LEAST_FORECASTERS {
        checks.retain(|check| !is_of_forecasts(check));
        let what = "people helped, since few forecast here";
        checks.push(Check::new(Key::OrHelped, what, to_help, measure(Key::OrHelped)));
    }
    checks
}

/// What a candidate can do about a requirement that they miss.
pub fn advice(check: &Check, groups: &Groups) -> String {
    let short_by = (check.needed - check.has.unwrap_or(0.0)).ceil();
    let step = match check.key {
        Key::Rank if check.has == Some(0.0) => "Ask the operator to verify who you are.",
        Key::Rank => {
            "Reach the rank below this one first. Those who qualify for it are nominated each week."
        }
        Key::AccountAge => {
            return format!("Wait {short_by} more days, or have an older account of yours linked.");
        }
        Key::ActivityDays | Key::EventCycles => {
            "Keep taking part here. If you did so under another account, have it linked."
        }
        Key::Accuracy | Key::AccuracyLow | Key::Calibration => {
            "Take stances on claims that others disagree about, and say how sure you are. Safe bets prove nothing."
        }
        Key::OrHelped => {
            "Answer people's questions. A civil answer counts once it is upvoted, and so does a review of their work."
        }
        Key::GoodFaith => {
            "Answer other people civilly. Hostile answers count against you, and fade with time."
        }
        Key::AntiAbuse => {
            "Keep taking part on more days, and appeal any finding about you that is wrong."
        }
        Key::Curation | Key::Rewrites | Key::PageEdits => {
            "Propose edits to claims and event pages."
        }
        Key::Endorsements | Key::Clusters | Key::ClusterShare => {
            return format!("Ask members from different {} to endorse you.", groups.noun());
        }
        Key::OrCircles => "Ask a member from another camp to endorse you.",
        Key::CrossCluster => "Answer people outside your own group, civilly.",
        Key::ServiceDays => "Serve longer in the office that this one builds on.",
        Key::TrustedDomains => "Earn an office or a curator's rank in another domain too.",
        Key::ConfirmedFindings => "Report coordinated abuse that curators then confirm.",
        Key::Postmortems => "Publish a postmortem for each of your investigations.",
        Key::Annotations | Key::BridgesFound => "Propose annotations for the domain's map.",
        Key::MajorStrikes | Key::MinorStrikes => "Wait until your strikes expire, or appeal them.",
        Key::Overturned => {
            "Too many of your acts were overturned, and only a change of the rule can lift that."
        }
        Key::TermDays | Key::MostPerCluster | Key::Curators | Key::Admins | Key::Auditors => "",
    };
    step.into()
}
