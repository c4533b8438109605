//! From a commit hash or a reward's number to the rewards meant.

use ludus_kernel::{Context, Resource, Result, people};
use ludus_rules::Refusal;
use ludus_rules::ids::RewardId;
use ludus_rules::platforms::Platform;
use ludus_rules::rewards::Reward;
use ludus_store::activity::Community;

const SHORTEST_HASH: usize = 7;

/// The rewards that a typed name means, never none: the one with that number, or all of a commit's with the
/// author's first. Where a pull request pays for the commit, its reward is returned instead.
pub fn find_rewards(cx: &Context, typed: &str) -> Result<Vec<Reward>> {
    let in_force = |reward: Reward| match reward
        .superseded_by
        .filter(|_| reward.flag_id.is_none() && reward.forfeited_by.is_none())
    {
        Some(pull) => Ok(cx.tx.rewards_for(pull)?.pop().unwrap_or(reward)),
        None => Ok(reward),
    };
    named_rewards(cx, typed)?.into_iter().map(in_force).collect()
}

/// Whether `typed` is a commit's hash or `owner/name#12`, and not a reward's number, which anyone could guess.
pub fn is_a_name(cx: &Context, typed: &str) -> Result<bool> {
    let text = typed.trim().to_lowercase();
    Ok(text.contains('/')
        || (text.len() >= SHORTEST_HASH && !cx.tx.contributions_by_hash(&text)?.is_empty()))
}

fn named_rewards(cx: &Context, typed: &str) -> Result<Vec<Reward>> {
    let text = typed.trim().to_lowercase();
    if let Some((repository, number)) =
        text.split_once('#').filter(|(repository, _)| repository.contains('/'))
    {
        let place = repository_named(cx, repository)?.zip(number.parse().ok());
        let topic = place
            .map(|(community, number)| cx.tx.topic_numbered(community.id, number))
            .transpose()?
            .flatten();
        return Ok(cx.tx.rewards_for(
            topic.and_then(|topic| topic.contribution_id).ok_or_else(|| missing(typed))?,
        )?);
    }
    if text.len() >= SHORTEST_HASH && text.chars().all(|c| c.is_ascii_hexdigit()) {
        match cx.tx.contributions_by_hash(&text)?[..] {
            [] => {}
            [contribution] => return Ok(cx.tx.rewards_for(contribution)?),
            _ => {
                let message = format!("more than one commit begins with `{typed}`");
                return Err(Refusal::invalid("ambiguous_hash", message)
                    .hint("Give more of the hash.")
                    .into());
            }
        }
    }
    let id = text.strip_prefix("reward:").unwrap_or(&text).parse::<RewardId>().ok();
    let reward =
        id.map(|id| cx.tx.reward(id)).transpose()?.flatten().ok_or_else(|| missing(typed))?;
    Ok(vec![reward])
}

/// From `owner/name` or `host/owner/name`. Like a handle, it may leave out the community's first host.
fn repository_named(cx: &Context, typed: &str) -> Result<Option<Community>> {
    let (host, name) = match typed.split_once('/') {
        Some((host, name)) if name.contains('/') => (host, name),
        _ => ("", typed),
    };
    let hosts = cx.tx.hosts()?;
    let is_there = |one: &Community| {
        one.provider.is_forge()
            && one.platform() == Platform::new(one.provider, host).as_stored(&hosts)
    };
    Ok(cx.tx.communities_named(name)?.into_iter().find(is_there))
}

fn missing(typed: &str) -> Refusal {
    Refusal::not_found(format!("`{typed}`")).hint(format!(
        "Give a reward's number, OWNER/REPO#NUMBER, or at least {SHORTEST_HASH} digits of an imported commit's hash."
    ))
}

/// Chooses one of a commit's rewards: the actor's own, or else the first that they may see.
pub fn visible_reward(cx: &Context, typed: &str) -> Result<(Reward, Resource)> {
    let mut rewards = find_rewards(cx, typed)?;
    rewards.sort_by_key(|reward| cx.actor.member() != Some(reward.user_id));
    for reward in rewards {
        let resource = people::resource(&cx.tx.user(reward.user_id)?, typed);
        if cx.may("explain", &resource)? {
            return Ok((reward, resource));
        }
    }
    Err(missing(typed).into())
}
