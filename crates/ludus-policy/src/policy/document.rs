//! Reads YAML into dotted keys that remember where they were written.

use std::fmt;

use saphyr_parser::{Event, Parser};

const DEEPEST: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub line: usize,
    pub message: String,
    pub suggestion: String,
}

impl Problem {
    pub(super) fn new(
        line: usize,
        message: impl Into<String>,
        suggestion: impl Into<String>,
    ) -> Self {
        Self { line, message: message.into(), suggestion: suggestion.into() }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}. {}", self.line, self.message, self.suggestion)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Setting {
    /// `court.jury_size`
    pub(super) key: String,
    /// None for a section.
    pub(super) value: Option<String>,
    pub(super) line: usize,
}

/// Every section and value, in the order written.
pub(super) fn settings(source: &str) -> Result<Vec<Setting>, Problem> {
    let mut settings = Vec::new();
    let mut sections: Vec<String> = Vec::new();
    let mut key: Option<(String, usize)> = None;
    let mut documents = 0;

    for event in Parser::new_from_str(source) {
        let (event, span) = event.map_err(|error| {
            let message = format!("this is not valid YAML: {}", error.info());
            Problem::new(
                error.marker().line(),
                message,
                "Write `key: value`, and indent with spaces.",
            )
        })?;
        let line = span.start.line();
        let unsupported = |what: &str| {
            Problem::new(
                line,
                format!("a policy cannot hold {what}"),
                "Write each setting as `key: value`.",
            )
        };
        let dotted = |name: &str| match sections.last() {
            Some(section) if !section.is_empty() => format!("{section}.{name}"),
            _ => name.to_owned(),
        };
        match (event, key.take()) {
            (Event::DocumentStart(_), _) if documents > 0 => {
                return Err(unsupported("a second document"));
            }
            (Event::DocumentStart(_), _) => documents += 1,
            (Event::MappingStart(..), _) if sections.len() > DEEPEST => {
                return Err(unsupported("such deep nesting"));
            }
            (Event::MappingStart(..), None) if sections.is_empty() => sections.push(String::new()),
            (Event::MappingStart(..), None) => return Err(unsupported("a key that is not a name")),
            (Event::MappingStart(..), Some((key, line))) => {
                sections.push(key.clone());
                settings.push(Setting { key, value: None, line });
            }
            (Event::MappingEnd, _) => drop(sections.pop()),
            (Event::Scalar(text, ..), None) if sections.is_empty() && is_blank(&text) => {}
            (Event::Scalar(..), None) if sections.is_empty() => {
                return Err(unsupported("bare text"));
            }
            (Event::Scalar(name, ..), None) => key = Some((dotted(&name), line)),
            (Event::Scalar(text, ..), Some((key, line))) => {
                settings.push(Setting {
                    key,
                    value: (!is_blank(&text)).then(|| text.into_owned()),
                    line,
                });
            }
            (Event::SequenceStart(..), _) => return Err(unsupported("a list")),
            (Event::Alias(_), _) => return Err(unsupported("an alias")),
            _ => {}
        }
    }
    Ok(settings)
}

fn is_blank(text: &str) -> bool {
    matches!(text, "" | "~" | "null")
}
