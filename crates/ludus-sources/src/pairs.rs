//! Pairs of sentences, from the first two columns of a table that need have no header.

use crate::{Doing, Result, SourceError};

/// A first row whose cells begin with these, and are short, is a header.
const HEADINGS: [&str; 6] = ["sentence", "text", "claim", "question", "first", "second"];

pub fn read(text: &str) -> Result<Vec<[String; 2]>> {
    let text = text.trim_end_matches('\x1a');
    let (text, separators) =
        match text.strip_prefix("sep=").map(|rest| (rest.get(1..), rest.as_bytes().get(..1))) {
            Some((Some(rest), Some(separator))) => (rest, separator),
            _ => (text, &b",;\t|"[..]),
        };
    let rows = |separator: u8| {
        let records = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes())
            .into_records();
        records.filter(|record| {
            !record.as_ref().is_ok_and(|record| record.iter().all(|cell| cell.trim().is_empty()))
        })
    };
    // The right separator gives most rows the same number of cells. Prose has commas, so they lose a tie.
    let fit = |separator: &&u8| {
        let widths: Vec<_> = rows(**separator)
            .take(200)
            .flatten()
            .map(|record| record.len())
            .filter(|width| *width > 1)
            .collect();
        widths.iter().map(|width| widths.iter().filter(|other| *other == width).count()).max()
    };
    let mut pairs = Vec::new();
    let mut title = None;
    for record in rows(separators.iter().max_by_key(fit).copied().unwrap_or(b',')) {
        let record = record.doing("read the table")?;
        let cells = [0, 1].map(|column| record.get(column).unwrap_or_default().trim().to_owned());
        let is_heading = |cell: &String| {
            cell.len() <= 11
                && (HEADINGS.iter().any(|heading| cell.to_lowercase().starts_with(heading))
                    || ["a", "b"].contains(&&*cell.to_lowercase()))
        };
        let lacking = || {
            SourceError::new(format!(
                "line {} does not have two sentences",
                record.position().map_or(0, csv::Position::line)
            ))
            .hint("Put one in each of the first two columns.")
        };
        match (pairs.is_empty(), cells.contains(&String::new())) {
            (true, false) if cells.iter().all(is_heading) => title = None,
            // Only a header below it shows that it was a title.
            (true, true) => title = title.or(Some(lacking())),
            (false, true) => return Err(lacking()),
            (_, false) => pairs.push(cells),
        }
    }
    title.map_or(Ok(pairs), Err)
}
