//! The community itself, and who is looking at it.

use ludus_ledger::log::Edge;
use ludus_ledger::sha256;
use ludus_rules::ids::PolicyVersion;
use ludus_rules::people::{line, site_address};
use ludus_rules::policy::PolicyFile;
use ludus_store::instance::Instance;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Actor, Context, Done, Kernel, Operation, Record, Result, Spec};

/// Set the community's name, or the address that its links begin with
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
#[group(required = true, multiple = true)]
pub struct Configure {
    /// Shown on every page
    #[arg(long)]
    pub name: Option<String>,
    /// Where members reach the site, such as https://ludus.example.org
    #[arg(long)]
    pub url: Option<String>,
}

impl Operation for Configure {
    type Output = Done;
    const SPEC: Spec = Spec::command("configure", "/community").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let mut instance = cx.instance.clone();
        if let Some(name) = &self.name {
            instance.name = line(name, "name")?;
        }
        if let Some(url) = &self.url {
            instance.public_url = site_address(url)?;
        }
        cx.tx.save_instance(&instance)?;
        cx.record(
            Record::new("community_configured")
                .public()
                .hide("name", &instance.name)
                .hide("url", &instance.public_url),
        )?;
        Done::saying(format!("{} is at {}.", instance.name, instance.public_url))
    }
}

const DEFAULT_URL: &str = "http://127.0.0.1:7700";

impl Kernel {
    /// Creates the community unless there is one, and returns whether it did.
    pub fn found(&self, name: &str) -> Result<bool> {
        self.create_community(name, false)
    }

    pub fn create_community(&self, name: &str, demo: bool) -> Result<bool> {
        self.database.write(|tx| {
            if tx.instance()?.is_some() {
                return Ok(false);
            }
            let name = name.to_owned();
            let public_url = DEFAULT_URL.to_owned();
            let now = self.environment.clock.now();
            let entropy = &self.environment.entropy;
            tx.create_instance(&Instance {
                id: 1,
                name,
                public_url,
                origin: format!("ludus/{}", entropy.hex(16)),
                ledger_seed: entropy.hex(32),
                demo,
                clock_offset: 0,
                created_ts: now,
            })?;
            let policy = PolicyFile::default().source;
            tx.add_policy(PolicyVersion(1), &policy, now)?;
            let cx = Context::new(self, tx, Actor::Operator)?;
            cx.sign_checkpoint(&Edge::default())?;
            let record = Record::new("community_founded")
                .evidence("policy", 1)
                .fact("policy_sha256", sha256(&policy));
            cx.record(record.fact("demo", demo))?;
            Ok(true)
        })
    }
}
