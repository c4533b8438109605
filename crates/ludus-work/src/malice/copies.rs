//! Decides whether a file's new code is someone else's, and shows both sides.

use std::collections::BTreeSet;

use ludus_kernel::{Audience, Context, Result};
use ludus_rules::activity::FileChange;
use ludus_rules::malice::{Origin, Priority, is_credited, score};
use ludus_rules::policy::Malice;
use ludus_rules::wording::count;
use ludus_signals::copying::Shape;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::library::{Document, Library, Lines, Shelf, new_lines};
use super::suspect::Suspect;

const CONTEXT: u32 = 2;
const LINES_SHOWN: usize = 400;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CopiedCode {
    pub path: String,
    /// The corpus, repository or pull request where it was found, and the file there.
    pub origin: String,
    pub origin_path: String,
    /// Names the corpus, repository or pull request alone. It is empty in what older versions found.
    #[serde(default)]
    pub source: String,
    /// For unmerged work, what shows that it came first.
    #[serde(default)]
    pub priority: Option<String>,
    /// Nothing but the numbers of two pull requests shows that.
    #[serde(default)]
    pub by_number_only: bool,
    /// The change says where it is from, so it is no plagiarism.
    pub credited: bool,
    pub copied_lines: usize,
    /// About how much distinct code that is, in lines. The score follows from this.
    pub distinct_lines: f64,
    pub lines: Vec<MarkedLine>,
    pub origin_lines: Vec<MarkedLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct MarkedLine {
    pub number: u32,
    pub text: String,
    /// False for a line that is only context.
    pub matches: bool,
}

impl CopiedCode {
    pub fn in_words(&self) -> String {
        let marked = |lines: &[MarkedLine]| {
            let mut numbers = lines.iter().filter(|line| line.matches).map(|line| line.number);
            numbers
                .next()
                .map(|first| format!(":{first}-{}", numbers.next_back().unwrap_or(first)))
                .unwrap_or_default()
        };
        format!(
            "{} in {}{} match {}{} in {}, names and layout aside. {}{}",
            count(self.copied_lines, "line"),
            self.path,
            marked(&self.lines),
            self.origin_path,
            marked(&self.origin_lines),
            self.origin,
            self.priority.as_ref().map(|proof| format!("{proof} ")).unwrap_or_default(),
            if self.credited {
                "The change gives credit."
            } else {
                "Neither the message nor a comment says so."
            },
        )
    }

    /// The malice score of a change with these copies.
    pub fn score(policy: &Malice, copies: &[Self]) -> f64 {
        // Small matches in many files are idiom, and do not add up to a copy.
        let uncredited =
            copies.iter().filter(|copy| !copy.credited).map(|copy| copy.distinct_lines);
        let whole = uncredited.clone().filter(|lines| *lines >= policy.copied_lines).sum::<f64>();
        let largest = uncredited.fold(0.0, f64::max);
        score(whole.max(largest), policy.copied_lines)
    }

    pub fn shown_to(mut self, audience: Audience) -> Self {
        self.lines
            .iter_mut()
            .chain(&mut self.origin_lines)
            .for_each(|line| line.text = audience.text(&line.text));
        self
    }
}

/// Looks one file's `prints` up in the library, and describes the best match. `details` gives the file's change and
/// its commit's message, and is asked only if there is a match.
pub(crate) fn find_copies(
    cx: Option<&Context>,
    library: &Library,
    policy: &Malice,
    suspect: &Suspect,
    prints: &[u32],
    details: impl FnOnce() -> Result<Option<(FileChange, String)>>,
) -> Result<Option<CopiedCode>> {
    let Some((found, priority)) = suspect.best_match(cx, library, policy, prints)? else {
        return Ok(None);
    };
    let Some((file, message)) = details()? else { return Ok(None) };
    let source = &library.documents[found.documents[0]];
    let own_lines = new_lines(&file, false);
    let source_lines = library.lines(cx, source)?;
    let read = |path: &str, lines: &Lines| {
        Shape::of_lines(path, lines.iter().map(|(number, text)| (*number, text.as_str())))
    };
    let (source_shape, source_comments) = read(&source.path, &source_lines);
    let (own_shape, _) = read(file.path(), &own_lines);
    let copied = own_shape.lines_with(&found.prints);

    if copied.is_empty() {
        return Ok(None);
    }
    let (_, own_comments) = read(file.path(), &new_lines(&file, true));
    let said = format!("{message}\n{own_comments}");
    Ok(Some(CopiedCode {
        path: file.path().to_owned(),
        origin: describe(cx, source)?,
        origin_path: source.path.clone(),
        source: source.label.as_ref().map_or_else(
            || source.origin.to_string(),
            |label| format!("{} {label}", source.origin),
        ),
        priority: priority.map(Priority::in_words),
        by_number_only: matches!(priority, Some(Priority::LowerNumber(..))),
        credited: is_credited(
            &said,
            &Origin { names: names_of(source), comments: &source_comments },
        ),
        copied_lines: copied.len(),
        distinct_lines: found.lines,
        lines: around(own_lines, &copied),
        origin_lines: around(source_lines, &source_shape.lines_with(&found.prints)),
    }))
}

/// The words with which a change can give credit to `source`.
fn names_of(source: &Document) -> Vec<&str> {
    let mut names: Vec<_> =
        source.authors.iter().map(|author| author.trim_start_matches("git:")).collect();
    // Unmerged work is named by its pull request or branch. To mention its project credits nobody, since that is our own.
    names.push(source.label.as_deref().unwrap_or(&source.origin));
    if let Some(hash) = &source.reference {
        names.push(&hash[..7]);
    }
    names
}

fn describe(cx: Option<&Context>, source: &Document) -> Result<String> {
    Ok(match (source.shelf, cx, source.label.as_ref().zip(source.reference.as_ref())) {
        (Shelf::Merged(_, id), Some(cx), _) => {
            format!("{}, commit {:.10}", source.origin, cx.tx.contribution(id)?.reference)
        }
        (.., Some((label, hash))) => format!("someone else's unmerged {label}, commit {hash:.10}"),
        _ => format!("the corpus {}", source.origin),
    })
}

/// The `marked` lines, with a few lines of context on each side.
fn around(lines: Lines, marked: &BTreeSet<u32>) -> Vec<MarkedLine> {
    let near = |number: u32| {
        marked.range(number.saturating_sub(CONTEXT)..=number + CONTEXT).next().is_some()
    };
    let shown = lines.into_iter().filter(|(number, _)| near(*number)).take(LINES_SHOWN);
    shown
        .map(|(number, text)| MarkedLine {
            number,
            text: text.chars().take(300).collect(),
            matches: marked.contains(&number),
        })
        .collect()
}

/// The lines as plain text, each with its number, and with `=` where it matches.
pub fn excerpt(lines: &[MarkedLine]) -> String {
    let line = |line: &MarkedLine| {
        format!("{:>5} {} {}\n", line.number, if line.matches { '=' } else { ' ' }, line.text)
    };
    let stretches = lines.chunk_by(|a, b| a.number + 1 == b.number);
    stretches
        .map(|stretch| stretch.iter().map(line).collect())
        .collect::<Vec<String>>()
        .join("    …\n")
}
