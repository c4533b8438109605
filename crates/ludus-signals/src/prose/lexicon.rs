//! Model-written word lists, for what no public data set labels.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Insists.
    Booster,
    Moralising,
    /// Gives ground.
    Concession,
    Emotional,
    /// Has a figure or a source.
    Precise,
    /// Passes something on without owning it.
    Distancing,
    /// Questions someone's loyalty.
    Policing,
}

impl Mark {
    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }
}

const PHRASES: [(Mark, &str); 7] = [
    (
        Mark::Booster,
        "absolutely,certainly,clearly,obviously,undeniably,undeniable,undoubtedly,unquestionably,\
         indisputable,definitely,always,never,no doubt,without question,everyone knows,\
         the truth is,beyond dispute,guaranteed,proven,a fact",
    ),
    (
        Mark::Moralising,
        "evil,immoral,wicked,shameful,shame on,ashamed,disgrace,disgraceful,sin,sinful,corrupt,\
         depraved,vile,righteous,unforgivable,despicable,indecent,betrayal,moral,morally,\
         injustice,decent people,decent person,abomination,monstrous",
    ),
    (
        Mark::Concession,
        "i was wrong,i stand corrected,good point,fair point,fair enough,youre right,\
         you are right,my mistake,changed my mind,i take that back,i concede,you convinced me,\
         hadnt considered,i misread,i misunderstood,for the correction",
    ),
    (
        Mark::Emotional,
        "love,hate,amazing,awesome,awful,terrible,horrible,furious,angry,outrageous,disgusting,\
         wonderful,ridiculous,insane,thrilled,excited,scared,terrified,sad,ugh,wow,omg,lol,lmao",
    ),
    (
        Mark::Precise,
        "according to,data,dataset,study,survey,measured,measurement,percent,median,sample,\
         figures,estimate,source",
    ),
    (
        Mark::Distancing,
        "just asking,some say,some people say,people are saying,they say,i heard,ive heard,\
         i have heard,makes you wonder,one wonders,allegedly,supposedly,reportedly,rumor,rumour,\
         rumors,rumours,not saying,is it true,could it be,word is,someone told me,\
         food for thought",
    ),
    (
        Mark::Policing,
        "traitor,traitors,sellout,shill,turncoat,apologist,one of them,not one of us,whose side,\
         pick a side,you dont belong,fall in line,get in line",
    ),
];

const PLAIN_WORDS: &str = "\
    a about above actually after again all also am an and another any anyone anything are \
    arent around as at back be because been before being below best better between both but \
    by can cant come could couldnt day did didnt do does doesnt doing done dont down during \
    each edit either else even ever every everyone few first for from get gets getting go \
    goes going good got great had has have havent having he her here hers hes him his how \
    however i id if ill im in into is isnt it its ive just know last least less let like \
    little lot lots make makes many may maybe me might more most much must my need never new \
    next no nor not nothing now of off oh ok on once one only or other others our out over \
    own people please pretty probably quite really right said same say see she should since \
    so some someone something still such sure take than thank thanks that thats the their \
    them then there theres these they theyre thing things think this those though through \
    time to too two under until up us use very want was wasnt way we well were what whats \
    when where whether which while who why will with without wont would wouldnt yeah yes yet \
    you youd youll your youre yours youve";

pub(super) fn word(spelling: &str) -> Word {
    static PLAIN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| PLAIN_WORDS.split(' ').collect());
    let carries_meaning = spelling.len() > 2
        && !PLAIN.contains(spelling)
        && !spelling.bytes().all(|byte| byte.is_ascii_digit());
    (xxh3_64(spelling.as_bytes()) as Word) << 1 | Word::from(carries_meaning)
}

/// By their last word.
pub(super) struct Lexicon(FxHashMap<Word, Vec<(Vec<Word>, Mark)>>);

pub(super) static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut phrases = FxHashMap::<_, Vec<_>>::default();
    for (mark, list) in PHRASES {
        for words in list.split(',').map(|phrase| phrase.split(' ').map(word).collect::<Vec<_>>()) {
            phrases.entry(words[words.len() - 1]).or_default().push((words, mark));
        }
    }
    Lexicon(phrases)
});

impl Lexicon {
    pub(super) fn ends_a_phrase(&self, word: Word) -> bool {
        self.0.get(&word).is_some_and(|phrases| phrases.iter().any(|(words, _)| words.len() > 1))
    }

    /// Of the phrases that `words` ends with.
    pub(super) fn marks(&self, words: &[Word]) -> u8 {
        let candidates = words.last().and_then(|last| self.0.get(last)).into_iter().flatten();
        candidates
            .filter(|(phrase, _)| words.ends_with(phrase))
            .fold(0, |marks, (_, mark)| marks | mark.bit())
    }
}
