//! API tokens and sessions.

use ludus_rules::ids::{TokenId, UserId};
use ludus_rules::people::line;
use ludus_rules::{Refusal, Time};
use ludus_store::access::TokenKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{holder, issue, working_token};
use crate::{Context, Done, Operation, Record, Result, Spec};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct NewToken {
    pub id: TokenId,
    /// Whose it is: a member's handle, or `operator`.
    pub handle: String,
    /// Shown only this once.
    pub token: String,
    pub expires_at: Option<Time>,
}

fn new_token(cx: &Context, kind: TokenKind, user: Option<UserId>, label: &str) -> Result<NewToken> {
    let life = (kind == TokenKind::Session).then_some(cx.policy().limits.session);
    let (token, secret) = issue(cx, kind, user, label, life)?;
    cx.acting_as(holder(user))
        .record(Record::new("token_issued").evidence("token", token.id).fact("kind", kind))?;
    let handle = user
        .map(|user| cx.tx.user(user))
        .transpose()?
        .map_or_else(|| "operator".into(), |user| user.handle);
    Ok(NewToken { id: token.id, handle, token: secret, expires_at: token.expires_ts })
}

pub fn issue_session(cx: &Context, user: Option<UserId>) -> Result<NewToken> {
    let session = new_token(cx, TokenKind::Session, user, "browser")?;
    // Afterwards, or SQLite could give the new one an old one's number.
    cx.tx.forget_ended_sessions(user, cx.now)?;
    Ok(session)
}

pub(super) fn issue_api_token(cx: &Context, user: Option<UserId>, label: &str) -> Result<NewToken> {
    new_token(cx, TokenKind::Api, user, label)
}

/// Create an API token, for `--token` or `Authorization: Bearer`
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct CreateToken {
    /// What it is for
    pub label: String,
}

impl Operation for CreateToken {
    type Output = NewToken;
    const SPEC: Spec = Spec::command("create_token", "/tokens").secret();

    fn run(&self, cx: &Context) -> Result<NewToken> {
        issue_api_token(cx, cx.actor.member(), &line(&self.label, "label")?)
    }
}

/// List your API tokens, browser sessions and unused sign-in links
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListTokens {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TokenView {
    pub id: TokenId,
    pub kind: TokenKind,
    pub label: String,
    pub created_at: Time,
    pub expires_at: Option<Time>,
}

impl Operation for ListTokens {
    type Output = Vec<TokenView>;
    const SPEC: Spec = Spec::query("list_tokens", "/tokens");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let working = cx
            .tx
            .unrevoked_tokens(cx.actor.member())?
            .into_iter()
            .filter(|token| token.works_at(cx.now));
        Ok(working
            .map(|token| TokenView {
                id: token.id,
                kind: token.kind,
                label: token.label,
                created_at: token.created_ts,
                expires_at: token.expires_ts,
            })
            .collect())
    }
}

/// Revoke one of your tokens
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RevokeToken {
    /// As `tokens list` shows it
    pub id: TokenId,
}

impl Operation for RevokeToken {
    type Output = Done;
    const SPEC: Spec = Spec::command("revoke_token", "/tokens/{id}/revoke");

    fn run(&self, cx: &Context) -> Result<Done> {
        if cx.tx.unrevoked_tokens(cx.actor.member())?.iter().all(|token| token.id != self.id) {
            return Err(Refusal::not_found(format!("your token {}", self.id)).into());
        }
        revoke(cx, self.id)
    }
}

fn revoke(cx: &Context, id: TokenId) -> Result<Done> {
    cx.tx.revoke_token(id, cx.now)?;
    cx.record(Record::new("token_revoked").evidence("token", id))?;
    Done::saying(format!("Token {id} is revoked."))
}

/// Revoke a token by its secret: to end a session, or because it has leaked
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SignOut {
    pub token: String,
}

impl Operation for SignOut {
    type Output = Done;
    const SPEC: Spec = Spec::command("sign_out", "/sign-out");

    fn run(&self, cx: &Context) -> Result<Done> {
        working_token(cx, &self.token)?
            .map_or_else(|| Done::saying("That token does not work."), |token| revoke(cx, token.id))
    }
}
