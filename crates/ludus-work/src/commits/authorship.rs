//! Corrects whose an imported commit is, one commit at a time.

use ludus_kernel::{Context, Result, grants, people};
use ludus_rules::activity::{Attribution, Author};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::people::{Handle, PersonKind};
use ludus_rules::rewards::{Cause, Reward};
use ludus_sources::git::Signer;
use ludus_store::people::Identity;

use crate::rewards::{Occasion, post, settle_contribution, settle_day, share_out};

/// The author's account, which is created if it is new.
pub(super) fn account_of(cx: &Context, author: &Author) -> Result<Identity> {
    match cx.tx.identity_by_handle(&author.handle)? {
        Some(identity) => Ok(identity),
        None => people::create_person(cx, &author.handle, &author.name, author.kind),
    }
}

/// Whoever has signed for a commit, disowned it or been accused over it must stay named on it.
pub(super) fn is_movable(cx: &Context, reward: &Reward) -> Result<bool> {
    Ok(reward.attribution == Attribution::Claimed
        && reward.disowned_ts.is_none()
        && reward.flag_id.is_none()
        && reward.built_ts.is_none()
        && !cx.tx.is_erased(reward.user_id)?
        && cx.tx.disputes_about(reward.contribution_id)?.is_empty())
}

/// Takes one reward from its holder, and pays it to the holder of `account`.
pub(super) fn move_reward(cx: &Context, reward: &Reward, account: &Identity) -> Result<()> {
    let occasion = Occasion::of(Cause::Link);
    post(cx, reward.user_id, -reward.paid(), Some(reward), occasion)?;
    cx.tx.save_reward(&in_the_name_of(cx, reward, account)?)?;
    if cx.tx.contribution(reward.contribution_id)?.author_identity_id == reward.identity_id {
        cx.tx.set_author(reward.contribution_id, account.id)?;
    }
    for user in [reward.user_id, account.user_id] {
        settle_day(cx, user, reward.counted_ts, occasion)?;
        recount(cx, user)?;
    }
    note_activity(cx, reward, account.user_id)
}

/// The same reward under another person's tier and penalties. It is not settled yet.
fn in_the_name_of(cx: &Context, reward: &Reward, account: &Identity) -> Result<Reward> {
    let record = grants::track_record(cx, account.user_id)?;
    let mut moved = Reward {
        identity_id: account.id,
        user_id: account.user_id,
        tier: record.tier_at(&cx.policy().tiers, reward.at_ts),
        superseded_by: None,
        snapshot_json: None,
        ..reward.clone()
    };
    moved.apply_suppression(&record.grants);
    Ok(moved)
}

fn recount(cx: &Context, user: UserId) -> Result<()> {
    cx.tx.recount_contributions(user)?;
    grants::refresh_trust(cx, user)
}

fn note_activity(cx: &Context, reward: &Reward, user: UserId) -> Result<()> {
    let community = cx.tx.community(cx.tx.contribution(reward.contribution_id)?.community_id)?;
    let day = reward.counted_ts.day();
    Ok(cx.tx.note_activity(community.domain_id, user, day, day)?)
}

/// Gives the commit's rewards to `signers`, where an earlier Ludus read other people from it. Returns whether
/// anything changed. What only `.mailmap` would change is left to each import.
pub(super) fn follow_signers(
    cx: &Context,
    contribution: ContributionId,
    signers: &[Signer],
) -> Result<bool> {
    let rewards = cx.tx.rewards_for(contribution)?;
    let holder = |handle: &Handle| -> Result<_> {
        Ok(cx.tx.identity_by_handle(handle)?.map(|account| account.user_id))
    };
    let mut named = Vec::new();
    let mut unpaid: Vec<&Author> = Vec::new();
    for signer in signers {
        let holders = [holder(&signer.as_written)?, holder(&signer.author.handle)?];
        let is_paid = rewards.iter().any(|reward| holders.contains(&Some(reward.user_id)));
        if !is_paid && unpaid.iter().all(|author| author.handle != signer.author.handle) {
            unpaid.push(&signer.author);
        }
        named.extend(holders);
    }
    let Some(first) = rewards.first().filter(|_| !unpaid.is_empty()) else { return Ok(false) };
    for reward in &rewards {
        if !is_movable(cx, reward)? {
            return Ok(false);
        }
    }

    let mut misplaced = rewards.iter().filter(|reward| !named.contains(&Some(reward.user_id)));
    for author in unpaid {
        let account = account_of(cx, author)?;
        if cx.tx.rewards_for(contribution)?.iter().any(|reward| reward.user_id == account.user_id) {
            continue;
        }
        match misplaced.next() {
            Some(reward) => move_reward(cx, reward, &account)?,
            None => {
                cx.tx.create_reward(&in_the_name_of(cx, first, &account)?)?;
                recount(cx, account.user_id)?;
                note_activity(cx, first, account.user_id)?;
            }
        }
    }
    share_out(cx, contribution)?;
    settle_contribution(cx, contribution, Occasion::of(Cause::Correction))?;
    Ok(true)
}

/// A bot that is named first is not the author, if a person is named too.
pub(super) fn put_a_person_first(cx: &Context, contribution: ContributionId) -> Result<()> {
    let is_bot = |user| -> Result<bool> { Ok(cx.tx.user(user)?.kind == PersonKind::Bot) };
    let author = cx.tx.identity(cx.tx.contribution(contribution)?.author_identity_id)?;
    if !is_bot(author.user_id)? {
        return Ok(());
    }
    for reward in cx.tx.rewards_for(contribution)? {
        if !is_bot(reward.user_id)? {
            return Ok(cx.tx.set_author(contribution, reward.identity_id)?);
        }
    }
    Ok(())
}
