//! Flags as people see them. They are never public: only auditors and the person see one.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Error, Result};
use ludus_rules::Time;
use ludus_rules::forum::Pattern;
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus};
use ludus_rules::people::Tier;
use ludus_rules::rewards::{Balance, Reward};
use ludus_rules::wording::count;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::group_views::{accounts, is_under_scrutiny};
use super::sight::reward;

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
            return of_group(cx, &flag);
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
            scrutiny: is_under_scrutiny(cx, &flag)?,
            status: flag.status,
            raised_at: flag.raised_ts,
            title: match reward(cx, &flag)? {
                Some(reward) => audience.text(&cx.tx.contribution(reward.contribution_id)?.title),
                None => "no particular contribution".into(),
            },
            withheld: cx.tx.rewards_held_by(flag.id)?.iter().map(Reward::stake).sum(),
            dispute: flag.dispute_id,
            next: flag.what_comes_next(),
            appeal: flag.appeal,
            reasons: flag.reasons_json,
        })
    }
}

fn of_group(cx: &Context, flag: &Flag) -> Result<FlagView> {
    let finding = cx
        .tx
        .finding(flag.id)?
        .ok_or_else(|| Error::internal(format!("flag {} has no finding", flag.id)))?;
    let mut accounts = accounts(cx, flag)?;
    accounts.retain(|account| !account.cleared);
    Ok(FlagView {
        id: flag.id,
        kind: flag.kind,
        people: accounts.iter().filter_map(|account| account.handle.clone()).collect(),
        person: Person { handle: None, name: count(accounts.len(), "account"), tier: Tier::Novice },
        score: flag.score,
        pattern: Some(finding.pattern),
        scrutiny: is_under_scrutiny(cx, flag)?,
        reasons: flag.reasons_json.clone(),
        status: flag.status,
        raised_at: flag.raised_ts,
        title: format!(
            "{} in {}",
            finding.pattern.in_words(),
            cx.tx.domain(finding.domain_id)?.name
        ),
        withheld: Balance::default(),
        appeal: accounts
            .into_iter()
            .filter(|account| account.awaits_answer)
            .find_map(|account| account.appeal),
        dispute: None,
        next: flag.what_comes_next(),
    })
}
