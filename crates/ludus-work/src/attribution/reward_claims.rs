//! Making work one's own by a signature: on the commit, or on a claim. No amount comes from the client.

use ludus_kernel::{Context, Error, Operation, Record, Result, Spec};
use ludus_rules::access::may_leave_waiting;
use ludus_rules::activity::Attribution;
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::policy::integrity::Client;
use ludus_rules::rewards::{Reward, may_claim};
use ludus_rules::wording::count;
use ludus_rules::{Duration, Refusal};
use ludus_store::builds::RewardClaim;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::builds;
use crate::malice;
use crate::rewards::{RewardView, find_rewards};

/// Sign for a commit as yours, and learn what it pays. One that is not imported yet waits until it is
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClaimReward {
    /// A commit's hash; all of it, unless it has been imported
    pub commit: String,
    pub client: Client,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Claimed {
    pub commit: String,
    /// Null while the claim waits.
    pub reward: Option<RewardView>,
    pub message: String,
}

impl ClaimReward {
    /// The commit's whole hash, and its contribution if it is imported.
    fn find(&self, cx: &Context) -> Result<(String, Option<ContributionId>)> {
        let typed = self.commit.trim().to_lowercase();
        if matches!(typed.len(), 40 | 64) && typed.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            let contribution = cx.tx.event(&typed)?.map(|event| event.contribution_id);
            return Ok((typed, contribution));
        }
        let rewards = find_rewards(cx, &typed).map_err(|error| match error {
            Error::Refused(refusal) => {
                refusal.hint("Give the commit's whole hash, unless it has been imported.").into()
            }
            other => other,
        });
        let contribution = cx.tx.contribution(rewards?[0].contribution_id)?;
        Ok((contribution.reference, Some(contribution.id)))
    }
}

fn own_rewards(
    cx: &Context,
    user: UserId,
    contribution: Option<ContributionId>,
) -> Result<Vec<Reward>> {
    let rewards = contribution.map(|id| cx.tx.rewards_for(id)).transpose()?.unwrap_or_default();
    Ok(rewards
        .into_iter()
        .filter(|reward| reward.user_id == user && reward.disowned_ts.is_none())
        .collect())
}

impl Operation for ClaimReward {
    type Output = Claimed;
    const SPEC: Spec = Spec::command("claim_reward", "/reward-claims");

    fn screen(&self, cx: &Context) -> Result<Option<Refusal>> {
        if !self.client.is_altered() {
            return Ok(None);
        }
        let contribution = match self.find(cx) {
            Err(Error::Refused(_)) => None,
            found => found?.1,
        };
        let user = cx.member()?;
        let version = &self.client.version;
        // It carries the signed request, which is the flag's evidence.
        cx.record(Record::new("claim_refused").fact("version", version))?;
        let reason = format!(
            "A claim that their key signed came from a Ludus {version} whose reward constants are not those of \
             that version. It could not have changed any amount."
        );
        malice::report_tampering(cx, user, own_rewards(cx, user, contribution)?, reason)?;
        let message = format!(
            "this client's reward constants are not those of Ludus {version}, so the claim is refused and flagged"
        );
        Ok(Some(
            Refusal::forbidden("altered_client", message)
                .hint("Run `ludus doctor`, install Ludus again, and see `ludus flags`."),
        ))
    }

    fn run(&self, cx: &Context) -> Result<Claimed> {
        let user = cx.member()?;
        let (commit, contribution) = self.find(cx)?;
        if contribution.is_some() {
            may_claim(&own_rewards(cx, user, contribution)?)?;
        }
        if cx.tx.reward_claim(user, &commit)?.is_none() {
            let claim = RewardClaim {
                user_id: user,
                reference: commit.clone(),
                claimed_ts: cx.now,
                waiting: true,
            };
            cx.tx.add_reward_claim(&claim)?;
            cx.record(Record::new("reward_claimed").hide("commit", &commit))?;
            if honour(cx, claim)?.is_none() {
                limit_waiting(cx, user)?;
            }
        }
        let reward = own_rewards(cx, user, contribution)?
            .first()
            .map(|reward| RewardView::of(cx, reward))
            .transpose()?;
        let message = match &reward {
            Some(reward) => format!(
                "{commit:.10} is verified as yours, and pays {}. `ludus explain {}` says why.",
                reward.paid, reward.id
            ),
            None => format!(
                "{commit:.10} has not been imported. Your claim waits, and you are told when it is."
            ),
        };
        Ok(Claimed { commit, reward, message })
    }
}

/// Marks the claimant's reward as verified and returns it, if the commit is imported as theirs.
fn honour(cx: &Context, claim: RewardClaim) -> Result<Option<Reward>> {
    let mut own = own_rewards(
        cx,
        claim.user_id,
        cx.tx.event(&claim.reference)?.map(|event| event.contribution_id),
    )?;
    for reward in &own {
        cx.tx.save_reward(&Reward { attribution: Attribution::Verified, ..reward.clone() })?;
        cx.tx.save_reward_claim(&RewardClaim { waiting: false, ..claim.clone() })?;
    }
    Ok(own.pop())
}

/// Deals with the claims and builds whose commits have arrived, or changed hands.
pub fn honour_waiting(cx: &Context) -> Result<()> {
    for build in cx.tx.undecided_builds()? {
        builds::decide(cx, build)?;
    }
    for claim in cx.tx.undecided_claims()? {
        let subject = format!("Your claim of {:.10} is honoured", claim.reference);
        if let Some(reward) = honour(cx, claim)? {
            cx.notify(reward.user_id, &subject, &format!("It pays {}.", reward.paid()))?;
        }
    }
    Ok(())
}

/// Call after storing one more claim or build that has to wait for its commit.
pub(super) fn limit_waiting(cx: &Context, user: UserId) -> Result<()> {
    let waiting = cx.tx.waiting_since(user, cx.now - Duration::days(1))?;
    Ok(may_leave_waiting(&cx.policy().limits, waiting)?)
}

/// Marks the person's commits that one of their keys signed, and returns how many there were.
pub fn verify_signed_work(cx: &Context, user: UserId) -> Result<usize> {
    let mut keys = cx.tx.keys_of(Some(user))?;
    keys.retain(|key| key.speaks_for(user));
    if keys.is_empty() {
        return Ok(0);
    }
    let mut verified = 0;
    for reward in cx.tx.rewards_of(user)? {
        let signer = cx.tx.contribution(reward.contribution_id)?.signing_key;
        if reward.attribution == Attribution::Claimed
            && keys.iter().any(|key| Some(&key.fingerprint) == signer.as_ref())
        {
            cx.tx.save_reward(&Reward { attribution: Attribution::Verified, ..reward })?;
            verified += 1;
        }
    }
    Ok(verified)
}

/// A new key may verify commits that it signed earlier. Its holder is told of both.
pub fn follow_new_key(cx: &Context, user: UserId, fingerprint: &str) -> Result<()> {
    let verified = count(verify_signed_work(cx, user)?, "contribution");
    let body = format!(
        "{fingerprint} can act as you, and verifies {verified} so far. If it is not yours, revoke it on your account page."
    );
    cx.notify(user, "A key was added to your account", &body)
}
