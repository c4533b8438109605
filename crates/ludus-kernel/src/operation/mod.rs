//! How a command or query is declared. Its JSON, OpenAPI entry and CLI arguments all derive from
//! the one struct.

mod glance;
mod paging;

pub use glance::{Admitted, Glance};
pub use paging::{Page, Paging};

use ludus_rules::Refusal;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::powers::Power;
use crate::{Context, Kernel, Resource, Result, Spec};

pub trait Operation: Serialize + DeserializeOwned + JsonSchema + Send + 'static {
    type Output: Serialize + DeserializeOwned + JsonSchema + Send + 'static;
    const SPEC: Spec;

    /// What the Cedar policies are asked about.
    fn resource(&self, _: &Context) -> Result<Resource> {
        Ok(Resource::Community)
    }

    /// What a member needs in a domain besides. Ranks, offices, sanctions and freezes decide it.
    fn power(&self, _: &Context) -> Result<Option<(Power, ludus_rules::ids::DomainId)>> {
        Ok(None)
    }

    /// Asks an outside service, before the transaction begins. [`Self::run`] finds the answer in its context.
    fn consult(&self, _: &Kernel) -> Result<serde_json::Value> {
        Ok(serde_json::Value::Null)
    }

    /// A refusal whose effects are kept, as when it raises a flag. [`Self::run`] is then not called.
    fn screen(&self, _: &Context) -> Result<Option<Refusal>> {
        Ok(None)
    }

    /// For a [quick](Spec::quick) query: the same answer as [`Self::run`] gives, from a single statement.
    /// None where that is not enough, and the query then takes the usual path.
    fn glance(&self, _: &Glance) -> Result<Option<Self::Output>> {
        Ok(None)
    }

    /// Does the work, for an actor whom the pipeline has authenticated and authorized.
    fn run(&self, cx: &Context) -> Result<Self::Output>;
}

/// The reply of a command that has nothing to return but that it worked.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Done {
    pub message: String,
}

impl Done {
    pub fn saying(message: impl Into<String>) -> Result<Self> {
        Ok(Self { message: message.into() })
    }
}
