//! Estimates each juror's reliability, finds blocs, and refers to the court what looks like random
//! or collusive voting. It takes nothing from anybody: only a jury can.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, grants};
use ludus_rules::court::{Charge, Verdict};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::people::Tier;
use ludus_rules::wording::{count, grouped};
use ludus_signals::jurors::{Referral, Review, Suspicion, Vote, review};
use ludus_store::jurors::JurorRecord;

use crate::court;
use crate::court::VotingEvidence;

/// Beyond this, a number only seems more exact than the model is.
const LARGEST_ODDS: f64 = 1e6;

pub(super) fn review_records(cx: &Context) -> Result<()> {
    let policy = &cx.policy().jurors;
    let ballots = cx.tx.past_ballots(cx.now - policy.memory)?;
    let referred = BTreeMap::from_iter(cx.tx.last_referrals()?);
    // The model knows a juror by their place in this sorted list.
    let mut jurors: Vec<_> = ballots.iter().map(|ballot| ballot.user_id).collect();
    jurors.sort_unstable();
    jurors.dedup();
    let mut votes = Vec::new();
    for (case, jury) in ballots.chunk_by(|a, b| a.dispute_id == b.dispute_id).enumerate() {
        votes.extend(jury.iter().map(|ballot| Vote {
            juror: jurors.partition_point(|juror| *juror < ballot.user_id),
            case,
            guilty: ballot.verdict == Verdict::Guilty,
            // Nobody is tried twice on the same ballots.
            fresh: referred.get(&ballot.user_id).is_none_or(|at| *at < ballot.ended_ts),
        }));
    }
    let review = review(policy, &votes);
    store(cx, &jurors, &review)?;
    for (juror, record) in jurors.iter().zip(&review.jurors) {
        let Some(referral) = record.referral else { continue };
        let standing = grants::track_record(cx, *juror)?;
        let can_sit = standing.tier_at(&cx.policy().tiers, cx.now) == Tier::Master
            || standing.holds(GrantKind::ReviewGroup, cx.now);
        if can_sit && !standing.holds(GrantKind::Removal, cx.now) {
            let (charge, evidence) = case_against(&referral, review.typical);
            court::refer_juror(cx, *juror, charge, &evidence)?;
        }
    }
    Ok(())
}

/// Replaces the jurors' records, and tells those who have joined or left a bloc.
fn store(cx: &Context, jurors: &[UserId], review: &Review) -> Result<()> {
    let before: BTreeSet<_> = cx.tx.blocs()?.into_iter().flatten().collect();
    let mut records = Vec::new();
    for (index, found) in review.jurors.iter().enumerate() {
        let bloc = review.blocs.iter().position(|bloc| bloc.contains(&index));
        records.push(JurorRecord {
            user_id: jurors[index],
            ballots: found.ballots,
            reliability: found.reliability.value,
            low: found.reliability.low,
            high: found.reliability.high,
            bloc: bloc.map(|bloc| bloc as u32 + 1),
            reviewed_ts: cx.now,
        });
    }
    cx.tx.replace_juror_records(&records)?;

    let after: BTreeSet<_> = review.blocs.iter().flatten().map(|index| jurors[*index]).collect();
    for &juror in before.symmetric_difference(&after) {
        if after.contains(&juror) {
            cx.record(Record::new("bloc_joined").subject(juror))?;
            let body = "You and some other jurors have often voted together against the rest. \
                        That is no offence and no penalty. \
                        While it lasts, you share a limited number of each jury's seats, and do not judge one another.";
            cx.send(Some(juror), About::Juror, "You are counted in a voting bloc", body)?;
        } else {
            cx.record(Record::new("bloc_left").subject(juror))?;
            let body = "You are drawn like any other Master again.";
            cx.send(Some(juror), About::Juror, "You are no longer counted in a voting bloc", body)?;
        }
    }
    Ok(())
}

/// Words the charge and the evidence for a jury. `typical` is the reliability of the typical juror.
fn case_against(referral: &Referral, typical: f64) -> (Charge, VotingEvidence) {
    let Referral { ballots, dissents, .. } = *referral;
    let odds = referral.odds.min(LARGEST_ODDS).floor();
    let over = if odds == LARGEST_ODDS { "over " } else { "" };
    let times = format!("{over}{} times", grouped(odds as i64));
    let mut reasons = vec![format!(
        "Of {}, {dissents} went against what the other jurors' ballots suggest. For the typical juror, about {:.0}% do.",
        count(ballots, "ballot"),
        100.0 * (1.0 - typical),
    )];
    let charge = match referral.suspicion {
        Suspicion::Random => {
            reasons.push(format!(
                "Tossing a coin fits these ballots {times} better than any honest habit that was tried: \
                 attentive, lenient, strict or contrary."
            ));
            Charge::RandomVoting
        }
        Suspicion::Collusive { together, occasions } => {
            reasons.push(format!(
                "They belong to a bloc. Of the {occasions} times that its other members voted guilty \
                 against the rest of a jury, they joined in {together}."
            ));
            reasons.push(format!(
                "Following the bloc fits their guilty ballots {times} better \
                 than their own habits, or hard cases, do."
            ));
            Charge::CollusiveVoting
        }
    };
    let caveat = "The model never sees who was really guilty. \
                  It assumes that most jurors are honest and usually right.";
    reasons.push(caveat.into());
    (charge, VotingEvidence { ballots, dissents, odds, reasons })
}
