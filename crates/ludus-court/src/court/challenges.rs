//! The challenger's side of a dispute: what can be challenged, the bounty, and the strike.

use ludus_kernel::{
    Context, Event, Operation, Page, Paging, Record, Resource, Result, Spec, entries, grants,
    people,
};
use ludus_rules::Time;
use ludus_rules::court::{
    Conviction, Dispute, PanelKind, Severity, Strike, bounty, counted_acquittals, sentence,
};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::policy::Policy;
use ludus_rules::rewards::{Balance, Cause, TREASURY};
use ludus_rules::wording::count;
use ludus_work::rewards::{ListRewards, RewardView};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::records::{note, tell};

const FAILED_CHALLENGES: &str = "failed_challenges";

/// List the contributions behind a leaderboard entry that can be challenged, each with its bounty
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListChallengeable {
    /// Whose entry
    pub handle: String,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Challengeable {
    #[serde(flatten)]
    pub reward: RewardView,
    /// If a jury finds guilt, and that becomes final.
    pub bounty: Balance,
}

impl Operation for ListChallengeable {
    type Output = Page<Challengeable>;
    const SPEC: Spec = Spec::query("list_challengeable", "/people/{handle}/challengeable");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(people::resource(&people::find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let user = people::find(cx, &self.handle)?.id;
        let page =
            ListRewards { handle: self.handle.clone(), paging: self.paging.clone() }.run(cx)?;
        let mut items = Vec::new();
        for view in page.items.into_iter().filter(|view| !view.paid.is_zero()) {
            let disputes = cx
                .tx
                .reward(view.id)?
                .map(|reward| cx.tx.disputes_about(reward.contribution_id))
                .transpose()?;
            if disputes.iter().flatten().any(|dispute| {
                dispute.is_open() || (dispute.accused_id == user && dispute.has_verdict())
            }) {
                continue;
            }
            let conviction = Conviction {
                decided_by: Some(PanelKind::Jury),
                reward: view.paid,
                reward_at_filing: view.paid,
                recent_gain: Balance::default(),
                repeat: false,
            };
            items.push(Challengeable {
                bounty: bounty(
                    &cx.policy().challenges,
                    sentence(cx.policy(), &conviction, cx.now).slashed,
                ),
                reward: view,
            });
        }
        Ok(Page { items, next_cursor: page.next_cursor })
    }
}

pub(super) fn pay_bounty(cx: &Context, policy: &Policy, dispute: &Dispute) -> Result<()> {
    let Some((accuser, penalty)) = dispute.accuser_id.zip(dispute.penalty_json) else {
        return Ok(());
    };
    let amount = bounty(&policy.challenges, penalty.slashed);
    if amount.is_zero() {
        return Ok(());
    }
    if grants::track_record(cx, accuser)?.holds(GrantKind::Suppression, cx.now) {
        return tell(
            cx,
            accuser,
            dispute,
            "there is no bounty",
            "Your rewards are suppressed, and so is this one.",
        );
    }
    entries::pay(cx, (accuser, TREASURY), amount, Cause::Bounty, Some(dispute.id))?;
    let text = format!(
        "The challenger was paid a bounty of {amount}, which is {} of the slash.",
        policy.challenges.bounty
    );
    note(cx, dispute, Record::new("bounty_paid").fact("amount", amount).with_changes(), &text)?;
    tell(cx, accuser, dispute, &format!("your bounty is {amount}"), &text)?;
    grants::refresh_trust(cx, accuser)
}

/// Warns the accuser if `dispute` counts toward a strike, and gives the strike when it is due.
pub(super) fn count_acquittal(cx: &Context, policy: &Policy, dispute: &Dispute) -> Result<()> {
    let Some(accuser) = dispute.accuser_id else { return Ok(()) };
    let policy = &policy.challenges;
    let mut filed = cx.tx.disputes_involving(accuser)?;
    filed.retain(|other| other.accuser_id == Some(accuser));
    let counted = counted_acquittals(policy, &filed, &cx.tx.strikes_of(accuser)?, cx.now);
    if !counted.contains(&dispute.id) {
        return Ok(());
    }
    let record = format!(
        "In the last {}, {} of yours ended in an acquittal.",
        policy.window.in_words(),
        count(counted.len(), "challenge")
    );
    if counted.len() < policy.acquittals as usize {
        return tell(
            cx,
            accuser,
            dispute,
            "your challenge failed",
            &format!("{record} That costs nothing, but {} are a minor strike.", policy.acquittals),
        );
    }
    let strike = Strike {
        id: 0,
        user_id: accuser,
        severity: Severity::Minor,
        reason_code: FAILED_CHALLENGES.into(),
        evidence: counted.iter().map(|id| format!("dispute:{id}")).collect::<Vec<_>>().join(" "),
        policy_snapshot_id: dispute.policy_snapshot_id,
        issued_ts: cx.now,
        expires_ts: cx.now + policy.strike_term,
        annulled_ts: None,
    };
    let domain = match dispute.contribution_id {
        Some(work) => Some(cx.tx.community(cx.tx.contribution(work)?.community_id)?.domain_id),
        None => None,
    };
    cx.announce(Event::ChallengerStruck {
        strike: &strike,
        dispute: dispute.id,
        domain,
        reason: &record,
    })
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StrikeView {
    pub severity: Severity,
    pub reason_code: String,
    /// Records such as `dispute:3`.
    pub evidence: Vec<String>,
    pub issued_at: Time,
    pub until: Time,
}

impl StrikeView {
    /// Those that hold now.
    pub fn against(cx: &Context, user: UserId) -> Result<Vec<Self>> {
        let view = |strike: Strike| Self {
            severity: strike.severity,
            evidence: strike.evidence.split(' ').map(str::to_owned).collect(),
            reason_code: strike.reason_code,
            issued_at: strike.issued_ts,
            until: strike.expires_ts,
        };
        Ok(cx
            .tx
            .strikes_of(user)?
            .into_iter()
            .filter(|strike| strike.holds_at(cx.now))
            .map(view)
            .collect())
    }

    pub fn in_words(&self) -> String {
        let reason = self.reason_code.replace('_', " ");
        let evidence = self.evidence.join(", ").replace(':', " ");
        format!(
            "A {} strike for {reason} ({evidence}), until {}.",
            self.severity,
            self.until.date()
        )
    }
}
