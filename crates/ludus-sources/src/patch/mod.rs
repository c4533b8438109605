//! Reads unified diffs: from `git diff`, `git format-patch` or `diff -u`.

mod names;
mod series;

use std::collections::HashSet;
use std::iter::Peekable;

use ludus_rules::activity::{Content, FileChange, Hunk, LineChange, Opaque};

use crate::{Result, SourceError};

/// The modes of a symbolic link and of a submodule, which hold no text to weigh.
const POINTER_MODES: [&str; 2] = [" 120000", " 160000"];

/// One file's part of a diff, while it is read.
struct Section {
    old_path: Option<String>,
    new_path: Option<String>,
    hunks: Vec<Hunk>,
    is_binary: bool,
    /// Which commit of a series it belongs to.
    commit: usize,
}

impl Section {
    fn of(path: String, commit: usize) -> Self {
        Self {
            old_path: Some(path.clone()),
            new_path: Some(path),
            hunks: Vec::new(),
            is_binary: false,
            commit,
        }
    }

    /// From `---` and `+++` lines with no header of git's. Two names are then two copies of one file, and no rename.
    fn of_markers(old: Option<String>, new: Option<String>, commit: usize) -> Self {
        let path = match (&old, &new) {
            (Some(old), Some(new)) => names::shared_path(old, new),
            _ => names::without_usual_prefix(new.as_deref().or(old.as_deref()).unwrap_or_default()),
        };
        let mut section = Self::of(path, commit);
        section.note_missing_sides(old.is_none(), new.is_none());
        section
    }

    fn note_missing_sides(&mut self, is_created: bool, is_deleted: bool) {
        self.old_path.take_if(|_| is_created);
        self.new_path.take_if(|_| is_deleted && !is_created);
    }

    fn read_header(&mut self, line: &str) {
        if let Some(name) = line.strip_prefix("rename from ") {
            self.old_path = Some(names::unquote(name));
        } else if let Some(name) = line.strip_prefix("rename to ").or(line.strip_prefix("copy to "))
        {
            self.new_path = Some(names::unquote(name));
        } else if line.starts_with("copy from ") {
            self.old_path = None;
        }
        self.note_missing_sides(
            line.starts_with("new file mode"),
            line.starts_with("deleted file mode"),
        );
        let gives_mode = line.starts_with("index ") || line.contains(" file mode ");
        self.is_binary |= line.starts_with("Binary files ")
            || line == "GIT binary patch"
            || (gives_mode && POINTER_MODES.iter().any(|mode| line.ends_with(mode)));
    }

    fn into_change(self) -> FileChange {
        let content = if self.is_binary {
            Content::Opaque { why: Opaque::Binary, old_id: String::new(), new_id: String::new() }
        } else {
            Content::Hunks(self.hunks)
        };
        FileChange {
            old_path: self.old_path,
            new_path: self.new_path,
            declared: None,
            originals: Vec::new(),
            content,
        }
    }
}

/// An empty text is an empty change. A series of patches is read as the one change that they make together.
pub fn parse(patch: &str) -> Result<Vec<FileChange>> {
    let mut lines = (1..).zip(patch.lines()).peekable();
    let mut sections: Vec<Section> = Vec::new();
    let mut commit = 0;
    // Between `diff --git` and its first hunk, where `---` names the file already begun.
    let mut in_header = false;

    while let Some((number, line)) = lines.next() {
        let new_name = lines.peek().and_then(|(_, next)| next.strip_prefix("+++ "));
        if let Some(both) = line.strip_prefix("diff --git ") {
            let (old, new) = names::on_git_line(both);
            sections.push(Section::of(names::shared_path(&old, &new), commit));
            in_header = true;
        } else if let (Some(old), Some(new)) = (line.strip_prefix("--- "), new_name) {
            let old = names::on_marker_line(old);
            let new = names::on_marker_line(new);
            match sections.last_mut().filter(|_| in_header) {
                Some(begun) => begun.note_missing_sides(old.is_none(), new.is_none()),
                None => sections.push(Section::of_markers(old, new, commit)),
            }
            lines.next();
        } else if line.starts_with("@@@") {
            return Err(malformed(number, "this is the combined diff of a merge")
                .hint("Diff against one parent."));
        } else if line.starts_with("@@ -") {
            let Some(section) = sections.last_mut() else {
                return Err(malformed(number, "a hunk comes before any `---` and `+++` lines"));
            };
            section.hunks.push(hunk(number, line, &mut lines)?);
            in_header = false;
        } else if begins_a_commit(line) {
            commit += 1;
            in_header = false;
        } else if let Some(begun) = sections.last_mut().filter(|_| in_header) {
            begun.read_header(line);
        }
    }
    if sections.is_empty() && !patch.trim().is_empty() {
        return Err(SourceError::new("it is not a unified diff")
            .hint("Make one with `git diff --no-color`."));
    }
    Ok(series::join(steps(sections)))
}

/// As `git format-patch` and `git log` begin each one.
fn begins_a_commit(line: &str) -> bool {
    let after_word = line.strip_prefix("From ").or(line.strip_prefix("commit "));
    let hash = after_word.and_then(|rest| rest.split(' ').next());
    hash.is_some_and(|hash| hash.len() >= 40 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The files of each commit. Where diffs were only pasted together, a file that comes again begins the next one.
fn steps(sections: Vec<Section>) -> Vec<Vec<FileChange>> {
    let mut steps: Vec<Vec<FileChange>> = Vec::new();
    let mut commit = None;
    let mut paths = HashSet::new();
    for section in sections {
        let comes_again = section.new_path.as_ref().is_some_and(|path| paths.contains(path));
        if commit.replace(section.commit) != Some(section.commit) || comes_again {
            steps.push(Vec::new());
            paths.clear();
        }
        paths.extend(section.new_path.clone());
        if let Some(step) = steps.last_mut() {
            step.push(section.into_change());
        }
    }
    steps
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
    let message: Vec<_> = lines().filter(|line| !is_header(line)).map(without_mail_marks).collect();
    (sender, message.join("\n").trim().to_owned())
}

/// The same for each commit of a series.
pub fn covers(patch: &str) -> Vec<(Option<&str>, String)> {
    let mut starts = vec![0];
    let mut offset = 0;
    for line in patch.split_inclusive('\n') {
        if offset > 0 && begins_a_commit(line.trim_end()) {
            starts.push(offset);
        }
        offset += line.len();
    }
    starts.into_iter().map(|start| cover(&patch[start..])).collect()
}

/// Takes off "Subject: [PATCH v2 1/3]".
fn without_mail_marks(line: &str) -> &str {
    let line = line.trim_start_matches("Subject: ");
    let after_tag = line.strip_prefix("[PATCH").and_then(|rest| rest.split_once(']'));
    after_tag.map_or(line, |(_, subject)| subject).trim()
}

fn malformed(line: usize, what: &str) -> SourceError {
    SourceError::new(format!("line {line}: {what}"))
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
