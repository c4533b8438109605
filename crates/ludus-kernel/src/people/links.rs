//! Linking an imported account to the person who owns it. Its standing and its disputes go with it.

use ludus_rules::Refusal;
use ludus_rules::court::may_unlink;
use ludus_rules::ids::UserId;
use ludus_rules::people::Provider;
use ludus_store::people::{Identity, IdentityLink, User};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup;
use super::lookup::{find, find_account};
use crate::{Context, Done, Event, Operation, Record, Result, Spec};

fn account(cx: &Context, typed: &str) -> Result<Identity> {
    let missing = || {
        Refusal::not_found(format!("the account `{typed}`"))
            .hint("`ludus standings` lists everyone's handle.")
    };
    Ok(find_account(cx, typed)?.ok_or_else(missing)?)
}

/// Give an imported account, with its history, to the person who owns it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LinkAccount {
    /// The account, such as git:ada@example.org
    pub account: String,
    /// Its owner
    pub handle: String,
    /// How you know, for the ledger
    #[arg(long)]
    pub reason: String,
}

impl Operation for LinkAccount {
    type Output = Done;
    const SPEC: Spec = Spec::command("link_account", "/links").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let account = account(cx, &self.account)?;
        let owner = find(cx, &self.handle)?;
        link(cx, &account, owner.id, &cx.text(&self.reason, "reason")?)?;
        Done::saying(format!("{} now belongs to {}.", account.handle(), owner.handle))
    }
}

/// Merges the person behind `account`, who must be known only from imports, into `owner`.
pub fn link(cx: &Context, account: &Identity, owner: UserId, reason: &str) -> Result<()> {
    [account.user_id, owner].into_iter().try_for_each(|user| lookup::refuse_erased(cx, user))?;
    let former = cx.tx.user(account.user_id)?;
    let accounts = cx.tx.identities_of(former.id)?;
    // A name from an imported table is a member's handle too, until someone is invited under it.
    if former.id == owner
        || former.joined_ts.is_some()
        || (accounts.iter().any(|account| account.provider == Provider::Member)
            && !cx.tx.unrevoked_tokens(Some(former.id))?.is_empty())
    {
        let message = format!("{} already belongs to {}", account.handle(), former.handle);
        return Err(Refusal::conflict("already_linked", message).into());
    }
    note_grants(cx, former.id)?;
    cx.tx.pass_grants(former.id, owner)?;
    cx.tx.pass_notifications(former.id, owner)?;
    for account in &accounts {
        let link = IdentityLink {
            id: 0,
            identity_id: account.id,
            from_user_id: former.id,
            to_user_id: owner,
            linked_ts: cx.now,
            undone_ts: None,
        };
        let record =
            Record::new("account_linked").evidence("link", cx.tx.add_link(&link)?).subject(owner);
        cx.record(record.hide("account", account.handle().to_string()).hide("reason", reason))?;
        cx.notify(
            owner,
            "An account was linked to you",
            &format!("{} and its history are now yours. The reason: {reason}", account.handle()),
        )?;
        hand_over(cx, account, owner)?;
    }
    Ok(cx.tx.save_user(&User { merged_into: Some(owner), ..former })?)
}

/// Whether a git account may be linked without the operator: never away from a member or a forge
/// account, with which someone could then sign in, and never again once a link was undone.
pub fn is_unclaimed(cx: &Context, account: &Identity) -> Result<bool> {
    Ok(!cx.tx.is_erased(account.user_id)?
        && cx
            .tx
            .identities_of(account.user_id)?
            .iter()
            .all(|other| other.provider == Provider::Git)
        && cx.tx.links_of(account.id)?.iter().all(|link| link.undone_ts.is_none()))
}

/// The grants that the person holds now are changing hands.
fn note_grants(cx: &Context, user: UserId) -> Result<()> {
    cx.changes.borrow_mut().grants.extend(cx.tx.grants_of(user)?.iter().map(|grant| grant.id));
    Ok(())
}

fn hand_over(cx: &Context, account: &Identity, owner: UserId) -> Result<()> {
    // Whoever proved it theirs did so as its former holder.
    cx.tx.save_identity(&Identity { user_id: owner, verified_ts: None, ..account.clone() })?;
    cx.announce(Event::AccountMoved { account, owner })
}

/// Undo the link of an account
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct UnlinkAccount {
    /// The account, such as git:ada@example.org
    pub account: String,
    /// Why; its holder is told
    #[arg(long)]
    pub reason: String,
}

impl Operation for UnlinkAccount {
    type Output = Done;
    const SPEC: Spec = Spec::command("unlink_account", "/links/undo").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let account = account(cx, &self.account)?;
        let reason = cx.text(&self.reason, "reason")?;
        let holder = account.user_id;
        let handle = account.handle();
        lookup::refuse_erased(cx, holder)?;
        let Some(link) =
            cx.tx.links_of(account.id)?.into_iter().find(|link| link.undone_ts.is_none())
        else {
            return Err(Refusal::conflict(
                "not_linked",
                format!("{handle} was not linked to anyone"),
            )
            .into());
        };

        may_unlink(account.id, &handle.to_string(), &cx.tx.disputes_involving(holder)?)?;
        let mut former = cx.tx.user(link.from_user_id)?;
        if former.merged_into.take().is_some() {
            former.handle = handle.to_string();
            cx.tx.return_grants(former.id)?;
            note_grants(cx, former.id)?;
            cx.tx.save_user(&former)?;
        }
        let record = Record::new("account_unlinked").evidence("link", link.id).subject(holder);
        cx.record(record.hide("account", handle.to_string()).hide("reason", &reason))?;
        cx.tx.save_link(&IdentityLink { undone_ts: Some(cx.now), ..link })?;
        cx.notify(
            holder,
            "An account was unlinked from you",
            &format!("{handle} and its history are no longer yours. The reason: {reason}"),
        )?;
        hand_over(cx, &account, former.id)?;
        Done::saying(format!("{handle} stands on its own again."))
    }
}
