//! What can be measured in a post or a comment. The models and the word lists are for English only.

mod lexicon;
mod model;
mod words;

pub use lexicon::Mark;
pub use model::Model;
pub use words::{links, site};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

/// A number that stands for a word. It is odd if the word carries meaning, and even for a word such as "the".
pub type Word = u32;

pub(crate) fn carries_meaning(word: Word) -> bool {
    word & 1 == 1
}

/// Two words of insistence make a plain statement very certain, and one makes a firm one so.
const PER_BOOSTER: f32 = 0.15;

/// What was measured in one text. Quoted lines are someone else's words, and count for none of this.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// From 0 to 1.
    pub hostility: f32,
    /// From 0 to 1.
    pub certainty: f32,
    marks: u8,
    pub(crate) words: Box<[Word]>,
    pub(crate) links: Box<[String]>,
}

impl Reading {
    pub fn has(&self, mark: Mark) -> bool {
        self.marks & mark.bit() != 0
    }
}

struct Known {
    word: Word,
    marks: u8,
    ends_a_phrase: bool,
    /// What it adds to a text's hostility.
    hostility: f32,
    /// What it adds to a text's certainty.
    certainty: f32,
    /// The last text that it was seen in.
    text: u32,
}

/// Remembers each word's weights, which makes a model of characters as fast as one of words.
#[derive(Default)]
pub struct Reader {
    known: FxHashMap<u64, Known>,
    pub(crate) spellings: FxHashMap<Word, Box<str>>,
    texts: u32,
    words: Vec<Word>,
}

impl Reader {
    pub fn read(&mut self, text: &str) -> Reading {
        let models = &*model::SHIPPED;
        let lexicon = &*lexicon::LEXICON;
        self.texts += 1;
        self.words.clear();
        let mut hostility = 0.0;
        let mut certainty = 0.0;
        let mut distinct = 0;
        let mut marks = 0;
        let mut boosters = 0_u8;
        words::each(text, |spelling| {
            let known = self.known.entry(xxh3_64(spelling.as_bytes())).or_insert_with(|| {
                let word = lexicon::word(spelling);
                self.spellings.insert(word, spelling.into());
                let figure = if spelling.starts_with(|c: char| c.is_ascii_digit()) {
                    Mark::Precise.bit()
                } else {
                    0
                };
                Known {
                    word,
                    marks: lexicon.marks(&[word]) | figure,
                    ends_a_phrase: lexicon.ends_a_phrase(word),
                    hostility: models.hostility.weight(spelling),
                    certainty: models.certainty.weight(spelling),
                    text: 0,
                }
            });
            self.words.push(known.word);
            let found = if known.ends_a_phrase { lexicon.marks(&self.words) } else { known.marks };
            marks |= found;
            if found & Mark::Booster.bit() != 0 {
                boosters = boosters.saturating_add(1);
            }
            // A word counts once in a text, however often it is repeated.
            if known.text != self.texts {
                known.text = self.texts;
                distinct += 1;
                hostility += known.hostility;
                certainty += known.certainty;
            }
        });
        let links = links(text);
        if !links.is_empty() {
            marks |= Mark::Precise.bit();
        }
        if text.contains('!') {
            marks |= Mark::Emotional.bit();
        }
        if distinct > 0 {
            hostility = models.hostility.finish(hostility, distinct);
            certainty = models.certainty.finish(certainty, distinct);
        }
        certainty += PER_BOOSTER * f32::from(boosters.min(2));
        Reading {
            hostility: hostility.clamp(0.0, 1.0),
            certainty: certainty.clamp(0.0, 1.0),
            marks,
            words: self.words[..].into(),
            links: links.into(),
        }
    }
}

/// A text's words, without what it quotes, in lower case, with one space between them.
pub fn plain(text: &str) -> String {
    let mut plain = String::new();
    words::each(text, |word| plain.extend([word, " "]));
    plain.pop();
    plain
}
