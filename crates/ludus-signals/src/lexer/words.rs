//! Splits prose into words, in scripts with and without spaces.

use super::tokens::hash;

/// In hundredths.
pub(crate) const WHOLE_WORD: u8 = 100;

/// Hashes each word, without the quotes and comment signs that move when it is rewrapped.
///
/// `emit` also gets how much of a word it is. A script without spaces gives a token for each character, so
/// that an edit changes only the tokens that it touches, and each of those is a fraction of a word.
pub(crate) fn words(text: &[u8], mut emit: impl FnMut(u64, u8)) {
    for word in text.split(u8::is_ascii_whitespace) {
        if word.is_ascii() {
            spaced_word(word, &mut emit);
        } else {
            mixed_word(word, &mut emit);
        }
    }
}

fn mixed_word(word: &[u8], emit: &mut impl FnMut(u64, u8)) {
    // Text in an old code page is taken to have spaces.
    let Ok(text) = std::str::from_utf8(word) else { return spaced_word(word, emit) };
    let mut done = 0;
    for (at, character) in text.char_indices() {
        let Some(share) = share_of_a_word(character) else { continue };
        spaced_word(&word[done..at], emit);
        done = at + character.len_utf8();
        if share > 0 {
            emit(hash(1, word[at..done].iter().copied()), share);
        }
    }
    spaced_word(&word[done..], emit);
}

/// Punctuation, pictures and emoji alone make no word.
fn spaced_word(word: &[u8], emit: &mut impl FnMut(u64, u8)) {
    let has_letter = word.iter().any(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        || std::str::from_utf8(word).map_or(true, |text| text.chars().any(char::is_alphanumeric));
    if has_letter {
        let stays = |byte: &u8| !b"\"'`\\/*#".contains(byte);
        emit(hash(1, word.iter().copied().filter(stays)), WHOLE_WORD);
    }
}

/// For a script without spaces: about how many hundredths of an English word one character says. None for other scripts.
fn share_of_a_word(character: char) -> Option<u8> {
    Some(match character {
        '\u{0e00}'..='\u{0eff}' => 23, // Thai and Lao
        '\u{0f00}'..='\u{109f}' => 17, // Tibetan and Burmese
        '\u{1780}'..='\u{17ff}' => 18, // Khmer
        '\u{1950}'..='\u{1aaf}' | '\u{aa80}'..='\u{aadf}' => 20, // the Tai scripts
        '\u{1b00}'..='\u{1b7f}' | '\u{a980}'..='\u{a9df}' => 18, // Balinese and Javanese
        '\u{3040}'..='\u{31ff}' | '\u{ff66}'..='\u{ff9f}' => 33, // kana
        '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{323af}' => 60, // Chinese characters
        '\u{a000}'..='\u{a4cf}' => 60, // Yi
        // These only part words: the zero-width space, Ethiopic's word space, and East Asian punctuation.
        '\u{200b}' | '\u{1361}' | '\u{3000}'..='\u{303f}' | '\u{ff01}'..='\u{ff0f}' => 0,
        _ => return None,
    })
}
