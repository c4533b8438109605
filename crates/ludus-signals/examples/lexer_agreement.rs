//! Prints how often the lexer agrees with tree-sitter on the files named on standard input.
//!
//! `git ls-files | cargo run -p ludus-signals --example lexer_agreement`

#[path = "../tests/signals/oracle.rs"]
mod oracle;

use std::collections::BTreeMap;

use ludus_signals::lexer::Language;

fn main() -> std::io::Result<()> {
    let mut totals: BTreeMap<&str, (usize, usize, usize)> = BTreeMap::new();
    for path in std::io::stdin().lines() {
        let path = path?;
        if let Some(comparison) =
            std::fs::read_to_string(&path).ok().and_then(|source| oracle::compare(&path, &source))
        {
            let (files, words, wrong) = totals.entry(Language::of(&path).name).or_default();
            *files += 1;
            *words += comparison.words;
            *wrong += comparison.disagreements.len();
        }
    }
    for (language, (files, words, wrong)) in totals {
        let agreement = 100.0 - 100.0 * wrong as f64 / words.max(1) as f64;
        println!("{language:<12} {files:>6} files {words:>9} words {agreement:>8.3}% agree");
    }
    Ok(())
}
