//! One checked change as Markdown, for a job summary, a comment or a check run.

use ludus_rules::wording::count;

use super::{Check, Judgement, notes};
use crate::malice::excerpt;

/// A forge may refuse a comment or a check run from 65,536 characters.
const LONGEST: usize = 60_000;
const MOST_ITEMS: usize = 20;

pub fn headline(check: &Check) -> &'static str {
    match check.verdict {
        Judgement::Ok => "OK: no sign of copying or padding",
        Judgement::LowQuality => "Low quality: it could use a little more",
        Judgement::Suspect => "Suspect: a person should look at this",
    }
}

/// The headline, and whatever a reviewer must not miss for reading only that.
pub fn title(check: &Check) -> String {
    match (check.verdict, notes::in_brief(check)) {
        (_, None) => headline(check).to_owned(),
        (Judgement::Ok, Some(notes)) => format!("No sign of copying or padding, but {notes}"),
        (_, Some(notes)) => format!("{}, and {notes}", headline(check)),
    }
}

/// Ludus's own sentences about duplicates hold only numbers, which a forge should turn into links.
fn as_item(section: &str, sentence: &str) -> String {
    let sentence = format!("{sentence:.600}");
    format!("- {}\n", if section == "Duplicates" { sentence } else { escaped(&sentence) })
}

pub fn figures(check: &Check) -> [[String; 2]; 5] {
    let weight = &check.weight;
    let types = check
        .file_types
        .iter()
        .map(|kind| format!("{} ({})", kind.language, count(kind.lines_changed, "line")));
    [
        (
            "Size",
            format!(
                "{} in {}",
                count(weight.lines_changed, "changed line"),
                count(weight.files_changed, "file")
            ),
        ),
        ("File types", types.collect::<Vec<_>>().join(", ")),
        ("Work", weight.work.to_string()),
        ("Spam score", format!("{:.2}", check.spam_score)),
        ("Malice score", format!("{:.2}", check.malice_score)),
    ]
    .map(|(name, value)| [name.to_owned(), value])
}

/// Paths come from the change's author. Escaped, they make no markup or link, and mention nobody.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '@' | '#' => format!("\\{c}\u{2060}"),
        '\n' | '\r' => " ".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '~' | '&' | '$' | '!' => {
            format!("\\{c}")
        }
        _ => c.into(),
    };
    text.chars()
        .map(escape)
        .collect::<String>()
        .replace("://", ":\u{2060}//")
        .replace("www.", "www\u{2060}.")
}

pub fn markdown(check: &Check) -> String {
    let mut page = format!("### {}\n\n| | |\n|---|---|\n", title(check));
    page.extend(
        figures(check).iter().map(|[name, value]| format!("| {name} | {} |\n", escaped(value))),
    );
    let mut sections = notes::sections(check);
    sections.extend([("Why", check.reasons.clone()), ("Hints", check.hints.clone())]);
    for (section, sentences) in sections.iter().filter(|(_, sentences)| !sentences.is_empty()) {
        page += &format!("\n**{section}**\n\n");
        page.extend(sentences.iter().take(MOST_ITEMS).map(|sentence| as_item(section, sentence)));
        if sentences.len() > MOST_ITEMS {
            page += &format!("- There are {} more.\n", sentences.len() - MOST_ITEMS);
        }
    }
    page += &format!("\n{}\n", notes::limits(check));
    for copy in check.copies.iter().filter(|copy| !copy.credited) {
        // Each line of an excerpt begins with its number, so none can close the fence.
        for (title, lines) in [
            (copy.path.clone(), &copy.lines),
            (format!("{} in {}", copy.origin_path, copy.origin), &copy.origin_lines),
        ] {
            // A lone carriage return would begin a line too.
            let part = format!(
                "\n**{}**\n\n```text\n{}```\n",
                escaped(&title),
                excerpt(lines).replace('\r', " ")
            );
            page += if page.len() + part.len() <= LONGEST { &part } else { "" };
        }
    }
    page
}
