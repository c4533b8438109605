//! Finds git accounts that are probably one person's, from their names and addresses.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

/// Pairs below this score are not worth the operator's time.
const LEAST_SCORE: f64 = 0.5;
/// A name or mailbox that more accounts have than this is a common word, and tells nothing.
const MOST_HOLDERS: usize = 12;
/// A single name shorter than this is likely to be a given name, which strangers share.
const DISTINCTIVE: usize = 8;
/// These name nobody in particular.
const GENERIC: &str = "admin administrator anonymous author build code commits contact contributor default dev devel developer development \
    email git github gitlab hello home info mail me noreply none opensource oss owner root support test ubuntu unknown \
    user username vagrant work yourname";

pub struct Account {
    pub name: String,
    pub address: String,
}

#[derive(Debug)]
pub struct Likeness {
    /// Positions among the accounts, the lower first.
    pub pair: (usize, usize),
    pub score: f64,
    pub reasons: Vec<String>,
}

/// What the history shows of pairs of accounts. Each pair is two positions, the lower first.
#[derive(Default)]
pub struct Meetings {
    /// Their commits were merged in one pull request with nobody else's.
    pub merged_together: BTreeSet<(usize, usize)>,
    /// Every commit of one of them is within hours of a commit of the other.
    pub in_one_sitting: BTreeSet<(usize, usize)>,
}

/// An account's name and address, in the forms in which they are compared.
struct Spelling {
    /// Of the name, without accents, initials and remarks in brackets.
    words: Vec<String>,
    /// Those words run together. It is empty for a generic name.
    name: String,
    /// The name is one short word with a capital, as a given name is written and a login seldom is.
    is_bare_name: bool,
    /// The mailbox or login run together, with no `+tag`. For `me@ada.example` it is the domain's first part.
    mailbox: String,
    /// What the name has in brackets, which is often a login.
    nickname: String,
    /// The whole address, with no `+tag`.
    address: String,
}

fn is_generic(word: &str) -> bool {
    word.is_empty() || GENERIC.split(' ').any(|generic| generic == word)
}

/// In lower case and without accents.
fn plain_words(text: &str) -> Vec<String> {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let plain: String = text.to_lowercase().nfkd().filter(|c| !is_accent(c)).collect();
    let plain = plain.replace('ł', "l").replace('ø', "o").replace('ß', "ss").replace('?', "");
    plain
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

impl Spelling {
    fn of(account: &Account) -> Self {
        let (name, remark) = account.name.split_once('(').unwrap_or((&account.name, ""));
        let name = name.split('@').next().unwrap_or_default();
        let mut words = plain_words(name);
        if words.iter().filter(|word| word.chars().count() > 1).count() >= 2 {
            words.retain(|word| word.chars().count() > 1);
        }
        let (local, domain) = account.address.rsplit_once('@').unwrap_or((&account.address, ""));
        let local = match local.split_once('+') {
            Some((_, login)) if domain.starts_with("users.noreply.") => login,
            Some((mailbox, _)) => mailbox,
            None => local,
        };
        let own_domain =
            domain.split('.').next().filter(|_| is_generic(local) && !domain.starts_with("users."));
        let unless_generic = |text: String| if is_generic(&text) { String::new() } else { text };
        let mut letters = name.trim().chars();
        let is_capitalised =
            letters.next().is_some_and(char::is_uppercase) && letters.all(char::is_lowercase);
        Self {
            is_bare_name: is_capitalised && !is_distinctive(&words.concat()),
            name: unless_generic(words.concat()),
            mailbox: unless_generic(plain_words(own_domain.unwrap_or(local)).concat()),
            nickname: unless_generic(plain_words(remark).concat()),
            address: format!("{local}@{}", domain.replace("googlemail.", "gmail.")),
            words,
        }
    }

    fn is_full_name(&self) -> bool {
        // A Chinese or Korean name is whole in two or three characters.
        let is_dense = self.name.chars().filter(|c| *c >= '\u{3400}').count() >= 3;
        !self.name.is_empty()
            && (is_dense || self.words.iter().filter(|word| word.len() > 1).count() >= 2)
    }

    /// The same for "Example, Ada" and "Ada Example".
    fn sorted_name(&self) -> String {
        self.words.iter().collect::<BTreeSet<_>>().into_iter().map(String::as_str).collect()
    }

    /// Accounts are compared only if they share one of these.
    fn keys(&self) -> BTreeSet<String> {
        let long_words = self.words.iter().filter(|word| word.len() > 3).cloned();
        let whole =
            [self.name.clone(), self.sorted_name(), self.mailbox.clone(), self.nickname.clone()];
        let ends = self
            .words
            .first()
            .zip(self.words.last())
            .map(|(first, last)| format!("{first} {last}"));
        whole.into_iter().chain(long_words).chain(ends).filter(|key| !is_generic(key)).collect()
    }

    fn is_called(&self, text: &str) -> bool {
        !text.is_empty() && (self.name == text || self.nickname == text)
    }
}

/// The pairs that are worth a look.
pub fn find(accounts: &[Account], meetings: &Meetings) -> Vec<Likeness> {
    let spellings: Vec<_> = accounts.iter().map(Spelling::of).collect();
    let mut holders: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (position, spelling) in spellings.iter().enumerate() {
        for key in spelling.keys() {
            holders.entry(key).or_default().push(position);
        }
    }
    let mut candidates = &meetings.merged_together | &meetings.in_one_sitting;
    for holders in holders.values().filter(|holders| holders.len() <= MOST_HOLDERS) {
        for (place, first) in holders.iter().enumerate() {
            candidates.extend(holders[place + 1..].iter().map(|second| (*first, *second)));
        }
    }
    let likeness = |pair: (usize, usize)| {
        let signs = signs(&spellings[pair.0], &spellings[pair.1], meetings, pair);
        // Each sign takes its share of the doubt that is left.
        let doubt: f64 = signs.iter().map(|(strength, _)| 1.0 - strength).product();
        let score = (100.0 * (1.0 - doubt)).round().min(99.0) / 100.0;
        let reasons = signs.into_iter().map(|(_, reason)| reason).collect();
        (score >= LEAST_SCORE).then_some(Likeness { pair, score, reasons })
    };
    candidates.into_iter().filter_map(likeness).collect()
}

/// Each sign that two accounts are one person's, with how strong it is alone.
fn signs(
    a: &Spelling,
    b: &Spelling,
    meetings: &Meetings,
    pair: (usize, usize),
) -> Vec<(f64, String)> {
    let of_names = sign_in_names(a, b);
    // Two full names with nothing in common are two people, unless they are in different scripts.
    let are_two_people = of_names.is_none()
        && a.is_full_name()
        && b.is_full_name()
        && a.name.is_ascii() == b.name.is_ascii();
    let of_addresses =
        sign_in_addresses(a, b).filter(|_| !are_two_people || a.address == b.address);
    let mut signs: Vec<_> = of_names.into_iter().chain(of_addresses).collect();
    let is_unnamed = a.name.is_empty() || b.name.is_empty();
    let of_history = if meetings.merged_together.contains(&pair) {
        Some((
            if is_unnamed { 0.5 } else { 0.35 },
            "Their commits were merged together, with nobody else's.",
        ))
    } else {
        meetings
            .in_one_sitting
            .contains(&pair)
            .then_some((0.3, "One commits only within hours of the other."))
    };
    if let Some((strength, reason)) = of_history.filter(|_| !are_two_people) {
        if signs.is_empty() {
            signs.extend(faint_sign(a, b));
        }
        signs.push((strength, reason.into()));
    }
    signs
}

fn sign_in_names(a: &Spelling, b: &Spelling) -> Option<(f64, String)> {
    if a.name.is_empty() || b.name.is_empty() {
        return None;
    }
    let (shorter, longer) = if a.words.len() <= b.words.len() { (a, b) } else { (b, a) };
    let is_same = a.name == b.name || a.sorted_name() == b.sorted_name();
    let is_part = shorter.words.iter().all(|word| longer.words.contains(word));
    let are_both_full = a.is_full_name() && b.is_full_name();
    let (strength, reason) = match () {
        _ if is_same && longer.is_full_name() => (0.85, "They have the same name."),
        _ if is_same && is_distinctive(&a.name) => (0.6, "They have the same name."),
        _ if is_same => (0.35, "They have the same short name."),
        _ if is_part && are_both_full && a.words.last() == b.words.last() => {
            (0.7, "One name is the other with a part left out.")
        }
        _ if is_part && are_both_full => (0.45, "One name is the other without its last part."),
        _ if are_both_full && differ_by_a_letter(&a.name, &b.name) => {
            (0.45, "Their names differ by one letter.")
        }
        _ if are_both_full && is_shortened(a, b) => {
            (0.55, "One name is a short form of the other.")
        }
        _ if is_part => (0.25, "One name is part of the other."),
        _ => return None,
    };
    Some((strength, reason.into()))
}

fn sign_in_addresses(a: &Spelling, b: &Spelling) -> Option<(f64, String)> {
    if a.address == b.address && !a.mailbox.is_empty() && !a.address.ends_with('@') {
        return Some((0.9, "Both addresses lead to the same mailbox.".into()));
    }
    // A mailbox that is only a part of its owner's name is one that a namesake would choose too.
    let strength = |text: &str| {
        let is_part_of_name = [a, b]
            .iter()
            .any(|one| one.is_full_name() && one.words.iter().any(|word| word == text));
        match () {
            _ if is_part_of_name => 0.25,
            _ if is_distinctive(text) => 0.7,
            _ if text.len() >= 5 => 0.5,
            _ => 0.3,
        }
    };
    if !a.mailbox.is_empty() && a.mailbox == b.mailbox {
        return Some((
            strength(&a.mailbox),
            format!("Both addresses have \"{}\" in them.", a.mailbox),
        ));
    }
    let (named, other) = [(a, b), (b, a)]
        .into_iter()
        .find(|(one, other)| other.is_called(&one.mailbox) && !one.is_called(&one.mailbox))?;
    let is_given_name = other.is_bare_name && other.name == named.mailbox;
    Some((
        if is_given_name { 0.25 } else { strength(&named.mailbox) },
        format!("One's address spells the other's name, \"{}\".", named.mailbox),
    ))
}

fn is_distinctive(word: &str) -> bool {
    let has_digit = word.contains(|c: char| c.is_ascii_digit());
    word.len() >= DISTINCTIVE + 2 || (word.len() >= DISTINCTIVE - 2 && has_digit)
}

fn differ_by_a_letter(a: &str, b: &str) -> bool {
    a.len().min(b.len()) >= DISTINCTIVE && strsim::levenshtein(a, b) == 1
}

/// As "Chris Example" is of "Christopher Example".
fn is_shortened(a: &Spelling, b: &Spelling) -> bool {
    let [first_a, first_b] = [a, b].map(|one| one.words.first().map_or("", String::as_str));
    let is_start = first_a.len().min(first_b.len()) >= 3
        && (first_a.starts_with(first_b) || first_b.starts_with(first_a));
    is_start
        && first_a != first_b
        && a.words.last() == b.words.last()
        && a.words.last().is_some_and(|last| last.len() > 4)
}

/// A sign that counts only beside one from the history.
fn faint_sign(a: &Spelling, b: &Spelling) -> Option<(f64, String)> {
    if is_login_from_given_name(a, b) || is_login_from_given_name(b, a) {
        return Some((0.3, "One's login is made from the other's given name.".into()));
    }
    differ_by_a_letter(&a.mailbox, &b.mailbox)
        .then(|| (0.3, "Their addresses differ by one letter.".into()))
}

/// As "dmitrik42" is from "Dmitry Example". All of the given name must be there, since many different ones begin alike.
fn is_login_from_given_name(login: &Spelling, person: &Spelling) -> bool {
    const SHORTEST: usize = 5;
    // These letters stand for one another where a name comes from another script.
    let evened = |word: &str| word.replace(['y', 'j'], "i");
    let ([word], [given, _, ..]) = (&login.words[..], &person.words[..]) else { return false };
    !login.is_bare_name
        && given.len() >= SHORTEST
        && word.len() > given.len()
        && evened(word).starts_with(&evened(given))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_suggested(a: &str, b: &str, merged_together: bool) -> bool {
        let account = |signature: &str| {
            let (name, address) = signature.trim_end_matches('>').split_once(" <").unwrap();
            Account { name: name.into(), address: address.into() }
        };
        let merged_together = merged_together.then_some((0, 1)).into_iter().collect();
        !find(&[account(a), account(b)], &Meetings { merged_together, ..Meetings::default() })
            .is_empty()
    }

    #[test]
    fn one_person_is_found_under_other_spellings() {
        for (a, b) in [
            ("Zoë Example <zoe@home.example>", "Example, Zoe <ze@work.example>"),
            ("Ada Q. Example <ada@home.example>", "Ada Example (tides) <git@work.example>"),
            ("Ada Example <ada+git@home.example>", "A. E. <ada@home.example>"),
            (
                "Ada Example <tidewatcher@home.example>",
                "tidewatcher <7+tidewatcher@users.noreply.github.com>",
            ),
            ("Chris Example <c@home.example>", "Christopher Example <ce@work.example>"),
        ] {
            assert!(is_suggested(a, b, false), "{a} and {b}");
        }
    }

    #[test]
    fn a_shared_given_name_surname_or_role_is_not_enough() {
        for (a, b) in [
            ("Ada Example <ada@home.example>", "Ada Sample <ada@work.example>"),
            ("Ada Example <example@home.example>", "Bo Example <example@work.example>"),
            ("ada <ada@home.example>", "Ada <lovely@work.example>"),
            ("Ada Example <engineering@one.example>", "Bo Sample <engineering@two.example>"),
            ("root <root@one.example>", "root <root@two.example>"),
            ("Ada Example <git@ada.example>", "Bo Sample <git@bo.example>"),
        ] {
            assert!(!is_suggested(a, b, false), "{a} and {b}");
        }
    }

    #[test]
    fn names_that_only_begin_alike_are_strangers_even_when_they_meet() {
        for (a, b) in [
            ("Marian <7+kelp@users.noreply.github.com>", "Marianne Example <me@work.example>"),
            ("Marianne <7+kelp@users.noreply.github.com>", "Marian Example <me@work.example>"),
            ("tidewatcher <martin@home.example>", "Martina Example <me@work.example>"),
        ] {
            assert!(!is_suggested(a, b, true), "{a} and {b}");
        }
        assert!(!is_suggested(
            "Ben / KELP <benjamin@home.example>",
            "Benjamin <b7@work.example>",
            false
        ));
        assert!(is_suggested(
            "Dmitry Example <de@work.example>",
            "dmitrik42 <d@home.example>",
            true
        ));
    }

    #[test]
    fn being_merged_together_confirms_a_hint_but_does_not_join_two_people() {
        assert!(is_suggested("Ada Example <ada@home.example>", "unknown <pc@localhost>", true));
        assert!(!is_suggested(
            "Ada Example <ada@home.example>",
            "Bo Sample <bo@work.example>",
            true
        ));
        assert!(!is_suggested(
            "Ada Example <ada@home.example>",
            "tidewatcher <tw@work.example>",
            true
        ));
    }
}
