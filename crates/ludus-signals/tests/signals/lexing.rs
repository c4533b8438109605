use std::collections::HashSet;
use std::path::Path;

use ludus_signals::lexer::{Language, Scanner};
use proptest::prelude::*;

use crate::oracle::compare;
use crate::samples::SAMPLES;

#[test]
fn the_lexer_agrees_with_tree_sitter_on_tricky_samples() {
    let mut problems = Vec::new();
    for (path, source) in SAMPLES {
        match compare(path, source) {
            Some(comparison) => problems.extend(
                comparison.disagreements.iter().map(|problem| format!("{path}: {problem}")),
            ),
            None => problems.push(format!("{path}: tree-sitter cannot parse the sample")),
        }
    }
    assert_eq!(problems, [""; 0]);
    assert!(
        SAMPLES.iter().map(|(path, _)| Language::of(path).name).collect::<HashSet<_>>().len() >= 25
    );
}

#[test]
fn the_lexer_agrees_with_tree_sitter_on_its_own_source() {
    let mut words = 0;
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("src/lexer").read_dir().unwrap() {
        let path = file.unwrap().path();
        let comparison = compare("own.rs", &std::fs::read_to_string(&path).unwrap()).unwrap();
        assert_eq!(comparison.disagreements, [""; 0], "{path:?}");
        words += comparison.words;
    }
    assert!(words > 2000);
}

proptest! {
    #[test]
    fn regions_cover_every_line_whatever_it_holds(
        sample in 0..SAMPLES.len(),
        lines in prop::collection::vec(r#"[/*"'`\\#<>(){}\[\]=rRE$?é \-]{0,24}"#, 1..6),
    ) {
        let mut scanner = Scanner::new(Language::of(SAMPLES[sample].0));
        for line in lines {
            let mut covered = Vec::new();
            scanner.scan(line.as_bytes(), |_, range| covered.extend(range));
            prop_assert_eq!(covered, (0..line.len()).collect::<Vec<_>>());
        }
    }
}
