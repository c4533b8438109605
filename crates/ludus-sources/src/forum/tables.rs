//! Tables, which are recognised by their columns, and the two that any platform can be exported to.

use std::path::Path;

use ludus_rules::Time;
use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, ActivityKind, Forecast};
use ludus_rules::ids::{CommunityId, IdentityId};
use ludus_rules::people::{Handle, PersonKind, Provider, composed};
use ludus_rules::wording::list;
use serde_json::Value;

use super::cells::{Cells, column_name, number};
use super::{Content, DateOrder, Hints, Outcome, Row, Unused, polis, reddit_tables, text};

pub(super) const FORMATS: &str = "Give a git repository, GitHub events, a Reddit dump, a Polis export, or a table with the columns \
    `id, person, kind, at` or `person, domain, claim, probability, at, outcome`.";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Activity,
    Forecasts,
    PolisVotes,
    PolisStatements,
    Reddit,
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
    /// Who wrote every row, in an export of one account.
    account: Option<String>,
    dates: Option<DateOrder>,
    previous: Option<(String, Forecast)>,
}

impl Table {
    fn row(&self, cells: &Cells, community: &str, content: Content) -> Outcome {
        let name = cells.require("person")?;
        let name = name.strip_prefix("member:").unwrap_or(name);
        let author = Author {
            handle: Handle::new(Provider::Member, name),
            name: name.into(),
            kind: PersonKind::Person,
        };
        let community = composed(cells.get(community).unwrap_or(&self.community).to_owned());
        Ok(Row {
            provider: Provider::Member,
            community,
            author: (name != "[deleted]").then_some(author),
            opened: None,
            content,
        })
    }

    fn activity(&self, cells: &Cells) -> Outcome {
        let typed = cells.require("kind")?;
        let kind =
            typed.parse().map_err(|choices| format!("its `kind` is `{typed:.40}`: {choices}"))?;
        let owned = |column| cells.get(column).map(str::to_owned);
        let (target, value) = match kind {
            ActivityKind::Vote => {
                (Some(cells.require("target")?.to_owned()), Some(cells.vote("value")?))
            }
            _ => (None, cells.get("value").and_then(number).map(|score| score as i64)),
        };
        let bare = Activity::new(kind, cells.require("id")?.into(), cells.time("at")?);
        self.row(
            cells,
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

    fn forecast(&self, cells: &Cells) -> Outcome {
        let typed = cells.require("probability")?;
        let scale = if typed.ends_with('%') || self.in_percent { 100.0 } else { 1.0 };
        // Rounded, so that 7% is the very same number as 0.07.
        let probability = number(typed.trim_end_matches('%'))
            .map(|value| (value / scale * 1e12).round() / 1e12)
            .filter(|value| (0.0..=1.0).contains(value));
        let probability = probability.ok_or_else(|| {
            format!("its `probability` is `{typed:.40}`; write it from 0 to 1, or with a % sign")
        })?;
        let outcome = match cells.get("outcome").map(str::to_lowercase).as_deref() {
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
        if cells.get("person") == Some("[deleted]") {
            return Err(Unused::Skipped("deleted_forecaster"));
        }
        let claim = cells.require("claim")?.to_owned();
        let at_ts = Time(cells.time("at")?.div_euclid(1000));
        self.row(
            cells,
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
        Ok(Self {
            kind,
            columns,
            in_percent,
            community,
            account: None,
            dates: hints.dates,
            previous: None,
        })
    }

    /// The same for delimited text, which may also be Reddit's. As JSON, Reddit's records have a reader of their own.
    pub(super) fn with_header(
        header: &[String],
        path: &Path,
        hints: &Hints,
    ) -> Result<Self, Option<String>> {
        Self::with_columns(header, path, hints).or_else(|why| {
            let columns: Vec<_> = header.iter().map(|name| column_name(name)).collect();
            Ok(Self {
                kind: Kind::Reddit,
                account: reddit_tables::recognise(&columns, path)
                    .map_err(|as_reddit| as_reddit.or(why))?,
                columns,
                in_percent: false,
                community: hints.name.clone().unwrap_or_default(),
                dates: hints.dates,
                previous: None,
            })
        })
    }

    pub(super) fn read_object(&mut self, record: Value) -> Outcome {
        let (names, values) = cells(record);
        self.columns = names.iter().map(|name| column_name(name)).collect();
        self.read(&values)
    }

    pub(super) fn read(&mut self, values: &[String]) -> Outcome {
        let cells = Cells { columns: &self.columns, dates: self.dates, values };
        match self.kind {
            Kind::Activity => self.activity(&cells),
            Kind::Forecasts => self.forecast(&cells).map(|row| self.numbered(row)),
            Kind::Reddit => {
                let subreddit = Some(&*self.community).filter(|name| !name.is_empty());
                reddit_tables::row(&cells, self.account.as_deref(), subreddit)
            }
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
