//! Joins the patches of a series into the one change that they make together.

use imara_diff::{Algorithm, Diff, InternedInput};
use ludus_rules::activity::{Content, FileChange, Hunk, LineChange};
use std::collections::HashSet;

/// Each of `steps` is the files of one commit. A series that does not fit together is left as it came.
pub(super) fn join(steps: Vec<Vec<FileChange>>) -> Vec<FileChange> {
    if steps.len() < 2 {
        return steps.concat();
    }
    // `git format-patch` puts the oldest first, and `git log -p` the newest.
    let joined = join_in_order(steps.iter()).or_else(|| join_in_order(steps.iter().rev()));
    joined.unwrap_or_else(|| steps.concat())
}

fn join_in_order<'a>(steps: impl Iterator<Item = &'a Vec<FileChange>>) -> Option<Vec<FileChange>> {
    let mut files: Vec<FileChange> = Vec::new();
    for step in steps {
        // Looked up before any is changed, since two files may swap their names.
        let earlier: Vec<_> = step.iter().map(|later| earlier_change(&files, later)).collect();
        for (later, earlier) in step.iter().zip(earlier) {
            match earlier {
                Some(position) => files[position] = followed_by(&files[position], later)?,
                None => files.push(later.clone()),
            }
        }
        // Two files cannot end up in one place, so the steps came in another order.
        let mut places = HashSet::new();
        if !files.iter().filter_map(|file| file.new_path.as_ref()).all(|path| places.insert(path)) {
            return None;
        }
    }
    files.retain(|file| {
        let has_no_hunks = matches!(&file.content, Content::Hunks(hunks) if hunks.is_empty());
        file.old_path != file.new_path || (file.old_path.is_some() && !has_no_hunks)
    });
    Some(files)
}

/// The position of the change that `later` goes on from: one that left its file there, or that deleted it.
fn earlier_change(files: &[FileChange], later: &FileChange) -> Option<usize> {
    files.iter().position(|file| match &later.old_path {
        Some(_) => file.new_path == later.old_path,
        None => file.new_path.is_none() && file.old_path == later.new_path,
    })
}

fn followed_by(first: &FileChange, second: &FileChange) -> Option<FileChange> {
    let content = match (&first.content, &second.content) {
        (Content::Hunks(first), Content::Hunks(second)) => Content::Hunks(compose(first, second)?),
        (Content::Hunks(_), opaque) | (opaque, _) => opaque.clone(),
    };
    Some(FileChange { old_path: first.old_path.clone(), content, ..second.clone() })
}

/// A hunk, as lines of the version between two patches and the lines that stand for them on its other side.
struct Piece<'a> {
    /// In the version between, counting from 0.
    start: usize,
    between: Vec<&'a [u8]>,
    outer: Vec<&'a [u8]>,
    is_first: bool,
}

impl<'a> Piece<'a> {
    fn of(hunk: &'a Hunk, is_first: bool) -> Self {
        let without = |side| -> Vec<_> {
            let lines = hunk.lines.iter().filter(|(change, _)| *change != side);
            lines.map(|(_, text)| text.as_slice()).collect()
        };
        let old = without(LineChange::Added);
        let new = without(LineChange::Removed);
        let (number, between, outer) =
            if is_first { (hunk.new_start, new, old) } else { (hunk.old_start, old, new) };
        // A side with no lines is numbered by the line before it.
        let start = (number as usize).saturating_sub(usize::from(!between.is_empty()));
        Self { start, between, outer, is_first }
    }

    fn end(&self) -> usize {
        self.start + self.between.len()
    }
}

/// None if the two disagree about the version between them.
fn compose(first: &[Hunk], second: &[Hunk]) -> Option<Vec<Hunk>> {
    let mut pieces: Vec<_> = first.iter().map(|hunk| Piece::of(hunk, true)).collect();
    pieces.extend(second.iter().map(|hunk| Piece::of(hunk, false)));
    pieces.sort_by_key(|piece| piece.start);

    let mut hunks = Vec::new();
    // How many more lines the old and the new version have had so far than the one between.
    let mut old_lead = 0;
    let mut new_lead = 0;
    let mut rest = &pieces[..];
    while let Some(start) = rest.first().map(|piece| piece.start) {
        let mut between: Vec<&[u8]> = Vec::new();
        let mut touching = 0;
        while let Some(piece) =
            rest.get(touching).filter(|piece| piece.start <= start + between.len())
        {
            let known = &between[piece.start - start..];
            if known.iter().zip(&piece.between).any(|(known, line)| known != line) {
                return None;
            }
            between.extend(piece.between.iter().skip(known.len()));
            touching += 1;
        }
        let (group, after) = rest.split_at(touching);
        rest = after;
        let old = outer_version(&between, start, group, true)?;
        let new = outer_version(&between, start, group, false)?;
        if old != new {
            let number = |lead: isize, lines: &[&[u8]]| {
                (start.saturating_add_signed(lead) + usize::from(!lines.is_empty())) as u32
            };
            let lines = difference(&old, &new);
            hunks.push(Hunk {
                old_start: number(old_lead, &old),
                new_start: number(new_lead, &new),
                lines,
            });
        }
        old_lead += old.len() as isize - between.len() as isize;
        new_lead += new.len() as isize - between.len() as isize;
    }
    Some(hunks)
}

/// The lines `between`, which begin at `start`, as they were before the first patch or are after the second.
fn outer_version<'a>(
    between: &[&'a [u8]],
    start: usize,
    pieces: &[Piece<'a>],
    is_first: bool,
) -> Option<Vec<&'a [u8]>> {
    let mut lines = Vec::new();
    let mut done = 0;
    for piece in pieces.iter().filter(|piece| piece.is_first == is_first) {
        lines.extend(between.get(done..piece.start - start)?);
        lines.extend(&piece.outer);
        done = piece.end() - start;
    }
    lines.extend(between.get(done..)?);
    Some(lines)
}

fn difference(old: &[&[u8]], new: &[&[u8]]) -> Vec<(LineChange, Vec<u8>)> {
    let mut input = InternedInput::default();
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);

    let mut lines = Vec::new();
    let mut push =
        |change, texts: &[&[u8]]| lines.extend(texts.iter().map(|text| (change, text.to_vec())));
    let mut shown = 0;
    for hunk in diff.hunks() {
        push(LineChange::Context, &new[shown..hunk.after.start as usize]);
        push(LineChange::Removed, &old[hunk.before.start as usize..hunk.before.end as usize]);
        push(LineChange::Added, &new[hunk.after.start as usize..hunk.after.end as usize]);
        shown = hunk.after.end as usize;
    }
    push(LineChange::Context, &new[shown..]);
    lines
}
