//! Remembers that a repository was imported without some of its past. Until the rest is in, nobody can be called new.

use ludus_kernel::{Context, Result};
use ludus_rules::activity::Span;
use ludus_rules::ids::CommunityId;
use ludus_sources::git::{Commit, History};
use ludus_store::activity::Community;
use ludus_store::forum::Progress;

fn key(community: CommunityId) -> String {
    format!("git:gap:{}", community.0)
}

/// `community` is as it was before this import, which takes the commits in `span`.
pub(super) fn note(
    cx: &Context,
    community: &Community,
    history: &History,
    span: Span,
) -> Result<()> {
    let had_gap = has_gap(cx, community.id)?;
    // A shallow clone cannot show that the past is all there, but an earlier import may have.
    let lacks_start = history.is_shallow && (had_gap || community.last_import_ts.is_none());
    let has_gap = lacks_start || passes_over_older_work(history, span);
    if has_gap != had_gap {
        let gaps = Progress { rows_done: has_gap.into(), finished: !has_gap };
        cx.tx.save_import_progress(&key(community.id), &gaps)?;
    }
    Ok(())
}

/// To stop early leaves no gap, since what is left out came later.
fn passes_over_older_work(history: &History, span: Span) -> bool {
    let commits = || history.commits.iter().filter(|commit| commit.skip.is_none());
    let is_taken = |commit: &&Commit| commit.known || span.holds(commit.authored);
    let newest_taken = commits().filter(is_taken).map(|commit| commit.authored).max();
    commits().any(|commit| !is_taken(&commit) && Some(commit.authored) < newest_taken)
}

fn has_gap(cx: &Context, community: CommunityId) -> Result<bool> {
    Ok(cx.tx.import_progress(&key(community))?.rows_done > 0)
}

/// Whether each person's first contribution here is really their first.
pub(crate) fn are_first_times_known(cx: &Context) -> Result<bool> {
    for community in cx.tx.communities()? {
        if has_gap(cx, community.id)? {
            return Ok(false);
        }
    }
    Ok(true)
}
