//! The steps that only a command takes: its idempotency key, its rate limit and its transaction.

use std::cell::Cell;

use ludus_rules::access::{may_send_command, may_use_idempotency_key};
use ludus_rules::ids::UserId;
use ludus_rules::{Duration, Refusal};
use ludus_store::Tx;
use ludus_store::access::RememberedReply;
use serde_json::Value;

use super::request::Request;
use super::{Sender, authenticate, authorize};
use crate::{Actor, Context, Credential, Effect, Error, Kernel, Result};

const REPLIES_KEPT: Duration = Duration::days(1);

struct Command<'a> {
    kernel: &'a Kernel,
    sender: Sender<'a>,
    request: &'a dyn Request,
    idempotency_key: Option<&'a str>,
    /// The member against whose limit the latest attempt was counted.
    counted: Cell<Option<UserId>>,
}

pub(super) fn run(
    kernel: &Kernel,
    sender: Sender,
    request: &dyn Request,
    idempotency_key: Option<&str>,
) -> Result<()> {
    let command = Command { kernel, sender, request, idempotency_key, counted: Cell::new(None) };
    let consulted = match request.consult(kernel) {
        Ok(consulted) => consulted,
        Err(error) => return command.after_failed_consultation(error),
    };
    let screened_out = match kernel.database.write(|tx| command.attempt(tx, &consulted)) {
        Ok(screened_out) => screened_out,
        Err(error) => {
            command.count_again(&error);
            return Err(error);
        }
    };
    if request.spec().scrubbed {
        kernel.database.scrub()?;
    }
    screened_out.map_or(Ok(()), |refusal| Err(refusal.into()))
}

/// Counts one command against the acting member's limit. The operator has none.
pub fn limit_rate(cx: &Context) -> Result<()> {
    if cx.actor.member().is_none() {
        return Ok(());
    }
    let sent = cx.tx.count_command(&cx.actor.key(), cx.now)?;
    Ok(may_send_command(&cx.policy().limits, sent)?)
}

impl Command<'_> {
    /// An error rolls everything back. A refusal that is returned is one whose effects are kept.
    fn attempt(&self, tx: &Tx, consulted: &Value) -> Result<Option<Refusal>> {
        self.counted.set(None);
        let mut cx = authenticate(self.kernel, tx, self.sender)?;
        cx.consulted = consulted.clone();
        // Before authorization, since the first run may have spent the very right that it needed.
        let earlier = self.earlier_reply(&cx)?;
        if self.replay(earlier.as_ref())? {
            return Ok(None);
        }
        limit_rate(&cx)?;
        self.counted.set(cx.actor.member());
        if let Some(key) = self.key_of(&cx) {
            may_use_idempotency_key(key, earlier.is_some())?;
        }
        authorize(&cx, self.request)?;
        let screened_out = self.request.screen(&cx)?;
        if screened_out.is_none() {
            self.request.run(&cx)?;
            self.remember_reply(&cx)?;
        }
        cx.finish()?;
        Ok(screened_out)
    }

    /// A refused command counts too, but its count was rolled back with the rest.
    fn count_again(&self, error: &Error) {
        let (Some(member), Error::Refused(_)) = (self.counted.get(), error) else { return };
        let counted = self
            .kernel
            .write(Actor::Member(member), |cx| Ok(cx.tx.count_command(&cx.actor.key(), cx.now)?));
        if let Err(error) = counted {
            tracing::error!("a refused command could not be counted: {error}");
        }
    }

    /// An outside service refuses a code that the first run has spent, so a repeat must still get its reply.
    fn after_failed_consultation(&self, error: Error) -> Result<()> {
        if matches!(self.sender.credential, Credential::Anonymous) {
            return Err(error);
        }
        let is_repeat = self.kernel.database.write(|tx| -> Result<bool> {
            let cx = authenticate(self.kernel, tx, self.sender)?;
            if self.replay(self.earlier_reply(&cx)?.as_ref())? {
                return Ok(true);
            }
            limit_rate(&cx)?;
            Ok(false)
        })?;
        if is_repeat { Ok(()) } else { Err(error) }
    }

    /// Visitors cannot be told apart, so one could otherwise read another's reply.
    fn key_of(&self, cx: &Context) -> Option<&str> {
        self.idempotency_key.filter(|_| cx.actor != Actor::Visitor)
    }

    fn request_hash(&self) -> Result<String> {
        Ok(ludus_ledger::sha256(self.request.to_json()?))
    }

    fn earlier_reply(&self, cx: &Context) -> Result<Option<RememberedReply>> {
        let Some(key) = self.key_of(cx) else { return Ok(None) };
        Ok(cx.tx.remembered_reply(&cx.actor.key(), key)?)
    }

    /// Returns whether `earlier` answered this same request, in which case it is the reply again.
    fn replay(&self, earlier: Option<&RememberedReply>) -> Result<bool> {
        let Some(earlier) = earlier else { return Ok(false) };
        if earlier.request_hash != self.request_hash()? {
            return Ok(false);
        }
        let not_kept = || {
            Refusal::conflict("secret_already_shown", "this was done, and its reply was not kept")
        };
        self.request.replay(earlier.reply.as_deref().ok_or_else(not_kept)?)?;
        Ok(true)
    }

    fn remember_reply(&self, cx: &Context) -> Result<()> {
        let Some(key) = self.key_of(cx) else { return Ok(()) };
        let is_secret = self.request.spec().effect == Effect::IssuesSecret;
        let reply = RememberedReply {
            actor: cx.actor.key(),
            key: key.to_owned(),
            request_hash: self.request_hash()?,
            reply: if is_secret { None } else { Some(self.request.output_to_json()?) },
            created_ts: cx.now,
        };
        Ok(cx.tx.remember_reply(&reply, cx.now - REPLIES_KEPT)?)
    }
}
