//! The `votes.csv` and `comments.csv` of a Polis export.

use std::path::Path;

use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::people::{Handle, PersonKind, Provider};

use super::cells::Cells;
use super::{Content, Outcome, Row};

/// The files do not name it. It is what precedes `-votes` or `-comments` in a file's name, or else the folder's name.
pub(super) fn conversation(path: &Path) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let prefix = ["votes", "comments"]
        .iter()
        .find_map(|kind| file.rsplit_once(kind))
        .map(|(prefix, _)| without_download_time(prefix).trim_end_matches(['-', '_', '.', ' ']));
    let folder =
        || Some(path.canonicalize().ok()?.parent()?.file_name()?.to_string_lossy().into_owned());
    prefix
        .filter(|prefix| !prefix.is_empty())
        .map(str::to_owned)
        .or_else(folder)
        .unwrap_or_else(|| "polis".into())
}

/// A report page puts the time of the download in front, as in `2025-03-09-1201-`. It differs from file to file.
fn without_download_time(name: &str) -> &str {
    const PATTERN: &str = "0000-00-00-0000-";
    let fits = |(byte, wanted): (u8, u8)| {
        if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted }
    };
    let has_time = name.len() >= PATTERN.len() && name.bytes().zip(PATTERN.bytes()).all(fits);
    if has_time { &name[PATTERN.len()..] } else { name }
}

pub(super) fn vote(cells: &Cells, conversation: &str) -> Outcome {
    let voter = cells.require("voterid")?;
    let statement = cells.require("commentid")?;
    let at = cells.time("timestamp")?;
    let value = cells.vote("vote")?;
    let bare = Activity::new(ActivityKind::Vote, format!("{voter}/{statement}/{at}/{value}"), at);
    Ok(row(
        conversation,
        voter,
        Activity { target: Some(statement.into()), value: Some(value), ..bare },
    ))
}

pub(super) fn statement(cells: &Cells, conversation: &str) -> Outcome {
    let bare = Activity::new(
        ActivityKind::Post,
        cells.require("commentid")?.into(),
        cells.time("timestamp")?,
    );
    let text = cells.get("commentbody").unwrap_or_default().into();
    Ok(row(
        conversation,
        cells.require("authorid")?,
        Activity { text, removed: cells.vote("moderated") == Ok(-1), ..bare },
    ))
}

fn row(conversation: &str, participant: &str, activity: Activity) -> Row {
    let name = format!("{conversation}/{participant}");
    let author =
        Author { handle: Handle::new(Provider::Polis, &name), name, kind: PersonKind::Person };
    Row {
        provider: Provider::Polis,
        community: conversation.into(),
        author: Some(author),
        opened: None,
        content: Content::Activity(activity),
    }
}
