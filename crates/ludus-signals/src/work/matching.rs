//! Pairs removed tokens with added ones that are the same code, reformatted, moved or left in
//! place by an edit. A pair is no work. Each token is paired once, so a second copy is new.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use rustc_hash::FxHashMap;

use super::sides::{Side, Sides, Token, run_key};

/// A run of this many equal tokens is not chance.
const RUN: usize = 8;
/// Shorter lines are too common to say where they went before the rest is matched.
const DISTINCTIVE_LINE: usize = 4;
/// To compare more tokens than this on each side takes seconds. Such a block is a rewrite, and its long runs still match.
const LARGEST_EDIT: usize = 20_000;

pub(super) fn match_tokens(sides: &mut Sides) {
    let Sides { removed, added, blocks } = sides;
    if removed.tokens.is_empty() || added.tokens.is_empty() {
        return;
    }
    let mut edited = Vec::new();
    for block in blocks.iter().filter(|block| !block.removed.is_empty() && !block.added.is_empty())
    {
        let old = &removed.tokens[block.removed.clone()];
        let new = &added.tokens[block.added.clone()];
        if old.iter().map(|token| token.hash).eq(new.iter().map(|token| token.hash)) {
            for tokens in block.removed.clone().zip(block.added.clone()) {
                pair(removed, added, tokens);
            }
        } else {
            edited.push(block);
        }
    }
    match_lines(removed, added, DISTINCTIVE_LINE);
    for block in edited {
        match_edits(removed, added, block.removed.clone(), block.added.clone());
    }
    match_runs(removed, added);
    match_lines(removed, added, 1);
}

fn pair(removed: &mut Side, added: &mut Side, (old, new): (usize, usize)) {
    removed.tokens[old].partner = Some(new as u32);
    added.tokens[new].partner = Some(old as u32);
}

fn is_free(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| token.partner.is_none())
}

/// Whole lines that reappear anywhere in the change, in their own block for preference.
fn match_lines(removed: &mut Side, added: &mut Side, shortest: usize) {
    for same_block in [true, false] {
        let free_lines = |side: &Side| -> Vec<((u64, usize), Range<usize>)> {
            let lines = side.lines.iter().filter(|line| {
                line.tokens.len() >= shortest && is_free(&side.tokens[line.tokens.clone()])
            });
            lines
                .map(|line| {
                    ((line.key, if same_block { line.block } else { 0 }), line.tokens.clone())
                })
                .collect()
        };
        let mut places: FxHashMap<_, Vec<Range<usize>>> = FxHashMap::default();
        for (key, tokens) in free_lines(removed).into_iter().rev() {
            places.entry(key).or_default().push(tokens);
        }
        for (key, new) in free_lines(added) {
            if let Some(old) = places.get_mut(&key).and_then(Vec::pop) {
                for tokens in old.zip(new) {
                    pair(removed, added, tokens);
                }
            }
        }
    }
}

/// What an edit in one block left standing. A stray `self` or `=` that old and new code happen to
/// share does not count, or replacing code would pay less than removing and adding it in turn.
fn match_edits(removed: &mut Side, added: &mut Side, old: Range<usize>, new: Range<usize>) {
    let old: Vec<usize> = old.filter(|token| removed.tokens[*token].partner.is_none()).collect();
    let new: Vec<usize> = new.filter(|token| added.tokens[*token].partner.is_none()).collect();
    if old.len().min(new.len()) > LARGEST_EDIT {
        return;
    }
    let mut input = InternedInput::default();
    input.update_before(old.iter().map(|token| removed.tokens[*token].hash));
    input.update_after(new.iter().map(|token| added.tokens[*token].hash));
    let diff = Diff::compute(Algorithm::Myers, &input);
    let kept_old = (0..).zip(&old).filter(|(index, _)| !diff.is_removed(*index));
    let kept_new = (0..).zip(&new).filter(|(index, _)| !diff.is_added(*index));
    let pairs: Vec<(usize, usize)> =
        kept_old.zip(kept_new).map(|(old, new)| (*old.1, *new.1)).collect();

    // For each pair of lines: the tokens they share must be most of the shorter one.
    let lines = |(old, new): &(usize, usize)| {
        (removed.tokens[*old].line as usize, added.tokens[*new].line as usize)
    };
    let mut convincing = Vec::with_capacity(pairs.len());
    for shared in pairs.chunk_by(|a, b| lines(a) == lines(b)) {
        let (old, new) = lines(&shared[0]);
        let shorter = removed.lines[old].tokens.len().min(added.lines[new].tokens.len());
        convincing.extend(std::iter::repeat_n(2 * shared.len() > shorter, shared.len()));
    }
    let mut convincing = convincing.into_iter();
    for run in pairs.chunk_by(|a, b| (a.0 + 1, a.1 + 1) == *b) {
        for (tokens, convincing) in run.iter().zip(&mut convincing) {
            if convincing || run.len() >= RUN {
                pair(removed, added, *tokens);
            }
        }
    }
}

/// Long runs that reappear anywhere, however they are now wrapped.
fn match_runs(removed: &mut Side, added: &mut Side) {
    let key = |tokens: &[Token]| run_key(tokens.iter().map(|token| token.hash));
    let mut places: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
    for (start, run) in
        removed.tokens.windows(RUN).enumerate().rev().filter(|(_, run)| is_free(run))
    {
        places.entry(key(run)).or_default().push(start as u32);
    }
    if places.is_empty() {
        return;
    }
    for start in 0..added.tokens.len().saturating_sub(RUN - 1) {
        let run = &added.tokens[start..start + RUN];
        let Some(candidates) = is_free(run).then(|| places.get_mut(&key(run))).flatten() else {
            continue;
        };
        let mut candidates = std::iter::from_fn(|| candidates.pop()).map(|old| old as usize);
        let Some(old) = candidates.find(|old| is_free(&removed.tokens[*old..old + RUN])) else {
            continue;
        };
        let same = |(old, new): &(&Token, &Token)| {
            old.hash == new.hash && old.partner.or(new.partner).is_none()
        };
        let length =
            removed.tokens[old..].iter().zip(&added.tokens[start..]).take_while(same).count();
        for offset in 0..length {
            pair(removed, added, (old + offset, start + offset));
        }
    }
}
