//! Flags as people see them. They are never public: only auditors and the person see one.

use ludus_kernel::flags::{load, subjects};
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Error, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::forum::Pattern;
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus};
use ludus_rules::rewards::{Balance, Reward};
use ludus_rules::{Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::audit::{ConfirmFlag, DismissFlag, EscalateFlag};
use super::group_views;
use super::group_views::FindingView;
use crate::court::Evidence;

pub(super) fn resource(cx: &Context, id: FlagId) -> Result<Resource> {
    Ok(Resource::Flag {
        name: format!("flag {id}"),
        subjects: subjects(cx, &load(cx, id)?)?,
        in_sight: is_in_sight(cx, id)?,
    })
}

/// It is a finding in a domain whose findings the actor's office lets them see.
pub(super) fn is_in_sight(cx: &Context, id: FlagId) -> Result<bool> {
    cx.tx
        .finding(id)?
        .map_or(Ok(false), |finding| cx.actor_has(Power::SeeFindings, finding.domain_id))
}

pub(super) fn reward(cx: &Context, flag: &Flag) -> Result<Option<Reward>> {
    Ok(flag.reward_id.map(|id| cx.tx.reward(id)).transpose()?.flatten())
}

/// A confirmed finding on a group can still be appealed and undone, since no jury has heard it.
pub(super) fn require_undecided(flag: &Flag) -> std::result::Result<(), Refusal> {
    if flag.user_id.is_none() && flag.status == FlagStatus::Upheld {
        Ok(())
    } else {
        flag.require_open()
    }
}

fn what_comes_next(flag: &Flag) -> String {
    match (flag.status, flag.lapses_ts, flag.dispute_id) {
(FlagStatus::Dismissed, ..) => format!("It is dismissed. {}", flag.closing_note.as_deref().unwrap_or_default()),
(_, Some(lapses), _) if flag.user_id.is_none() => format!("It is appealed. Unless an auditor confirms it, the first who appealed is cleared on {}.", lapses.minute()),
(FlagStatus::Open, ..) if flag.user_id.is_none() => "An auditor will confirm or dismiss it. It is no penalty, and each person can appeal.".into(),
        (FlagStatus::Open, Some(lapses), _) => {
            format!("It is appealed. If no auditor acts by {}, it is dismissed.", lapses.minute())
        }
        (FlagStatus::Open, ..) => {
            "An auditor will dismiss it or take it to court. It can be appealed.".into()
        }
        (FlagStatus::InCourt, _, Some(dispute)) => format!("Dispute {dispute} decides it."),
        (FlagStatus::Upheld, _, Some(dispute)) => format!("Dispute {dispute} upheld it."),
        _ => "An auditor has confirmed it. It counts against anti-abuse reputation, and nothing else.".into(),
    }
}

/// List open flags: all of them for an auditor, and otherwise your own
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListFlags {
    /// Those that are in_court, dismissed or upheld, in place of the open ones
    #[arg(long)]
    pub status: Option<FlagStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FlagView {
    pub id: FlagId,
    pub kind: FlagKind,
    /// Handles. Someone who has not joined is named only to the operator, and a group's people only to Auditors too.
    pub people: Vec<String>,
    pub person: Person,
    pub score: f64,
    /// For `coordination`.
    pub pattern: Option<Pattern>,
    /// For auditors: someone in it has a high-risk label.
    pub scrutiny: bool,
    pub reasons: Vec<String>,
    pub status: FlagStatus,
    pub raised_at: Time,
    /// The contribution's title.
    pub title: String,
    pub withheld: Balance,
    pub appeal: Option<String>,
    pub dispute: Option<DisputeId>,
    /// Where it stands and what comes next, in plain words.
    pub next: String,
}

impl FlagView {
    pub fn of(cx: &Context, flag: Flag) -> Result<Self> {
        let Some(user) = flag.user_id else {
            return group_views::summary(cx, &flag, what_comes_next(&flag));
        };
        let person = Person::load(cx, user)?;
        let audience = cx.audience(&[user]);
        Ok(Self {
            id: flag.id,
            kind: flag.kind,
            people: person.handle.iter().cloned().collect(),
            person,
            score: flag.score,
            pattern: None,
            scrutiny: group_views::is_under_scrutiny(cx, &flag)?,
            status: flag.status,
            raised_at: flag.raised_ts,
            title: match reward(cx, &flag)? {
                Some(reward) => audience.text(&cx.tx.contribution(reward.contribution_id)?.title),
                None => "no particular contribution".into(),
            },
            withheld: cx.tx.rewards_held_by(flag.id)?.iter().map(Reward::stake).sum(),
            dispute: flag.dispute_id,
            next: what_comes_next(&flag),
            appeal: flag.appeal,
            reasons: flag.reasons_json,
        })
    }
}

impl Operation for ListFlags {
    type Output = Page<FlagView>;
    const SPEC: Spec = Spec::query("list_flags", "/flags");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let after = self.paging.position([i64::MAX, 0])?;
        let whose = if cx.is_auditor()? { None } else { Some(cx.member()?) };
        let status = self.status.unwrap_or(FlagStatus::Open);
        let mut flags = cx.tx.flags(status, whose, after, self.paging.rows_to_fetch())?;
        if whose.is_some() && cx.actor_has_anywhere(Power::SeeFindings)? {
            flags.clear();
            for flag in cx.tx.flags(status, None, after, u32::MAX)? {
                if cx.may(ShowFlag::SPEC.action, &resource(cx, flag.id)?)? {
                    flags.push(flag);
                }
            }
        }
        self.paging.page(flags, |flag| [flag.priority, flag.id.0], |flag| FlagView::of(cx, flag))
    }
}

/// Show a flag with its evidence
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowFlag {
    /// The flag's number
    pub id: FlagId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FlagDetail {
    #[serde(flatten)]
    pub flag: FlagView,
    /// Null when it concerns no contribution.
    pub evidence: Option<Evidence>,
    /// Null unless it is on a group.
    pub finding: Option<FindingView>,
    pub can_appeal: bool,
    pub can_confirm: bool,
    pub can_dismiss: bool,
    pub can_escalate: bool,
}

impl Operation for ShowFlag {
    type Output = FlagDetail;
    const SPEC: Spec = Spec::query("show_flag", "/flags/{id}");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<FlagDetail> {
        let flag = load(cx, self.id)?;
        let resource = resource(cx, self.id)?;
        let finding = FindingView::of(cx, &flag)?;
        let can =
            |action| Ok::<_, Error>(require_undecided(&flag).is_ok() && cx.may(action, &resource)?);
        Ok(FlagDetail {
            evidence: reward(cx, &flag)?
                .map(|reward| Evidence::gather(cx, &reward))
                .transpose()?
                .map(|evidence| evidence.shown_to(cx.audience(flag.user_id.as_slice()))),
            can_appeal: match &finding {
                Some(finding) => {
                    flag.status != FlagStatus::Dismissed
                        && finding
                            .accounts
                            .iter()
                            .any(|account| account.is_you && account.appeal.is_none())
                }
                None => {
                    cx.actor.member() == flag.user_id
                        && flag.require_open().is_ok()
                        && flag.appeal.is_none()
                }
            },
            can_confirm: finding.is_some()
                && (flag.status == FlagStatus::Open || flag.lapses_ts.is_some())
                && can(ConfirmFlag::SPEC.action)?,
            finding,
            can_dismiss: can(DismissFlag::SPEC.action)?,
            can_escalate: flag.reward_id.is_some() && can(EscalateFlag::SPEC.action)?,
            flag: FlagView::of(cx, flag)?,
        })
    }
}
