//! Proving that a Reddit account is one's own, by posting a code with it.

use ludus_kernel::{Actor, Context, Operation, Record, Result, Spec, grants, people};
use ludus_ledger::sha256;
use ludus_rules::ids::IdentityId;
use ludus_rules::{Refusal, Time};
use ludus_store::forum::AccountClaim;
use ludus_store::people::Identity;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "ludus-claim-";
const CODE_BYTES: usize = 10;

/// Get a one-time code. Post it from your Reddit account, and the next import links that account to you
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ClaimRedditAccount {
    /// Your name on Reddit
    pub name: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClaimCode {
    /// Shown only this once.
    pub code: String,
    pub expires_at: Time,
    pub instructions: String,
}

impl Operation for ClaimRedditAccount {
    type Output = ClaimCode;
    const SPEC: Spec = Spec::command("claim_reddit_account", "/reddit/claim").secret();

    fn run(&self, cx: &Context) -> Result<ClaimCode> {
        let lower = self.name.trim().trim_matches('/').to_lowercase();
        let name = ["u/", "reddit:"]
            .iter()
            .find_map(|prefix| lower.strip_prefix(prefix))
            .unwrap_or(&lower);
        if !(1..=30).contains(&name.len())
            || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        {
            return Err(Refusal::invalid(
                "bad_name",
                format!("`{:.40}` cannot be a name on Reddit", self.name),
            )
            .into());
        }
        let code = format!("{PREFIX}{}", cx.random_hex(CODE_BYTES));
        let expires_at = cx.now + cx.policy().limits.invitation;
        cx.tx.save_account_claim(&AccountClaim {
            user_id: cx.member()?,
            name: name.into(),
            code_hash: sha256(&code),
            expires_ts: expires_at,
        })?;
        cx.record(Record::new("account_claimed").hide("account", format!("reddit:{name}")))?;
        let instructions = format!(
            "Post it as u/{name}, outside a quotation, in a subreddit that this community imports, by {}. \
             You are told when it has been seen.",
            expires_at.date()
        );
        Ok(ClaimCode { code, expires_at, instructions })
    }
}

/// A code works only from the account that it was asked for, so copying or quoting one gains nothing.
pub(super) fn honour_codes(cx: &Context, author: IdentityId, text: &str) -> Result<()> {
    if !text.contains(PREFIX) {
        return Ok(());
    }
    let account = cx.tx.identity(author)?;
    let cx = &cx.acting_as(Actor::System);
    let own_lines = text.lines().filter(|line| !line.trim_start().starts_with('>'));
    for code in own_lines.flat_map(|line| {
        line.match_indices(PREFIX)
            .filter_map(|(at, _)| line.get(at..at + PREFIX.len() + 2 * CODE_BYTES))
    }) {
        let Some(claimant) = cx.tx.take_account_claim(&account.name, &sha256(code), cx.now)? else {
            continue;
        };
        if claimant != account.user_id && cx.tx.user(account.user_id)?.joined_ts.is_some() {
            return cx.notify(
                claimant,
                "Your code was seen, and the account belongs to another member",
                "Ask the operator to unlink it, and then claim it again.",
            );
        }
        if claimant != account.user_id {
            people::link(cx, &account, claimant, "its one-time code was posted from it")?;
        }
        cx.tx.save_identity(&Identity { verified_ts: Some(cx.now), ..cx.tx.identity(author)? })?;
        return grants::refresh_trust(cx, claimant);
    }
    Ok(())
}
