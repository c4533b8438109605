//! What a change is worth as work, and how it relates to the changes before it.

mod areas;
mod copies;
mod netting;
mod trends;

pub use areas::{areas_of, rests_on_one};
pub use copies::{Earlier, Fingerprint, Relation, relate};
pub use netting::{Netted, RecentWork, Rewritten, Trace, TracedLine};
pub use trends::{Deed, Recent};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::wording::{count, list};
use crate::{Work, named_enum};

/// Goes up whenever the same change would be weighed or shared out differently. Each contribution keeps the
/// number that it was weighed under, until the operator has it weighed again.
pub const METHOD: u32 = 2;

named_enum! {
    /// A view of people's work that the operator may publish. Who is drifting away is never public, so it is not here.
    pub enum View {
        Standings = "standings",
        Rising = "rising",
        Areas = "areas",
        Credits = "credits",
    }
}

impl View {
    /// Where it is on the site.
    pub fn page(self) -> &'static str {
        match self {
            Self::Standings => "/standings",
            Self::Rising => "/standings?rising=true",
            Self::Areas => "/areas",
            Self::Credits => "/credits",
        }
    }
}

/// One file's part in a change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileShare {
    pub path: String,
    pub work: Work,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub renamed_from: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub deleted: bool,
}

/// The result of weighing one change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Weight {
    /// In about one ordinary line of logic. The sum of `work_by_kind`.
    pub work: Work,
    /// Lines added plus lines removed, as git counts them.
    pub lines_changed: u64,
    pub files_changed: u64,
    pub work_by_kind: WorkByKind,
    /// The part of `work` added to documentation, translations, stylesheets and settings, of which a day pays only so much.
    #[serde(default)]
    pub prose: Work,
    /// The part of `work` that is data or removal, of which a day pays less still.
    #[serde(default)]
    pub bulk: Work,
    pub not_counted: NotCounted,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct WorkByKind {
    pub logic: Work,
    pub tests: Work,
    pub documentation: Work,
    pub comments: Work,
    pub configuration: Work,
    pub data: Work,
    /// Files in no known language.
    pub text: Work,
}

impl WorkByKind {
    pub fn named(&self) -> [(&'static str, Work); 7] {
        [
            ("logic", self.logic),
            ("tests", self.tests),
            ("documentation", self.documentation),
            ("comments", self.comments),
            ("configuration", self.configuration),
            ("data", self.data),
            ("other text", self.text),
        ]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct NotCounted {
    /// Blank lines, lone brackets, and lines whose tokens stayed the same.
    pub reformatted_lines: u64,
    pub moved_lines: u64,
    /// Lines of generated, vendored and lock files.
    pub generated_lines: u64,
    /// Lines of a file that mostly repeats another file of the change or of the project.
    #[serde(default)]
    pub repeated_lines: u64,
    pub renamed_files: u64,
    pub binary_files: u64,
    pub oversized_files: u64,
}

impl Weight {
    /// The weighing in plain words.
    pub fn reasons(&self) -> Vec<String> {
        let mut reasons = Vec::new();
        let kinds = self.work_by_kind.named().into_iter().filter(|(_, work)| !work.is_zero());
        let kinds: Vec<_> = kinds.map(|(name, work)| format!("{work} in {name}")).collect();
        if !kinds.is_empty() {
            reasons.push(format!("The work is {}.", list(&kinds)));
        }
        let left_out = &self.not_counted;
        let left_out: Vec<_> = [
            (left_out.reformatted_lines, "blank or reformatted line"),
            (left_out.moved_lines, "moved line"),
            (left_out.generated_lines, "generated, vendored or lock-file line"),
            (left_out.repeated_lines, "repeated line"),
            (left_out.renamed_files, "rename"),
            (left_out.binary_files, "binary file"),
            (left_out.oversized_files, "oversized file"),
        ]
        .into_iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, noun)| count(number, noun))
        .collect();
        if !left_out.is_empty() {
            reasons.push(format!("Not counted: {}.", list(&left_out)));
        }
        if reasons.is_empty() {
            reasons.push("It changes no content.".into());
        }
        reasons
    }
}
