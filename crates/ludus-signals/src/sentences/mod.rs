//! How alike two sentences are, and whether they may say opposite things.

mod encoder;
mod lexical;
mod model;
mod opposition;
mod weights;

pub use lexical::{Rarity, Wording, tag_term};
pub use model::{Model, Vector};
pub use opposition::{may_differ, may_oppose};

/// In lower case. An apostrophe, a minus sign, and a point or comma between digits stay inside a word.
fn words(text: &str) -> Vec<String> {
    let characters: Vec<_> = text.to_lowercase().replace('’', "'").chars().collect();
    let is_digit = |at: usize| characters.get(at).is_some_and(char::is_ascii_digit);
    let spaced = characters.iter().enumerate().map(|(at, &c)| match c {
        '.' | ',' if is_digit(at.wrapping_sub(1)) && is_digit(at + 1) => c.to_string(),
        '-' if is_digit(at + 1)
            && characters.get(at.wrapping_sub(1)).is_none_or(|before| before.is_whitespace()) =>
        {
            c.to_string()
        }
        // Chinese and Japanese have no spaces, so each character counts as a word.
        '\u{3040}'..='\u{9fff}' => format!(" {c} "),
        _ if c.is_alphanumeric() || c == '\'' => c.to_string(),
        _ => " ".into(),
    });
    spaced
        .collect::<String>()
        .split(' ')
        .map(|word| word.trim_matches('\''))
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn stem(word: &str) -> String {
    rust_stemmers::Stemmer::create(rust_stemmers::Algorithm::English).stem(word).into_owned()
}
