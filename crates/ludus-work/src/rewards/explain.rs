//! How one reward or decision came about, in plain words.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::activity::{Attribution, ContributionKind};
use ludus_rules::ids::{DisputeId, FlagId};
use ludus_rules::rewards::{Balance, Cause, Entry, Reward, Snapshot};
use ludus_rules::wording::count;
use ludus_store::activity::Contribution;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::listing::RewardView;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Explanation {
    pub summary: String,
    pub steps: Vec<String>,
    pub person: Person,
    /// Null for a dispute.
    pub reward: Option<RewardView>,
    pub snapshot: Option<Snapshot>,
    /// Every payment and correction, oldest first.
    pub payments: Vec<Payment>,
    /// The disputes against this person about this work.
    pub disputes: Vec<DisputeId>,
    /// The flag that withholds it, for those who may see that.
    pub flag: Option<FlagId>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Payment {
    pub at: Time,
    pub cause: Cause,
    #[serde(flatten)]
    pub change: Balance,
}

pub fn explain_reward(cx: &Context, reward: &Reward) -> Result<Explanation> {
    let view = RewardView::of(cx, reward)?;
    let person = Person::load(cx, reward.user_id)?;
    let contribution = cx.tx.contribution(reward.contribution_id)?;
    let mut steps = work_in_words(cx, &contribution)?;
    for (at, former_work) in cx.tx.reweighings(contribution.id)? {
        steps.push(format!(
            "On {} the operator had it weighed again by a newer Ludus, and the difference was paid as a \
             correction. Until then it weighed {former_work}.",
            at.date()
        ));
    }
    if reward.counted_ts != reward.at_ts {
        let dated = reward.at_ts.date();
        let seen = reward.counted_ts.date();
        steps.push(format!("It is dated {dated}, before an import that did not hold it, so it counts on {seen}, when it was first seen."));
    }
    steps.extend(reward.snapshot_json.iter().flat_map(Snapshot::in_words));
    steps.extend(contribution.hints_json.iter().map(|hint| format!("A hint: {hint}")));
    steps.push(match reward.attribution {
        Attribution::Verified => "Authorship is verified, by a signature or by the forge.".into(),
        Attribution::Claimed => {
            "Authorship is only claimed: an author line can be written by anyone.".into()
        }
    });
    steps.push(format!(
        "These numbers are from version {} of the policy.",
        reward.policy_snapshot_id
    ));

    let payment = |entries: &[Entry]| Payment {
        at: entries[0].recorded_ts,
        cause: entries[0].cause,
        change: entries.iter().map(|entry| Balance::of(entry.currency, entry.amount)).sum(),
    };
    let may_see_flag = cx.actor.member() == Some(reward.user_id) || cx.is_auditor()?;
    let entries = cx.tx.entries_for(reward)?;
    let disputes = cx.tx.disputes_about(contribution.id)?.into_iter();
    Ok(Explanation {
        summary: format!(
            "Reward {} pays {} {} for {:.10}: {}",
            reward.id, person.name, view.paid, view.reference, view.title
        ),
        steps,
        person,
        reward: Some(view),
        snapshot: reward.snapshot_json,
        flag: reward.flag_id.filter(|_| may_see_flag),
        payments: entries
            .chunk_by(|a, b| (a.recorded_ts, a.cause) == (b.recorded_ts, b.cause))
            .map(payment)
            .collect(),
        disputes: disputes
            .filter(|dispute| dispute.accused_id == reward.user_id && dispute.notice_ts.is_some())
            .map(|dispute| dispute.id)
            .collect(),
    })
}

fn work_in_words(cx: &Context, contribution: &Contribution) -> Result<Vec<String>> {
    let weight = &contribution.weight_json;
    let work = contribution.work;
    let cancelled = contribution.netted_work;
    let size = format!(
        "It changes {} in {}.",
        count(weight.lines_changed, "line"),
        count(weight.files_changed, "file")
    );
    let mut steps: Vec<_> = [size].into_iter().chain(weight.reasons()).collect();
    if contribution.kind == ContributionKind::Commit {
        return Ok(steps.into_iter().chain(cancellation(cx, contribution)?).collect());
    }
    let Some(pull) = cx.tx.topic_paid_as(contribution.id)?.filter(|topic| topic.facts_json.is_pull)
    else {
        let void = "It does not count: an issue that is discarded earns nothing, and neither does a review of one's own work.";
        let mut steps =
            vec![format!("Its distinct words, outside quotations, are {work} of work.")];
        if !cancelled.is_zero() {
            steps.push(void.into());
        }
        return Ok(steps);
    };
    let has_commits = !cx.tx.landed_commits(&pull)?.is_empty();
    match (pull.diff_json.map(|diff| diff.complete), has_commits) {
        (None | Some(false), true) => {
            steps = vec![format!("Its author's imported commits in it count for {work} of work.")]
        }
        (None, false) => {
            steps = vec![format!(
                "Its diff has not been seen, so its work is put at {work} from its added lines until it is."
            )]
        }
        (Some(false), false) => {
            let forge = cx.tx.community(contribution.community_id)?.provider.title();
            steps.push(format!(
                "{forge} does not show all of its diff. Importing the git history corrects that."
            ));
        }
        (Some(true), _) => {}
    }
    let superseded = cx.tx.superseded_rewards(contribution.id)?.len();
    if superseded > 0 {
        steps.push(format!("It pays in place of {}.", count(superseded, "commit")));
    }
    if !cancelled.is_zero() {
        steps.push(format!(
            "Of its work, {cancelled} does not count: it is undone or repeated elsewhere, is \
            held, or is paid as someone else's commits."
        ));
    }
    if !pull.green_checks_json.is_empty() {
        steps.push(format!(
            "These checks passed: {}.",
            ludus_rules::wording::list(&pull.green_checks_json)
        ));
    }
    Ok(steps)
}

fn cancellation(cx: &Context, contribution: &Contribution) -> Result<Option<String>> {
    Ok(if let Some(original) = contribution.reverts_id {
        Some(format!(
            "It only reverts {:.10}, so none of that counts.",
            cx.tx.contribution(original)?.reference
        ))
    } else if contribution.reverted {
        Some("It was reverted, so none of that counts unless it lands again.".into())
    } else {
        let netted = Some(contribution.netted_work).filter(|work| !work.is_zero());
        netted.map(|work| {
            format!(
                "Of that, {work} does not count: its author's other work around the same time \
            repeats it, undoes it or is undone by it."
            )
        })
    })
}
