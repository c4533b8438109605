//! The SSH keys with which members sign commands and commits, and builders sign builds.

use ludus_ledger::fields;
use ludus_ledger::signing::{PublicKey, key_proof};
use ludus_rules::ids::{KeyId, UserId};
use ludus_rules::people::line;
use ludus_rules::{Refusal, Time};
use ludus_store::keys::SigningKey;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Actor, Circle, Context, Done, Event, Operation, Record, Result, Spec, people};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Key {
    pub fingerprint: String,
    pub public_key: String,
    /// A member's handle, or a builder's name.
    pub holder: String,
    pub added_at: Time,
    pub revoked_at: Option<Time>,
}

impl From<SigningKey> for Key {
    fn from(key: SigningKey) -> Self {
        Self {
            fingerprint: key.fingerprint,
            public_key: key.public_key,
            holder: key.label,
            added_at: key.added_ts,
            revoked_at: key.revoked_ts,
        }
    }
}

/// What the ledger keeps of a key.
pub fn key_state(key: &SigningKey) -> String {
    let holder = key.user_id.map_or("a builder".into(), |user| format!("person {user}"));
    format!(
        "{} of {holder}{}",
        key.fingerprint,
        if key.revoked_ts.is_some() { ", revoked" } else { "" }
    )
}

fn record(reason_code: &'static str, key: &SigningKey) -> Record {
    let circle = if key.user_id.is_none() { Circle::Everyone } else { Circle::Concerned };
    let record =
        Record::new(reason_code).evidence("key", key.id).subject(key.user_id).circle(circle);
    record.hide(fields::STATE, key_state(key)).hide("fingerprint", &key.fingerprint)
}

fn parse(public_key: &str) -> Result<PublicKey> {
    Ok(PublicKey::parse(public_key).map_err(|why| {
        Refusal::invalid("bad_key", why).hint("Give the contents of a `.pub` file.")
    })?)
}

fn store(cx: &Context, user: Option<UserId>, label: String, key: &PublicKey) -> Result<SigningKey> {
    let fingerprint = key.fingerprint();
    if cx.tx.key_by_fingerprint(&fingerprint)?.is_some() {
        return Err(Refusal::conflict(
            "key_exists",
            "this key is already in use here, or was revoked",
        )
        .hint("Use another key.")
        .into());
    }
    let mut key = SigningKey {
        id: KeyId(0),
        user_id: user,
        label,
        fingerprint,
        public_key: key.to_string(),
        added_ts: cx.now,
        revoked_ts: None,
    };
    key.id = cx.tx.create_key(&key)?;
    cx.record(record(if user.is_some() { "key_added" } else { "builder_trusted" }, &key))?;
    Ok(key)
}

/// Registers the acting member's key, if `proof` is its signature over this community and `holder`.
pub fn register(cx: &Context, public_key: &str, proof: &str, holder: &str) -> Result<Key> {
    let user = cx.tx.user(cx.member()?)?;
    let public_key = parse(public_key)?;
    if key_proof(&cx.instance.origin, holder).signer(proof).ok() != Some(public_key.fingerprint()) {
        return Err(Refusal::invalid(
            "bad_proof",
            "the proof was not made with this key, for you, in this community",
        )
        .into());
    }
    if let Some(own) =
        cx.tx.key_by_fingerprint(&public_key.fingerprint())?.filter(|key| key.speaks_for(user.id))
    {
        return Ok(own.into());
    }
    let key = store(cx, Some(user.id), user.handle, &public_key)?;
    cx.announce(Event::KeyAdded { user: user.id, fingerprint: &key.fingerprint })?;
    Ok(key.into())
}

/// Register a key that signs your commands or your commits
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AddKey {
    /// The contents of a `.pub` file
    pub public_key: String,
    /// Its SSH signature, in the namespace `ludus-key`, over two lines: the community's origin and your handle
    pub proof: String,
    /// The fingerprint of a key of yours to revoke in the same step
    pub replaces: Option<String>,
}

impl Operation for AddKey {
    type Output = Key;
    const SPEC: Spec = Spec::command("add_key", "/keys");

    fn run(&self, cx: &Context) -> Result<Key> {
        let key = register(cx, &self.public_key, &self.proof, &cx.tx.user(cx.member()?)?.handle)?;
        match &self.replaces {
            Some(old) if *old == key.fingerprint => {
                Err(Refusal::invalid("same_key", "a key cannot replace itself").into())
            }
            Some(old) => revoke(cx, old, "It was replaced.").map(|_| key),
            None => Ok(key),
        }
    }
}

/// List your keys
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListKeys {
    /// For the operator: whose keys
    pub handle: Option<String>,
}

impl Operation for ListKeys {
    type Output = Vec<Key>;
    const SPEC: Spec = Spec::query("list_keys", "/keys");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let user = people::find(cx, self.handle.as_deref().unwrap_or("me"))?.id;
        if cx.actor.member().is_some_and(|member| member != user) {
            return Err(Refusal::forbidden(
                "forbidden",
                "only the operator can list someone else's keys",
            )
            .into());
        }
        Ok(cx.tx.keys_of(Some(user))?.into_iter().map(Key::from).collect())
    }
}

/// Revoke a key for good. What it signed before still stands
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RevokeKey {
    /// Such as SHA256:…
    pub fingerprint: String,
    /// Why; its holder is told
    #[arg(long)]
    pub reason: Option<String>,
}

impl Operation for RevokeKey {
    type Output = Done;
    const SPEC: Spec = Spec::command("revoke_key", "/keys/revoke");

    fn run(&self, cx: &Context) -> Result<Done> {
        revoke(
            cx,
            self.fingerprint.trim(),
            &cx.text(self.reason.as_deref().unwrap_or("No reason was given."), "reason")?,
        )
    }
}

fn revoke(cx: &Context, fingerprint: &str, reason: &str) -> Result<Done> {
    let may_revoke = |key: &SigningKey| {
        key.revoked_ts.is_none()
            && (cx.actor == Actor::Operator || key.user_id == cx.actor.member())
    };
    let key = cx.tx.key_by_fingerprint(fingerprint)?.filter(may_revoke);
    let key = SigningKey {
        revoked_ts: Some(cx.now),
        ..key.ok_or_else(|| Refusal::not_found(format!("the working key `{fingerprint}`")))?
    };
    cx.tx.save_key(&key)?;
    cx.record(record("key_revoked", &key).hide("reason", reason))?;
    if let Some(user) = key.user_id {
        cx.notify(user, "A key of yours was revoked", &format!("{fingerprint}: {reason}"))?;
    }
    let advice = if cx.signed {
        " If you were logged in with it, run `ludus logout`, and log in again with another key or a new link."
    } else {
        ""
    };
    Done::saying(format!("{fingerprint} is revoked.{advice}"))
}

/// Trust a builder's key, so that every build that it attests counts
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AddBuilder {
    /// It is public
    pub name: String,
    /// The contents of a `.pub` file
    pub public_key: String,
}

impl Operation for AddBuilder {
    type Output = Key;
    const SPEC: Spec = Spec::command("add_builder", "/builders").for_operator();

    fn run(&self, cx: &Context) -> Result<Key> {
        store(cx, None, line(&self.name, "name")?, &parse(&self.public_key)?).map(Key::from)
    }
}

/// List the builders that the community trusts
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListBuilders {}

impl Operation for ListBuilders {
    type Output = Vec<Key>;
    const SPEC: Spec = Spec::query("list_builders", "/builders");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        Ok(cx
            .tx
            .keys_of(None)?
            .into_iter()
            .map(|key| Key { holder: cx.audience(&[]).text(&key.label), ..key.into() })
            .collect())
    }
}
