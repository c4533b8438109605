//! Promotion documents: what a rank or office takes. `promotions.yaml` holds the defaults.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::document::{Problem, Setting, settings};
use super::formats::PROMOTION;
use crate::named_enum;
use crate::roles::{Position, Slot};
use crate::wording::closest;

named_enum! {
    pub enum Key {
        TermDays = "term_days",
        Rank = "requirements.rank_min",
        AccountAge = "requirements.account_age_days",
        ActivityDays = "requirements.domain_activity_days",
        EventCycles = "requirements.event_cycles",
        /// Accuracy against a coin's, which safe bets can meet. No default asks for it.
        Accuracy = "requirements.reputation.accuracy_min",
        /// The low end of the interval for accuracy against what others forecast.
        AccuracyLow = "requirements.reputation.accuracy_low_min",
        Calibration = "requirements.reputation.calibration_min",
        GoodFaith = "requirements.reputation.good_faith_min",
        Curation = "requirements.reputation.curation_min",
        AntiAbuse = "requirements.reputation.anti_abuse_min",
        Endorsements = "requirements.endorsements.min_count",
        MostPerCluster = "requirements.endorsements.max_from_one_cluster",
        Clusters = "requirements.endorsements.min_distinct_clusters",
        ClusterShare = "requirements.endorsements.cluster_share_min",
        /// With 1, communities or circles stand in for clusters where those are too few.
        OrCircles = "requirements.endorsements.or_circles",
        /// It stands in for accuracy and calibration where few people forecast.
        OrHelped = "requirements.record.or_people_helped",
        ServiceDays = "requirements.record.service_days",
        Overturned = "requirements.record.overturned_max",
        TrustedDomains = "requirements.record.trusted_domains",
        CrossCluster = "requirements.record.cross_cluster_acts",
        ConfirmedFindings = "requirements.record.confirmed_findings",
        Postmortems = "requirements.record.postmortems",
        Rewrites = "requirements.record.rewrites",
        PageEdits = "requirements.record.page_edits",
        Annotations = "requirements.record.annotations",
        BridgesFound = "requirements.record.bridges_found",
        MajorStrikes = "requirements.strikes.major",
        MinorStrikes = "requirements.strikes.minor_max",
        Curators = "approval.multisig.curators",
        Admins = "approval.multisig.existing_admins",
        Auditors = "approval.multisig.auditors",
    }
}

impl Key {
    /// What it measures. None for a key that is no test of its own.
    fn in_words(self) -> Option<&'static str> {
        Some(match self {
            Self::Rank => "rank",
            Self::AccountAge => "account age in days",
            Self::ActivityDays => "days from first to last activity here",
            Self::EventCycles => "event cycles with activity",
            Self::Accuracy => "accuracy against a coin's",
            Self::AccuracyLow => "accuracy against other forecasters, at its low end",
            Self::Calibration => "calibration",
            Self::GoodFaith => "good faith",
            Self::Curation => "curation",
            Self::AntiAbuse => "anti-abuse",
            Self::Endorsements => "independent endorsements",
            Self::Clusters => "clusters among the endorsers",
            Self::ClusterShare => "share of all clusters that endorse",
            Self::ServiceDays => "days of service",
            Self::Overturned => "acts overturned",
            Self::TrustedDomains => "domains with an office or a curator's rank",
            Self::CrossCluster => "civil acts across clusters",
            Self::ConfirmedFindings => "confirmed reports",
            Self::Postmortems => "postmortems",
            Self::Rewrites => "accepted rewrites",
            Self::PageEdits => "accepted page edits",
            Self::Annotations => "accepted map annotations",
            Self::BridgesFound => "bridges found",
            Self::MajorStrikes => "major strikes",
            Self::MinorStrikes => "minor strikes",
            Self::TermDays
            | Self::MostPerCluster
            | Self::OrCircles
            | Self::OrHelped
            | Self::Curators
            | Self::Admins
            | Self::Auditors => return None,
        })
    }

    fn is_a_maximum(self) -> bool {
        matches!(self, Self::Overturned | Self::MajorStrikes | Self::MinorStrikes)
    }

    fn is_a_share(self) -> bool {
        self == Self::ClusterShare || self.as_str().contains(".reputation.")
    }

    fn range(self) -> (f64, f64) {
        match self {
            _ if self.is_a_share() => (0.0, 1.0),
            Self::TermDays => (1.0, 730.0),
            Self::Rank => (0.0, 4.0),
            Self::OrCircles => (0.0, 1.0),
            Self::Curators | Self::Admins | Self::Auditors => (0.0, 15.0),
            _ => (0.0, 100_000.0),
        }
    }
}

/// One requirement, and how someone does on it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Check {
    pub key: Key,
    pub needed: f64,
    /// Null where it is unknown, which never passes.
    pub has: Option<f64>,
    pub met: bool,
    pub text: String,
}

impl Check {
    /// `what` names the thing that is measured.
    pub fn new(key: Key, what: &str, needed: f64, has: Option<f64>) -> Self {
        let is_within = |has| if key.is_a_maximum() { has <= needed } else { has >= needed };
        let bound = if key.is_a_maximum() { "most" } else { "least" };
        let shown =
            has.map_or("unknown".into(), |has| ((has * 1000.0).floor() / 1000.0).to_string());
        let text = format!("{what}: {shown}, and it takes at {bound} {needed}");
        Self { key, needed, has, met: has.is_some_and(is_within), text }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Promotion {
    pub name: String,
    values: BTreeMap<Key, f64>,
}

static DEFAULTS: LazyLock<Vec<Promotion>> = LazyLock::new(|| {
    let read = |source| {
        read(source, |name| Some(Promotion { name: name.into(), values: BTreeMap::new() }))
            .expect("the default promotions are valid")
    };
    include_str!("promotions.yaml").split("---\n").map(read).collect()
});

impl Promotion {
    pub fn defaults() -> &'static [Self] {
        &DEFAULTS
    }

    /// Whether `source` is meant as one of these, and not as the community's policy.
    pub fn is_meant_by(source: &str) -> bool {
        let is_own =
            |setting: &Setting| ["policy", "requirements", "approval"].contains(&&*setting.key);
        settings(&normalised(source)).map_or_else(
            |_| source.lines().any(|line| line.starts_with("requirements:")),
            |all| all.iter().any(is_own),
        )
    }

    /// A key that it leaves out takes its default, and a minimum of 0 asks for nothing.
    pub fn parse(source: &str) -> Result<Self, Vec<Problem>> {
        read(&normalised(source), |name| {
            DEFAULTS.iter().find(|default| default.name == name).cloned()
        })
    }

    /// Reads a document that [`Self::to_yaml`] wrote. It asks for what it asked for then, whatever the defaults have become.
    pub fn from_stored(source: &str) -> Result<Self, Problem> {
        let mut promotion = Self { name: String::new(), values: BTreeMap::new() };
        for Setting { key, value, line } in PROMOTION.read_stored(source, settings(source)?)? {
            let Some(value) = value else { continue };
            let known = Key::ALL.iter().find(|known| known.as_str() == key);
            match (known, value.parse()) {
                (Some(known), Ok(number)) => drop(promotion.values.insert(*known, number)),
                _ if key == "policy" => promotion.name = value,
                _ if key == "scope" => {}
                _ => {
                    return Err(Problem::new(
                        line,
                        format!("`{key}: {value}` cannot be read"),
                        "Use a newer Ludus.",
                    ));
                }
            }
        }
        Ok(promotion)
    }

    pub fn get(&self, key: Key) -> f64 {
        self.values.get(&key).copied().unwrap_or(0.0)
    }

    /// A High Auditor fills the auditors' slots for an admin.
    pub fn slots(&self, position: Position) -> Vec<Slot> {
        let slots = [
            (Key::Curators, Slot::Curator),
            (Key::Admins, Slot::Admin),
            (Key::Auditors, if position.is_admin() { Slot::HighAuditor } else { Slot::Auditor }),
        ];
        slots.into_iter().flat_map(|(key, slot)| vec![slot; self.get(key) as usize]).collect()
    }

    pub fn assess(&self, measure: impl Fn(Key) -> Option<f64>) -> Vec<Check> {
        let check = |(&key, &needed): (&Key, &f64)| {
            let words = key.in_words().filter(|_| needed > 0.0 || key.is_a_maximum())?;
            Some(Check::new(key, words, needed, measure(key)))
        };
        self.values.iter().filter_map(check).collect()
    }

    /// Why nobody could meet it in a domain with so many `clusters`.
    pub fn obstacle(&self, clusters: usize) -> Option<String> {
        let asked = self.get(Key::Clusters);
        let count = self.get(Key::Endorsements);
        let cap = self.get(Key::MostPerCluster);
        match clusters as f64 {
            there if asked > there => Some(format!(
                "it asks for endorsers from {asked} clusters, and the domain has {clusters}"
            )),
            there if count > 0.0 && (there == 0.0 || (cap > 0.0 && count > cap * there)) => {
                Some(format!(
                    "it asks for {count} endorsements, and the domain's {clusters} clusters can give {}",
                    cap * there
                ))
            }
            _ => None,
        }
    }

    pub fn to_yaml(&self) -> String {
        let mut yaml = format!("policy: {}\nscope: domain\n", self.name);
        let mut open = Vec::new();
        for (key, value) in &self.values {
            let path: Vec<_> = key.as_str().split('.').collect();
            for (depth, name) in path
                .iter()
                .enumerate()
                .skip(path.iter().zip(&open).take_while(|(a, b)| a == b).count())
            {
                yaml += &format!(
                    "{}{name}:{}\n",
                    "  ".repeat(depth),
                    if depth + 1 == path.len() { format!(" {value}") } else { String::new() }
                );
            }
            open = path;
        }
        PROMOTION.stamp(&yaml)
    }
}

fn normalised(source: &str) -> String {
    source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

fn read(
    source: &str,
    default: impl Fn(&str) -> Option<Promotion>,
) -> Result<Promotion, Vec<Problem>> {
    let written = settings(source).and_then(|written| PROMOTION.read_written(source, written));
    let written = written.map_err(|problem| vec![problem])?;
    let named = written.iter().find(|setting| setting.key == "policy");
    let Some(mut promotion) = named.and_then(|setting| default(setting.value.as_deref()?.trim()))
    else {
        let names: Vec<_> = DEFAULTS.iter().map(|default| default.name.as_str()).collect();
        return Err(vec![Problem::new(
            named.map_or(1, |setting| setting.line),
            "`policy` must name a promotion",
            format!("It is one of: {}.", names.join(", ")),
        )]);
    };
    let mut problems: Vec<_> = (0..written.len())
        .filter_map(|index| set(&mut promotion, &written[index], &written[..index]).err())
        .collect();
    keep_older_meaning(&mut promotion, &written);
    let least = if promotion.name.starts_with("domain_admin") { 2 } else { 1 };
    if promotion.slots(Position::Curator).len() < least {
        let line = written
            .iter()
            .find(|setting| setting.key == "approval")
            .map_or(1, |setting| setting.line);
        problems.push(Problem::new(
            line,
            format!("this promotion needs at least {}", crate::wording::count(least, "signature")),
            "Raise a number under `approval.multisig`.",
        ));
    }
    if problems.is_empty() { Ok(promotion) } else { Err(problems) }
}

/// A document that says how it judges forecasts or counts clusters means that, so the defaults add no other way to pass or fail.
fn keep_older_meaning(promotion: &mut Promotion, written: &[Setting]) {
    let is_written = |key: Key| written.iter().any(|setting| setting.key == key.as_str());
    let is_asked_for = |key: Key| is_written(key) && promotion.get(key) > 0.0;
    let has_older_forecasts = is_written(Key::Accuracy) || is_asked_for(Key::Calibration);
    let overruled = [
        (Key::AccuracyLow, is_written(Key::Accuracy)),
        (Key::OrHelped, has_older_forecasts),
        (Key::OrCircles, is_asked_for(Key::Clusters) || is_asked_for(Key::ClusterShare)),
    ];
    for (key, is_overruled) in overruled {
        if is_overruled && !is_written(key) {
            promotion.values.remove(&key);
        }
    }
}

fn set(
    promotion: &mut Promotion,
    Setting { key, value, line }: &Setting,
    earlier: &[Setting],
) -> Result<(), Problem> {
    let problem = |message: String, suggestion: &str| Err(Problem::new(*line, message, suggestion));
    let is_section = Key::ALL.iter().any(|known| known.as_str().starts_with(&format!("{key}.")));
    match (Key::ALL.iter().find(|known| known.as_str() == key), value.as_deref().map(str::trim)) {
        _ if earlier.iter().any(|other| other.key == *key) => {
            problem(format!("`{key}` is set twice"), "Remove one of them.")
        }
        _ if key == "policy" => Ok(()),
        (_, Some("domain")) if key == "scope" => Ok(()),
        _ if key == "scope" => {
            problem("`scope` must be `domain`".into(), "Authority is never wider.")
        }
        (None, None) if is_section => Ok(()),
        (None, _) if is_section => {
            problem(format!("`{key}` is a section, not a value"), "Write its keys under it.")
        }
        (None, _) => problem(
            format!("unknown key `{key}`"),
            &closest(key, Key::ALL.iter().map(|known| known.as_str()))
                .map_or("`ludus policy promotions` shows the keys.".into(), |near| {
                    format!("Did you mean `{near}`?")
                }),
        ),
        (Some(known), text) => {
            let (least, most) = known.range();
            let kind = if known.is_a_share() { "a number" } else { "a whole number" };
            match text.and_then(|text| text.parse::<f64>().ok()).filter(|number| {
                (least..=most).contains(number) && (known.is_a_share() || number.fract() == 0.0)
            }) {
                Some(number) => {
                    promotion.values.insert(*known, number);
                    Ok(())
                }
                None => problem(
                    format!("`{key}` cannot be `{}`", text.unwrap_or_default()),
                    &format!("Give {kind} from {least} to {most}."),
                ),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADMIN: &str = "policy: domain_admin_promotion\nscope: domain\nrequirements:\n  account_age_days: 180\n  domain_activity_days: 90
  reputation: {accuracy_min: 0.75, calibration_min: 0.65, anti_abuse_min: 0.85}
  endorsements: {min_count: 7, max_from_one_cluster: 2, min_distinct_clusters: 4}\n  strikes: {major: 0, minor_max: 2}
approval:\n  multisig: {curators: 3, existing_admins: 1, auditors: 1}\n";

    #[test]
    fn a_stored_document_takes_nothing_from_todays_defaults() {
        for default in Promotion::defaults() {
            assert_eq!(Promotion::from_stored(&default.to_yaml()).as_ref(), Ok(default));
        }
        let older = ADMIN.replace("  account_age_days: 180\n", "");
        assert_eq!(Promotion::parse(&older).unwrap().get(Key::AccountAge), 180.0);
        assert_eq!(Promotion::from_stored(&older).unwrap().get(Key::AccountAge), 0.0);
    }

    #[test]
    fn every_position_has_a_default_that_survives_printing() {
        for position in Position::ALL {
            let default = Promotion::defaults()
                .iter()
                .find(|default| default.name == position.document())
                .unwrap();
            assert_eq!(Promotion::parse(&default.to_yaml()).as_ref(), Ok(default));
        }
    }

    #[test]
    fn a_document_that_names_accuracy_min_gets_no_other_test_of_forecasts() {
        let keys = [Key::Accuracy, Key::AccuracyLow, Key::OrHelped];
        let asked = |yaml: &str| keys.map(|key| Promotion::parse(yaml).unwrap().get(key));
        assert_eq!(asked(ADMIN), [0.75, 0.0, 0.0]);
        assert_eq!(asked(&ADMIN.replace("accuracy_min: 0.75", "accuracy_min: 0")), [0.0; 3]);
        assert_eq!(asked("policy: domain_admin_promotion"), [0.0, 0.4, 25.0]);
        let calibrated =
            "policy: domain_admin_promotion\nrequirements: {reputation: {calibration_min: 0.7}}";
        assert_eq!(asked(calibrated), [0.0, 0.4, 0.0]);
    }

    #[test]
    fn a_document_that_asks_for_clusters_takes_circles_only_if_it_says_so() {
        let takes_circles = |yaml: &str| Promotion::parse(yaml).unwrap().get(Key::OrCircles) > 0.0;
        assert!(!takes_circles(ADMIN));
        assert!(takes_circles(&ADMIN.replace("min_count: 7", "min_count: 7, or_circles: 1")));
        assert!(takes_circles("policy: domain_admin_promotion"));
        assert_eq!(Promotion::from_stored(ADMIN).unwrap().get(Key::OrCircles), 0.0);
    }

    #[test]
    fn an_unknown_reputation_never_passes_and_faults_have_their_lines() {
        let admin = Promotion::parse(ADMIN).unwrap();
        assert!(
            admin.assess(|_| None).iter().all(|check| !check.met)
                && admin.obstacle(2).unwrap().contains("from 4 clusters, and the domain has 2")
        );
        let problems = Promotion::parse(
            &ADMIN.replace("accuracy_min: 0.75", "acuracy_min: 0.75").replace("180", "-1"),
        )
        .unwrap_err();
        assert_eq!(problems.iter().map(|problem| problem.line).collect::<Vec<_>>(), [4, 6]);
        assert!(problems[1].suggestion.contains("reputation.accuracy_min"));
    }
}
