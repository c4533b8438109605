//! The SSH keys that members sign commits with, which turn claimed work into verified work.

use ludus_rules::activity::Attribution;
use ludus_rules::ids::UserId;
use ludus_rules::wording::count;
use ludus_rules::{Refusal, Time};
use ludus_store::people::SigningKey;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ledger::Record;
use crate::pipeline::Context;
use crate::{Done, Operation, Result, Spec};

/// Register the SSH key that you sign commits with
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AddKey {
    /// The contents of a `.pub` file
    pub public_key: String,
}

impl Operation for AddKey {
    type Output = Done;
    const SPEC: Spec = Spec::command("add_key", "/keys");

    fn run(&self, cx: &Context) -> Result<Done> {
        let (user, public_key) = (cx.member()?, cx.text(&self.public_key, "key")?);
        let fingerprint = ludus_sources::git::key_fingerprint(&public_key)?;
        if cx.tx.signing_keys(user)?.iter().any(|key| key.fingerprint == fingerprint) {
            return Err(
                Refusal::conflict("key_exists", "you have already registered this key").into()
            );
        }
        cx.record(Record::new("key_added").hide("fingerprint", &fingerprint))?;
        cx.tx.add_signing_key(&SigningKey {
            user_id: user,
            fingerprint,
            public_key,
            added_ts: cx.now,
        })?;
        let verified = verify_signed_work(cx, user)?;
        Done::saying(format!(
            "The key is registered, and verifies {} so far.",
            count(verified, "contribution")
        ))
    }
}

/// Marks the person's commits that one of their keys signed, and returns how many there were.
pub(super) fn verify_signed_work(cx: &Context, user: UserId) -> Result<usize> {
    let keys = cx.tx.signing_keys(user)?;
    let mut verified = 0;
    for mut reward in if keys.is_empty() { Vec::new() } else { cx.tx.rewards_of(user)? } {
        let signer = cx.tx.contribution(reward.contribution_id)?.signing_key;
        if reward.attribution == Attribution::Claimed
            && keys.iter().any(|key| Some(&key.fingerprint) == signer.as_ref())
        {
            reward.attribution = Attribution::Verified;
            cx.tx.save_reward(&reward)?;
            verified += 1;
        }
    }
    Ok(verified)
}

/// List your signing keys
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListKeys {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Key {
    pub fingerprint: String,
    pub added_at: Time,
}

impl Operation for ListKeys {
    type Output = Vec<Key>;
    const SPEC: Spec = Spec::query("list_keys", "/keys");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let keys = cx.tx.signing_keys(cx.member()?)?.into_iter();
        Ok(keys.map(|key| Key { fingerprint: key.fingerprint, added_at: key.added_ts }).collect())
    }
}
