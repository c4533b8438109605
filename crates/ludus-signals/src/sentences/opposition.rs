//! Signs that two English sentences say different things, however alike they look. It errs towards saying so.

use std::collections::BTreeSet;

use super::{stem, words};

const NEGATIONS: &str = "no not never none nobody nothing nowhere neither nor cannot without hardly scarcely barely rarely seldom \
    false untrue myth deny denies denied fail fails failed lack lacks lacked refuse refuses refused \
    aint arent cant couldnt didnt doesnt dont hadnt hasnt havent isnt mustnt shouldnt wasnt werent wont wouldnt";
const PREFIXES: [&str; 9] = ["un", "in", "im", "il", "ir", "dis", "non", "anti", "mis"];
/// Words on one side of a bar are the opposite of those on the other.
const OPPOSITES: [&str; 30] = [
    "more most many|less least fewer few",
    "increase rise rose risen raise grow grew up higher high above over gain|decrease fall fell \
     fallen lower reduce shrink shrank drop cut down low below under loss",
    "good better best|bad worse worst",
    "safe safer safest harmless|dangerous risky riskier harmful",
    "help benefit improve|harm hurt worsen damage",
    "cheap cheaper|expensive costly costlier dear dearer",
    "big bigger large larger|small smaller",
    "long longer|short shorter",
    "fast faster quick quicker|slow slower",
    "strong stronger|weak weaker",
    "bright brighter|dim dimmer dark darker",
    "hot hotter warm warmer|cold colder cool cooler",
    "easy easier|hard harder difficult",
    "old older|new newer young younger",
    "before earlier early|after later late",
    "support favour favor accept approve|oppose against reject",
    "allow permit legalise legalize|ban forbid prohibit",
    "cause|prevent",
    "win won|lose lost",
    "right correct|wrong",
    "stay remain keep kept|leave left abolish remove",
    "open start begin began|close shut stop end",
    "guilty|innocent",
    "alive|dead",
    "dry drier|wet wetter",
    "full|empty",
    "loud louder|quiet quieter",
    "rich richer|poor poorer",
    "include|exclude",
    "always all every|sometimes some",
];
static STEMMED: std::sync::LazyLock<Vec<[Vec<String>; 2]>> = std::sync::LazyLock::new(|| {
    OPPOSITES
        .iter()
        .filter_map(|pair| pair.split_once('|'))
        .map(|sides| <[_; 2]>::from(sides).map(|side| side.split(' ').map(stem).collect()))
        .collect()
});
const NUMBERS: &str = "zero one two three four five six seven eight nine ten half twice hundred thousand million billion";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|other| other == word)
}

/// Whether one may be the other's negation.
pub fn may_oppose(one: &str, other: &str) -> bool {
    let sentences = [words(one), words(other)];
    let negations = sentences.each_ref().map(|words| {
        words
            .iter()
            .filter(|word| {
                is_in(NEGATIONS, word)
                    || word.ends_with("n't")
                    || ["non", "anti"].contains(&word.as_str())
            })
            .count()
    });
    let [a, b] = sentences
        .each_ref()
        .map(|words| words.iter().map(|word| stem(word)).collect::<BTreeSet<_>>());
    let is_opposite = |a: &String, b: &String| {
        a.strip_suffix("less").is_some_and(|root| b.starts_with(root) && root.len() > 2)
            || STEMMED.iter().any(|[left, right]| left.contains(a) && right.contains(b))
    };
    // By the word, since a prefix can change its stem.
    let is_prefixed = |words: &[String], own: &BTreeSet<String>, their: &BTreeSet<String>| {
        let roots = words
            .iter()
            .filter(|word| !their.contains(&stem(word)))
            .flat_map(|word| PREFIXES.iter().filter_map(|prefix| word.strip_prefix(prefix)));
        roots.map(stem).any(|root| root.len() > 2 && their.contains(&root) && !own.contains(&root))
    };
    negations[0] != negations[1]
        || is_prefixed(&sentences[0], &a, &b)
        || is_prefixed(&sentences[1], &b, &a)
        || a.difference(&b).any(|own| {
            b.difference(&a).any(|their| is_opposite(own, their) || is_opposite(their, own))
        })
        || is_reversed(&sentences)
}

/// "Oil is safer than gas", and "gas is safer than oil".
fn is_reversed(sentences: &[Vec<String>; 2]) -> bool {
    let [Some(a), Some(b)] = sentences
        .each_ref()
        .map(|words| words.iter().position(|word| word == "than").map(|at| words.split_at(at)))
    else {
        return false;
    };
    let crosses = |from: &[String], own_rest: &[String], to: &[String]| {
        from.iter().any(|word| {
            word.len() > 2 && word != "the" && to.contains(word) && !own_rest.contains(word)
        })
    };
    crosses(a.0, a.1, b.1) && crosses(a.1, a.0, b.0)
}

/// Whether they may oppose each other, or have other numbers.
pub fn may_differ(one: &str, other: &str) -> bool {
    let is_number = |word: &String| {
        word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
            || is_in(NUMBERS, word)
    };
    let numbers = |text| words(text).into_iter().filter(is_number).collect::<BTreeSet<_>>();
    may_oppose(one, other) || numbers(one) != numbers(other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negations_opposites_reversals_and_other_numbers_differ() {
        for (one, other) in [
            ("The lamp is safe.", "The lamp is not safe."),
            ("The lamp is safe.", "The lamp isn’t safe."),
            ("The lamp is safe.", "The lamp is unsafe."),
            ("The lamp is safe.", "It is false that the lamp is safe."),
            ("The lamp is useful.", "The lamp is useless."),
            ("Wrecks increased last year.", "Wrecks fell last year."),
            ("Oil is safer than gas.", "Gas is safer than oil."),
            ("It cost 4.5 million.", "It cost 5.4 million."),
            ("It is at -5 metres.", "It is at 5 metres."),
            ("It cost 20 pounds.", "It cost 20 thousand pounds."),
        ] {
            assert!(may_differ(one, other) && may_differ(other, one), "{one} {other}");
        }
        assert!(!may_differ("The lamp never failed in 2020.", "In 2020 the lamp did not fail."));
        assert!(!may_differ("Oil is safer than gas.", "Lamp oil is safer than the gas."));
    }
}
