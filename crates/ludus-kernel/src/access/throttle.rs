//! Slowing down whoever guesses at one-time links. The count is in the database, and so holds across nodes.

use ludus_rules::access::may_try_sign_in;

use crate::{Actor, Context, Kernel, Result};

/// Salted, so that no address is stored.
fn key(cx: &Context, client: &str) -> String {
    ludus_ledger::sha256(format!("sign-in\n{}\n{client}", cx.instance.ledger_seed))
}

impl Kernel {
    pub fn allow_sign_in(&self, client: &str) -> Result<()> {
        self.read(Actor::Visitor, |cx| {
            let failed = cx.tx.commands_this_minute(&key(cx, client), cx.now)?;
            Ok(may_try_sign_in(&cx.policy().limits, failed)?)
        })
    }

    pub fn note_failed_sign_in(&self, client: &str) -> Result<()> {
        self.write(Actor::Visitor, |cx| {
            cx.tx.forget_earlier_minutes(cx.now)?;
            Ok(cx.tx.count_command(&key(cx, client), cx.now).map(drop)?)
        })
    }
}
