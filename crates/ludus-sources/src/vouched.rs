//! `VOUCHED.td`, the list of mitchellh/vouch.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Result, SourceError};

/// Where a repository keeps it, in the order looked for.
pub const PATHS: [&str; 2] = ["VOUCHED.td", ".github/VOUCHED.td"];
pub const DEFAULT_PLATFORM: &str = "github";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    /// In lower case, like `name`.
    pub platform: String,
    pub name: String,
    pub denounced: bool,
    pub details: String,
}

/// Each person's first line, which is the one that counts.
pub fn parse(text: &str) -> Result<Vec<Listing>> {
    let mut listings = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let line =
            line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{1a}');
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let (handle, details) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (denounced, handle) =
            handle.strip_prefix('-').map_or((false, handle), |handle| (true, handle));
        let (platform, name) = handle.split_once(':').unwrap_or((DEFAULT_PLATFORM, handle));
        let platform = platform.to_lowercase();
        let name = name.trim_start_matches('@').to_lowercase();
        if ![&platform, &name].iter().all(|part| part.starts_with(char::is_alphanumeric)) {
            let hint = "Write `[-][platform:]name details`, with no space before the name.";
            return Err(SourceError::new(format!("line {number}: it names nobody")).hint(hint));
        }
        if seen.insert((platform.clone(), name.clone())) {
            listings.push(Listing { platform, name, denounced, details: details.trim().into() });
        }
    }
    Ok(listings)
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A line break in someone's reason must not start an entry of its own.
        let details: String = self
            .details
            .split(|c: char| c.is_whitespace() || c.is_control())
            .filter(|word| !word.is_empty())
            .flat_map(|word| [" ", word])
            .collect();
        write!(
            f,
            "{}{}:{}{details}",
            if self.denounced { "-" } else { "" },
            self.platform,
            self.name
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_for_a_person_counts_and_nothing_is_an_inline_comment() {
        let listings =
            parse("# People\r\n\r\n  Ada\tsince #12\r\n-gitlab:Bob spam\r-github:ada\n").unwrap();
        assert_eq!(
            listings.iter().map(ToString::to_string).collect::<Vec<_>>(),
            ["github:ada since #12", "-gitlab:bob spam"]
        );
        assert_eq!(
            Listing { details: "kind\n-cy".into(), ..listings[0].clone() }.to_string(),
            "github:ada kind -cy"
        );
        assert_eq!(parse("ada\n- bob").unwrap_err().message, "line 2: it names nobody");
    }
}
