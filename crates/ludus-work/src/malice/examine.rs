//! Looks contributions up in the library, and raises what it finds.

use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::ids::ContributionId;
use ludus_rules::malice::FlagKind;
use serde::Serialize;

use super::copies::{CopiedCode, Suspect, find_copies};
use super::library::{Library, Shelf, stored_file};
use super::raising::{Finding, raise};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Unexamined,
    /// After the library has gained something that old work may have been taken from.
    Everything,
}

#[derive(Debug, Serialize)]
pub struct Analysis {
    /// How many flags are open now, new or not.
    pub open_flags: u64,
}

/// The search runs outside the write, so that it keeps nobody waiting. If it is cut short, the
/// contributions stay unexamined, and the next import takes them up.
pub fn examine(kernel: &Kernel, scope: Scope) -> Result<Analysis> {
    let (unexamined, found) = kernel.read(Actor::System, |cx| {
        let unexamined = cx.tx.unexamined()?;
        let is_needed = !unexamined.is_empty() || scope == Scope::Everything;
        Ok((unexamined, if is_needed { search(cx, scope)? } else { Vec::new() }))
    })?;
    kernel.write(Actor::System, |cx| {
        for (contribution, copies) in &found {
            if is_judged_elsewhere(cx, *contribution)? {
                continue;
            }
            cx.tx.save_copies(*contribution, copies)?;
            let rewards = cx.tx.rewards_for(*contribution)?.into_iter().take(1).collect();
            let score = CopiedCode::score(&cx.policy().malice, copies);
            let reasons = copies.iter().map(CopiedCode::in_words).collect();
            raise(cx, Finding { kind: FlagKind::Plagiarism, rewards, score, reasons }, None)?;
        }
        cx.tx.mark_examined(&unexamined)?;
        Ok(Analysis { open_flags: cx.tx.open_flag_count()? })
    })
}

/// A merged pull request and its commits are the same code. This keeps one copy from being flagged twice.
fn is_judged_elsewhere(cx: &Context, contribution: ContributionId) -> Result<bool> {
    if let Some(pull) = cx.tx.topic_paid_as(contribution)? {
        return Ok(!cx.tx.landed_commits(&pull)?.is_empty());
    }
    let pull = cx.tx.landing(contribution)?.and_then(|pull| pull.contribution_id);
    Ok(pull
        .map(|pull| cx.tx.contribution(pull))
        .transpose()?
        .is_some_and(|pull| pull.malice_score >= Some(cx.policy().malice.flag_score)))
}

fn search(cx: &Context, scope: Scope) -> Result<Vec<(ContributionId, Vec<CopiedCode>)>> {
    let library = Library::load(cx, false)?.indexed(Vec::new());
    let mut found: Vec<(ContributionId, Vec<CopiedCode>)> = Vec::new();
    for document in
        library.documents.iter().filter(|document| scope == Scope::Everything || !document.examined)
    {
        let (Shelf::Merged(project, id), Some(at)) = (document.shelf, document.at) else {
            continue;
        };
        let suspect = Suspect {
            project: Some(project),
            contribution: Some(id),
            at,
            authors: &document.authors,
        };
        let details = || {
            let contribution = cx.tx.contribution(id)?;
            // A revert only puts back what was there.
            Ok(stored_file(cx, id, &document.path)?
                .filter(|_| contribution.reverts_id.is_none())
                .map(|file| (file, contribution.message)))
        };
        let policy = &cx.policy().malice;
        let Some(copy) =
            find_copies(Some(cx), &library, policy, &suspect, &document.prints, details)?
        else {
            continue;
        };
        // A contribution's files follow one another in the library.
        match found.last_mut() {
            Some((last, copies)) if *last == id => copies.push(copy),
            _ => found.push((id, vec![copy])),
        }
    }
    Ok(found)
}
