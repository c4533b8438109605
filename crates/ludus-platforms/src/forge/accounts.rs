//! Accounts on a forge, which are known by number: a login is only their current name.

use ludus_kernel::{Context, Result, people};
use ludus_rules::Time;
use ludus_rules::forge::{Account, Profile};
use ludus_rules::grants::{GrantKind, held};
use ludus_rules::ids::UserId;
use ludus_rules::people::{AccountFacts, DevRank, Handle, PersonKind};
use ludus_rules::platforms::{Platform, PrivateAddress, Provider};
use ludus_rules::rewards::Cause;
use ludus_store::forge::ForgeAccount;
use ludus_store::people::{Identity, User};
use ludus_work::rewards::{Occasion, settle_all};

use super::changes::note_person_change;

/// In place of the time at which a login was seen, for an account that has only its number yet.
const NEVER_NAMED: Time = Time(-1);

/// The handle that finds the account with this number, whatever its login is.
pub fn numbered(platform: &Platform, id: i64) -> Handle {
    Handle::on(platform, &id.to_string())
}

/// Finds or creates the account. `seen` is when it had that login.
pub(super) fn see(
    cx: &Context,
    platform: &Platform,
    account: &Account,
    seen: Time,
) -> Result<Identity> {
    let handle = numbered(platform, account.id);
    let mut identity = match cx.tx.identity_by_handle(&handle)? {
        Some(identity) if cx.tx.is_erased(identity.user_id)? => return Ok(identity),
        Some(identity) => identity,
        None => create(cx, &handle, &account.login)?,
    };
    let known = cx.tx.forge_account(identity.id)?;
    let was_renamed = seen >= known.named_ts && !identity.name.eq_ignore_ascii_case(&account.login);
    if was_renamed || known.named_ts == NEVER_NAMED {
        take_login(cx, &mut identity, &account.login, seen)?;
    }
    if account.bot && !known.bot {
        mark_as_bot(cx, identity.user_id)?;
    }
    let now_known = ForgeAccount {
        named_ts: known.named_ts.max(seen),
        bot: known.bot || account.bot,
        ..known.clone()
    };
    if now_known != known {
        cx.tx.save_forge_account(&now_known)?;
    }
    Ok(identity)
}

fn create(cx: &Context, handle: &Handle, login: &str) -> Result<Identity> {
    let identity = people::create_person(cx, handle, login, PersonKind::Person)?;
    let account = ForgeAccount {
        identity_id: identity.id,
        named_ts: NEVER_NAMED,
        bot: false,
        noticed: None,
        fetched_ts: None,
    };
    cx.tx.add_forge_account(&account)?;
    Ok(identity)
}

/// A member stays a person, whatever accounts they hold.
fn mark_as_bot(cx: &Context, user: UserId) -> Result<()> {
    let user = cx.tx.user(user)?;
    if user.joined_ts.is_some() {
        return Ok(());
    }
    cx.tx.save_user(&User { kind: PersonKind::Bot, ..user.clone() })?;
    settle_all(cx, user.id, Occasion::of(Cause::Correction))
}

/// Of two accounts seen with one login, the later has it, and the other goes by its number.
fn take_login(cx: &Context, identity: &mut Identity, login: &str, seen: Time) -> Result<()> {
    let mut others = cx.tx.identities_named(&login.to_lowercase())?;
    others.retain(|other| other.platform() == identity.platform() && other.id != identity.id);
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
pub(crate) fn learn(cx: &Context, platform: &Platform, profile: &Profile) -> Result<Identity> {
    let seen = see(cx, platform, &profile.account, cx.now)?;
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

/// Gives each private address that holds an account's number to the holder of that account.
pub(super) fn adopt_private_addresses(cx: &Context) -> Result<()> {
    let hosts = cx.tx.hosts()?;
    for prefix in Provider::ALL.iter().filter_map(|provider| provider.private_mail_prefix()) {
        for address in cx.tx.unlinked_addresses_at(prefix)? {
            let Some(PrivateAddress { provider, host, number: Some(number), .. }) =
                PrivateAddress::parse(&address.name)
            else {
                continue;
            };
            let platform = Platform::with_mail_host(provider, host, &hosts);
            if let Some(account) = cx.tx.identity_by_handle(&numbered(&platform, number))? {
                let why =
                    format!("the address holds the number of the {} account", provider.title());
                adopt_address(cx, account.user_id, &address.name, &why)?;
            }
        }
    }
    Ok(())
}
