//! Correcting who is a bot.

use ludus_rules::access::may_set_kind;
use ludus_rules::people::PersonKind;
use ludus_store::people::User;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::find;
use crate::{Context, Done, Event, Operation, Record, Result, Spec};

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

        may_set_kind(user.joined_ts.is_some(), &user.handle)?;
        let user = User { kind: self.kind, ..user };
        cx.tx.save_user(&user)?;
        cx.record(
            Record::new("kind_set").subject(user.id).fact("kind", self.kind).hide("reason", reason),
        )?;
        cx.announce(Event::KindCorrected(&user))?;
        Done::saying(format!("{} is a {}.", user.handle, user.kind))
    }
}
