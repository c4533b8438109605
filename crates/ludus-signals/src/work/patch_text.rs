//! Writes a change as a unified diff.

use std::ops::Range;

use ludus_rules::activity::{Content, LineChange};

use super::listing::{Excerpt, Listing};

const CONTEXT: usize = 3;
/// Longer lines are cut: nobody reads a minified file.
const LONGEST_LINE: usize = 2000;

/// The diff, and whether it is complete.
pub(super) fn write<'a>(
    listings: impl Iterator<Item = &'a Listing<'a>>,
    limit: usize,
) -> (Vec<u8>, bool) {
    let mut out = Vec::new();
    let mut complete = true;
    for listing in listings {
        if out.len() >= limit {
            return (out, false);
        }
        header(&mut out, listing);
        for excerpt in &listing.excerpts {
            let mut old_line = excerpt.old_start as usize;
            let mut new_line = excerpt.new_start as usize;
            let mut passed = 0;
            for range in hunks(excerpt) {
                let (old, new) = lengths(&excerpt.lines[passed..range.start]);
                old_line += old;
                new_line += new;
                passed = range.start;
                let mut room = limit.saturating_sub(out.len());
                let fits = |(_, text): &&(LineChange, &[u8])| {
                    room = room.saturating_sub(text.len().min(LONGEST_LINE) + 2);
                    room > 0
                };
                let shown = excerpt.lines[range.clone()].iter().take_while(fits).count();
                complete &=
                    hunk(&mut out, old_line, new_line, &excerpt.lines[range.start..][..shown]);
                if shown < range.len() {
                    return (out, false);
                }
            }
        }
    }
    (out, complete)
}

fn header(out: &mut Vec<u8>, listing: &Listing) {
    let file = listing.file;
    let old = file.old_path.as_deref();
    let new = file.new_path.as_deref();
    let name = |prefix: &str, path: Option<&str>| {
        path.map_or("/dev/null".into(), |path| quoted(&format!("{prefix}{path}")))
    };
    let mut text = format!("diff --git {} {}\n", name("a/", old.or(new)), name("b/", new.or(old)));
    match (old, new) {
        (None, _) => text += "new file mode 100644\n",
        (_, None) => text += "deleted file mode 100644\n",
        _ if listing.is_rename() => {
            text += &format!("rename from {}\nrename to {}\n", name("", old), name("", new))
        }
        _ => {}
    }
    if let Content::Opaque { .. } = file.content {
        text += &format!("Binary files {} and {} differ\n", name("a/", old), name("b/", new));
    } else if !listing.excerpts.is_empty() {
        text += &format!("--- {}\n+++ {}\n", name("a/", old), name("b/", new));
    }
    out.extend(text.as_bytes());
}

/// Quotes a path as git does where it holds a control character, a quote or a backslash.
fn quoted(path: &str) -> String {
    let special = |c: char| c.is_ascii_control() || c == '"' || c == '\\';
    if !path.contains(special) {
        return path.to_owned();
    }
    let escaped = path
        .chars()
        .map(|c| if special(c) { format!("\\{:03o}", c as u32) } else { c.to_string() });
    format!("\"{}\"", escaped.collect::<String>())
}

fn hunks(excerpt: &Excerpt) -> Vec<Range<usize>> {
    let mut hunks: Vec<Range<usize>> = Vec::new();
    for (index, _) in
        excerpt.lines.iter().enumerate().filter(|(_, line)| line.0 != LineChange::Context)
    {
        let around = index.saturating_sub(CONTEXT)..excerpt.lines.len().min(index + CONTEXT + 1);
        match hunks.last_mut() {
            Some(last) if around.start <= last.end => last.end = around.end,
            _ => hunks.push(around),
        }
    }
    hunks
}

fn lengths(lines: &[(LineChange, &[u8])]) -> (usize, usize) {
    let without = |side| lines.iter().filter(|(change, _)| *change != side).count();
    (without(LineChange::Added), without(LineChange::Removed))
}

/// Returns whether no line had to be cut.
fn hunk(
    out: &mut Vec<u8>,
    old_line: usize,
    new_line: usize,
    lines: &[(LineChange, &[u8])],
) -> bool {
    if lines.is_empty() {
        return true;
    }
    let (old, new) = lengths(lines);
    let start = |line: usize, length| if length == 0 { line.saturating_sub(1) } else { line };
    out.extend(
        format!("@@ -{},{old} +{},{new} @@\n", start(old_line, old), start(new_line, new))
            .as_bytes(),
    );
    for (change, text) in lines {
        out.push(match change {
            LineChange::Context => b' ',
            LineChange::Added => b'+',
            LineChange::Removed => b'-',
        });
        out.extend(&text[..text.len().min(LONGEST_LINE)]);
        out.push(b'\n');
    }
    lines.iter().all(|(_, text)| text.len() <= LONGEST_LINE)
}
