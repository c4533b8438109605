//! From a typed name to a person, and from a person to the name that the actor may see.

use ludus_rules::access::require_unerased;
use ludus_rules::ids::{IdentityId, UserId};
use ludus_rules::people::{Handle, PersonKind, Provider, Tier};
use ludus_rules::wording::{closest, list};
use ludus_rules::{Refusal, RefusalKind};
use ludus_store::people::{Identity, User};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Actor, Context, Resource, Result};

/// A person, as the actor may see them.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Person {
    /// Null for someone who has not joined, except to the operator.
    pub handle: Option<String>,
    pub name: String,
    pub tier: Tier,
}

impl Person {
    pub fn load(cx: &Context, id: UserId) -> Result<Self> {
        let profile = cx.tx.profile(id)?;
        if profile.joined_ts.is_none() && cx.actor != Actor::Operator {
            return Ok(Self {
                handle: None,
                name: if cx.tx.is_erased(id)? {
                    "someone who was erased"
                } else {
                    "someone who has not joined"
                }
                .into(),
                tier: Tier::Novice,
            });
        }
        Ok(Self {
            name: name(&profile.handle, &profile.display_name),
            handle: Some(profile.handle),
            tier: profile.trust_tier,
        })
    }
}

/// A member goes by the name they chose, and anyone else by the name on their work.
pub fn name(handle: &str, display_name: &str) -> String {
    handle.strip_prefix("member:").unwrap_or(display_name).to_owned()
}

pub fn resource(user: &User, typed: &str) -> Resource {
    Resource::Person { name: typed.to_owned(), public: user.joined_ts.is_some() }
}

/// The account that a handle or a bare name denotes, if any. Others than the operator can find
/// only members by name, and their own accounts: a look-up must not tell whose an address is.
pub fn find_account(cx: &Context, typed: &str) -> Result<Option<Identity>> {
    let handle = Handle::parse(typed).map(|handle| as_stored(cx, handle)).transpose()?;
    let bare = Handle::new(Provider::Member, typed);
    let (_, name) = handle.as_ref().unwrap_or(&bare).split();
    let mut found = Vec::new();
    for identity in cx.tx.identities_named(name)? {
        let visible = cx.actor == Actor::Operator
            || cx.actor == Actor::Member(identity.user_id)
            || (identity.provider == Provider::Member
                && Some(cx.tx.user(identity.user_id)?).is_some_and(|user| {
                    user.joined_ts.is_some() && user.handle == identity.handle().to_string()
                }));
        if visible && handle.as_ref().is_none_or(|handle| *handle == identity.handle()) {
            found.push(identity);
        }
    }
    if found.iter().any(|identity| identity.user_id != found[0].user_id) {
        return Err(
            ambiguous(typed, found.iter().map(|identity| identity.handle().to_string())).into()
        );
    }
    if found.is_empty() && cx.actor == Actor::Operator {
        return Ok(cx.tx.erased_account(&handle.unwrap_or(bare))?);
    }
    Ok(found.into_iter().next())
}

/// A handle may spell out the community's first host, which stored handles leave out.
fn as_stored(cx: &Context, handle: Handle) -> Result<Handle> {
    let (platform, name) = handle.split();
    if platform.host.is_empty() {
        return Ok(handle);
    }
    Ok(Handle::on(&platform.as_stored(&cx.tx.hosts()?), name))
}

/// The operator can also give the name on someone's commits.
pub fn find(cx: &Context, typed: &str) -> Result<User> {
    if let Some(user) = cx.actor.member().filter(|_| typed == "me") {
        return Ok(cx.tx.user(user)?);
    }
    if let Some(identity) = find_account(cx, typed)? {
        return Ok(cx.tx.user(identity.user_id)?);
    }
    let missing = Refusal::not_found(format!("`{typed}`"));
    if cx.actor == Actor::Visitor && typed == "me" {
        return Err(Refusal::new(RefusalKind::Unauthenticated, "sign_in", "you are not signed in")
            .hint("Run `ludus login`, or name someone.")
            .into());
    }
    if cx.actor != Actor::Operator {
        return Err(missing.into());
    }
    let mut named = cx.tx.users_displayed_as(typed.trim())?;
    if named.len() > 1 {
        return Err(ambiguous(typed, named.into_iter().map(|user| user.handle)).into());
    }
    if let Some(user) = named.pop() {
        return Ok(user);
    }
    let members = cx.tx.members()?;
    let names = members.iter().filter_map(|member| member.handle.strip_prefix("member:"));
    let hint = match closest(typed, names) {
        _ if typed == "me" => {
            "The operator has no standing. Name a person; `ludus standings` lists them.".to_owned()
        }
        Some(name) => format!("Did you mean `{name}`?"),
        None => "`ludus standings` lists everyone's handle.".to_owned(),
    };
    Err(missing.hint(hint).into())
}

fn ambiguous(typed: &str, handles: impl Iterator<Item = String>) -> Refusal {
    let message = format!("`{typed}` fits {}", list(&handles.collect::<Vec<_>>()));
    Refusal::new(RefusalKind::Invalid, "ambiguous_name", message).hint("Give the whole handle.")
}

/// A person who has not joined, with one account.
pub fn create_person(
    cx: &Context,
    handle: &Handle,
    display_name: &str,
    kind: PersonKind,
) -> Result<Identity> {
    let user = User {
        id: UserId(0),
        kind,
        handle: handle.to_string(),
        display_name: display_name.to_owned(),
        created_ts: cx.now,
        joined_ts: None,
        merged_into: None,
    };
    add_identity(cx, cx.tx.create_user(&user)?, handle)
}

pub fn add_identity(cx: &Context, user: UserId, handle: &Handle) -> Result<Identity> {
    let (platform, name) = handle.split();
    let identity = Identity {
        id: IdentityId(0),
        user_id: user,
        provider: platform.provider,
        host: platform.host,
        stable_id: name.to_owned(),
        name: name.to_owned(),
        opened_ts: None,
        verified_ts: None,
    };
    Ok(Identity { id: cx.tx.create_identity(&identity)?, ..identity })
}

/// Whether the person is a party to an open dispute that is under way.
pub fn is_in_court(cx: &Context, user: UserId) -> Result<bool> {
    Ok(cx
        .tx
        .disputes_involving(user)?
        .iter()
        .any(|dispute| dispute.is_open() && dispute.notice_ts.is_some()))
}

pub fn refuse_erased(cx: &Context, user: UserId) -> Result<()> {
    Ok(require_unerased(cx.tx.is_erased(user)?)?)
}
