//! One-time links, with which a person joins or a member signs in.

use ludus_rules::access::require_person;
use ludus_rules::ids::UserId;
use ludus_rules::imports::NamedInvitation;
use ludus_rules::people::{Handle, PersonKind, Provider, member_name};
use ludus_rules::{Refusal, RefusalKind, Time};
use ludus_store::access::{Token, TokenKind};
use ludus_store::people::{Identity, User};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::Key;
use super::tokens::{NewToken, issue_api_token, issue_session};
use super::{issue, keys, working_token};
use crate::{Actor, Context, Event, Operation, Record, Result, Spec, people};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Link {
    /// Whom it is for: a handle, or `operator`.
    pub handle: String,
    /// Works once, and is shown only this once.
    pub link: String,
    pub expires_at: Option<Time>,
}

/// A new link replaces the person's unused ones.
pub fn issue_link(cx: &Context, user: Option<&User>) -> Result<Link> {
    let id = user.map(|user| user.id);
    for token in
        cx.tx.unrevoked_tokens(id)?.iter().filter(|token| token.kind == TokenKind::Invitation)
    {
        cx.tx.revoke_token(token.id, cx.now)?;
    }
    let (token, secret) =
        issue(cx, TokenKind::Invitation, id, "sign-in link", Some(cx.policy().limits.invitation))?;
    let record = Record::new("link_issued").evidence("token", token.id);
    cx.record(record.subject(id))?;
    Ok(Link {
        handle: user.map_or("operator", |user| &user.handle).to_owned(),
        link: format!("{}/join/{secret}", cx.instance.public_url),
        expires_at: token.expires_ts,
    })
}

/// Make a one-time link for a new member, for an imported author, or for a member who is locked out
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Invite {
    /// A new member's name, or an existing handle such as git:ada@example.org
    pub handle: String,
    /// An imported account whose history becomes theirs; can be repeated
    #[arg(long = "account", value_name = "HANDLE")]
    #[serde(default)]
    pub accounts: Vec<String>,
}

impl Operation for Invite {
    type Output = Link;
    const SPEC: Spec = Spec::command("invite", "/invitations").for_operator().secret();

    fn run(&self, cx: &Context) -> Result<Link> {
        let user = match people::find_account(cx, &self.handle)? {
            Some(account) => {
                self.check_that_it_means(cx, &account)?;
                account.user_id
            }
            None if names_an_outside_account(&self.handle) => {
                return Err(unknown_account(&self.handle).into());
            }
            None => {
                let name = member_name(&self.handle)?;
                people::create_person(
                    cx,
                    &Handle::new(Provider::Member, &name),
                    &name,
                    PersonKind::Person,
                )?
                .user_id
            }
        };
        for typed in &self.accounts {
            let account = people::find_account(cx, typed)?.ok_or_else(|| unknown_account(typed))?;
            if account.user_id != user {
                people::link(cx, &account, user, "the operator bound it to an invitation")?;
            }
        }
        let user = cx.tx.user(user)?;
        people::refuse_erased(cx, user.id)?;
        require_person(user.kind, &user.handle)?;
        if user.joined_ts.is_some() {
            let body = "Whoever uses it is signed in as you. If you did not ask for it, revoke it on your account page.";
            cx.notify(user.id, "The operator made a sign-in link for your account", body)?;
        }
        issue_link(cx, Some(&user))
    }
}

impl Invite {
    /// The name may have been meant for a newcomer, and fit an imported account by chance.
    fn check_that_it_means(&self, cx: &Context, account: &Identity) -> Result<()> {
        let holder = cx.tx.user(account.user_id)?;
        people::refuse_erased(cx, holder.id)?;
        let handle = account.handle();
        let is_listed =
            self.accounts.iter().any(|typed| Handle::parse(typed).as_ref() == Some(&handle));
        let invitation = NamedInvitation {
            account: &handle,
            holder: &holder.handle,
            holder_was_invited: holder.joined_ts.is_some()
                || !cx.tx.unrevoked_tokens(Some(holder.id))?.is_empty(),
            is_deliberate: is_listed || Handle::parse(&self.handle).is_some(),
        };
        Ok(invitation.check()?)
    }
}

fn names_an_outside_account(typed: &str) -> bool {
    typed.contains('@')
        || Handle::parse(typed).is_some_and(|handle| handle.provider != Provider::Member)
}

fn unknown_account(typed: &str) -> Refusal {
    Refusal::not_found(format!("the account `{typed}`")).hint(
        "`ludus search NAME` finds imported accounts. To invite someone new, give a name for them.",
    )
}

/// Make a one-time link that signs you in to the site
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SignInLink {}

impl Operation for SignInLink {
    type Output = Link;
    const SPEC: Spec = Spec::command("sign_in_link", "/sign-in-link").secret();

    fn run(&self, cx: &Context) -> Result<Link> {
        issue_link(cx, cx.actor.member().map(|user| cx.tx.user(user)).transpose()?.as_ref())
    }
}

/// The invitation behind a link or its bare secret, and whom it is for.
fn open(cx: &Context, link: &str) -> Result<(Token, Option<User>)> {
    let spent = || {
        Refusal::new(
            RefusalKind::NotFound,
            "bad_invitation",
            "this link has been used, has expired, or was replaced by a newer one",
        )
        .hint("Ask the operator for a new one.")
    };
    let token = working_token(cx, link.rsplit('/').next().unwrap_or(link))?;
    let token = token.filter(|token| token.kind == TokenKind::Invitation).ok_or_else(spent)?;
    match token.user_id.map(|user| cx.tx.user(user)).transpose()? {
        Some(user) if user.merged_into.is_some() || user.kind == PersonKind::Bot => {
            Err(spent().into())
        }
        user => Ok((token, user)),
    }
}

/// Show whom a one-time link is for, without using it
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ShowInvitation {
    pub invitation: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Invitation {
    /// The member's name or `operator`; null when they are to choose a name.
    pub name: Option<String>,
    /// Using it makes them a member, and does not just sign them in.
    pub joins: bool,
    pub contributions: u64,
}

impl Operation for ShowInvitation {
    type Output = Invitation;
    const SPEC: Spec = Spec::query("show_invitation", "/invitations/{invitation}");

    fn run(&self, cx: &Context) -> Result<Invitation> {
        let Some(user) = open(cx, &self.invitation)?.1 else {
            return Ok(Invitation {
                name: Some("operator".into()),
                joins: false,
                contributions: 0,
            });
        };
        let name = public_name(&user);
        Ok(Invitation {
            name,
            joins: user.joined_ts.is_none(),
            contributions: cx.tx.profile(user.id)?.contributions,
        })
    }
}

/// Use a one-time link, and get an API token for scripts. For your own commands, use `login`
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Join {
    /// The link that you were sent
    pub invitation: String,
    /// Your public name, if the invitation does not set one
    #[arg(long)]
    pub name: Option<String>,
    /// Get a session that expires, in place of an API token
    #[arg(skip)]
    #[serde(default)]
    pub session: bool,
}

impl Operation for Join {
    type Output = NewToken;
    const SPEC: Spec = Spec::command("join", "/join").secret();

    fn run(&self, cx: &Context) -> Result<NewToken> {
        let user = redeem(cx, &self.invitation, self.name.as_deref())?;
        if self.session {
            issue_session(cx, user)
        } else {
            issue_api_token(cx, user, "command line")
        }
    }
}

/// Use a one-time link to register a key, which then signs your commands
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Login {
    /// The link's last part
    pub invitation: String,
    /// Your public name, if the invitation does not set one
    pub name: Option<String>,
    /// The contents of a `.pub` file
    pub public_key: String,
    /// Its SSH signature, in the namespace `ludus-key`, over two lines: the community's origin and `invitation`
    pub proof: String,
}

impl Operation for Login {
    type Output = Key;
    const SPEC: Spec = Spec::command("login", "/login");

    fn run(&self, cx: &Context) -> Result<Key> {
        let no_member = || {
            Refusal::invalid(
                "operator_link",
                "this link is the operator's, and only members have keys",
            )
            .hint("Invite yourself as a member with `ludus members invite NAME`.")
        };
        let user = redeem(cx, &self.invitation, self.name.as_deref())?.ok_or_else(no_member)?;
        keys::register(
            &cx.acting_as(Actor::Member(user)),
            &self.public_key,
            &self.proof,
            &self.invitation,
        )
    }
}

/// Spends a link, and admits its holder if they have not joined. None is the operator.
fn redeem(cx: &Context, link: &str, name: Option<&str>) -> Result<Option<UserId>> {
    let (token, user) = open(cx, link)?;
    cx.tx.revoke_token(token.id, cx.now)?;
    // A signature on this request would be that of whoever they were before.
    cx.drop_signed_request();
    if let Some(user) = user.filter(|user| user.joined_ts.is_none()) {
        admit(&cx.acting_as(Actor::Member(user.id)), user, name)?;
    }
    Ok(token.user_id)
}

/// Makes the actor a member. `name` is needed unless an invitation has set one.
pub fn admit(cx: &Context, mut user: User, name: Option<&str>) -> Result<()> {
    people::refuse_erased(cx, user.id)?;
    if public_name(&user).is_none() {
        user.handle = take_name(cx, user.id, name)?.to_string();
    }
    cx.tx.save_user(&User { joined_ts: Some(cx.now), ..user.clone() })?;
    cx.record(
        Record::new("joined")
            .public()
            .hide_json(ludus_ledger::fields::MEMBER, (user.id, &user.handle)),
    )?;
    cx.announce(Event::Joined(user.id))
}

/// A name from an imported table may be unfit for one, as an e-mail address is.
fn public_name(user: &User) -> Option<String> {
    member_name(user.handle.strip_prefix("member:")?).ok()
}

fn take_name(cx: &Context, user: UserId, name: Option<&str>) -> Result<Handle> {
    let missing = || {
        Refusal::invalid("name_missing", "choose a public name to join under")
            .hint("Give it with --name.")
    };
    let handle = Handle::new(Provider::Member, &member_name(name.ok_or_else(missing)?)?);
    if cx.tx.identity_by_handle(&handle)?.is_some() {
        return Err(Refusal::conflict(
            "name_taken",
            format!("the name `{}` is taken", handle.name),
        )
        .into());
    }
    let account = people::add_identity(cx, user, &handle)?;
    cx.tx.add_chosen_name(account.id)?;
    Ok(handle)
}
