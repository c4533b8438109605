//! How a command or query is declared. Its JSON, OpenAPI entry and CLI arguments all derive from
//! the one struct.

use ludus_rules::Refusal;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Context, Resource};
use crate::Result;

pub trait Operation: Serialize + DeserializeOwned + JsonSchema + Send + 'static {
    type Output: Serialize + DeserializeOwned + JsonSchema + Send + 'static;
    const SPEC: Spec;

    /// What the Cedar policies are asked about.
    fn resource(&self, _: &Context) -> Result<Resource> {
        Ok(Resource::Community)
    }

    /// What a member needs in a domain besides. Ranks, offices, sanctions and freezes decide it.
    fn power(
        &self,
        _: &Context,
    ) -> Result<Option<(crate::offices::Power, ludus_rules::ids::DomainId)>> {
        Ok(None)
    }

    /// Asks an outside service, before the transaction begins. [`Self::run`] finds the answer in its context.
    fn consult(&self, _: &crate::Engine) -> Result<serde_json::Value> {
        Ok(serde_json::Value::Null)
    }

    /// A refusal whose effects are kept, as when it raises a flag. [`Self::run`] is then not called.
    fn screen(&self, _: &Context) -> Result<Option<Refusal>> {
        Ok(None)
    }

    /// Only the pipeline can call this, because only it has a [`Context`].
    fn run(&self, cx: &Context) -> Result<Self::Output>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Reads,
    Writes,
    /// Writes, and replies with a secret that must not be stored.
    IssuesSecret,
}

pub struct Spec {
    /// Its name in the Cedar policies and in the OpenAPI document.
    pub action: &'static str,
    /// Under `/api/v1`. A `{name}` is a field of the operation.
    pub path: &'static str,
    pub effect: Effect,
    /// What to tell someone whom no policy permits.
    pub denial: &'static str,
    /// The ledger's checkpoint is brought up to date first.
    pub(crate) published: bool,
    /// What it overwrites must leave the database's files at once.
    pub(crate) scrubbed: bool,
    /// It only looks a few rows up, and consults nobody.
    pub quick: bool,
}

impl Spec {
    pub(crate) const fn query(action: &'static str, path: &'static str) -> Self {
        Self {
            action,
            path,
            effect: Effect::Reads,
            denial: "this needs a signed-in member",
            published: false,
            scrubbed: false,
            quick: false,
        }
    }

    pub(crate) const fn command(action: &'static str, path: &'static str) -> Self {
        Self { effect: Effect::Writes, ..Self::query(action, path) }
    }

    pub(crate) const fn denial(self, denial: &'static str) -> Self {
        Self { denial, ..self }
    }

    pub(crate) const fn for_operator(self) -> Self {
        self.denial("only the operator can do this")
    }

    pub(crate) const fn published(self) -> Self {
        Self { published: true, ..self }
    }

    pub(crate) const fn scrubbed(self) -> Self {
        Self { scrubbed: true, ..self }
    }

    pub(crate) const fn quick(self) -> Self {
        Self { quick: true, ..self }
    }

    pub(crate) const fn secret(self) -> Self {
        Self { effect: Effect::IssuesSecret, ..self }
    }
}

/// The reply of a command that has nothing to return but that it worked.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Done {
    pub message: String,
}

impl Done {
    pub(crate) fn saying(message: impl Into<String>) -> Result<Self> {
        Ok(Self { message: message.into() })
    }
}
