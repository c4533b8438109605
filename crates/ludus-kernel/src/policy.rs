//! Showing, checking and applying the policy.

use ludus_rules::Refusal;
use ludus_rules::ids::PolicyVersion;
use ludus_rules::policy::{Policy, PolicyFile};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Context, Error, Operation, Record, Result, Spec, grants};

/// Print the policy as commented YAML
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowPolicy {
    /// An earlier version, in place of the one in force
    #[arg(long = "at-version", value_name = "N")]
    pub version: Option<PolicyVersion>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PolicyView {
    pub version: PolicyVersion,
    pub yaml: String,
    #[schemars(with = "Value")]
    pub policy: Policy,
}

impl PolicyView {
    pub fn new(version: PolicyVersion, file: &PolicyFile) -> Self {
        Self { version, yaml: file.source.clone(), policy: file.policy.clone() }
    }
}

impl Operation for ShowPolicy {
    type Output = PolicyView;
    const SPEC: Spec = Spec::query("show_policy", "/policy");

    fn run(&self, cx: &Context) -> Result<PolicyView> {
        let version = self.version.unwrap_or(cx.policy_version);
        let view = PolicyView::new(version, &*cx.policy_at(version)?);
        Ok(PolicyView { yaml: cx.audience(&[]).text(&view.yaml), ..view })
    }
}

/// Refuses with every problem in `yaml`, one to a line.
pub fn check(yaml: &str) -> Result<PolicyFile> {
    PolicyFile::parse(yaml).map_err(refusal)
}

/// Reads a policy that Ludus has checked and stored before, such as the one that an act carries.
pub fn read_stored(yaml: &str) -> Result<PolicyFile> {
    PolicyFile::from_stored(yaml).map_err(|problem| refusal(vec![problem]))
}

pub fn refusal(problems: Vec<ludus_rules::policy::Problem>) -> Error {
    Refusal::invalid(
        "bad_policy",
        problems.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
    )
    .into()
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PolicyChanges {
    pub version: PolicyVersion,
    pub changes: Vec<PolicyChange>,
    /// The act that carries it, if there is one.
    pub act: Option<ludus_rules::ids::ActId>,
    pub awaits_signatures: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PolicyChange {
    pub key: String,
    pub from: Value,
    pub to: Value,
}

pub fn put_in_force(cx: &Context, file: PolicyFile) -> Result<PolicyChanges> {
    let changes: Vec<_> = cx
        .policy_file
        .changes(&file)
        .into_iter()
        .map(|(key, from, to)| PolicyChange { key, from, to })
        .collect();
    if file == *cx.policy_file {
        return Ok(PolicyChanges {
            version: cx.policy_version,
            changes,
            act: None,
            awaits_signatures: false,
        });
    }
    let version = PolicyVersion(cx.policy_version.0 + 1);
    cx.tx.add_policy(version, &file.source, cx.now)?;
    cx.note_standing_change();
    let record = Record::new("policy_applied").evidence("policy", version).public();
    cx.record(
        record
            .fact("policy_sha256", ludus_ledger::sha256(file.source.replace('\0', "\u{fffd}")))
            .fact("changes", json!(changes)),
    )?;
    // Not through the engine's cache, which must never hold a version that may yet roll back.
    let cx = Context { policy_version: version, policy_file: file.into(), ..cx.clone() };
    cx.tx.people_with_trust()?.into_iter().try_for_each(|user| grants::refresh_trust(&cx, user))?;
    Ok(PolicyChanges { version, changes, act: None, awaits_signatures: false })
}
