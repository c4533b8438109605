//! Attested builds, which pay lumens and count toward Proven.

use ludus_kernel::{Actor, Context, Error, Operation, Record, Resource, Result, Spec, limit_rate};
use ludus_ledger::signing::Envelope;
use ludus_ledger::{fields, sha256, signing};
use ludus_rules::activity::Attribution;
use ludus_rules::people::Handle;
use ludus_rules::rewards::{Attested, BuildStatus, Cause, judge_build};
use ludus_rules::{Refusal, RefusalKind, Time};
use ludus_store::builds::{Build, BuildState};
use ludus_store::keys::SigningKey;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::reward_claims::limit_waiting;
use crate::rewards::{Occasion, find_rewards, settle_contribution, visible_reward};

const LARGEST_ENVELOPE: usize = 256 << 10;

/// Hand in an attestation. Its own signature says whose it is, so this needs no account
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SubmitBuild {
    pub attestation: Envelope,
    /// The log whose hash it holds, of at most 128 KiB
    pub log: String,
}

impl SubmitBuild {
    pub const LONGEST_LOG: usize = 128 << 10;

    /// The end of a build's output, as text that both databases can hold.
    pub fn log_of(output: &[u8]) -> String {
        let text = String::from_utf8_lossy(output).replace('\0', "\u{fffd}");
        text[text.ceil_char_boundary(text.len().saturating_sub(Self::LONGEST_LOG))..].to_owned()
    }

    fn open(&self, cx: &Context) -> Result<(signing::Build, SigningKey)> {
        let refuse = |why: String| {
            Refusal::invalid("bad_attestation", format!("the attestation is refused: {why}"))
        };
        if self.attestation.payload.len() > LARGEST_ENVELOPE
            || Self::log_of(self.log.as_bytes()) != self.log
        {
            return Err(refuse(
                "its statement is over 256 KiB, or its log is over 128 KiB or holds a NUL".into(),
            )
            .into());
        }
        let (build, signers) = self.attestation.open().map_err(refuse)?;
        if sha256(&self.log) != build.log_sha256 {
            return Err(refuse("the log is not the one that it was signed with".into()).into());
        }
        let keys = signers
            .iter()
            .map(|signer| Ok(cx.tx.key_by_fingerprint(signer)?))
            .collect::<Result<Vec<_>>>()?;
        let key = keys
            .into_iter()
            .flatten()
            .filter(|key| key.revoked_ts.is_none())
            .min_by_key(|key| key.user_id);
        let unknown = || {
            let message = format!("the key {} is no member's and no trusted builder's", signers[0]);
            Refusal::new(RefusalKind::Unauthenticated, "unknown_key", message).hint(
                "Register it with `ludus login`, or have the operator run `ludus builders add`.",
            )
        };
        Ok((build, key.ok_or_else(unknown)?))
    }
}

impl Operation for SubmitBuild {
    type Output = BuildView;
    const SPEC: Spec = Spec::command("submit_build", "/builds");

    fn run(&self, cx: &Context) -> Result<BuildView> {
        let (attested, key) = self.open(cx)?;
        if let Some(known) = cx.tx.build_by(key.id, &attested.commit, &attested.tree)? {
            return BuildView::of(cx, known);
        }
        // The attestation is the signed act, whoever carried it here.
        cx.drop_signed_request();
        let signer = &cx.acting_as(key.user_id.map_or(Actor::System, Actor::Member));
        limit_rate(signer)?;
        let mut build = Build {
            id: 0,
            key_id: key.id,
            reference: attested.commit,
            tree: attested.tree,
            contribution_id: None,
            status: BuildStatus::Waiting,
            envelope_json: self.attestation.clone(),
            log: self.log.clone(),
            recorded_ts: cx.now,
        };
        build.id = cx.tx.create_build(&build)?;
        let record = record("build_attested", &build, &key)
            .hide("commit", &build.reference)
            .hide("log", attested.log_sha256);
        signer.record(
            record
                .fact("attestation_sha256", sha256(&self.attestation.payload))
                .fact("key", key.id),
        )?;
        let build = decide(cx, build)?;
        key.user_id
            .filter(|_| build.status != BuildStatus::Verified)
            .map(|user| limit_waiting(cx, user))
            .transpose()?;
        BuildView::of(cx, build)
    }
}

/// What the ledger keeps of a build.
pub fn build_state(build: &BuildState) -> String {
    let contribution =
        build.contribution_id.map(|id| format!(" for contribution {id}")).unwrap_or_default();
    let envelope = sha256(serde_json::json!(build.envelope_json).to_string());
    format!(
        "{} by key {} in {envelope}, {}{contribution}",
        build.reference, build.key_id, build.status
    )
}

fn record(reason_code: &'static str, build: &Build, key: &SigningKey) -> Record {
    let state = BuildState {
        id: build.id,
        key_id: key.id,
        reference: build.reference.clone(),
        status: build.status,
        contribution_id: build.contribution_id,
        envelope_json: build.envelope_json.clone(),
    };
    Record::new(reason_code)
        .evidence("build", build.id)
        .subject(key.user_id)
        .hide(fields::STATE, build_state(&state))
}

/// Judges a build once its commit is imported, and pays what it earns.
pub(super) fn decide(cx: &Context, build: Build) -> Result<Build> {
    let Some(event) = cx.tx.event(&build.reference)? else { return Ok(build) };
    let key = cx.tx.key(build.key_id)?;
    let rewards = cx.tx.rewards_for(event.contribution_id)?;
    let authors: Vec<_> = rewards.iter().map(|reward| reward.user_id).collect();
    let merger = event.merged_by.as_deref().and_then(Handle::parse);
    let account =
        merger.as_ref().map(|handle| cx.tx.identity_by_handle(handle)).transpose()?.flatten();
    let status = judge_build(&Attested {
        member: key.user_id,
        key_revoked: key.revoked_ts.is_some(),
        tree_matches: event.tree.as_ref() == Some(&build.tree),
        authors: &authors,
        merged_by_another: merger.is_some()
            && account.is_none_or(|account| !authors.contains(&account.user_id)),
    });
    if status == build.status {
        return Ok(build);
    }
    let build = Build { status, contribution_id: Some(event.contribution_id), ..build };
    cx.tx.save_build(&build)?;
    cx.record_changes()?;
    if status == BuildStatus::Verified {
        for mut reward in rewards {
            if reward.built_ts.is_none() {
                reward.apply_build(cx.now, &cx.tx.grants_of(reward.user_id)?);
            }
            // Or its signer could disown the commit, and escape a charge of tampering.
            if key.user_id == Some(reward.user_id) {
                reward.attribution = Attribution::Verified;
            }
            cx.tx.save_reward(&reward)?;
        }
        settle_contribution(cx, event.contribution_id, Occasion::of(Cause::Build))?;
    }
    cx.acting_as(Actor::System)
        .record(record("build_judged", &build, &key).fact("status", status).with_changes())?;
    key.user_id
        .map(|user| {
            cx.notify(user, &format!("Your build of {:.10}", build.reference), status.in_words())
        })
        .transpose()?;
    Ok(build)
}

pub fn signer_name(key: &SigningKey) -> String {
    if key.user_id.is_some() { key.label.clone() } else { format!("the builder {}", key.label) }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct BuildView {
    pub id: i64,
    pub status: BuildStatus,
    /// Whether it counts and why, in plain words.
    pub message: String,
    /// A member's handle, or a builder's name.
    pub signed_by: String,
    pub public_key: String,
    pub recorded_at: Time,
    #[serde(flatten)]
    pub build: signing::Build,
    pub attestation: Envelope,
    /// Addresses are hidden from the public, and then it no longer fits its hash.
    pub log: String,
}

impl BuildView {
    fn of(cx: &Context, build: Build) -> Result<Self> {
        let key = cx.tx.key(build.key_id)?;
        let audience = cx.audience(key.user_id.as_slice());
        let mut attested = build.envelope_json.open().map_err(Error::Internal)?.0;
        attested.command.iter_mut().for_each(|word| *word = audience.text(word));
        Ok(Self {
            id: build.id,
            status: build.status,
            message: build.status.in_words().into(),
            signed_by: audience.text(&signer_name(&key)),
            public_key: key.public_key,
            recorded_at: build.recorded_ts,
            build: attested,
            attestation: build.envelope_json,
            log: audience.text(&build.log),
        })
    }
}

/// Show a contribution's builds, with their attestations and logs
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListBuilds {
    /// A commit's hash, or a reward's number
    pub contribution: String,
}

impl Operation for ListBuilds {
    type Output = Vec<BuildView>;
    const SPEC: Spec = Spec::query("list_builds", "/contributions/{contribution}/builds");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(visible_reward(cx, &self.contribution)?.1)
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let builds = cx.tx.builds(find_rewards(cx, &self.contribution)?[0].contribution_id)?;
        builds.into_iter().map(|build| BuildView::of(cx, build)).collect()
    }
}
