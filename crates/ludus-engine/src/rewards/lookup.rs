//! From a commit hash or a reward's number to the rewards meant.

use ludus_rules::Refusal;
use ludus_rules::ids::RewardId;
use ludus_rules::rewards::Reward;

use crate::Result;
use crate::pipeline::Context;

const SHORTEST_HASH: usize = 7;

/// Never empty: the one reward that a number names, or all of a commit's, the author's first.
pub(crate) fn find_rewards(cx: &Context, typed: &str) -> Result<Vec<Reward>> {
    let text = typed.trim().to_lowercase();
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

pub(super) fn missing(typed: &str) -> Refusal {
    Refusal::not_found(format!("`{typed}`")).hint(format!(
        "Give a reward's number, or at least {SHORTEST_HASH} digits of an imported commit's hash."
    ))
}
