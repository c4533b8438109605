//! GitHub accounts, which are known by number: a login is only their current name.

use ludus_kernel::{Context, Result, people};
use ludus_rules::Time;
use ludus_rules::forge::Account;
use ludus_rules::grants::{GrantKind, held};
use ludus_rules::ids::UserId;
use ludus_rules::people::{AccountFacts, DevRank, Handle, PersonKind, Provider};
use ludus_rules::rewards::Cause;
use ludus_sources::github::pulls::Profile;
use ludus_store::forge::ForgeAccount;
use ludus_store::people::{Identity, User};
use ludus_work::rewards::{Occasion, settle_all};

use super::pulls::note_person_change;

pub fn numbered(id: i64) -> Handle {
    Handle::new(Provider::Github, &id.to_string())
}

/// Finds or creates the account. `seen` is when it had that login.
pub(super) fn see(cx: &Context, account: &Account, seen: Time) -> Result<Identity> {
    let mut identity = match cx.tx.identity_by_handle(&numbered(account.id))? {
        Some(identity) if cx.tx.is_erased(identity.user_id)? => return Ok(identity),
        Some(identity) => identity,
        None => {
            let identity = people::create_person(
                cx,
                &numbered(account.id),
                &account.login,
                PersonKind::Person,
            )?;
            cx.tx.add_forge_account(&ForgeAccount {
                identity_id: identity.id,
                named_ts: Time(-1),
                bot: false,
                noticed: None,
                fetched_ts: None,
            })?;
            identity
        }
    };
    let known = cx.tx.forge_account(identity.id)?;
    let now_known = ForgeAccount {
        named_ts: known.named_ts.max(seen),
        bot: known.bot || account.bot,
        ..known.clone()
    };
    if seen >= known.named_ts && !identity.name.eq_ignore_ascii_case(&account.login)
        || known.named_ts < Time(0)
    {
        take_login(cx, &mut identity, &account.login, seen)?;
    }
    if now_known.bot
        && !known.bot
        && let user = cx.tx.user(identity.user_id)?
        && user.joined_ts.is_none()
    {
        cx.tx.save_user(&User { kind: PersonKind::Bot, ..user })?;
        settle_all(cx, identity.user_id, Occasion::of(Cause::Correction))?;
    }
    if now_known != known {
        cx.tx.save_forge_account(&now_known)?;
    }
    Ok(identity)
}

/// Of two accounts seen with one login, the later has it, and the other goes by its number.
fn take_login(cx: &Context, identity: &mut Identity, login: &str, seen: Time) -> Result<()> {
    let mut others = cx.tx.identities_named(&login.to_lowercase())?;
    others.retain(|other| other.provider == Provider::Github && other.id != identity.id);
    for mut other in others {
        if cx.tx.forge_account(other.id)?.named_ts > seen {
            let number = format!("~{}", identity.stable_id);
            return rename(cx, identity, &number);
        }
        let number = format!("~{}", other.stable_id);
        rename(cx, &mut other, &number)?;
    }
    rename(cx, identity, login)?;
    people::bind_listing(cx, identity)
}

fn rename(cx: &Context, identity: &mut Identity, login: &str) -> Result<()> {
    let user = cx.tx.user(identity.user_id)?;
    let old = identity.handle().to_string();
    identity.name = login.to_lowercase();
    cx.tx.save_identity(identity)?;
    if user.handle == old {
        cx.tx.save_user(&User {
            handle: identity.handle().to_string(),
            display_name: login.into(),
            ..user
        })?;
    }
    Ok(())
}

/// Stores its age and following. Having been noticed is never lost, so no reward shrinks later.
pub(super) fn learn(cx: &Context, profile: &Profile) -> Result<Identity> {
    let seen = see(cx, &profile.account, cx.now)?;
    let known = cx.tx.forge_account(seen.id)?;
    let identity = Identity { opened_ts: profile.opened.or(seen.opened_ts), ..seen };
    cx.tx.save_identity(&identity)?;
    cx.tx.save_forge_account(&ForgeAccount {
        noticed: known.noticed.max(profile.noticed),
        fetched_ts: Some(cx.now),
        ..known
    })?;
    note_person_change(cx, identity.user_id)?;
    Ok(identity)
}

pub(super) fn dev_rank(cx: &Context, identity: &Identity, at: Time) -> Result<Option<DevRank>> {
    let listed = cx.tx.listings_of(identity.user_id)?.iter().any(|listing| !listing.denounced);
    let vouched =
        listed || held(&cx.tx.grants_of(identity.user_id)?, GrantKind::Vouch, at).is_some();
    let facts = AccountFacts {
        opened: identity.opened_ts,
        noticed: cx.tx.forge_account(identity.id)?.noticed,
        vouched,
    };
    Ok(DevRank::of(&cx.policy().tiers.dev_rank, &facts, at))
}

/// Gives a git address and its history to `owner`, unless it is someone's already or was unlinked before.
pub(super) fn adopt_address(cx: &Context, owner: UserId, address: &str, why: &str) -> Result<()> {
    let handle = Handle::new(Provider::Git, address);
    match cx.tx.identity_by_handle(&handle)? {
        _ if cx.tx.is_erased(owner)? => Ok(()),
        None if address.contains('@') => people::add_identity(cx, owner, &handle).map(drop),
        Some(known) if known.user_id != owner && people::is_unclaimed(cx, &known)? => {
            people::link(cx, &known, owner, why)
        }
        _ => Ok(()),
    }
}

/// `ID+LOGIN@users.noreply.…` names an account by its number.
pub(super) fn adopt_noreply_addresses(cx: &Context) -> Result<()> {
    for address in cx.tx.unlinked_noreply_identities()? {
        let id = address.name.split('+').next().and_then(|id| id.parse().ok());
        if let Some(account) =
            id.map(|id| cx.tx.identity_by_handle(&numbered(id))).transpose()?.flatten()
        {
            adopt_address(
                cx,
                account.user_id,
                &address.name,
                "the address holds the number of the GitHub account",
            )?;
        }
    }
    Ok(())
}
