//! Whether a copy says where it came from. In doubt it does.

/// Where copied code was found.
pub struct Origin<'a> {
    /// The repository or corpus, its authors, or a pull request's `#number`.
    pub names: Vec<&'a str>,
    /// The comments of the original.
    pub comments: &'a str,
}

const ADMISSIONS: &[&str] = &[
    "copied from",
    "copy of",
    "adapted from",
    "taken from",
    "ported from",
    "derived from",
    "borrowed from",
    "vendored from",
    "forked from",
    "imported from",
    "lifted from",
    "inspired by",
    "courtesy of",
    "originally by",
    "originally from",
    "originally written",
    "credit to",
    "credits to",
    "credit:",
    "credits:",
    "thanks to",
    "cherry picked from",
];
/// These are ordinary words too, and count only beside a link or a licence.
const POINTERS: &[&str] = &["based on", "source", "from", "see", "ref", "via"];

/// `said` is the commit's message and the comments that it adds to the file.
pub fn is_credited(said: &str, origin: &Origin) -> bool {
    let original = origin.comments.to_lowercase();
    said.to_lowercase().lines().map(str::trim).any(|line| {
        let is_notice = line.contains("copyright") || line.contains("@author");
        // What was copied along with the code is no statement about the copy, unless it is the owner's notice.
        if line.len() > 8 && original.contains(line) {
            return is_notice;
        }
        ADMISSIONS.iter().any(|phrase| mentions(line, phrase))
            || origin
                .names
                .iter()
                .any(|name| name.len() >= 2 && mentions(line, &name.to_lowercase()))
            || ((line.contains("://") || line.contains("licen"))
                && POINTERS.iter().any(|word| mentions(line, word)))
    })
}

/// As whole words.
fn mentions(line: &str, phrase: &str) -> bool {
    let is_edge = |neighbour: Option<char>| !neighbour.is_some_and(char::is_alphanumeric);
    line.match_indices(phrase).any(|(at, _)| {
        is_edge(line[..at].chars().last()) && is_edge(line[at + phrase.len()..].chars().next())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credit_names_the_origin_or_keeps_its_notice() {
        let origin = Origin {
            names: vec!["kelp", "Ada Example", "#12"],
            comments: "// Copyright Ada\n// The limit is taken from the config.\n",
        };
        for said in [
            "Adapted from a blog",
            "// uses Kelp's method",
            "Finish #12",
            "// See https://example.org/x",
            "// Copyright Ada",
            "Thank you, ada example",
        ] {
            assert!(is_credited(said, &origin), "{said}");
        }
        for said in [
            "Add tides",
            "// Copyright Me",
            "// based on the height",
            "Fix #123",
            "// kelpie",
            "// The limit is taken from the config.",
        ] {
            assert!(!is_credited(said, &origin), "{said}");
        }
    }
}
