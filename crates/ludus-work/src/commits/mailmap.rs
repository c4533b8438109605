//! Applies lines of `.mailmap` that are newer than the commits they cover.

use std::collections::HashMap;

use ludus_kernel::{Context, Result, people};
use ludus_rules::activity::Author;
use ludus_rules::ids::ContributionId;
use ludus_rules::people::Handle;
use ludus_rules::rewards::Reward;
use ludus_sources::git::{Commit, Repository};
use ludus_store::people::{Identity, User};

use super::authorship::{account_of, is_movable, move_reward};

const REASON: &str = "the repository's .mailmap says so";

/// `imported` are the repository's commits that have a contribution of their own.
pub(super) fn follow(
    cx: &Context,
    repository: &Repository,
    imported: &HashMap<ContributionId, &Commit>,
) -> Result<()> {
    for (old, new) in repository.aliases() {
        let Some(old) = unclaimed(cx, &old)? else { continue };
        let holder = cx.tx.user(old.user_id)?;
        link(cx, &old, &Author { handle: new, name: holder.display_name, kind: holder.kind })?;
    }
    for handle in repository.partly_mapped() {
        if let Some(account) = unclaimed(cx, &handle)? {
            follow_by_name(cx, repository, imported, &account)?;
        }
    }
    for (handle, name) in repository.proper_names() {
        if let Some(account) = unclaimed(cx, &handle)? {
            rename(cx, &account, name)?;
        }
    }
    Ok(())
}

/// A file in a repository must not take an account away from someone who has joined.
fn unclaimed(cx: &Context, handle: &Handle) -> Result<Option<Identity>> {
    match cx.tx.identity_by_handle(handle)? {
        Some(account) if people::is_unclaimed(cx, &account)? => Ok(Some(account)),
        _ => Ok(None),
    }
}

fn link(cx: &Context, old: &Identity, new: &Author) -> Result<()> {
    let new = account_of(cx, new)?;
    if new.user_id != old.user_id && !cx.tx.is_erased(new.user_id)? {
        people::link(cx, old, new.user_id, REASON)?;
    }
    Ok(())
}

fn rename(cx: &Context, account: &Identity, display_name: String) -> Result<()> {
    let holder = cx.tx.user(account.user_id)?;
    if holder.display_name != display_name && holder.handle == account.handle().to_string() {
        cx.tx.save_user(&User { display_name, ..holder })?;
    }
    Ok(())
}

/// A line with an old name covers only the commits under that name, and several people may share the address.
fn follow_by_name(
    cx: &Context,
    repository: &Repository,
    imported: &HashMap<ContributionId, &Commit>,
    account: &Identity,
) -> Result<()> {
    let handle = account.handle();
    let mut rewards = cx.tx.rewards_of(account.user_id)?;
    rewards.retain(|reward| reward.identity_id == account.id);
    let mut leaving: Vec<(&Reward, Author)> = Vec::new();
    let mut name_that_stays = None;
    for reward in &rewards {
        let commit = imported.get(&reward.contribution_id).copied();
        let mut signers = repository.signers(commit.as_slice())?.into_iter().flatten();
        match signers.find(|signer| signer.as_written == handle).map(|signer| signer.author) {
            Some(author) if author.handle != handle => leaving.push((reward, author)),
            Some(author) => name_that_stays = name_that_stays.or(Some(author.name)),
            None => {}
        }
    }
    let Some((_, first)) = leaving.first() else { return Ok(()) };
    if leaving.len() == rewards.len()
        && leaving.iter().all(|(_, author)| author.handle == first.handle)
    {
        return link(cx, account, first);
    }
    for (reward, author) in &leaving {
        let owner = account_of(cx, author)?;
        let others = cx.tx.rewards_for(reward.contribution_id)?;
        let is_named_already = others.iter().any(|other| other.user_id == owner.user_id);
        if !is_named_already && is_movable(cx, reward)? && !cx.tx.is_erased(owner.user_id)? {
            move_reward(cx, reward, &owner)?;
        }
    }
    name_that_stays.map_or(Ok(()), |name| rename(cx, account, name))
}
