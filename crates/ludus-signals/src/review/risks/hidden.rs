//! Characters that make code read differently to a person than to a compiler.

use ludus_rules::queue::{Risk, RiskKind};

use super::file::File;
use crate::lexer::Role;

pub(super) fn find(file: &File) -> Vec<Risk> {
    // Many scripts need some of these in running text.
    let is_prose = !matches!(file.listing.language.role, Role::Logic | Role::Configuration);
    let mut risks = Vec::new();
    for line in file.new_lines().filter(|line| !line.text.is_ascii()) {
        let characters: Vec<_> = String::from_utf8_lossy(line.text).chars().collect();
        let found = (0..characters.len())
            .find_map(|at| Some((characters[at], what_it_does(&characters, at, is_prose)?)));
        if let Some((character, effect)) = found {
            let note = format!("has U+{:04X}, which {effect}", u32::from(character));
            risks.push(file.note_at(line, RiskKind::InvisibleCharacters, note));
        }
    }
    risks
}

fn what_it_does(line: &[char], at: usize, is_prose: bool) -> Option<&'static str> {
    let before = at.checked_sub(1).map(|before| line[before]);
    // Among other characters of their script, or inside an emoji, joiners and selectors are at home.
    let is_among_ascii = before.is_none_or(|c| c.is_ascii())
        && line.get(at + 1).is_none_or(|c| c.is_ascii() || *c == line[at]);
    let is_selector = |c: char| matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}');
    let is_right_to_left = |c: &char| ('\u{590}'..='\u{8ff}').contains(c);
    match line[at] {
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
            if !(is_prose && line.iter().any(is_right_to_left)) =>
        {
            Some("changes the order in which text is shown")
        }
        // A black flag begins the only emoji that are spelt with these.
        '\u{e0000}'..='\u{e007f}' if !line.contains(&'\u{1f3f4}') => Some("can carry hidden text"),
        c if is_selector(c)
            && line.get(at + 1).is_some_and(|next| *next != c && is_selector(*next)) =>
        {
            Some("can carry hidden text")
        }
        '\u{feff}' if at == 0 => None,
        '\u{200b}'..='\u{200f}'
        | '\u{2060}'..='\u{2064}'
        | '\u{feff}'
        | '\u{ad}'
        | '\u{180e}'
        | '\u{115f}'
        | '\u{1160}'
        | '\u{3164}'
        | '\u{ffa0}'
            if !is_prose && is_among_ascii =>
        {
            Some("cannot be seen")
        }
        _ => None,
    }
}
