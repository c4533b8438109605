//! A flag on a group as people see it. Accounts have numbers, and names only for themselves and investigators.

use ludus_forum::forum::{Excerpt, Sight};
use ludus_kernel::flags::{effects, subjects};
use ludus_kernel::{Context, Result};
use ludus_rules::malice::Flag;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sight::is_in_sight;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FindingView {
    pub domain: String,
    pub accounts: Vec<FlaggedAccount>,
    /// The earliest first.
    pub timeline: Vec<Occasion>,
    /// Outside sites that the group amplifies.
    pub sites: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct FlaggedAccount {
    pub number: u32,
    pub handle: Option<String>,
    pub is_you: bool,
    pub cleared: bool,
    /// Shown to its author and to auditors.
    pub appeal: Option<String>,
    pub awaits_answer: bool,
}

/// One time that they acted together.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Occasion {
    /// Each with the number of its account.
    pub texts: Vec<(u32, Excerpt)>,
}

fn reviews(cx: &Context, flag: &Flag) -> Result<bool> {
    Ok((cx.is_auditor()? || is_in_sight(cx, flag.id)?)
        && !subjects(cx, flag)?.iter().any(|user| cx.actor.member() == Some(*user)))
}

pub(super) fn is_under_scrutiny(cx: &Context, flag: &Flag) -> Result<bool> {
    if flag.priority == 0 || !reviews(cx, flag)? {
        return Ok(false);
    }
    let sight = Sight::of(cx)?;
    for user in subjects(cx, flag)? {
        if (sight.investigates || cx.tx.user(user)?.joined_ts.is_some())
            && effects(cx, user, None)?.scrutiny
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn sight(cx: &Context, flag: &Flag) -> Result<Sight> {
    let sight = Sight::of(cx)?;
    Ok(Sight {
        investigates: (sight.investigates || is_in_sight(cx, flag.id)?) && reviews(cx, flag)?,
        ..sight
    })
}

pub(super) fn accounts(cx: &Context, flag: &Flag) -> Result<Vec<FlaggedAccount>> {
    let reviews = reviews(cx, flag)?;
    let sight = sight(cx, flag)?;
    let accounts = (1..).zip(cx.tx.flagged(flag.id)?).map(|(number, one)| {
        let is_you = cx.actor.member() == Some(one.user_id);
        FlaggedAccount {
            number,
            handle: sight.author(one.user_id, &one.handle),
            is_you,
            cleared: one.cleared,
            appeal: one.appeal.filter(|_| reviews || is_you),
            awaits_answer: one.lapses_ts.is_some(),
        }
    });
    Ok(accounts.collect())
}

impl FindingView {
    pub fn of(cx: &Context, flag: &Flag) -> Result<Option<Self>> {
        let Some(finding) = cx.tx.finding(flag.id)? else { return Ok(None) };
        let people = cx.tx.flagged(flag.id)?;
        let sight = sight(cx, flag)?;
        let mut timeline = Vec::new();
        for ids in &finding.occasions_json {
            let number = |user| {
                (1..)
                    .zip(&people)
                    .find(|(_, one)| Some(one.user_id) == user && !one.cleared)
                    .map(|(number, _)| number)
            };
            let texts: Vec<_> = cx
                .tx
                .cited(ids)?
                .into_iter()
                .filter_map(|text| Some((number(text.user_id)?, sight.excerpt(text))))
                .collect();
            timeline.extend((!texts.is_empty()).then_some(Occasion { texts }));
        }
        Ok(Some(Self {
            domain: cx.tx.domain(finding.domain_id)?.name,
            accounts: accounts(cx, flag)?,
            timeline,
            sites: finding.sites_json,
        }))
    }
}
