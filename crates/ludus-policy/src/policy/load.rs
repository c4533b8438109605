//! Lays a policy file over the defaults, and says what is wrong with it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;
use serde_json::{Value, json};

use super::document::{Problem, Setting, settings};
use super::formats::{Formats, POLICY};
use super::{Policy, ranges};
use crate::wording::closest;

pub(super) static DEFAULT_SOURCE: &str = include_str!("default.yaml");

static DEFAULTS: LazyLock<Vec<Setting>> =
    LazyLock::new(|| settings(DEFAULT_SOURCE).expect("the default policy is valid YAML"));

/// A policy with the commented YAML that sets every one of its keys.
#[derive(Clone, Debug, PartialEq)]
pub struct PolicyFile {
    pub policy: Policy,
    pub source: String,
}

impl Default for PolicyFile {
    fn default() -> Self {
        Self::parse(DEFAULT_SOURCE).expect("the default policy is valid")
    }
}

impl PolicyFile {
    /// Reads what someone has written, and checks all of it. For a text that Ludus stored, use [`Self::from_stored`].
    pub fn parse(source: &str) -> Result<Self, Vec<Problem>> {
        Self::parse_in(POLICY, source)
    }

    /// Reads a stored policy with the meaning that it had when it was stored, and keeps its text as it is.
    /// Today's defaults and ranges play no part, since decisions were made under it.
    pub fn from_stored(source: &str) -> Result<Self, Problem> {
        Self::from_stored_in(POLICY, source)
    }

    fn from_stored_in(formats: Formats, source: &str) -> Result<Self, Problem> {
        let mut tree = json!({});
        for setting in formats.read_stored(source, settings(source)?)? {
            let is_known = default_of(&setting.key).is_some_and(|default| default.value.is_some());
            match setting.value {
                Some(value) if is_known => *slot(&mut tree, &setting.key) = typed(&value),
                Some(_) => {
                    return Err(Problem::new(
                        setting.line,
                        format!("unknown key `{}`", setting.key),
                        "Use a newer Ludus.",
                    ));
                }
                None => {}
            }
        }
        let policy = Policy::deserialize(&tree)
            .map_err(|error| Problem::new(1, error.to_string(), "Restore a backup."))?;
        Ok(Self { policy, source: source.to_owned() })
    }

    fn parse_in(formats: Formats, source: &str) -> Result<Self, Vec<Problem>> {
        let source =
            source.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let as_typed = settings(&source).map_err(|problem| vec![problem])?;
        let written =
            formats.read_written(&source, as_typed.clone()).map_err(|problem| vec![problem])?;
        let mut tree = json!({});
        for default in DEFAULTS.iter() {
            *slot(&mut tree, &default.key) = default.value.as_deref().map_or(json!({}), typed);
        }

        let mut problems = Vec::new();
        let mut seen: BTreeMap<&str, &Setting> = BTreeMap::new();
        for setting in &written {
            let in_unknown_section = setting.key.rsplit_once('.').is_some_and(|(section, _)| {
                seen.contains_key(section)
                    && default_of(section).is_none_or(|known| known.value.is_some())
            });
            if let Some(first) = seen.insert(&setting.key, setting) {
                let message = format!("`{}` is already set on line {}", setting.key, first.line);
                problems.push(Problem::new(setting.line, message, "Remove one of them."));
            } else if !in_unknown_section {
                problems.extend(set(&mut tree, setting).err());
            }
        }
        let policy = Policy::deserialize(&tree)
            .map_err(|error| vec![Problem::new(1, error.to_string(), "")])?;
        for (keys, message) in ranges::contradictions(&policy) {
            let line = keys.iter().find_map(|key| seen.get(key)).map_or(1, |setting| setting.line);
            problems.push(Problem::new(line, message, "Change one of them."));
        }
        if !problems.is_empty() {
            problems.sort_by_key(|problem| problem.line);
            return Err(problems);
        }
        let complete = DEFAULTS
            .iter()
            .all(|default| default.value.is_none() || seen.contains_key(&*default.key));
        let has_todays_keys = complete && written == as_typed;
        let source = if has_todays_keys { source } else { over_defaults(&seen) };
        Ok(Self { policy, source: formats.stamp(&source) })
    }

    /// Each key whose value differs in `newer`, with both values.
    pub fn changes(&self, newer: &Self) -> Vec<(String, Value, Value)> {
        let mut before = json!(self.policy);
        let mut after = json!(newer.policy);
        let leaves = DEFAULTS.iter().filter(|default| default.value.is_some());
        leaves
            .map(|leaf| {
                (
                    leaf.key.clone(),
                    slot(&mut before, &leaf.key).take(),
                    slot(&mut after, &leaf.key).take(),
                )
            })
            .filter(|(_, before, after)| before != after)
            .collect()
    }
}

fn set(tree: &mut Value, setting: &Setting) -> Result<(), Problem> {
    let Setting { key, line, .. } = setting;
    let Some(default) = default_of(key) else {
        return Err(Problem::new(*line, format!("unknown key `{key}`"), suggest_key(key)));
    };
    let (text, example) = match (&setting.value, &default.value) {
        (None, None) => return Ok(()),
        (Some(text), Some(example)) => (text, example),
        (Some(_), None) => {
            return Err(Problem::new(
                *line,
                format!("`{key}` is a section, not a value"),
                keys_under(key),
            ));
        }
        (None, Some(example)) => {
            return Err(Problem::new(
                *line,
                format!("`{key}` needs a value"),
                format!("The default is {example}."),
            ));
        }
    };
    let value = typed(text);
    let impossible = |why: String| {
        Problem::new(
            *line,
            format!("`{key}` cannot be `{text}`: {why}"),
            format!("The default is {example}."),
        )
    };
    ranges::check(key, &typed(example), &value).map_err(impossible)?;

    let mut changed = tree.clone();
    *slot(&mut changed, key) = value;
    Policy::deserialize(&changed).map_err(|_| impossible("it must be a whole number".into()))?;
    *tree = changed;
    Ok(())
}

fn default_of(key: &str) -> Option<&'static Setting> {
    DEFAULTS.iter().find(|default| default.key == key)
}

fn slot<'a>(tree: &'a mut Value, key: &str) -> &'a mut Value {
    key.split('.').fold(tree, |section, name| &mut section[name])
}

fn typed(text: &str) -> Value {
    match (text.to_lowercase().as_str(), text.parse::<f64>()) {
        ("true", _) => json!(true),
        ("false", _) => json!(false),
        (_, Ok(number)) if number.fract() == 0.0 && number.abs() < 1e15 => json!(number as i64),
        (_, Ok(number)) if number.is_finite() => json!(number),
        _ => json!(text),
    }
}

fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('.').unwrap_or(("", key))
}

fn names_under(section: &str) -> impl Iterator<Item = &'static str> {
    DEFAULTS
        .iter()
        .map(|default| split(&default.key))
        .filter(move |key| key.0 == section)
        .map(|key| key.1)
}

fn keys_under(section: &str) -> String {
    format!("The keys here are: {}.", names_under(section).collect::<Vec<_>>().join(", "))
}

fn suggest_key(key: &str) -> String {
    let (section, name) = split(key);
    let name = name.to_lowercase();
    let misplaced = DEFAULTS.iter().find(|default| split(&default.key).1 == name);
    let anywhere = || {
        let near = closest(&name, DEFAULTS.iter().map(|default| split(&default.key).1))?;
        DEFAULTS.iter().find(|default| split(&default.key).1 == near)
    };
    match (closest(&name, names_under(section)), misplaced.or_else(anywhere)) {
        (Some(sibling), _) if misplaced.is_none() => format!("Did you mean `{sibling}`?"),
        (_, Some(elsewhere)) => format!("Did you mean `{}`?", elsewhere.key),
        _ => keys_under(section),
    }
}

/// The default file with the written values in place of its own.
fn over_defaults(written: &BTreeMap<&str, &Setting>) -> String {
    let mut lines: Vec<String> = DEFAULT_SOURCE.lines().map(str::to_owned).collect();
    for default in DEFAULTS.iter() {
        let value = written.get(&*default.key).and_then(|setting| setting.value.as_ref());
        if let (Some(old), Some(new)) = (&default.value, value) {
            let line = &mut lines[default.line - 1];
            *line = line.replacen(&format!(": {old}"), &format!(": {}", new.trim()), 1);
        }
    }
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Duration;
    use crate::policy::Change;

    /// The default policy as the first release stored it, without its comments.
    const FORMAT_1: &str = include_str!("../../tests/policies/format-1.yaml");

    /// An invented past, in which today's keys came from others.
    const INVENTED: Formats = Formats(&[
        &[
            Change::Renamed { from: "tribunal", to: "court" },
            Change::Added { key: "vouches.open_per_master", before: "99" },
        ],
        &[
            Change::Renamed { from: "court.jurymen", to: "court.jury_size" },
            Change::Removed { key: "colour" },
        ],
    ]);

    /// A whole policy from the beginning of that past, with a jury that today's range forbids.
    fn invented_first_format() -> String {
        let lines: Vec<_> =
            DEFAULT_SOURCE.lines().filter(|line| !line.contains("open_per_master:")).collect();
        let renamed = lines
            .join("\n")
            .replace("\ncourt:", "\ntribunal:")
            .replace(" jury_size: 5", " jurymen: 3");
        format!("{renamed}\ncolour: red\n")
    }

    #[test]
    fn what_the_first_release_stored_is_still_read() {
        let file = PolicyFile::from_stored(FORMAT_1)
            .expect("`formats.rs` must list each key that was added, renamed or removed");
        assert_eq!(file.source, FORMAT_1);
        assert_eq!(file.policy.court.jury_size, 5);
        assert_eq!(
            PolicyFile::from_stored(&PolicyFile::default().source).unwrap(),
            PolicyFile::default()
        );
    }

    #[test]
    fn a_stored_policy_keeps_its_text_and_its_meaning_when_keys_change() {
        let stored = invented_first_format();
        let file = PolicyFile::from_stored_in(INVENTED, &stored).unwrap();
        assert_eq!(file.source, stored);
        assert_eq!(file.policy.court.jury_size, 3);
        assert_eq!(file.policy.vouches.open_per_master, 99);
        assert!(
            PolicyFile::from_stored(&stored).is_err(),
            "nothing is guessed without a record of the change"
        );
    }

    #[test]
    fn a_written_policy_may_use_old_names_and_is_stored_in_todays_format() {
        let file = PolicyFile::parse_in(INVENTED, "tribunal:\n  jurymen: 7\ncolour: red").unwrap();
        assert_eq!(file.policy.court.jury_size, 7);
        assert_eq!(file.policy.vouches, Policy::default().vouches);
        assert!(
            file.source.starts_with("# ludus-format: 3\n") && file.source.contains(" jury_size: 7")
        );
        assert_eq!(PolicyFile::from_stored_in(INVENTED, &file.source).unwrap(), file);
        assert_eq!(PolicyFile::parse_in(INVENTED, &file.source).unwrap(), file);
    }

    #[test]
    fn a_format_from_the_future_is_refused() {
        let source = format!("# ludus-format: 99\n{DEFAULT_SOURCE}");
        assert!(problems(&source).contains("in format 99"));
        assert!(PolicyFile::from_stored(&source).unwrap_err().message.contains("in format 99"));
    }

    fn problems(source: &str) -> String {
        let problems = PolicyFile::parse(source).unwrap_err();
        problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn a_partial_file_is_completed_from_the_defaults() {
        let file =
            PolicyFile::parse("\u{feff}court:\r\n  jury_size: 7\r\n  voting_period: '5s'\r\n")
                .unwrap();
        assert_eq!(
            (file.policy.court.jury_size, file.policy.court.voting_period),
            (7, Duration(5))
        );
        assert_eq!(file.policy.rewards, Policy::default().rewards);
        assert_eq!(PolicyFile::parse(&file.source).unwrap(), file);
        let changes = PolicyFile::default().changes(&file);
        assert_eq!(changes[0], ("court.jury_size".into(), json!(5), json!(7)));
        assert_eq!(changes.len(), 2);
    }

    #[test]
    fn a_complete_file_keeps_its_own_comments() {
        let source = format!("# Agreed at the spring meeting.\n{DEFAULT_SOURCE}");
        assert_eq!(PolicyFile::parse(&source).unwrap().source, POLICY.stamp(&source));
    }

    #[test]
    fn each_problem_has_its_line_and_a_suggestion() {
        let cases = [
            (
                "court:\n  jury_sise: 5",
                "line 2: unknown key `court.jury_sise`. Did you mean `jury_size`?",
            ),
            ("\njury_size: 5", "line 2: unknown key `jury_size`. Did you mean `court.jury_size`?"),
            ("cuort:\n  jury_size: 5", "line 1: unknown key `cuort`. Did you mean `court`?"),
            (
                "vouches:\n  colour: red",
                "line 2: unknown key `vouches.colour`. The keys here are: open_per_master, term.",
            ),
            (
                "court:\n  jury_size: 3",
                "line 2: `court.jury_size` cannot be `3`: it must be from 5 to 12. The default is 5.",
            ),
            ("court:\n  jury_size: 5.5", "it must be a whole number"),
            ("court:\n  appeal_period: 7", "such as 7d"),
            ("court:\n  appeal_period: 0d", "it must be longer than zero"),
            ("work:\n  logic: 0,5", "it must be a number"),
            ("work:\n  logic: .nan", "it must be a number"),
            ("rewards:\n  daily_cap: -1", "it must be from"),
            ("rewards:\n  xp_needs_build: maybe", "it must be true or false"),
            ("rewards:\n  daily_cap:", "line 2: `rewards.daily_cap` needs a value"),
            ("court: 5", "is a section"),
            ("work:\n  logic: 1\n  logic: 2", "line 3: `work.logic` is already set on line 2"),
            ("work:\n\tlogic: 1", "line 2: this is not valid YAML"),
            ("work: [1]", "cannot hold a list"),
            (
                "tiers:\n  trust_tier_multiplier:\n    novice: 2",
                "line 3: a higher tier cannot have a lower multiplier",
            ),
        ];
        for (source, expected) in cases {
            let found = problems(source);
            assert!(found.contains(expected) && !found.contains('\n'), "{source}\n=> {found}");
        }
    }

    #[test]
    fn all_problems_are_reported_at_once() {
        assert_eq!(problems("work:\n  logik: 1\ncourt:\n  jury_size: 13").lines().count(), 2);
    }
}
