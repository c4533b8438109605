//! Valid inputs, mangled at random. A reader may refuse one, and must not panic. `PROPTEST_CASES` runs more.
#![cfg(test)]

use ludus_rules::policy::PolicyFile;
use ludus_rules::policy::promotion::Promotion;
use ludus_rules::{Duration, Time, claims};
use ludus_sources::input::Input;
use ludus_sources::{forum, pairs, patch, text, vouched};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const PIECES: [&str; 24] = [
    "\n",
    "\r",
    "\0",
    " ",
    "\"",
    "\\",
    "é",
    "İ",
    "𝄞",
    "\u{feff}",
    "-",
    "+",
    ":",
    ",",
    "[",
    "]",
    "{",
    "&a ",
    "*a",
    "0",
    "99999999999999999999",
    "9223372036854775807",
    "1e999",
    "@@",
];

type Reader = fn(&str) -> bool;

const READERS: [(&str, Reader); 14] = [
    (
        "id,person,kind,at,community,thread,target,value,text\n\
         1,ada,post,2026-03-01 10:00,town,t,,3,\"Hi, all\"\n2,bob,vote,1700000000,town,,1,-1,\n",
        forum,
    ),
    (
        "person;claim;probability;at;outcome\nada;rain;0,7;13.03.2026;1\nbob;fog;70%;March 3, 2026 4:05 PM;no\n",
        forum,
    ),
    ("timestamp,datetime,comment-id,voter-id,vote\n1500000000000,,1,2,-1\n", forum),
    (
        concat!(
            r#"{"id":"a1","author":"ada","subreddit":"town","created_utc":"1700000000","#,
            r#""body":"Hi \ud83d","link_id":"t3_x","parent_id":"t3_x","score":1}"#
        ),
        forum,
    ),
    (
        concat!(
            r#"{"kind":"Listing","data":{"children":[{"kind":"t3","data":{"id":"x","author":"ada","#,
            r#""subreddit":"town","created_utc":1.7e9,"title":"Hi","selftext":""}}]}}"#
        ),
        forum,
    ),
    (
        "diff --git \"a/x\\303.rs\" b/y.rs\nrename from x.rs\nrename to y.rs\n--- a/x.rs\n\
         +++ b/y.rs\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n\\ No newline at end of file\n",
        |typed| {
            patch::cover(typed);
            patch::parse(typed).is_ok()
        },
    ),
    ("# People\nada\n-github:bob spam\n", |typed| vouched::parse(typed).is_ok()),
    ("sep=;\nfirst;second\n\"One.\";Two.\n", |typed| pairs::read(typed).is_ok()),
    ("2026-03-01 It failed. [claim 4] [evidence 9]\n", |typed| claims::timeline(typed).is_ok()),
    ("2026-03-01T10:00:00+01:00", |typed| Time::typed(typed).and(Time::end_of(typed)).is_ok()),
    ("2026-03-01", |typed| Time::typed(typed).map(|time| time.minute()).is_ok()),
    ("36h", |typed| Duration::try_from(typed.to_owned()).is_ok()),
    ("court: {jury_size: 5}\nlimits:\n  session: 30d\nclaims: {flag_weight: 2.5}\n", |typed| {
        PolicyFile::parse(typed).is_ok()
    }),
    (
        "policy: curator_promotion\nrequirements:\n  account_age_days: 180\n  reputation: {accuracy_min: 0.75}\n",
        |typed| Promotion::parse(typed).is_ok(),
    ),
];

/// Whether it has rows, and all can be used.
fn forum(typed: &str) -> bool {
    let input = Input::of("a file".into(), Box::new(std::io::Cursor::new(typed.to_owned())));
    let detected = input.and_then(|input| {
        forum::Reader::detect(input, "town/votes.csv".as_ref(), &forum::Hints::default())
    });
    let (Ok(forum::Detected::Forum(mut reader)), mut usable) = (detected, Vec::new()) else {
        return false;
    };
    while reader
        .read(&mut |_, row| usable.push(row.map(|row| row.at().minute()).is_ok()))
        .is_ok_and(|more| more)
    {}
    !usable.is_empty() && !usable.contains(&false)
}

#[test]
fn each_sample_is_valid_before_it_is_mangled() {
    for (sample, read) in READERS {
        assert!(read(sample), "{sample}");
    }
}

proptest! {
    #[test]
    fn no_reader_panics(edits in prop::collection::vec((any::<Index>(), 0..4_usize, select(&PIECES[..])), 1..5)) {
        for (sample, read) in READERS {
            let mut bytes = sample.as_bytes().to_vec();
            for (place, removed, piece) in &edits {
                let at = place.index(bytes.len() + 1);
                bytes.splice(at..bytes.len().min(at + removed), piece.bytes());
            }
            let typed = text::decode(&bytes);
            prop_assert!(std::panic::catch_unwind(|| read(&typed)).is_ok(), "{typed:?}");
        }
    }
}
