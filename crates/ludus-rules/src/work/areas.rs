//! Divides a project into areas, and says when one rests on a single person.

use std::collections::BTreeMap;

use crate::Work;

/// A folder with more than this share of the work is divided into the folders below it.
const LARGEST_SHARE: f64 = 0.1;
/// A folder with less than this share stays with the one above it.
const SMALLEST_SHARE: f64 = 0.01;
/// From this share of an area's work on, the area rests on whoever did it.
const MOST_OF_IT: f64 = 0.75;

pub fn rests_on_one(largest_share: f64) -> bool {
    largest_share >= MOST_OF_IT
}

/// For each of `files`, with the work in it, the folder that is its area. The top folder has an empty name.
pub fn areas_of<'a>(files: &[(&'a str, Work)]) -> Vec<&'a str> {
    let mut totals: BTreeMap<&str, f64> = BTreeMap::new();
    for (path, work) in files {
        for folder in folders_of(path) {
            *totals.entry(folder).or_default() += work.value();
        }
    }
    let share = |folder: &str| totals[folder] / totals[""];
    let area = |(path, _): &(&'a str, Work)| {
        let mut area = "";
        for folder in folders_of(path).skip(1) {
            if share(area) <= LARGEST_SHARE || share(folder) < SMALLEST_SHARE {
                break;
            }
            area = folder;
        }
        area
    };
    files.iter().map(area).collect()
}

/// From the top folder down.
fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    std::iter::once("").chain(path.match_indices('/').map(|(slash, _)| &path[..slash]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_folder_is_divided_and_a_tiny_one_stays_with_its_parent() {
        let files = [
            ("src/net/tcp.rs", 500),
            ("src/time/wheel.rs", 400),
            ("src/odd/note.rs", 1),
            ("docs/guide/start.md", 60),
            ("README.md", 39),
        ];
        let areas = areas_of(&files.map(|(path, work)| (path, Work::whole(work))));
        assert_eq!(areas, ["src/net", "src/time", "src", "docs", ""]);
    }
}
