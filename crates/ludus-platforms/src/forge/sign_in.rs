//! Signing in with an account that its forge has vouched for, which claims the account's history.

use ludus_kernel::{Actor, Context, Record, Result, access, grants, people};
use ludus_rules::forge::Profile;
use ludus_rules::ids::UserId;
use ludus_rules::people::{Handle, PersonKind, member_name};
use ludus_rules::platforms::sign_in::SignIn;
use ludus_rules::platforms::{Platform, Provider};
use ludus_store::people::Identity;

use super::accounts;

/// Makes the account the acting member's, or else finds or admits its holder, whom it returns.
/// `addresses` are those that the forge has verified. `name` is the public name that a newcomer asks for.
pub(crate) fn claim(
    cx: &Context,
    platform: &Platform,
    profile: &Profile,
    addresses: &[String],
    name: Option<&str>,
) -> Result<UserId> {
    let account = accounts::learn(cx, platform, profile)?;
    let holder = cx.tx.user(account.user_id)?;
    let sign_in = SignIn {
        provider: platform.provider,
        is_member: cx.actor.member().is_some(),
        held_by_member: holder.handle.starts_with("member:"),
        was_verified: account.verified_ts.is_some(),
        held_by_bot: holder.kind == PersonKind::Bot,
    };
    sign_in.check()?;

    let member = cx.actor.member().unwrap_or(holder.id);
    let cx = &cx.acting_as(Actor::Member(member));
    if member != holder.id {
        people::link(cx, &account, member, "you signed in with it")?;
    } else if holder.joined_ts.is_none() {
        let usual_name = free_name(cx, &account)?;
        access::admit(cx, holder, Some(name.unwrap_or(&usual_name)))?;
    }

    let account = cx.tx.identity(account.id)?;
    if account.verified_ts.is_none() {
        cx.tx.save_identity(&Identity { verified_ts: Some(cx.now), ..account.clone() })?;
        cx.record(Record::new("account_verified").hide("account", account.handle().to_string()))?;
    }
    let why = format!("{} has verified that the address is yours", platform.provider.title());
    for address in addresses {
        accounts::adopt_address(cx, member, address, &why)?;
    }
    grants::refresh_trust(cx, member)?;
    Ok(member)
}

/// The login, or if that cannot be a member's name, the login with the account's number.
fn free_name(cx: &Context, account: &Identity) -> Result<String> {
    if let Ok(login) = member_name(&account.name)
        && cx.tx.identity_by_handle(&Handle::new(Provider::Member, &login))?.is_none()
    {
        return Ok(login);
    }
    Ok(format!("{:.26}-{}", account.name, account.stable_id))
}
