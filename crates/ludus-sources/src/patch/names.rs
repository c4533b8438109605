//! The paths in a diff's headers, without the prefixes that tell its two sides apart.
//!
//! Those are `a/` and `b/` by default, but git can write other letters, whole folders or nothing. A file has the
//! same path on both sides, so whatever differs in front of it is a prefix.

use crate::text::decode_path;

/// The name on a `---` or `+++` line, with its prefix. None if the file does not exist on that side.
pub(super) fn on_marker_line(line: &str) -> Option<String> {
    let (name, date) = line.split_once('\t').unwrap_or((line, ""));
    // `diff -N` gives a missing file the earliest date.
    let is_missing = date.starts_with("1970-01-01 ") || date.starts_with("1969-12-31 ");
    Some(unquote(name.trim_end())).filter(|name| name != "/dev/null" && !is_missing)
}

/// The two names of a `diff --git` line, which may themselves hold spaces.
pub(super) fn on_git_line(line: &str) -> (String, String) {
    let splits =
        line.match_indices(' ').map(|(at, _)| (unquote(&line[..at]), unquote(&line[at + 1..])));
    let fit = |(old, new): &(String, String)| (common_tail(old, new).len(), new.starts_with("b/"));
    // A line with more spaces than this is no pair of paths, and is not worth the search.
    splits.take(100).max_by_key(fit).unwrap_or_else(|| (unquote(line), unquote(line)))
}

/// The path of a file that has these two names.
pub(super) fn shared_path(old: &str, new: &str) -> String {
    match common_tail(old, new) {
        "" => without_usual_prefix(new),
        path => path.to_owned(),
    }
}

/// For a name that has no other to be compared with.
pub(super) fn without_usual_prefix(name: &str) -> String {
    name.strip_prefix("a/").or_else(|| name.strip_prefix("b/")).unwrap_or(name).to_owned()
}

/// The folders and the file name in which both end.
fn common_tail<'a>(old: &str, new: &'a str) -> &'a str {
    let same = old.rsplit('/').zip(new.rsplit('/')).take_while(|(old, new)| old == new);
    let length: usize = same.map(|(_, part)| part.len() + 1).sum();
    &new[new.len() - length.saturating_sub(1)..]
}

pub(super) fn unquote(name: &str) -> String {
    let Some(mut rest) =
        name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).map(str::as_bytes)
    else {
        return name.to_owned();
    };
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => {
                ((a & 7) << 6 | (b & 7) << 3 | (c & 7), 4)
            }
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', other, ..] => (other, 2),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    decode_path(&bytes)
}
