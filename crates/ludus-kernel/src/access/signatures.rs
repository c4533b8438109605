//! Accepting a signed command, once.

use ludus_ledger::signing::SignedCommand;
use ludus_rules::access::Signed;
use ludus_rules::ids::UserId;
use ludus_rules::policy::LONGEST_SIGNATURE_AGE;
use ludus_rules::{Refusal, RefusalKind};

use super::Credential;
use crate::{Actor, Context, Kernel, Result};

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
    let signed = Signed { community: &command.community, at: command.time, nonce: &command.nonce };
    // Not a demo's clock, which runs ahead.
    let now = cx.kernel.environment.clock.now();

    signed.require_here_and_now(&cx.policy().limits, &cx.instance.origin, now)?;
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
    signed.require_usable_nonce()?;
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
