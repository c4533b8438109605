//! Slowing down whoever guesses at one-time links. The count is in the database, and so holds across nodes.

use ludus_rules::{Refusal, RefusalKind};

use crate::{Actor, Context, Kernel, Result};

/// Salted, so that no address is stored.
fn key(cx: &Context, client: &str) -> String {
    ludus_ledger::sha256(format!("sign-in\n{}\n{client}", cx.instance.ledger_seed))
}

impl Kernel {
    pub fn allow_sign_in(&self, client: &str) -> Result<()> {
        self.read(Actor::Visitor, |cx| {
            let limit = cx.policy().limits.failed_sign_ins_per_minute;
            if cx.tx.commands_this_minute(&key(cx, client), cx.now)? < limit {
                return Ok(());
            }
            let message = format!(
                "{limit} sign-ins from your address have failed in a minute, which is the limit"
            );
            Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message)
                .hint("Wait a minute.")
                .into())
        })
    }

    pub fn note_failed_sign_in(&self, client: &str) -> Result<()> {
        self.write(Actor::Visitor, |cx| {
            cx.tx.forget_earlier_minutes(cx.now)?;
            Ok(cx.tx.count_command(&key(cx, client), cx.now).map(drop)?)
        })
    }
}
