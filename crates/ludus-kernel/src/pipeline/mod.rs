//! The one path that every command and query takes, from the CLI, the API or a form:
//! authenticate, authorize, limit, then decide and write in one transaction.

use ludus_rules::ids::UserId;
use ludus_rules::{Duration, Refusal, RefusalKind};
use ludus_store::Tx;
use ludus_store::access::RememberedReply;

use crate::{Actor, Context, Credential, Effect, Error, Kernel, Operation, Result, access, jobs};

const REPLIES_KEPT: Duration = Duration::days(1);
const LONGEST_IDEMPOTENCY_KEY: usize = 200;

impl Kernel {
    pub fn run<O: Operation>(&self, credential: &Credential, operation: &O) -> Result<O::Output> {
        self.run_once(credential, operation, None)
    }

    /// Answers a query that takes microseconds, unless that means waiting. None otherwise.
    pub fn run_at_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
    ) -> Result<Option<O::Output>> {
        if !is_quick::<O>(credential) {
            return Ok(None);
        }
        self.database
            .read_at_once(|tx| self.answer_unless_behind(tx, credential, operation))
            .unwrap_or(Ok(None))
    }

    /// None if jobs must run first.
    fn answer_unless_behind<O: Operation>(
        &self,
        tx: &Tx,
        credential: &Credential,
        operation: &O,
    ) -> Result<Option<O::Output>> {
        let mut cx = Context::new(self, tx, Actor::Visitor)?;
        if jobs::are_due(&cx)? {
            return Ok(None);
        }
        admit(&mut cx, credential, None, operation)?;
        operation.run(&cx).map(Some)
    }

    /// A command sent again under the same `idempotency_key` gets the first reply and has no effect.
    pub fn run_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
        idempotency_key: Option<&str>,
    ) -> Result<O::Output> {
        if is_quick::<O>(credential)
            && let Some(output) =
                self.database.read(|tx| self.answer_unless_behind(tx, credential, operation))?
        {
            return Ok(output);
        }
        self.run_due_jobs()?;
        if O::SPEC.published
            && let Err(error) = self.publish()
        {
            // What was published before can still be read, and an audit needs it most now.
            tracing::error!("the ledger cannot be published: {error}");
        }
        let signer = self.accept_signature(credential)?;
        let consulted = operation.consult(self)?;
        let begin = |tx: &Tx| -> Result<Result<O::Output>> {
            let mut cx = Context::new(self, tx, Actor::Visitor)?;
            cx.consulted = consulted.clone();
            admit(&mut cx, credential, signer, operation)?;
            if O::SPEC.effect == Effect::Reads {
                return operation.run(&cx).map(Ok);
            }
            limit_rate(&cx)?;
            let output = match (
                operation.screen(&cx)?,
                idempotency_key.filter(|_| cx.actor != Actor::Visitor),
            ) {
                (Some(refusal), _) => Err(refusal.into()),
                (None, Some(key)) => Ok(remembered(&cx, key, operation)?),
                (None, None) => Ok(operation.run(&cx)?),
            };
            cx.finish()?;
            Ok(output)
        };
        let output = if O::SPEC.effect == Effect::Reads {
            self.database.read(begin)?
        } else {
            self.database.write(begin)?
        };
        if O::SPEC.scrubbed {
            self.database.scrub()?;
        }
        output
    }
}

/// A signature takes a write, to spend its nonce.
fn is_quick<O: Operation>(credential: &Credential) -> bool {
    O::SPEC.quick && !matches!(credential, Credential::Signed(_))
}

fn admit<O: Operation>(
    cx: &mut Context,
    credential: &Credential,
    signer: Option<UserId>,
    operation: &O,
) -> Result<()> {
    access::authenticate(cx, credential, signer)?;
    cx.authorize(&O::SPEC, &operation.resource(cx)?)?;
    if let Some(user) = cx.actor.member()
        && let Some((power, domain)) = operation.power(cx)?
    {
        cx.require_power(user, power, domain)?;
    }
    Ok(())
}

pub fn limit_rate(cx: &Context) -> Result<()> {
    let limit = cx.policy().limits.commands_per_minute;
    if matches!(cx.actor, Actor::Member(_)) && cx.tx.count_command(&cx.actor.key(), cx.now)? > limit
    {
        let message = format!("you have sent more than {limit} commands in a minute");
        return Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message)
            .hint("Wait a minute.")
            .into());
    }
    Ok(())
}

fn remembered<O: Operation>(cx: &Context, key: &str, operation: &O) -> Result<O::Output> {
    if key.len() > LONGEST_IDEMPOTENCY_KEY {
        let message =
            format!("an idempotency key has at most {LONGEST_IDEMPOTENCY_KEY} characters");
        return Err(Refusal::invalid("bad_idempotency_key", message).into());
    }
    let request = serde_json::to_string(&(O::SPEC.action, operation)).map_err(Error::internal)?;
    let actor = cx.actor.key();
    let request_hash = ludus_ledger::sha256(request);
    match cx.tx.remembered_reply(&actor, key)? {
        Some(earlier) if earlier.request_hash != request_hash => Err(Refusal::invalid(
            "idempotency_key_reused",
            "this idempotency key was used for another request",
        )
        .into()),
        Some(RememberedReply { reply: Some(reply), .. }) => {
            serde_json::from_str(&reply).map_err(Error::internal)
        }
        Some(_) => Err(Refusal::conflict(
            "secret_already_shown",
            "this was done, and its reply was not kept",
        )
        .into()),
        None => {
            let output = operation.run(cx)?;
            let reply = serde_json::to_string(&output).map_err(Error::internal)?;
            let reply = (O::SPEC.effect != Effect::IssuesSecret).then_some(reply);
            let reply = RememberedReply {
                actor,
                key: key.to_owned(),
                request_hash,
                reply,
                created_ts: cx.now,
            };
            cx.tx.remember_reply(&reply, cx.now - REPLIES_KEPT)?;
            Ok(output)
        }
    }
}
