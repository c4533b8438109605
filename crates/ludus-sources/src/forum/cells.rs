//! One row of a table.

use super::dates::{self, DateOrder};

/// One row, by the names of its columns.
pub(super) struct Cells<'a> {
    pub(super) columns: &'a [String],
    pub(super) dates: Option<DateOrder>,
    pub(super) values: &'a [String],
}

impl<'a> Cells<'a> {
    pub(super) fn get(&self, column: &str) -> Option<&'a str> {
        let cell = self.values.get(self.columns.iter().position(|name| name == column)?)?;
        Some(cell.trim()).filter(|cell| !cell.is_empty())
    }

    pub(super) fn require(&self, column: &str) -> Result<&str, String> {
        self.get(column).ok_or_else(|| format!("its `{column}` is empty"))
    }

    pub(super) fn time(&self, column: &str) -> Result<i64, String> {
        dates::parse(self.require(column)?, self.dates)
    }

    pub(super) fn vote(&self, column: &str) -> Result<i64, String> {
        let typed = self.require(column)?;
        let value = number(typed).filter(|value| [-1.0, 0.0, 1.0].contains(value));
        value
            .map(|value| value as i64)
            .ok_or_else(|| format!("its `{column}` is `{typed:.40}`, and must be 1, 0 or -1"))
    }
}

pub(super) fn number(typed: &str) -> Option<f64> {
    typed.trim().replace(',', ".").replace('\u{2212}', "-").parse().ok()
}

/// A header as it is compared: in lower case, with only its letters and digits.
pub(super) fn column_name(header: &str) -> String {
    header.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}
