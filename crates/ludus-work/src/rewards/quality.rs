//! Keeps each contribution's quality in step with what its author did around it.

use ludus_kernel::{Context, Result};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::quality::{Assessment, Habits, assess};
use ludus_rules::{Duration, Time};
use ludus_store::activity::Contribution;

const DAY: Duration = Duration::days(1);

/// Assesses the work that new work from `from` to `to` could bear on. Returns the contributions
/// whose pay changes with it. With `tell`, the author gets each new hint.
pub(crate) fn assess_quality(
    cx: &Context,
    author: UserId,
    (from, to): (Time, Time),
    tell: bool,
) -> Result<Vec<ContributionId>> {
    let policy = &cx.policy().quality;
    let first = (from - policy.grace).day();
    let mut around = cx.tx.contributions_by(author, first - DAY, to + policy.grace + DAY + DAY)?;
    around.retain(|made| !made.reverted && made.reverts_id.is_none());
    let mut changed = Vec::new();
    for made in
        around.iter().filter(|made| (first..to.day() + DAY + DAY).contains(&made.counted_ts))
    {
        let assessment = assess(
            policy,
            &made.traits_json,
            &sitting(made, &around, policy.grace),
            &made.habits_json,
        );
        if assessment.low_quality == made.low_quality && assessment.hints == made.hints_json {
            continue;
        }
        cx.tx.save_assessment(made.id, &assessment)?;
        if assessment.low_quality != made.low_quality {
            changed.push(made.id);
        }
        if tell && made.hints_json.is_empty() && !assessment.hints.is_empty() {
            give_hints(cx, author, made, &assessment)?;
        }
    }
    Ok(changed)
}

/// What the author brought in the same sitting as `made`: all of that day's work, and the tests and docs of the day
/// before and of the grace period after.
fn sitting(made: &Contribution, around: &[Contribution], grace: Duration) -> Habits {
    let day = made.counted_ts.day();
    let near = around.iter().filter(|other| {
        other.community_id == made.community_id
            && (day - DAY..day + DAY + grace).contains(&other.counted_ts)
    });
    let mut sitting = Habits::default();
    for other in near {
        let Habits { tests, api_docs, prose, .. } = other.traits_json.brings;
        sitting += if other.counted_ts.day() == day {
            other.traits_json.brings
        } else {
            Habits { tests, api_docs, prose, ..Habits::default() }
        };
    }
    sitting
}

/// Tells the author how a commit could be better, in the voice of their companion if they have one.
fn give_hints(
    cx: &Context,
    author: UserId,
    made: &Contribution,
    assessment: &Assessment,
) -> Result<()> {
    let policy = &cx.policy().quality;
    let mut body = assessment.hints.join(" ");
    if assessment.low_quality {
        body += &format!(
            " For now it earns {} of the usual reward. \
             That is no offence, and tests or docs that follow within {} count too.",
            policy.multiplier,
            policy.grace.in_words()
        );
    }
    let opening = match cx.tx.companion(author)? {
        Some(companion) => format!("{} has a hint", companion.name),
        None => "A hint".into(),
    };
    cx.notify(author, &format!("{opening} on your commit {:.10}", made.reference), &body)
}
