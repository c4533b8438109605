//! A maintainer gives someone a fresh start in the queue.

use ludus_kernel::people::{find_account, refuse_erased};
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec};
use ludus_rules::Refusal;
use ludus_rules::people::{Handle, Provider};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Clear someone's record in the review queue, so that the pull requests they have opened so far add no doubt
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ClearRecord {
    /// The author as the queue names them, such as git:ada@example.org or github:ada
    pub account: String,
}

impl Operation for ClearRecord {
    type Output = Done;
    const SPEC: Spec = Spec::command("clear_record", "/queue/clearings").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let handle = match find_account(cx, &self.account)? {
            Some(account) => {
                refuse_erased(cx, account.user_id)?;
                with_code(cx, account)?
            }
            None => stranger(&self.account)?,
        };
        cx.tx.clear_record(&handle.to_string(), cx.now)?;
        // Doubt is never published, so the ledger does not say whose it was.
        cx.record(Record::new("record_cleared"))?;
        Done::saying(format!("The pull requests that {handle} has opened so far add no doubt now."))
    }
}

/// A member's name opens no pull request, so one of their other accounts stands for them.
fn with_code(cx: &Context, account: ludus_store::people::Identity) -> Result<Handle> {
    let accounts = [vec![account.clone()], cx.tx.identities_of(account.user_id)?].concat();
    let found = accounts.iter().find(|account| !account.provider.is_forum());
    let message = format!("{} has no account that opens pull requests", account.handle());
    Ok(found.ok_or_else(|| Refusal::invalid("no_record", message))?.handle())
}

/// Someone who has had nothing merged is known only by the address on their commits.
fn stranger(typed: &str) -> Result<Handle> {
    let as_address = typed.contains('@').then(|| Handle::new(Provider::Git, typed));
    let handle = Handle::parse(typed).or(as_address);
    let handle =
        handle.filter(|handle| handle.provider == Provider::Git && !handle.name.is_empty());
    let hint = "Give the handle that the queue shows, such as git:ada@example.org.";
    Ok(handle.ok_or_else(|| Refusal::not_found(format!("the account `{typed}`")).hint(hint))?)
}
