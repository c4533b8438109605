//! Makes one contribution and its reward equal to what the forge's facts give.

use ludus_kernel::ledger::ERASED;
use ludus_kernel::{Context, Result, grants};
use ludus_rules::activity::{Attribution, ContributionKind};
use ludus_rules::ids::{ContributionId, IdentityId};
use ludus_rules::platforms::Platform;
use ludus_rules::quality::Assessment;
use ludus_rules::rewards::{Cause, Reward};
use ludus_rules::work::{METHOD, Weight};
use ludus_rules::{Time, Work};
use ludus_store::activity::{Contribution, Event};
use ludus_store::forge::StoredTopic;
use ludus_work::rewards::{Occasion, settle_day};

use super::accounts;

/// What one person is due for one pull request, review or issue.
pub(super) struct Due<'a> {
    pub(super) topic: &'a StoredTopic,
    pub(super) kind: ContributionKind,
    pub(super) author: IdentityId,
    pub(super) at: Time,
    pub(super) text: String,
    pub(super) weight: Weight,
    pub(super) cancelled: Work,
    pub(super) quality: Assessment,
    pub(super) built: Option<Time>,
}

impl Due<'_> {
    /// Names the event, which pays once. A topic's id is Ludus's own, so it is unique across all hosts.
    fn key(&self, platform: &Platform) -> String {
        let key = format!("{}:{}:{}", platform.provider, self.kind, self.topic.id);
        if self.kind == ContributionKind::Review { format!("{key}:{}", self.author) } else { key }
    }

    /// Without `create`, only one that exists is brought up to date.
    pub(super) fn pay(self, cx: &Context, create: bool) -> Result<Option<ContributionId>> {
        let platform = cx.tx.community(self.topic.community_id)?.platform();
        let claimed = cx.tx.claimed_events(&[self.key(&platform)])?.pop();
        let known = claimed.map(|(_, id)| cx.tx.contribution(id)).transpose()?;
        if known.is_none() && !create {
            return Ok(None);
        }
        let mut contribution = self.contribution(&platform, known.as_ref());
        match &known {
            None => contribution.id = self.create(cx, &contribution)?,
            Some(known) if *known != contribution => cx.tx.save_contribution(&contribution)?,
            Some(_) => {}
        }
        self.reward(cx, contribution.id, known.as_ref() != Some(&contribution))?;
        Ok(Some(contribution.id))
    }

    fn create(&self, cx: &Context, contribution: &Contribution) -> Result<ContributionId> {
        let id = cx.tx.create_contribution(contribution)?;
        cx.tx.claim_event(&Event {
            event_key: contribution.event_key.clone(),
            contribution_id: id,
            reference: contribution.event_key.clone(),
            tree: None,
            merge_commit: None,
            merged_by: None,
            seen_ts: cx.now,
        })?;
        if self.kind == ContributionKind::Review {
            cx.tx.add_paid_review(id, self.topic.id)?;
        }
        Ok(id)
    }

    fn contribution(&self, platform: &Platform, known: Option<&Contribution>) -> Contribution {
        let facts = &self.topic.facts_json;
        let prefix = if self.kind == ContributionKind::Review { "Review of " } else { "" };
        let title = facts.title.clone();
        let title =
            format!("{prefix}{}", title.unwrap_or_else(|| format!("#{}", self.topic.number)));
        let is_erased = known.is_some_and(|known| known.title == ERASED);
        let (title, message) =
            if is_erased { (ERASED.into(), ERASED.into()) } else { (title, self.text.clone()) };
        Contribution {
            id: known.map(|known| known.id).unwrap_or_default(),
            community_id: self.topic.community_id,
            kind: self.kind,
            event_key: self.key(platform),
            reference: format!("#{}", self.topic.number),
            title,
            message,
            author_identity_id: self.author,
            committer: facts
                .closed_by
                .filter(|_| self.kind == ContributionKind::MergedPullRequest)
                .map(|id| accounts::numbered(platform, id).to_string()),
            signing_key: None,
            at_ts: self.at,
            // The forge's clock cannot be set back, so nothing here is backdated.
            counted_ts: self.at,
            work: self.weight.work,
            netted_work: self.cancelled.clamp(Work::ZERO, self.weight.work),
            weight_json: self.weight.clone(),
            patch_id: None,
            surroundings: None,
            reverts_id: None,
            reverted: false,
            malice_score: known.and_then(|known| known.malice_score),
            malice_reasons_json: known
                .map(|known| known.malice_reasons_json.clone())
                .unwrap_or_default(),
            traits_json: Default::default(),
            habits_json: known.map(|known| known.habits_json).unwrap_or_default(),
            low_quality: self.quality.low_quality,
            hints_json: self.quality.hints.clone(),
            examined: known.is_none_or(|known| known.examined),
            method: known.map_or(METHOD, |known| known.method),
            pull_number: None,
        }
    }

    fn reward(&self, cx: &Context, contribution: ContributionId, has_changed: bool) -> Result<()> {
        let identity = cx.tx.identity(self.author)?;
        let known = cx.tx.rewards_for(contribution)?.pop();
        let user = identity.user_id;
        let grants = cx.tx.grants_of(identity.user_id)?;
        let mut reward = known.clone().unwrap_or(Reward {
            attribution: Attribution::Verified,
            ..Reward::new(contribution, (identity.id, user), cx.policy_version, cx.now)
        });
        if known.as_ref().is_none_or(|known| known.at_ts != self.at) {
            reward.at_ts = self.at;
            reward.counted_ts = self.at;
            reward.tier = grants::track_record(cx, user)?.tier_at(&cx.policy().tiers, self.at);
            reward.apply_suppression(&grants);
        }
        reward.dev_rank = accounts::dev_rank(cx, &identity, self.at)?;
        if let Some(built) = self.built
            && reward.built_ts.is_none()
        {
            reward.apply_build(built, &grants);
        }
        match &known {
            Some(known) if *known == reward && !has_changed => return Ok(()),
            Some(_) => cx.tx.save_reward(&reward)?,
            None => drop(cx.tx.create_reward(&reward)?),
        }
        let days = known
            .iter()
            .map(|known| known.counted_ts)
            .filter(|day| day.day() != self.at.day())
            .chain([self.at]);
        days.into_iter()
            .try_for_each(|day| settle_day(cx, user, day, Occasion::of(Cause::Correction)))?;
        if known.is_none() {
            cx.tx.recount_contributions(user)?;
            cx.tx.note_activity(
                cx.tx.community(self.topic.community_id)?.domain_id,
                user,
                self.at,
                self.at,
            )?;
        }
        self.tell_of_a_cut(cx, known)?;
        grants::refresh_trust(cx, user)
    }

    fn tell_of_a_cut(&self, cx: &Context, before: Option<Reward>) -> Result<()> {
        let Some(before) = before else { return Ok(()) };
        let Some(after) = cx.tx.reward(before.id)? else { return Ok(()) };
        if after.paid().xp < before.paid().xp && cx.tx.user(after.user_id)?.joined_ts.is_some() {
            let body = format!(
                "More is known of it, and it pays {} in place of {}. This is no penalty: `ludus explain {}` says why.",
                after.paid(),
                before.paid(),
                after.id
            );
            cx.notify(
                after.user_id,
                &format!("Your reward for #{} was corrected", self.topic.number),
                &body,
            )?;
        }
        Ok(())
    }
}
