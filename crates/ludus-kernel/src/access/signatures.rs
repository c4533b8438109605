//! Accepting a signed command, once.

use ludus_ledger::signing::SignedCommand;
use ludus_rules::ids::UserId;
use ludus_rules::policy::LONGEST_SIGNATURE_AGE;
use ludus_rules::{Refusal, RefusalKind};

use super::Credential;
use crate::{Actor, Context, Kernel, Result};

const NONCE_LENGTHS: std::ops::RangeInclusive<usize> = 16..=128;

fn refusal(code: &'static str, message: impl Into<String>) -> Refusal {
    Refusal::new(RefusalKind::Unauthenticated, code, message)
}

impl Kernel {
    /// The member who signed. The nonce is spent in a transaction of its own, or a command that is
    /// refused now could be replayed when it would succeed.
    pub(crate) fn accept_signature(&self, credential: &Credential) -> Result<Option<UserId>> {
        let Credential::Signed(request) = credential else { return Ok(None) };
        let fingerprint = request.signer().map_err(|why| refusal("bad_signature", why))?;
        self.write(Actor::Visitor, |cx| accept(cx, request, &fingerprint)).map(Some)
    }
}

fn accept(
    cx: &Context,
    SignedCommand { command, .. }: &SignedCommand,
    fingerprint: &str,
) -> Result<UserId> {
    if command.community != cx.instance.origin {
        return Err(refusal("wrong_community", "this command was signed for another community")
            .hint("Run `ludus login` for this one.")
            .into());
    }
    // Not a demo's clock, which runs ahead.
    let now = cx.kernel.environment.clock.now();
    let allowed = cx.policy().limits.signature_age;
    if command.time < now - allowed || command.time > now + allowed {
        let message = format!(
            "this command was signed at {}, which is over {} from the server's time of {now}",
            command.time,
            allowed.in_words()
        );
        return Err(refusal("stale_command", message)
            .hint("Check your clock, and send it again.")
            .into());
    }
    let key = cx.tx.key_by_fingerprint(fingerprint)?.filter(|key| key.revoked_ts.is_none());
    let Some((key, user)) = key.and_then(|key| Some((key.id, key.user_id?))) else {
        let hint = "Run `ludus login LINK` with a sign-in link from the operator.";
        return Err(refusal(
            "unknown_key",
            format!("the key {fingerprint} is no member's, or is revoked"),
        )
        .hint(hint)
        .into());
    };
    if !NONCE_LENGTHS.contains(&command.nonce.len()) {
        return Err(refusal("bad_nonce", "a command's nonce has 16 to 128 characters").into());
    }
    // Twice the age, for nodes whose clocks differ.
    if !cx.tx.use_nonce(
        key,
        &command.nonce,
        command.time,
        now - LONGEST_SIGNATURE_AGE - LONGEST_SIGNATURE_AGE,
    )? {
        return Err(refusal("replayed_command", "this command has been sent before").into());
    }
    Ok(user)
}
