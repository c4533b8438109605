//! Low quality: working code that lacks what its project usually has. It earns less and gets a
//! hint. It is never a flag, a strike or a slash, so nothing in `malice` or `court` reads this.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::policy::Quality;
use crate::wording::count;
use crate::{Work, named_enum};

/// An edit with less new logic than this is a small fix, whatever else its author did that day.
const SMALL_FIX: Work = Work::whole(3);
/// How many times its project's own rate of poor patterns a change may have.
const PATTERN_TOLERANCE: f64 = 3.0;

named_enum! {
    pub enum Pattern {
        SwallowedError = "swallowed_error",
        DebugLeftover = "debug_leftover",
        Eval = "eval",
        WildcardImport = "wildcard_import",
    }
}

impl Pattern {
    fn advice(self) -> &'static str {
        match self {
            Self::SwallowedError => {
                "catches errors without naming or handling them. Catching only what you expect keeps other bugs visible."
            }
            Self::DebugLeftover => {
                "looks like leftover debugging. It can go now that the code works."
            }
            Self::Eval => "runs a string as code. A parser or a look-up table is safer.",
            Self::WildcardImport => {
                "imports everything from a module. Naming what you use shows readers where it comes from."
            }
        }
    }
}

/// What a change brings, or, summed, what a project has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Habits {
    /// Logic added, less logic removed, so that reworking code needs no new tests.
    pub logic: Work,
    pub tests: Work,
    /// Doc comments and docstrings.
    pub api_docs: Work,
    /// Any documentation or comments.
    pub prose: Work,
    pub poor_patterns: u64,
}

impl std::ops::AddAssign for Habits {
    fn add_assign(&mut self, other: Self) {
        self.logic += other.logic;
        self.tests += other.tests;
        self.api_docs += other.api_docs;
        self.prose += other.prose;
        self.poor_patterns += other.poor_patterns;
    }
}

impl Habits {
    fn per_logic(&self, amount: f64) -> f64 {
        amount / self.logic.value().max(1.0)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Traits {
    pub brings: Habits,
    /// It changes existing logic, and does not only add.
    pub edits: bool,
    /// The file with the most new logic.
    pub main_file: String,
    /// Where each poor pattern first appears, as `path:line`.
    pub patterns: BTreeMap<Pattern, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assessment {
    pub low_quality: bool,
    pub hints: Vec<String>,
}

/// Judges `change` as part of `sitting`: all of its author's logic that day, with the tests and
/// prose that they added around then. So neither splitting a change nor sending its tests
/// separately alters the result. `project` is what came before; all zero where that is unknown.
pub fn assess(policy: &Quality, change: &Traits, sitting: &Habits, project: &Habits) -> Assessment {
    let mut assessment = Assessment::default();
    let logic = change.brings.logic;
    let counts = logic >= SMALL_FIX || (logic > Work::ZERO && !change.edits);
    let substantial =
        |times: f64| counts && sitting.logic.value() >= times * policy.substantial_logic;
    let file = &change.main_file;

    if substantial(1.0)
        && sitting.tests.is_zero()
        && project.per_logic(project.tests.value()) >= policy.test_habit
    {
        assessment.low_quality = true;
        assessment.hints.push(format!(
            "This project tests its code, and the new logic in {file} \
            has no test yet. One test of its main case is a good start."
        ));
    }
    if substantial(2.0)
        && sitting.prose.is_zero()
        && project.per_logic(project.api_docs.value()) >= policy.documentation_habit
    {
        assessment.low_quality = true;
        assessment.hints.push(format!(
            "This project documents its code. A sentence on what the \
            new code in {file} is for would help the next reader."
        ));
    }
    let rate = |habits: &Habits| habits.per_logic(habits.poor_patterns as f64);
    if rate(sitting) > PATTERN_TOLERANCE * rate(project) {
        let habitual =
            sitting.poor_patterns >= policy.poor_patterns.into() && change.brings.poor_patterns > 0;
        assessment.low_quality |= habitual && counts;
        assessment.hints.extend(
            change.patterns.iter().map(|(pattern, place)| format!("{place} {}", pattern.advice())),
        );
        if habitual && change.brings.poor_patterns > change.patterns.len() as u64 {
            assessment.hints.push(format!(
                "There are {} like that in all.",
                count(change.brings.poor_patterns, "line")
            ));
        }
    }
    assessment
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::Policy;

    fn habits(logic: i64, tests: i64, api_docs: i64, poor_patterns: u64) -> Habits {
        let [logic, tests, api_docs] = [logic, tests, api_docs].map(Work::whole);
        Habits { logic, tests, api_docs, prose: api_docs, poor_patterns }
    }

    fn is_low(brings: Habits, sitting: Option<Habits>, project: Habits) -> bool {
        let change = Traits { brings, edits: true, ..Traits::default() };
        assess(&Policy::default().quality, &change, &sitting.unwrap_or(brings), &project)
            .low_quality
    }

    #[test]
    fn a_change_is_judged_by_its_projects_own_habits() {
        let careful = habits(1000, 500, 100, 0);
        let casual = habits(1000, 0, 0, 100);
        for change in [habits(40, 0, 5, 0), habits(60, 10, 0, 0), habits(40, 10, 5, 3)] {
            assert!(is_low(change, None, careful) && !is_low(change, None, casual), "{change:?}");
        }
        assert!(!is_low(habits(60, 10, 5, 2), None, careful));
    }

    #[test]
    fn a_small_fix_is_never_low_quality_but_a_slice_of_a_large_change_is() {
        let project = habits(1000, 500, 100, 0);
        let day = Some(habits(100, 0, 0, 0));
        assert!(!is_low(habits(20, 0, 0, 0), None, project));
        assert!(!is_low(habits(1, 0, 0, 0), day, project));
        assert!(is_low(habits(10, 0, 0, 0), day, project));
    }
}
