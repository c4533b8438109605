//! Forums: Reddit's dumps and listings, Polis exports, and tables of activity or forecasts.

pub mod api;
mod cells;
mod dates;
mod polis;
mod reddit;
mod reddit_tables;
mod sheet;
mod tables;

pub use dates::DateOrder;

use std::io;
use std::path::Path;

use encoding_rs::Encoding;
use ludus_rules::Time;
use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, Forecast};
use ludus_rules::people::Provider;
use serde_json::Value;

use crate::input::{Input, Stream};
use crate::records::Records;
use crate::{Result, SourceError};
use sheet::Sheet;
use tables::Table;

/// How many of the first records are asked what the file is, in case some are broken.
const SAMPLED: usize = 20;
/// Longer ids and names would not fit a database's index.
const LONGEST_NAME: usize = 500;

/// What a file cannot say for itself.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub dates: Option<DateOrder>,
    pub encoding: Option<String>,
    /// For a Polis export, or a table with no community.
    pub name: Option<String>,
}

#[derive(Debug)]
pub struct Row {
    pub provider: Provider,
    pub community: String,
    pub author: Option<Author>,
    /// When the author's account was opened.
    pub opened: Option<Time>,
    pub content: Content,
}

#[derive(Debug)]
pub enum Content {
    Activity(Activity),
    Forecast(Forecast),
}

impl Row {
    pub fn at(&self) -> Time {
        match &self.content {
            Content::Activity(activity) => activity.at(),
            Content::Forecast(forecast) => forecast.at_ts,
        }
    }

    fn checked(self) -> Outcome {
        let key = match &self.content {
            Content::Activity(activity) => &activity.reference,
            Content::Forecast(forecast) => &forecast.claim,
        };
        let longest_key = if matches!(self.content, Content::Forecast(_)) {
            4 * LONGEST_NAME
        } else {
            LONGEST_NAME
        };
        let names = [Some(&self.community), self.author.as_ref().map(|author| &author.name)];
        if key.len() > longest_key {
            return Err(Unused::Bad(format!("its id or claim is longer than {longest_key} bytes")));
        }
        if names.into_iter().flatten().any(|name| !is_a_name(name)) {
            return Err(Unused::Bad(format!(
                "a name in it has a control character, or is longer than {LONGEST_NAME} bytes"
            )));
        }
        Ok(self)
    }
}

#[derive(Debug, PartialEq)]
pub enum Unused {
    Skipped(&'static str),
    Bad(String),
}

impl From<String> for Unused {
    fn from(why: String) -> Self {
        Self::Bad(why)
    }
}

pub type Outcome = std::result::Result<Row, Unused>;

pub enum Detected {
    Forum(Box<Reader>),
    /// JSON of another kind.
    Json(Input),
    Unknown(SourceError),
}

enum Format {
    Reddit(Records<Stream>),
    Lines(Records<Stream>, Table),
    Sheet(Box<Sheet>, Table),
}

pub struct Reader {
    pub name: String,
    format: Format,
}

impl Reader {
    /// Goes by the content. From `path`, a Polis export takes its name, and Reddit's export of an account its author.
    pub fn detect(input: Input, path: &Path, hints: &Hints) -> Result<Detected> {
        let unknown = |label: &String| {
            SourceError::new(format!("`{label}` is not an encoding"))
                .hint("Give a name such as windows-1252 or shift_jis.")
        };
        let encoding = hints
            .encoding
            .as_ref()
            .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)))
            .transpose()?;
        let name = input.name.clone();
        let table = |columns: &[String]| Table::with_columns(columns, path, hints);
        let lines = sample(&input.head).find_map(|record| table(&tables::cells(record).0).ok());
        let format = if !input.begins_like_json() {
            match Sheet::open(input, encoding, |header| Table::with_header(header, path, hints)) {
                Ok((sheet, table)) => Format::Sheet(Box::new(sheet), table),
                Err(why) => {
                    return Ok(Detected::Unknown(
                        SourceError::new(format!("{name} is nothing that can be imported: {why}"))
                            .hint(tables::FORMATS),
                    ));
                }
            }
        } else if let Some(table) = lines {
            Format::Lines(Records::new(input.stream()), table)
        } else if reddit::begins_a_listing(&input.head)
            || sample(&input.head).any(|record| reddit::is_a_thing(&record))
        {
            Format::Reddit(Records::new(input.stream()))
        } else {
            return Ok(Detected::Json(input));
        };
        Ok(Detected::Forum(Box::new(Self { name, format })))
    }

    /// Gives `take` the rows of the next record, each with its line, and returns false at the end.
    /// An error means that the rest cannot be read.
    pub fn read(&mut self, take: &mut impl FnMut(u64, Outcome)) -> io::Result<bool> {
        let mut take = |line, outcome: Outcome| take(line, outcome.and_then(Row::checked));
        let read = match &mut self.format {
            Format::Reddit(records) => records.next_record()?.map(|(line, thing)| match thing {
                Ok(thing) => reddit::rows(thing, &mut |outcome| take(line, outcome)),
                Err(why) => take(line, Err(why.into())),
            }),
            Format::Lines(records, table) => records.next_record()?.map(|(line, record)| {
                take(line, record.map_err(Unused::Bad).and_then(|record| table.read_object(record)))
            }),
            Format::Sheet(sheet, table) => sheet.next_row()?.map(|(line, cells)| {
                take(line, cells.map_err(Unused::Bad).and_then(|cells| table.read(&cells)))
            }),
        };
        Ok(read.is_some())
    }

    /// What had to be assumed.
    pub fn assumption(&self) -> Option<String> {
        let Format::Sheet(sheet, _) = &self.format else { return None };
        sheet.guessed_encoding().map(|encoding| {
            format!(
                "{} is not UTF-8, and was read as {encoding}; --encoding names another",
                self.name
            )
        })
    }
}

fn sample(head: &[u8]) -> impl Iterator<Item = Value> {
    let mut records = Records::new(head);
    std::iter::from_fn(move || records.next_record().ok().flatten())
        .take(SAMPLED)
        .filter_map(|(_, record)| record.ok())
}

/// A scalar as the text that a table would hold.
fn text(value: Value) -> String {
    match value {
        Value::String(text) => text,
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

pub fn is_a_name(name: &str) -> bool {
    name.len() <= LONGEST_NAME && !name.contains(char::is_control)
}

/// Whether the file only describes the files beside it, and is read along with them.
pub fn is_companion(path: &Path) -> bool {
    path.ends_with(reddit_tables::STATISTICS)
        && ["comments.csv", "posts.csv"].iter().any(|name| path.with_file_name(name).is_file())
}
