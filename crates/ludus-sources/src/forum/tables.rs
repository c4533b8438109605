//! Tables, which are recognised by their columns, and the two that any platform can be exported to.

use std::path::Path;

use ludus_rules::Time;
use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, ActivityKind, Forecast};
use ludus_rules::ids::{CommunityId, IdentityId};
use ludus_rules::people::{Handle, PersonKind, Provider, composed};
use ludus_rules::wording::list;
use serde_json::Value;

use super::{Content, DateOrder, Hints, Outcome, Row, Unused, dates, polis, text};

pub(super) const FORMATS: &str = "Give a git repository, GitHub events, a Reddit dump, a Polis export, or a table with the columns \
    `id, person, kind, at` or `person, domain, claim, probability, at, outcome`.";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Activity,
    Forecasts,
    PolisVotes,
    PolisStatements,
}

const REQUIRED: [(Kind, &[&str]); 4] = [
    (Kind::Activity, &["id", "person", "kind", "at"]),
    (Kind::Forecasts, &["person", "claim", "probability", "at"]),
    (Kind::PolisVotes, &["timestamp", "commentid", "voterid", "vote"]),
    (Kind::PolisStatements, &["timestamp", "commentid", "authorid", "commentbody"]),
];

pub(super) struct Table {
    kind: Kind,
    columns: Vec<String>,
    /// The header says that probabilities are percentages.
    in_percent: bool,
    community: String,
    dates: Option<DateOrder>,
    previous: Option<(String, Forecast)>,
}

/// One row, by the names of its columns.
pub(super) struct Cells<'a> {
    table: &'a Table,
    values: &'a [String],
}

impl Cells<'_> {
    pub(super) fn get(&self, column: &str) -> Option<&str> {
        let cell = self.values.get(self.table.columns.iter().position(|name| name == column)?)?;
        Some(cell.trim()).filter(|cell| !cell.is_empty())
    }

    pub(super) fn require(&self, column: &str) -> Result<&str, String> {
        self.get(column).ok_or_else(|| format!("its `{column}` is empty"))
    }

    pub(super) fn time(&self, column: &str) -> Result<i64, String> {
        dates::parse(self.require(column)?, self.table.dates)
    }

    pub(super) fn vote(&self, column: &str) -> Result<i64, String> {
        let typed = self.require(column)?;
        let value = number(typed).filter(|value| [-1.0, 0.0, 1.0].contains(value));
        value
            .map(|value| value as i64)
            .ok_or_else(|| format!("its `{column}` is `{typed:.40}`, and must be 1, 0 or -1"))
    }

    fn row(&self, community: &str, content: Content) -> Outcome {
        let name = self.require("person")?;
        let name = name.strip_prefix("member:").unwrap_or(name);
        let author = Author {
            handle: Handle::new(Provider::Member, name),
            name: name.into(),
            kind: PersonKind::Person,
        };
        let community = composed(self.get(community).unwrap_or(&self.table.community).to_owned());
        Ok(Row {
            provider: Provider::Member,
            community,
            author: (name != "[deleted]").then_some(author),
            opened: None,
            content,
        })
    }

    fn activity(&self) -> Outcome {
        let typed = self.require("kind")?;
        let kind =
            typed.parse().map_err(|choices| format!("its `kind` is `{typed:.40}`: {choices}"))?;
        let owned = |column| self.get(column).map(str::to_owned);
        let (target, value) = match kind {
            ActivityKind::Vote => {
                (Some(self.require("target")?.to_owned()), Some(self.vote("value")?))
            }
            _ => (None, self.get("value").and_then(number).map(|score| score as i64)),
        };
        let bare = Activity::new(kind, self.require("id")?.into(), self.time("at")?);
        self.row(
            "community",
            Content::Activity(Activity {
                thread: owned("thread"),
                parent: owned("parent"),
                target,
                value,
                text: owned("text").unwrap_or_default(),
                ..bare
            }),
        )
    }

    fn forecast(&self) -> Outcome {
        let typed = self.require("probability")?;
        let scale = if typed.ends_with('%') || self.table.in_percent { 100.0 } else { 1.0 };
        // Rounded, so that 7% is the very same number as 0.07.
        let probability = number(typed.trim_end_matches('%'))
            .map(|value| (value / scale * 1e12).round() / 1e12)
            .filter(|value| (0.0..=1.0).contains(value));
        let probability = probability.ok_or_else(|| {
            format!("its `probability` is `{typed:.40}`; write it from 0 to 1, or with a % sign")
        })?;
        let outcome = match self.get("outcome").map(str::to_lowercase).as_deref() {
            None | Some("na" | "n/a" | "#n/a" | "nan" | "null" | "none" | "-") => None,
            Some(typed) if number(typed) == Some(1.0) || ["true", "yes"].contains(&typed) => {
                Some(true)
            }
            Some(typed) if number(typed) == Some(0.0) || ["false", "no"].contains(&typed) => {
                Some(false)
            }
            Some(typed) => {
                return Err(
                    format!("its `outcome` is `{typed:.40}`, and must be 1, 0 or empty").into()
                );
            }
        };
        if self.get("person") == Some("[deleted]") {
            return Err(Unused::Skipped("deleted_forecaster"));
        }
        let claim = self.require("claim")?.to_owned();
        let at_ts = Time(self.time("at")?.div_euclid(1000));
        self.row(
            "domain",
            Content::Forecast(Forecast {
                community_id: CommunityId(0),
                identity_id: IdentityId(0),
                claim,
                probability,
                at_ts,
                repeat: 0,
                outcome,
            }),
        )
    }
}

fn number(typed: &str) -> Option<f64> {
    typed.trim().replace(',', ".").replace('\u{2212}', "-").parse().ok()
}

fn column_name(header: &str) -> String {
    header.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// The names and values of a JSON object.
pub(super) fn cells(record: Value) -> (Vec<String>, Vec<String>) {
    let Value::Object(fields) = record else { return Default::default() };
    fields.into_iter().map(|(name, value)| (name, text(value))).unzip()
}

impl Table {
    /// The error says what is missing, if it is nearly a known table.
    pub(super) fn with_columns(
        header: &[String],
        path: &Path,
        hints: &Hints,
    ) -> Result<Self, Option<String>> {
        let columns: Vec<_> = header.iter().map(|name| column_name(name)).collect();
        let missing = |required: &[&str]| -> Vec<_> {
            required
                .iter()
                .filter(|name| !columns.iter().any(|column| column == *name))
                .map(|name| format!("`{name}`"))
                .collect()
        };
        let (kind, missing) = REQUIRED
            .iter()
            .map(|(kind, required)| (*kind, missing(required)))
            .min_by_key(|(_, missing)| missing.len())
            .ok_or(None)?;
        if !missing.is_empty() {
            return Err(
                (missing.len() <= 2).then(|| format!("its header lacks {}", list(&missing)))
            );
        }
        let is_polis = matches!(kind, Kind::PolisVotes | Kind::PolisStatements);
        let community = hints
            .name
            .clone()
            .unwrap_or_else(|| if is_polis { polis::conversation(path) } else { "general".into() });
        let in_percent =
            header.iter().any(|name| column_name(name) == "probability" && name.contains('%'));
        Ok(Self { kind, columns, in_percent, community, dates: hints.dates, previous: None })
    }

    pub(super) fn read_object(&mut self, record: Value) -> Outcome {
        let (names, values) = cells(record);
        self.columns = names.iter().map(|name| column_name(name)).collect();
        self.read(&values)
    }

    pub(super) fn read(&mut self, values: &[String]) -> Outcome {
        let cells = Cells { table: self, values };
        match self.kind {
            Kind::Activity => cells.activity(),
            Kind::Forecasts => cells.forecast().map(|row| self.numbered(row)),
            Kind::PolisVotes => polis::vote(&cells, &self.community),
            Kind::PolisStatements => polis::statement(&cells, &self.community),
        }
    }

    /// A forecast has no id. One that is listed twice counts twice, as it would in a spreadsheet's own mean.
    fn numbered(&mut self, mut row: Row) -> Row {
        if let (Content::Forecast(forecast), Some(author)) = (&mut row.content, &row.author) {
            let is_repeated = |(name, before): &&(String, Forecast)| {
                *name == author.name && Forecast { repeat: 0, ..before.clone() } == *forecast
            };
            forecast.repeat = self
                .previous
                .as_ref()
                .filter(is_repeated)
                .map_or(0, |(_, before)| before.repeat + 1);
            self.previous = Some((author.name.clone(), forecast.clone()));
        }
        row
    }
}
