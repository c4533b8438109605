//! The evidence package, frozen when a dispute is filed.

use ludus_kernel::{Audience, Context, Result};
use ludus_rules::Time;
use ludus_rules::activity::{Attribution, ContributionKind};
use ludus_rules::ids::RewardId;
use ludus_rules::rewards::{Balance, BuildStatus, Reward};
use ludus_rules::work::Weight;
use ludus_work::attribution;
use ludus_work::diffs::{DiffFile, files_of};
use ludus_work::malice::{CopiedCode, stored_diff};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Of a pull request whose own diff was never fetched.
const MOST_COMMITS: usize = 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Evidence {
    pub reward: RewardId,
    pub repository: String,
    pub reference: String,
    pub title: String,
    pub authored_at: Time,
    pub attribution: Attribution,
    pub weight: Weight,
    /// What it paid the accused, or would have but for a flag.
    pub stake: Balance,
    /// Where its code matches other people's.
    pub copies: Vec<CopiedCode>,
    /// From 0 to 1; null when it has not been assessed. It is evidence, and never a verdict.
    pub malice_score: Option<f64>,
    pub malice_reasons: Vec<String>,
    pub builds: Vec<BuildLog>,
    /// A unified diff, with the files that earned most first.
    pub diff: String,
    pub diff_complete: bool,
    /// Of a review, an issue or a pull request; empty for a commit.
    pub text: String,
    /// The required checks that passed on a pull request.
    pub checks: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BuildLog {
    /// A member's handle, or a builder's name.
    pub signed_by: String,
    pub status: BuildStatus,
    pub recorded_at: Time,
    pub log: String,
}

impl Evidence {
    pub fn gather(cx: &Context, reward: &Reward) -> Result<Self> {
        let contribution = cx.tx.contribution(reward.contribution_id)?;
        let (mut diff, mut diff_complete) = stored_diff(cx, contribution.id)?;
        if diff.is_empty() && contribution.kind != ContributionKind::Commit {
            let commits = cx
                .tx
                .superseded_rewards(contribution.id)?
                .into_iter()
                .map(|commit| stored_diff(cx, commit.contribution_id));
            let parts = commits.take(MOST_COMMITS + 1).collect::<Result<Vec<_>>>()?;
            diff_complete =
                parts.len() <= MOST_COMMITS && parts.iter().all(|(_, complete)| *complete);
            diff = parts.into_iter().take(MOST_COMMITS).map(|(part, _)| part).collect();
        }
        let builds = cx.tx.builds(contribution.id)?.into_iter();
        Ok(Self {
            reward: reward.id,
            repository: cx.tx.community(contribution.community_id)?.name,
            reference: contribution.reference,
            title: contribution.title,
            authored_at: contribution.at_ts,
            attribution: reward.attribution,
            stake: reward.stake(),
            copies: cx.tx.copies(contribution.id)?,
            weight: contribution.weight_json,
            malice_score: contribution.malice_score,
            malice_reasons: contribution.malice_reasons_json,
            builds: builds
                .map(|build| {
                    Ok(BuildLog {
                        signed_by: attribution::signer_name(&cx.tx.key(build.key_id)?),
                        status: build.status,
                        recorded_at: build.recorded_ts,
                        log: build.log,
                    })
                })
                .collect::<Result<_>>()?,
            diff,
            diff_complete,
            text: if contribution.kind == ContributionKind::Commit {
                String::new()
            } else {
                contribution.message
            },
            checks: cx
                .tx
                .topic_paid_as(contribution.id)?
                .map(|pull| pull.green_checks_json)
                .unwrap_or_default(),
        })
    }

    pub(crate) fn shown_to(mut self, audience: Audience) -> Self {
        let logs = self.builds.iter_mut().flat_map(|build| [&mut build.log, &mut build.signed_by]);
        for text in [&mut self.title, &mut self.diff, &mut self.text]
            .into_iter()
            .chain(&mut self.malice_reasons)
            .chain(logs)
        {
            *text = audience.text(text);
        }
        Self {
            copies: self.copies.into_iter().map(|copy| copy.shown_to(audience)).collect(),
            ..self
        }
    }

    /// The diff, file by file, ready to highlight.
    pub fn files(&self) -> Result<Vec<DiffFile>> {
        files_of(&self.diff)
    }
}

/// Totals only, since the ballots themselves stay secret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct VotingEvidence {
    pub ballots: u32,
    /// Those that went against what the other jurors' ballots suggest.
    pub dissents: u32,
    /// How many times better the charge fits than the best honest explanation, up to a million.
    pub odds: f64,
    pub reasons: Vec<String>,
}
