//! Reads unified diffs: from `git diff`, `git format-patch` or `diff -u`.

use std::iter::Peekable;

use ludus_rules::activity::{Content, FileChange, Hunk, LineChange, Opaque};

use crate::text::decode_path;
use crate::{Result, SourceError};

/// An empty text is an empty change.
pub fn parse(patch: &str) -> Result<Vec<FileChange>> {
    let mut lines = (1..).zip(patch.lines()).peekable();
    let mut files: Vec<FileChange> = Vec::new();
    // Between `diff --git` and its first hunk, where `---` names the file already begun.
    let mut in_header = false;

    while let Some((number, line)) = lines.next() {
        let new_name = lines.peek().and_then(|(_, next)| next.strip_prefix("+++ "));
        if let Some(names) = line.strip_prefix("diff --git ") {
            let (old, new) = split_names(names);
            files.push(file(path(old), path(new)));
            in_header = true;
        } else if let (Some(old), Some(new)) = (line.strip_prefix("--- "), new_name) {
            let old = path(old);
            let new = path(new);
            match files.last_mut().filter(|_| in_header) {
                Some(begun) => (begun.old_path, begun.new_path) = (old, new),
                // Without git's header, two names mean two copies of one file and not a rename.
                None => files.push(file(old.map(|old| new.clone().unwrap_or(old)), new)),
            }
            lines.next();
        } else if line.starts_with("@@@") {
            return Err(malformed(number, "this is the combined diff of a merge")
                .hint("Diff against one parent."));
        } else if line.starts_with("@@ -") {
            let Some(FileChange { content: Content::Hunks(hunks), .. }) = files.last_mut() else {
                return Err(malformed(number, "a hunk comes before any `---` and `+++` lines"));
            };
            hunks.push(hunk(number, line, &mut lines)?);
            in_header = false;
        } else if let Some(begun) = files.last_mut().filter(|_| in_header) {
            header_line(begun, line);
        }
    }
    if files.is_empty() && !patch.trim().is_empty() {
        return Err(SourceError::new("it is not a unified diff")
            .hint("Make one with `git diff --no-color`."));
    }
    Ok(files)
}

/// The sender's address and the message of a mailed patch, where it has them.
pub fn cover(patch: &str) -> (Option<&str>, String) {
    let lines = || {
        patch
            .lines()
            .take_while(|line| !line.starts_with("diff --git ") && !line.starts_with("---"))
    };
    let sender = lines().find_map(|line| {
        line.strip_prefix("From: ")
            .or_else(|| line.strip_prefix("Author: "))?
            .split(['<', '>'])
            .nth(1)
    });
    let is_header = |line: &&str| {
        ["From ", "From: ", "Date: ", "commit ", "Author: "]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let message: Vec<_> = lines()
        .filter(|line| !is_header(line))
        .map(|line| line.trim_start_matches("Subject: ").trim_start_matches("[PATCH]").trim())
        .collect();
    (sender, message.join("\n").trim().to_owned())
}

fn file(old_path: Option<String>, new_path: Option<String>) -> FileChange {
    FileChange { old_path, new_path, declared: None, content: Content::Hunks(Vec::new()) }
}

fn malformed(line: usize, what: &str) -> SourceError {
    SourceError::new(format!("line {line}: {what}"))
}

fn header_line(file: &mut FileChange, line: &str) {
    if let Some(name) = line.strip_prefix("rename from ") {
        file.old_path = Some(unquote(name));
    } else if let Some(name) = line.strip_prefix("rename to ") {
        file.new_path = Some(unquote(name));
    } else if line.starts_with("new file mode") {
        file.old_path = None;
    } else if line.starts_with("deleted file mode") {
        file.new_path = None;
    } else if line.starts_with("Binary files ") || line == "GIT binary patch" {
        file.content =
            Content::Opaque { why: Opaque::Binary, old_id: String::new(), new_id: String::new() };
    }
}

fn hunk<'a>(
    number: usize,
    header: &str,
    lines: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>,
) -> Result<Hunk> {
    let range = |text: &str| {
        let (start, length) = text.split_once(',').unwrap_or((text, "1"));
        Some((
            start.parse::<u32>().ok().filter(|start| *start < 1 << 30)?,
            length.parse::<u32>().ok()?,
        ))
    };
    let ranges = || {
        let (old, rest) = header.strip_prefix("@@ -")?.split_once(" +")?;
        range(old).zip(range(rest.split_once(" @@")?.0))
    };
    let ((old_start, mut old_left), (new_start, mut new_left)) =
        ranges().ok_or_else(|| malformed(number, "a hunk must begin like `@@ -1,2 +1,3 @@`"))?;
    let cut_short = |at| {
        malformed(at, &format!("the hunk that begins on line {number} does not have the lines that its header counts"))
            .hint("The patch may be cut off or edited by hand. Make it again.")
    };

    let mut hunk = Hunk { old_start, new_start, lines: Vec::new() };
    while old_left > 0 || new_left > 0 {
        let (at, line) = lines.next().ok_or_else(|| cut_short(number + hunk.lines.len()))?;
        let (change, old, new) = match line.bytes().next() {
            // Editors and mailers strip the lone space from an empty context line.
            Some(b' ') | None => (LineChange::Context, 1, 1),
            Some(b'-') => (LineChange::Removed, 1, 0),
            Some(b'+') => (LineChange::Added, 0, 1),
            Some(b'\\') => continue,
            Some(_) => return Err(cut_short(at)),
        };
        (old_left, new_left) = old_left
            .checked_sub(old)
            .zip(new_left.checked_sub(new))
            .ok_or_else(|| cut_short(at))?;
        hunk.lines.push((change, line.get(1..).unwrap_or_default().into()));
    }
    match lines.peek() {
        Some((at, line)) if line.starts_with('+') => Err(cut_short(*at)),
        _ => Ok(hunk),
    }
}

/// The two names of a `diff --git` line, which may themselves hold spaces.
fn split_names(names: &str) -> (&str, &str) {
    let halves =
        names.split_at_checked(names.len() / 2).filter(|(old, new)| old.get(2..) == new.get(3..));
    let at_prefix =
        || names.rfind(" b/").or_else(|| names.rfind(" \"b/")).map(|at| names.split_at(at));
    let (old, new) = halves.or_else(at_prefix).unwrap_or((names, names));
    (old, new.trim_start())
}

fn path(name: &str) -> Option<String> {
    let name = unquote(name.split('\t').next().unwrap_or(name).trim_end());
    let bare = name.strip_prefix("a/").or_else(|| name.strip_prefix("b/")).unwrap_or(&name);
    (name != "/dev/null").then(|| bare.to_owned())
}

fn unquote(name: &str) -> String {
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

#[cfg(test)]
mod tests {
    use super::*;

    const PATCH: &str = "\
Subject: [PATCH] Mend the gate
---
diff --git a/my gate.rs b/my gate.rs
--- a/my gate.rs\t
+++ b/my gate.rs\t
@@ -4,3 +4,3 @@ fn gate() {
 one

--- two
+++ three
\\ No newline at end of file
diff --git a/old.rs \"b/caf\\303\\251.rs\"
rename from old.rs
rename to \"caf\\303\\251.rs\"
diff --git a/logo.png b/logo.png
new file mode 100644
Binary files /dev/null and b/logo.png differ
-- 
2.47.0
";

    #[test]
    fn a_mailed_patch_is_read_with_either_line_ending() {
        let files = parse(PATCH).unwrap();
        let paths: Vec<_> =
            files.iter().map(|file| (file.old_path.as_deref(), file.path())).collect();
        assert_eq!(
            paths,
            [(Some("my gate.rs"), "my gate.rs"), (Some("old.rs"), "café.rs"), (None, "logo.png")]
        );
        let Content::Hunks(hunks) = &files[0].content else { panic!("{files:?}") };
        assert_eq!(
            hunks[0].lines[2..],
            [(LineChange::Removed, b"-- two".into()), (LineChange::Added, b"++ three".into())]
        );
        assert!(matches!(files[2].content, Content::Opaque { .. }));
        assert_eq!(parse(&PATCH.replace('\n', "\r\n")).unwrap(), files);
    }

    #[test]
    fn a_broken_patch_is_refused_with_its_line() {
        let cases = [
            ("hello", "not a unified diff"),
            ("@@ -1 +1 @@\n-a\n+b", "line 1: a hunk comes before"),
            ("--- a\n+++ b\n@@ -x +1 @@", "line 3: a hunk must begin"),
            ("--- a\n+++ b\n@@ -1,2 +1,2 @@\n-a\n+b", "line 5: the hunk that begins on line 3"),
            ("--- a\n+++ b\n@@ -1 +1 @@\n-a\n+b\n+c", "line 6: the hunk that begins on line 3"),
        ];
        for (patch, expected) in cases {
            assert!(parse(patch).unwrap_err().message.contains(expected), "{patch}");
        }
        assert_eq!(parse("\n").unwrap(), []);
    }
}
