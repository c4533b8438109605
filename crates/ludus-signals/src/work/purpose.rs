//! What a file is for, by its language and where it lies.

use super::sides::Kind;
use crate::lexer::{Language, Role};

const TEST_FOLDERS: &str = "test tests testing spec specs __tests__ benches benchmarks e2e fuzz";
const MANUAL_FOLDERS: &str = "doc docs documentation guide guides manual";
/// What lies in these is sent to a browser as it is.
const SERVED_FOLDERS: &str = "public static assets media htdocs www wwwroot webroot site website";
const EXAMPLE_FOLDERS: &str = "example examples sample samples demo demos playground playgrounds";
const CHANGELOG_NAMES: &str = "changelog changes news history releases";
const CHANGELOG_FOLDERS: &str =
    ".changeset changes changelog changelog.d changelogs news newsfragments";
/// What lies in these is what tests are run on, or what they should give.
const FIXTURE_FOLDERS: &str =
    "fixture fixtures __fixtures__ testdata test_data test-data golden goldens cassettes snapshots";
/// Among tests, files in these languages are samples. The others there, such as makefiles, run the tests.
const SAMPLE_LANGUAGES: [&str; 4] = ["HTML", "YAML", "Prose", "Markdown"];
const STYLESHEETS: [&str; 2] = ["CSS", "Sass"];
const SETTINGS_NAMES: [&str; 5] = ["readme", "requirements", "docker-compose", "compose", "."];

fn lies_in(folders: &str, path: &str) -> bool {
    let is_listed = |folder: &str| folders.split(' ').any(|one| one.eq_ignore_ascii_case(folder));
    path.split('/').rev().skip(1).any(is_listed)
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// What the tokens outside its comments count as.
pub(super) fn kind_of_file(path: &str, language: &Language) -> Kind {
    match language.role {
        Role::Logic if is_test(path) => Kind::Tests,
        Role::Logic => Kind::Logic,
        _ if is_fixture(path, language) => Kind::Data,
        Role::Configuration => Kind::Configuration,
        Role::Documentation => Kind::Documentation,
        Role::Data => Kind::Data,
        Role::Text => Kind::Text,
    }
}

/// Which of a day's limits the work added to a file comes under.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Allowance {
    /// Only the daily cap.
    Code,
    /// Written by people, but often brought in from elsewhere with nothing to show it.
    Prose,
    /// Seldom written by hand.
    Bulk,
}

pub(super) fn allowance(path: &str, language: &Language) -> Allowance {
    match kind_of_file(path, language) {
        Kind::Logic | Kind::Tests if STYLESHEETS.contains(&language.name) => Allowance::Prose,
        Kind::Logic | Kind::Tests => Allowance::Code,
        Kind::Configuration | Kind::Documentation | Kind::Comments | Kind::Text => Allowance::Prose,
        Kind::Data => Allowance::Bulk,
    }
}

fn is_fixture(path: &str, language: &Language) -> bool {
    let name = file_name(path).to_lowercase();
    let is_sample = SAMPLE_LANGUAGES.contains(&language.name)
        && !SETTINGS_NAMES.iter().any(|start| name.starts_with(start));
    // A manual has chapters on testing, and a project may keep its specification in `spec`.
    let is_manual = language.role == Role::Documentation
        && (lies_in(MANUAL_FOLDERS, path) || lies_in("spec specs", path));
    !is_manual && (lies_in(FIXTURE_FOLDERS, path) || (is_sample && lies_in(TEST_FOLDERS, path)))
}

pub(crate) fn is_test(path: &str) -> bool {
    let name = file_name(path);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    lies_in(TEST_FOLDERS, path)
        || stem.starts_with("test_")
        || matches!(stem, "test" | "tests" | "conftest")
        || ["_test", "_tests", "_spec", ".test", ".spec", "Test", "Tests", "Spec"]
            .iter()
            .any(|end| stem.ends_with(end))
}

/// Whether it belongs to a site or a manual.
pub(super) fn is_served(path: &str) -> bool {
    [SERVED_FOLDERS, MANUAL_FOLDERS].iter().any(|folders| lies_in(folders, path))
}

/// Whether it shows how the project is used, or is what tests are run on.
pub(crate) fn is_example(path: &str) -> bool {
    [EXAMPLE_FOLDERS, FIXTURE_FOLDERS].iter().any(|folders| lies_in(folders, path))
}

/// Whether it is a changelog, or one of the notes from which a changelog is made.
pub(crate) fn is_changelog(path: &str) -> bool {
    let stem = file_name(path).split(['.', '-', '_']).next().unwrap_or_default();
    let is_named_so = CHANGELOG_NAMES.split(' ').any(|name| name.eq_ignore_ascii_case(stem));
    (is_named_so || lies_in(CHANGELOG_FOLDERS, path)) && Language::of(path).role != Role::Logic
}
