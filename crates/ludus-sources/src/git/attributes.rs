//! The `linguist-generated` and `linguist-vendored` marks in the top-level `.gitattributes`.

use gix::ObjectId;
use gix::attrs::StateRef;
use gix::attrs::parse::Kind;
use gix::bstr::{BStr, ByteSlice};
use gix::glob::{Pattern, pattern::Case, wildmatch::Mode};
use ludus_rules::activity::Declared;

#[derive(Default)]
pub(super) struct Attributes(Vec<(Pattern, Declared)>);

impl Attributes {
    pub(super) fn at(repository: &gix::Repository, commit: Option<ObjectId>) -> Self {
        let read = || {
            let tree = repository.find_commit(commit?).ok()?.tree().ok()?;
            super::small_blob(repository, tree.find_entry(".gitattributes")?.object_id())
        };
        read().map_or_else(Self::default, |text| Self::parse(&text))
    }

    fn parse(text: &[u8]) -> Self {
        let mut marks = Vec::new();
        for (kind, assignments, _) in gix::attrs::parse(text).flatten() {
            let Kind::Pattern(pattern) = kind else { continue };
            for assignment in assignments.flatten() {
                let declared = match assignment.name.as_str() {
                    "linguist-generated" => Declared::Generated,
                    "linguist-vendored" => Declared::Vendored,
                    _ => continue,
                };
                let is_set = match assignment.state {
                    StateRef::Set => true,
                    StateRef::Value(value) => value.as_bstr() != "false",
                    StateRef::Unset => false,
                    StateRef::Unspecified => continue,
                };
                marks
                    .push((pattern.clone(), if is_set { declared } else { Declared::Handwritten }));
            }
        }
        Self(marks)
    }

    /// The last matching line wins, as in git.
    pub(super) fn declared(&self, path: &BStr) -> Option<Declared> {
        let name_start = path.rfind_byte(b'/').map(|slash| slash + 1);
        let matches = |pattern: &Pattern| {
            pattern.matches_repo_relative_path(
                path,
                name_start,
                Some(false),
                Case::Sensitive,
                Mode::NO_MATCH_SLASH_LITERAL,
            )
        };
        self.0.iter().rev().find(|(pattern, _)| matches(pattern)).map(|(_, declared)| *declared)
    }
}
