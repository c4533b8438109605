//! Finds the places in a change that deserve a careful look. Only what is new counts: not what was moved, and not a
//! version that was raised. It reads text and runs nothing, so someone who wants to hide a thing from it can.

mod calls;
mod file;
mod hidden;
mod manifests;
mod secrets;
mod workflows;

use ludus_rules::activity::{Content, LineChange, Opaque};
use ludus_rules::queue::{Risk, RiskKind};
use ludus_rules::wording::count;
use rustc_hash::FxHashSet;

use super::survey::is_lock_file;
use crate::work::listing::Listing;
use file::File;

const MOST_OF_A_KIND: usize = 6;
/// Pictures, fonts and recordings, which projects add all the time and do not run.
const MEDIA: &str = "png jpg jpeg gif webp avif ico icns bmp svg tif tiff ttf otf woff woff2 eot mp3 mp4 mov webm ogg wav \
    pdf mo snap";

/// The gravest first.
pub(super) fn find(listings: &[Listing], unread: &[String]) -> Vec<Risk> {
    let removed =
        listings.iter().flat_map(Listing::lines).filter(|line| line.0 == LineChange::Removed);
    let removed: FxHashSet<_> = removed.map(|(_, text)| text.trim_ascii()).collect();
    let files: Vec<_> = listings
        .iter()
        .filter(|listing| !is_lock_file(listing.file.path()))
        .map(|listing| File::new(listing, &removed))
        .collect();

    let mut risks = manifests::find(&files);
    for file in &files {
        risks.extend(unreadable(file));
        risks.extend(hidden::find(file));
        risks.extend(secrets::find(file));
        risks.extend(calls::find(file));
        risks.extend(workflows::find(file));
    }
    risks.extend(left_unread(unread));
    risks.sort();
    // The first of several equal notes leads the reviewer to the others.
    let mut seen = FxHashSet::default();
    risks.retain(|risk| seen.insert((risk.path.clone(), risk.note.clone())));
    risks.chunk_by(|a, b| a.kind == b.kind).flat_map(the_first_few).collect()
}

/// Of notes of one kind. The last one that is kept says how many were left out.
fn the_first_few(risks: &[Risk]) -> Vec<Risk> {
    let mut kept = risks[..risks.len().min(MOST_OF_A_KIND)].to_vec();
    if let Some(last) = kept.last_mut().filter(|_| risks.len() > MOST_OF_A_KIND) {
        last.note +=
            &format!(" (and {} of this kind)", count(risks.len() - MOST_OF_A_KIND, "more note"));
    }
    kept
}

fn unreadable(file: &File) -> Option<Risk> {
    let change = file.listing.file;
    let Content::Opaque { why, .. } = &change.content else { return None };
    let path = change.new_path.as_deref()?.to_lowercase();
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    match why {
        _ if MEDIA.split(' ').any(|media| media == extension) => None,
        // A new submodule is noted in `.gitmodules`.
        Opaque::Link => None,
        Opaque::Binary => {
            Some(file.note(RiskKind::Binary, "is a binary file, which cannot be reviewed"))
        }
        Opaque::TooLarge => Some(file.note(RiskKind::Unread, "is too large, and was not read")),
    }
}

fn left_unread(paths: &[String]) -> Option<Risk> {
    let mut paths = paths.iter().filter(|path| !is_lock_file(path));
    let path = paths.next()?.clone();
    let note = match paths.count() {
        0 => "was not read".to_owned(),
        more => format!("and {} were not read", count(more, "more file")),
    };
    Some(Risk { kind: RiskKind::Unread, path, line: None, note })
}
