//! The one path that every command and query takes, from the CLI, the API or a form.
//!
//! A command is authenticated, answered from its stored reply if it is a repeat, counted against the rate limit,
//! authorized, and then run, all in one transaction. A query is only authenticated, authorized and run.

mod command;
mod request;
mod upkeep;

pub use command::limit_rate;

use ludus_rules::ids::UserId;
use ludus_store::{StoreError, Tx};

use crate::{Actor, Context, Credential, Effect, Error, Glance, Kernel, Operation, Result, access};
use request::{Request, Typed};

/// Who sent a request.
#[derive(Clone, Copy)]
struct Sender<'a> {
    credential: &'a Credential,
    /// The member whose key signed it. The signature is checked before the transaction begins.
    signer: Option<UserId>,
}

impl Kernel {
    pub fn run<O: Operation>(&self, credential: &Credential, operation: &O) -> Result<O::Output> {
        self.run_once(credential, operation, None)
    }

    /// A command sent again under the same `idempotency_key` gets the first reply and has no effect.
    pub fn run_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
        idempotency_key: Option<&str>,
    ) -> Result<O::Output> {
        // With `const`, the compiler builds this branch only for the operations that can take it.
        if const { O::SPEC.quick } && self.is_quick_for(credential) {
            match self.database.glance(|tx| operation.glance(&Glance::new(self, tx, credential))) {
                Ok(Some(output)) => return Ok(output),
                // The usual path tries other connections, in case only this one was closed while it was idle.
                Ok(None) | Err(Error::Store(StoreError::Unreachable(_))) => {}
                Err(error) => return Err(error),
            }
        }
        let request = Typed::new(operation);
        self.handle(credential, &request, idempotency_key)?;
        request.into_output()
    }

    /// Answers a query that takes microseconds, unless that means waiting. None otherwise.
    pub fn run_at_once<O: Operation>(
        &self,
        credential: &Credential,
        operation: &O,
    ) -> Result<Option<O::Output>> {
        if !O::SPEC.quick || !self.is_quick_for(credential) {
            return Ok(None);
        }
        let glance = |tx: &Tx| operation.glance(&Glance::new(self, tx, credential));
        if let Some(output) = self.database.glance_at_once(glance).transpose()?.flatten() {
            return Ok(Some(output));
        }
        let request = Typed::new(operation);
        let sender = Sender { credential, signer: None };
        match self
            .database
            .read_at_once(|tx| self.answer(tx, sender, &request, &serde_json::Value::Null))
        {
            Some(answered) => answered.and_then(|()| request.into_output()).map(Some),
            None => Ok(None),
        }
    }

    /// Without workers there may be jobs to do first, and a signature takes a write to spend its nonce.
    fn is_quick_for(&self, credential: &Credential) -> bool {
        self.has_workers && !matches!(credential, Credential::Signed(_))
    }

    fn handle(
        &self,
        credential: &Credential,
        request: &dyn Request,
        idempotency_key: Option<&str>,
    ) -> Result<()> {
        upkeep::before(self, request)?;
        let sender = Sender { credential, signer: self.accept_signature(credential)? };
        if request.spec().effect == Effect::Reads {
            let consulted = request.consult(self)?;
            return self.database.read(|tx| self.answer(tx, sender, request, &consulted));
        }
        command::run(self, sender, request, idempotency_key)?;
        upkeep::after(self, request)
    }

    fn answer(
        &self,
        tx: &Tx,
        sender: Sender,
        request: &dyn Request,
        consulted: &serde_json::Value,
    ) -> Result<()> {
        let mut cx = authenticate(self, tx, sender)?;
        cx.consulted = consulted.clone();
        authorize(&cx, request)?;
        request.run(&cx)
    }
}

fn authenticate<'a>(kernel: &'a Kernel, tx: &'a Tx, sender: Sender) -> Result<Context<'a>> {
    let mut cx = Context::new(kernel, tx, Actor::Visitor)?;
    access::authenticate(&mut cx, sender.credential, sender.signer)?;
    Ok(cx)
}

/// First by the community's policies, and then for a member by their powers in the domain.
fn authorize(cx: &Context, request: &dyn Request) -> Result<()> {
    cx.authorize(&request.spec(), &request.resource(cx)?)?;
    if let Some(user) = cx.actor.member()
        && let Some((power, domain)) = request.power(cx)?
    {
        cx.require_power(user, power, domain)?;
    }
    Ok(())
}
