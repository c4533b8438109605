//! Looks contributions up in the library, and raises what it finds.

use std::collections::BTreeMap;

use ludus_kernel::{Actor, Context, Kernel, Result, flags};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus};
use ludus_rules::rewards::Reward;
use ludus_rules::wording::count;
use serde::Serialize;

use super::bursts::is_still_a_burst;
use super::copies::{CopiedCode, find_copies};
use super::library::{Library, Shelf, stored_file};
use super::raising::{Finding, raise};
use super::suspect::Suspect;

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

type Found = Vec<(ContributionId, Vec<CopiedCode>)>;

/// One contribution whose copies are enough for a flag.
struct Copy<'a> {
    reward: Reward,
    score: f64,
    code: &'a [CopiedCode],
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
        for ((author, source), copies) in record(cx, &found)? {
            raise_as_one(cx, author, source, copies)?;
        }
        cx.tx.mark_examined(&unexamined)?;
        Ok(Analysis { open_flags: cx.tx.open_flag_count()? })
    })
}

/// Stores what was found. Returns the copies that call for a flag and have had none, by author and by source.
fn record<'a>(
    cx: &Context,
    found: &'a Found,
) -> Result<BTreeMap<(UserId, &'a str), Vec<Copy<'a>>>> {
    let policy = &cx.policy().malice;
    let mut causes: BTreeMap<_, Vec<Copy>> = BTreeMap::new();
    for (contribution, code) in found {
        if is_judged_elsewhere(cx, *contribution)? {
            continue;
        }
        let score = CopiedCode::score(policy, code);
        cx.tx.save_copies(*contribution, code)?;
        cx.tx.raise_malice(*contribution, score, &in_words(code))?;
        let disputes = cx.tx.disputes_about(*contribution)?;
        let is_new = cx.tx.flag_of_copies(*contribution)?.is_none()
            && !disputes.iter().any(|dispute| dispute.has_verdict());
        let reward = cx.tx.rewards_for(*contribution)?.into_iter().next();
        if let Some((reward, source)) = reward.zip(main_source(code))
            && is_new
            && score >= policy.flag_score
        {
            causes.entry((reward.user_id, source)).or_default().push(Copy { reward, score, code });
        }
    }
    Ok(causes)
}

fn in_words(code: &[CopiedCode]) -> Vec<String> {
    code.iter().map(CopiedCode::in_words).collect()
}

/// Where most of the uncredited code is from.
fn main_source(code: &[CopiedCode]) -> Option<&str> {
    let uncredited = code.iter().filter(|copy| !copy.credited);
    uncredited
        .max_by(|a, b| a.distinct_lines.total_cmp(&b.distinct_lines))
        .map(|copy| &*copy.source)
}

/// All that one person took from one source is one finding, in the words of its largest part.
fn raise_as_one(cx: &Context, author: UserId, source: &str, mut copies: Vec<Copy>) -> Result<()> {
    copies.sort_by(|a, b| a.score.total_cmp(&b.score));
    let Some(largest) = copies.last() else { return Ok(()) };
    let growing = open_flag_about(cx, author, source)?;
    let mut finding = match &growing {
        // Its page shows the commit that it was raised for, so its words stay about that one.
        Some((flag, code)) => {
            Finding::new(flag.kind, Vec::new(), flag.score.max(largest.score), in_words(code))
        }
        None => {
            Finding::new(FlagKind::Plagiarism, Vec::new(), largest.score, in_words(largest.code))
        }
    };
    let held = growing.as_ref().map(|(flag, _)| cx.tx.rewards_held_by(flag.id)).transpose()?;
    finding.rewards = copies.iter().map(|copy| copy.reward.clone()).collect();
    finding.needs_a_person = largest.code.iter().any(|copy| copy.by_number_only);
    let covered = [held.unwrap_or_default(), finding.rewards.clone()].concat();
    if covered.len() > 1 {
        finding.reasons.push(list_covered(cx, &covered)?);
    }
    if let Some(flag) = raise(cx, finding, growing.map(|(flag, _)| flag))? {
        for copy in &copies {
            cx.tx.set_flag_of_copies(copy.reward.contribution_id, flag)?;
        }
    }
    Ok(())
}

fn list_covered(cx: &Context, rewards: &[Reward]) -> Result<String> {
    const LISTED: usize = 12;
    let mut references = Vec::new();
    for reward in rewards.iter().take(LISTED) {
        references.push(format!("{:.10}", cx.tx.contribution(reward.contribution_id)?.reference));
    }
    references.extend((rewards.len() > LISTED).then(|| format!("{} more", rewards.len() - LISTED)));
    let listed = ludus_rules::wording::list(&references);
    Ok(format!(
        "The flag covers {} with code from that source: {listed}.",
        count(rewards.len(), "contribution")
    ))
}

/// With the code that it was raised for. A flag that has been appealed takes in nothing that the appeal could not answer.
fn open_flag_about(
    cx: &Context,
    author: UserId,
    source: &str,
) -> Result<Option<(Flag, Vec<CopiedCode>)>> {
    for flag in cx.tx.flags_of(author)? {
        let can_grow = flag.kind == FlagKind::Plagiarism
            && flag.status == FlagStatus::Open
            && flag.appeal.is_none();
        let reward = flag.reward_id.filter(|_| can_grow).map(|id| cx.tx.reward(id)).transpose()?;
        if let Some(reward) = reward.flatten() {
            let code: Vec<CopiedCode> = cx.tx.copies(reward.contribution_id)?;
            if main_source(&code) == Some(source) {
                return Ok(Some((flag, code)));
            }
        }
    }
    Ok(None)
}

/// Dismisses each open flag on code that would not be raised today, and returns how many those were.
pub fn withdraw_unfounded(cx: &Context) -> Result<u64> {
    let policy = &cx.policy().malice;
    let mut found = search(cx, Scope::Everything)?;
    found.retain(|(_, code)| CopiedCode::score(policy, code) >= policy.flag_score);
    let mut withdrawn = 0;
    for flag in cx.tx.flags(FlagStatus::Open, None, [i64::MAX, 0], u32::MAX)? {
        let held = cx.tx.rewards_held_by(flag.id)?;
        let is_found = |reward: &Reward| found.iter().any(|(id, _)| *id == reward.contribution_id);
        let stands = match (flag.kind, flag.user_id) {
            (FlagKind::Plagiarism, _) => {
                held.is_empty() || held.iter().any(is_found) || is_from_removed_corpus(cx, &held)?
            }
            (FlagKind::EmptyCommits, Some(author)) => is_still_a_burst(cx, author, flag.id)?,
            _ => true,
        };
        if !stands {
            for reward in &held {
                cx.tx.clear_malice(reward.contribution_id)?;
            }
            flags::dismiss(
                cx,
                flag,
                "The work was judged again by today's rules, which find nothing wrong with it.",
            )?;
            withdrawn += 1;
        }
    }
    Ok(withdrawn)
}

/// That the code can no longer be looked up does not clear it.
fn is_from_removed_corpus(cx: &Context, rewards: &[Reward]) -> Result<bool> {
    let corpora = cx.tx.corpora()?;
    let is_removed = |copy: &CopiedCode| {
        let name = copy.origin.strip_prefix("the corpus ");
        name.is_some_and(|name| corpora.iter().all(|corpus| corpus.name != name))
    };
    for reward in rewards {
        if cx.tx.copies(reward.contribution_id)?.iter().any(is_removed) {
            return Ok(true);
        }
    }
    Ok(false)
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

fn search(cx: &Context, scope: Scope) -> Result<Found> {
    let library = Library::load(cx, false)?.indexed(Vec::new());
    let mut found = Found::new();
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
            pull: None,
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
