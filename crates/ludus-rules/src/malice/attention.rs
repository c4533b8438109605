//! `spam_score`: how likely a change is to waste a maintainer's time. It only orders a queue. It
//! is no part of the malice score, and never makes a change suspect.

use crate::work::Weight;

/// What can be seen of a change besides its weight.
#[derive(Clone, Debug, Default)]
pub struct Appearance {
    /// It is empty, or only white space or padding.
    pub hollow: bool,
    /// It touches only a README or its like, the first files that a drive-by visitor sees.
    pub front_page_only: bool,
    /// It adds a file at the top of the project, or a file of no known kind.
    pub stray_files: bool,
    /// It removes far more than it adds.
    pub mostly_removes: bool,
    /// Each message is one that a web editor suggests, such as "Update README.md".
    pub stock_messages: bool,
    /// A message has a body, or refers to an issue.
    pub explained: bool,
}

/// A logistic sum of round weights that were chosen by judgement, with the reason for each sign.
pub fn spam_score(weight: &Weight, seen: &Appearance) -> (f64, Vec<&'static str>) {
    let kinds = &weight.work_by_kind;
    let has_code = !(kinds.logic + kinds.tests).is_zero();
    let signs = [
        (weight.work.value() < 1.0, 0.5, "it holds less than a line's worth of work"),
        (!has_code, 1.0, "it changes no logic"),
        (seen.hollow, 1.0, "it is empty, or only white space or padding"),
        (seen.front_page_only, 1.5, "it touches only the project's front pages"),
        (seen.stray_files, 1.5, "it adds a file at the top level or of no known kind"),
        (seen.mostly_removes, 0.5, "it mostly removes"),
        (seen.stock_messages, 1.0, "its messages are the ones that a web editor suggests"),
        (seen.explained, -1.0, ""),
        (!kinds.tests.is_zero(), -1.5, ""),
        (has_code && !kinds.documentation.is_zero(), -1.0, ""),
    ];
    let present = || signs.iter().filter(|(present, ..)| *present);
    let sum = present().map(|(_, weight, _)| weight).sum::<f64>()
        - 1.0
        - 0.4 * weight.work.value().min(100.0).ln_1p();
    let score = (1000.0 / (1.0 + (-sum).exp())).round() / 1000.0;
    (score, present().map(|(.., reason)| *reason).filter(|reason| !reason.is_empty()).collect())
}
