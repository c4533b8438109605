//! Text for a terminal. Everything that goes in is made printable, because most of it is users' text.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::failure::{Failure, Result};

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const ALARM: Style = AnsiColor::Red.on_default().bold();

/// Whether it moves the cursor, starts an escape sequence or reverses the text.
fn is_harmful(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn printable(text: &str) -> String {
    text.replace(is_harmful, "\u{fffd}")
}

/// The same JSON, with what is harmful written as an escape. JSON itself escapes only up to U+001F.
pub(crate) fn printable_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c > ' ' && is_harmful(c) {
            escaped += &format!("\\u{:04x}", u32::from(c))
        } else {
            escaped.push(c)
        }
    }
    escaped + "\n"
}

#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    pub(crate) fn styled(&mut self, style: Style, text: &str) -> &mut Self {
        self.0 += &format!("{style}{}{style:#}\n", printable(text));
        self
    }

    pub(crate) fn line(&mut self, text: &str) -> &mut Self {
        self.styled(PLAIN, text)
    }

    pub(crate) fn heading(&mut self, text: &str) -> &mut Self {
        if !self.0.is_empty() {
            self.line("");
        }
        self.styled(BOLD, text)
    }

    /// Text of several lines, each after `indent`.
    pub(crate) fn block(&mut self, indent: &str, text: &str) -> &mut Self {
        for line in text.lines() {
            self.line(&format!("{indent}{line}"));
        }
        self
    }

    /// A heading that starts with `>` marks a column of numbers.
    pub(crate) fn table<const N: usize>(
        &mut self,
        headings: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> &mut Self {
        self.table_of_cells(&headings, rows.into_iter().flatten().collect())
    }

    /// `cells` holds one row after another.
    fn table_of_cells(&mut self, headings: &[&str], cells: Vec<String>) -> &mut Self {
        let titles = headings.iter().map(|heading| heading.trim_start_matches('>').to_owned());
        let cells: Vec<_> = titles.chain(cells.iter().map(|cell| printable(cell))).collect();
        let rows = cells.chunks(headings.len());
        let widest = |column: usize| rows.clone().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..headings.len()).map(widest).collect();
        for (number, row) in rows.enumerate() {
            let mut line = String::new();
            for (column, cell) in row.iter().enumerate() {
                let padding = " ".repeat(widths[column] - cell.width());
                if headings[column].starts_with('>') {
                    line += &format!("{padding}{cell}  ");
                } else {
                    line += &format!("{cell}{padding}  ");
                }
            }
            self.styled(if number == 0 { DIM } else { PLAIN }, line.trim_end());
        }
        self
    }

    pub(crate) fn print(&self) -> Result<()> {
        Ok(anstream::stdout().write_all(self.0.as_bytes())?)
    }

    /// To standard error, for what is not the result.
    pub(crate) fn warn(&self) -> Result<()> {
        Ok(anstream::stderr().write_all(self.0.as_bytes())?)
    }
}

pub(crate) fn warn(warning: &str) -> Result<()> {
    Text::default().line(&format!("warning: {warning}")).warn()
}

/// At most `width` columns of `text`.
pub(crate) fn shortened(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(1);
        used <= width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// How a result reads when JSON is not asked for.
pub(crate) trait Render: Serialize {
    fn render(&self, out: &mut Text);

    fn print(&self, json: bool) -> Result<()> {
        if json {
            return print_json(self);
        }
        let mut out = Text::default();
        self.render(&mut out);
        out.print()
    }
}

pub(crate) fn print_json(value: &(impl Serialize + ?Sized)) -> Result<()> {
    print_json_text(&serde_json::to_string_pretty(value)?)
}

fn print_json_text(json: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(printable_json(json).as_bytes())?;
    Ok(out.flush()?)
}

pub(crate) fn print_failure(failure: &Failure, json: bool) {
    let mut text = String::new();
    if json {
        text = printable_json(&serde_json::json!(failure).to_string());
    } else {
        for line in failure.detail.lines() {
            text += &format!("{ALARM}error:{ALARM:#} {}\n", printable(line));
        }
        if let Some(hint) = &failure.hint {
            text += &format!("{DIM}hint:{DIM:#} {}\n", printable(hint));
        }
    }
    // If standard error is closed too, the exit status still tells of the failure.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_keeps_its_value_and_holds_no_control_character() {
        let text = "a\u{9b}31m\u{202e}\u{1b}é";
        let json = printable_json(&serde_json::json!(text).to_string());
        assert!(
            !json.trim_end().contains(is_harmful)
                && serde_json::from_str::<String>(&json).unwrap() == text
        );
    }
}
