//! Correcting who is a bot.

use super::find;
use crate::ledger::Record;
use crate::pipeline::Context;
use crate::rewards::{self, Occasion};
use crate::{Done, Operation, Result, Spec};
use ludus_rules::people::PersonKind;
use ludus_rules::rewards::Cause;
use ludus_rules::{Duration, Refusal};
use ludus_store::people::User;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Correct whether an account is a person or a bot, and settle its rewards again
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SetKind {
    /// Who was misjudged
    pub handle: String,
    /// `person` or `bot`
    pub kind: PersonKind,
    /// How you know, for the ledger
    #[arg(long)]
    pub reason: String,
}

impl Operation for SetKind {
    type Output = Done;
    const SPEC: Spec = Spec::command("set_kind", "/people/{handle}/kind").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = find(cx, &self.handle)?;
        let reason = cx.text(&self.reason, "reason")?;
        // It would be a penalty without a process.
        if user.joined_ts.is_some() {
            return Err(Refusal::conflict(
                "is_member",
                format!("{} has joined, and so is a person", user.handle),
            )
            .into());
        }
        let user = User { kind: self.kind, ..user };
        cx.tx.save_user(&user)?;
        cx.record(
            Record::new("kind_set").subject(user.id).fact("kind", self.kind).hide("reason", reason),
        )?;
        rewards::recount_sharers(cx, user.id)?;
        if !user.handle.starts_with("git") {
            crate::forum::request_analysis(cx, Duration(0))?;
        }
        rewards::settle_all(cx, user.id, Occasion::of(Cause::Correction))?;
        Done::saying(format!("{} is a {}.", user.handle, user.kind))
    }
}
