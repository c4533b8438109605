//! What some ways of farming pay over a quarter, beside steady honest work.

use ludus_rules::activity::ContributionKind;
use ludus_rules::court::{Conviction, PanelKind, bounty, sentence};
use ludus_rules::ids::{ContributionId, IdentityId, PolicyVersion, UserId};
use ludus_rules::people::Tier;
use ludus_rules::policy::Policy;
use ludus_rules::rewards::{Balance, Earning, Reward, settle_day};
use ludus_rules::{Amount, Duration, Fixed, Time, Work};
use rand::Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Scenario;
use super::bench::Bench;

const DAYS: i64 = 90;
/// How many people follow each strategy.
const PEOPLE: u32 = 50;
const DAYS_WORK: Work = Work::whole(40);

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Strategy {
    pub name: String,
    pub description: String,
    /// The mean over 90 days, for a Linked member.
    pub xp: Amount,
}

/// What someone who follows a strategy does each day.
struct Plan {
    name: &'static str,
    description: &'static str,
    /// How many changes they make, each of which is worth `work`.
    changes: usize,
    work: Work,
    /// The chance that each is challenged.
    exposure: f64,
    /// The challenger is an accomplice, whose bounty counts too.
    staged: bool,
}

pub(super) fn run(policy: &Policy, scenario: &Scenario) -> Vec<Strategy> {
    let honest = Plan {
        name: "honest",
        description: "40 of work a day",
        changes: 1,
        work: DAYS_WORK,
        exposure: 0.0,
        staged: false,
    };
    let padder = Plan {
        name: "padder",
        description: "400 of filler a day",
        work: Fixed(DAYS_WORK.0 * 10),
        exposure: scenario.vigilance,
        ..honest
    };
    let splitter = Plan {
        name: "splitter",
        description: "the honest work in 40 commits",
        changes: 40,
        work: Fixed(DAYS_WORK.0 / 40),
        ..honest
    };
    let stager = Plan {
        name: "stager",
        description: "filler that a friend challenges",
        exposure: 1.0,
        staged: true,
        ..padder
    };
    let strategy = |plan: Plan| {
        let mut total = Amount::ZERO;
        for person in 0..PEOPLE {
            let mut bench = Bench::of(policy, scenario, scenario.dice(plan.name, person));
            total += quarter(policy, &plan, &mut bench);
        }
        Strategy {
            name: plan.name.into(),
            description: plan.description.into(),
            xp: Fixed(total.0 / i64::from(PEOPLE)),
        }
    };
    [honest, splitter, padder, stager].map(strategy).into()
}

/// The XP that one person has after following `plan` for a quarter.
/// A verdict comes as late as the policy lets the first jury give it, and their work goes on until then.
fn quarter(policy: &Policy, plan: &Plan, bench: &mut Bench) -> Amount {
    let pay = days_pay(policy, plan);
    let delay = Duration(policy.court.defence_period.0 + policy.court.voting_period.0);
    let mut xp = Amount::ZERO;
    let mut suppressed_until = Time(0);
    let mut verdicts = Vec::<Time>::new();
    let mut convictions = 0;
    for now in (0..DAYS).map(|day| Time(0) + Duration::days(day)) {
        let last_day = now.0 == Duration::days(DAYS - 1).0;
        if now >= suppressed_until {
            for reward in &pay {
                xp += reward.xp;
                if bench.dice.random_bool(plan.exposure) && bench.hear(true, &[]).finally {
                    verdicts.push(now + delay);
                }
            }
        }
        for _ in verdicts.extract_if(.., |due| *due <= now || last_day) {
            let conviction = Conviction {
                decided_by: Some(PanelKind::Jury),
                reward: pay[0],
                reward_at_filing: pay[0],
                recent_gain: pay[0],
                repeat: convictions > 0,
            };
            let penalty = sentence(policy, &conviction, now);
            xp -= penalty.forfeited.xp + penalty.slashed.xp;
            if plan.staged {
                xp += bounty(&policy.challenges, penalty.slashed).xp;
            }
            suppressed_until = suppressed_until.max(penalty.suppressed_until.unwrap_or(now));
            convictions += 1;
        }
    }
    xp
}

fn days_pay(policy: &Policy, plan: &Plan) -> Vec<Balance> {
    let reward = Reward {
        tier: Tier::Linked,
        ..Reward::new(ContributionId(0), (IdentityId(0), UserId(0)), PolicyVersion(0), Time(0))
    };
    let earning = |_| Earning {
        prose: Work::ZERO,
        bulk: Work::ZERO,
        byline: None,
        reward: &reward,
        policy,
        kind: ContributionKind::Commit,
        work: plan.work,
        cancelled_work: Work::ZERO,
        low_quality: false,
        bot: false,
        stellar: None,
    };
    settle_day(&(0..plan.changes).map(earning).collect::<Vec<_>>())
        .iter()
        .map(|snapshot| snapshot.due)
        .collect()
}
