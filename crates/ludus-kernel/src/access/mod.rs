//! Getting in: invitations, sessions, API tokens and keys. Only a hash of each secret is stored.

mod invitations;
mod keys;
mod signatures;
mod throttle;
mod tokens;

pub use invitations::{
    Invitation, Invite, Join, Link, Login, ShowInvitation, SignInLink, admit, issue_link,
};
pub use keys::{AddBuilder, AddKey, Key, ListBuilders, ListKeys, RevokeKey, key_state, register};
pub use tokens::{
    CreateToken, ListTokens, NewToken, RevokeToken, SignOut, TokenView, issue_session,
};

use ludus_rules::ids::{TokenId, UserId};
use ludus_rules::{Duration, Refusal, RefusalKind};
use ludus_store::access::{Token, TokenKind};

use crate::credential::hash;
use crate::{Actor, Context, Credential, Result};

/// `signer` is whom [`Kernel::accept_signature`](crate::Kernel::accept_signature) found.
pub(crate) fn authenticate(
    cx: &mut Context,
    credential: &Credential,
    signer: Option<UserId>,
) -> Result<()> {
    cx.actor = match credential {
        Credential::Operator => Actor::Operator,
        Credential::Anonymous => Actor::Visitor,
        Credential::Token(secret) => token_holder(cx, secret)?,
        Credential::Signed(request) => {
            cx.signed = true;
            cx.changes.borrow_mut().request = Some(serde_json::json!(request).to_string());
            signer.map_or(Actor::Visitor, Actor::Member)
        }
    };
    Ok(())
}

fn token_holder(cx: &Context, secret: &str) -> Result<Actor> {
    match working_token(cx, secret)?.filter(|token| token.kind != TokenKind::Invitation) {
        Some(token) => Ok(holder(token.user_id)),
        None => Err(Refusal::new(
            RefusalKind::Unauthenticated,
            "bad_token",
            "this token is unknown, expired or revoked",
        )
        .hint("Create a new one on your account page, or ask the operator for a sign-in link.")
        .into()),
    }
}

fn holder(user: Option<UserId>) -> Actor {
    user.map_or(Actor::Operator, Actor::Member)
}

fn working_token(cx: &Context, secret: &str) -> Result<Option<Token>> {
    Ok(cx.tx.token_by_hash(&hash(secret))?.filter(|token| token.works_at(cx.now)))
}

/// Stores a new token, and returns it with its secret. Only the secret's hash is stored.
fn issue(
    cx: &Context,
    kind: TokenKind,
    user: Option<UserId>,
    label: &str,
    life: Option<Duration>,
) -> Result<(Token, String)> {
    let secret = format!("ludus_{}", cx.random_hex(20));
    let token = Token {
        id: TokenId(0),
        kind,
        user_id: user,
        hash: hash(&secret),
        label: label.to_owned(),
        created_ts: cx.now,
        expires_ts: life.map(|life| cx.now + life),
        revoked_ts: None,
    };
    Ok((Token { id: cx.tx.create_token(&token)?, ..token }, secret))
}
