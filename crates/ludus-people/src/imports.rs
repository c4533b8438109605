//! What may be imported or synced, and whose history an imported name becomes.

use std::collections::HashSet;

use crate::people::Handle;
use crate::platforms::Provider;
use crate::{Duration, Refusal, Time};

/// Without this pause, one member could spend the whole rate limit of a forge.
const PAUSE_BETWEEN_SYNCS: Duration = Duration(60);

pub fn may_import(is_demo: bool) -> Result<(), Refusal> {
    if is_demo {
        let message =
            "this is a demo, in which anyone can act as anyone, so real history cannot be imported";
        return Err(Refusal::conflict("demo_community", message).hint("Use another --data folder."));
    }
    Ok(())
}

/// When a sync that a member asks for may run. `last_sync` is None if the server does not sync.
pub fn time_of_asked_sync(
    provider: Provider,
    last_sync: Option<Time>,
    now: Time,
) -> Result<Time, Refusal> {
    let never = || {
        Refusal::conflict(
            "nothing_to_sync",
            format!("this server does not sync with {}", provider.title()),
        )
    };
    Ok(now.max(last_sync.ok_or_else(never)? + PAUSE_BETWEEN_SYNCS))
}

/// The names that members picked for themselves, and that the operator did not give them.
#[derive(Default)]
pub struct ChosenNames(pub HashSet<String>);

impl ChosenNames {
    /// The account of someone whom an imported table calls `name`. That is `member:NAME`, unless a member has picked the name:
    /// anyone could have done that. It is then `table:NAME`, which the operator can link to whoever it really is.
    pub fn handle_in_table(&self, name: &str) -> Handle {
        let handle = Handle::new(Provider::Member, name.strip_prefix("member:").unwrap_or(name));
        if self.0.contains(&handle.name) {
            Handle { provider: Provider::Table, ..handle }
        } else {
            handle
        }
    }
}

/// What is known when the name in an invitation is that of an existing account.
pub struct NamedInvitation<'a> {
    pub account: &'a Handle,
    /// The handle that the account's holder goes by.
    pub holder: &'a str,
    /// The holder has joined, or has been invited before.
    pub holder_was_invited: bool,
    /// The operator gave the whole handle, or listed the account as theirs.
    pub is_deliberate: bool,
}

impl NamedInvitation<'_> {
    /// A bare name is also how a newcomer is invited, so it must not hand over the history of someone in an imported table.
    pub fn check(&self) -> Result<(), Refusal> {
        let Self { account, holder, .. } = self;
        let is_their_member_name = self.holder_was_invited && account.to_string() == *holder;
        let is_from_table =
            matches!(account.provider, Provider::Member | Provider::Table) && !is_their_member_name;
        if is_from_table && !self.is_deliberate {
            let message = format!("`{}` is the name of someone in an imported table", account.name);
            let hint = format!(
                "To invite that person, with their history, give `{account}`. For anyone else, choose another name."
            );
            return Err(Refusal::conflict("imported_name", message).hint(hint));
        }
        Ok(())
    }
}
