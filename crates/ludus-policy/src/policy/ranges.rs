//! The values that a policy may not take, because the rules would stop making sense.

use serde_json::Value;

use super::Policy;
use crate::Duration;

/// Checks `value` for `key`. `default` shows which type it must have.
pub(super) fn check(key: &str, default: &Value, value: &Value) -> Result<(), String> {
    match default {
        Value::Bool(_) if value.is_boolean() => Ok(()),
        Value::Bool(_) => Err("it must be true or false".into()),
        Value::String(_) if key == "theme" => value
            .as_str()
            .filter(|name| ["imperium", "plain"].contains(name))
            .map(drop)
            .ok_or("it must be imperium or plain".into()),
        Value::String(_) => {
            let duration = Duration::try_from(value.as_str().unwrap_or_default().to_owned())?;
            if duration.0 == 0 && !may_be_zero(key) {
                return Err("it must be longer than zero".into());
            }
            if key == "limits.signature_age" && duration > super::LONGEST_SIGNATURE_AGE {
                return Err("it can be at most 1h".into());
            }
            Ok(())
        }
        _ => {
            let number = value.as_f64().ok_or("it must be a number, written like 1000 or 0.5")?;
            let (least, most) = range(key);
            if !(least..=most).contains(&number) {
                return Err(format!("it must be from {least} to {most}"));
            }
            Ok(())
        }
    }
}

fn may_be_zero(key: &str) -> bool {
    matches!(
        key,
        "penalty.suppression"
            | "penalty.repeat_suppression"
            | "tiers.linked.account_age"
            | "tiers.dev_rank.new_account_age"
            | "contests.import_grace"
            | "quests.gift_ban"
            | "governance.unlock.seeded_for"
            | "governance.endorsers.active_for"
            | "reach.initiate_for"
            | "claims.notice"
    )
}

fn range(key: &str) -> (f64, f64) {
    match key {
        "court.jury_size" | "court.appeal_jury_size" => (5.0, 12.0),
        "court.review_agreement" => (2.0, 12.0),
        "forum.hostile" | "labels.least_probability" => (0.5, 1.0),
        "forum.false_alarms" => (1e-9, 10.0),
        "forum.copied_words" | "forum.crowd" | "labels.least_evidence" => (4.0, 1e6),
        "reputation.harm" => (1.0, 100.0),
        "reputation.prior" => (0.0, 3.0),
        "reputation.unreviewed" => (0.0, 1.0),
        "labels.endorsement" => (0.0, 0.5),
        "governance.review.sample"
        | "reach.untrusted"
        | "reach.verified"
        | "reach.quarantine"
        | "reach.sources_due" => (0.0, 1.0),
        "reputation.correction.kept" => (0.0, 1.0),
        _ if key.starts_with("claims.reach.") => (0.01, 1.0),
        "claims.pile_on.people" | "claims.open_trials" => (1.0, 1e6),
        "reach.cross_cluster" => (0.0, 0.5),
        "court.appeal_quorum" => (1.0, 12.0),
        "governance.review.quorum" => (2.0, 15.0),
        "governance.review.seats" => (3.0, 15.0),
        "governance.small_group" => (3.0, 1e6),
        "governance.acts_per_day"
        | "governance.moderators.reports_per_day"
        | "governance.most_admins"
        | "governance.most_domains"
        | "governance.review.scrutiny" => (1.0, 1e6),
        _ if key.starts_with("reach.per_hour.") => (1.0, 1e6),
        "court.group_share" => (0.2, 1.0),
        "challenges.bounty" | "stellar.passed_on" => (0.0, 0.9),
        "jurors.random_odds" | "jurors.collusion_odds" | "jurors.least_ballots" => (10.0, 1e9),
        "stellar.multiplier.least" | "stellar.multiplier.most" => (0.0, 10.0),
        "stellar.multiplier.midpoint"
        | "challenges.acquittals"
        | "jurors.batch_cases"
        | "collegia.most_members" => (1.0, 1e6),
        _ if key.starts_with("stellar.loss.") => (0.0, 1.0),
        "malice.flag_score" | "malice.dispute_score" => (0.1, 1.0),
        "queue.duplicate_score" | "queue.doubted_from" => (0.2, 1.0),
        "malice.bursts.commits" | "malice.copied_lines" => (3.0, 1e6),
        "penalty.low_stakes.share" | "malice.automatic_slash" => (0.0, 0.5),
        "work.tokens_per_line" => (1.0, 100.0),
        "rewards.unseen_line"
        | "tiers.dev_rank.new_account"
        | "work.removal"
        | "work.string_word"
        | "quality.multiplier" => (0.0, 1.0),
        "penalty.slash" | "rewards.crystals_per_xp" => (0.0, 10.0),
        "limits.statement_length" => (100.0, 100_000.0),
        "rewards.standard_work"
        | "rewards.daily_cap"
        | "rewards.daily_prose"
        | "rewards.daily_bulk"
        | "rewards.shared_work"
        | "quality.poor_patterns"
        | "quality.substantial_logic"
        | "malice.bursts.work_per_excuse"
        | "rewards.full_words"
        | "rewards.level_step"
        | "rewards.lumens.full_work"
        | "rewards.lumens.high_stakes"
        | "court.open_per_accuser"
        | "court.collaboration.contributions"
        | "limits.commands_per_minute" => (1.0, 1e9),
        _ if key.starts_with("work.") || key.starts_with("tiers.trust_tier_multiplier.") => {
            (0.0, 10.0)
        }
        _ => (0.0, 1e6),
    }
}

/// Values that are each possible, but not together, with the keys involved.
pub(super) fn contradictions(policy: &Policy) -> Vec<([&'static str; 2], &'static str)> {
    let multiplier = &policy.tiers.trust_tier_multiplier;
    let ladder = [
        ("tiers.trust_tier_multiplier.novice", multiplier.novice),
        ("tiers.trust_tier_multiplier.linked", multiplier.linked),
        ("tiers.trust_tier_multiplier.proven", multiplier.proven),
        ("tiers.trust_tier_multiplier.master", multiplier.master),
    ];
    let mut found: Vec<_> = ladder
        .windows(2)
        .filter(|pair| pair[0].1 > pair[1].1)
        .map(|pair| ([pair[0].0, pair[1].0], "a higher tier cannot have a lower multiplier"))
        .collect();
    let stellar = &policy.stellar;
    if stellar.multiplier.most < stellar.multiplier.least {
        found.push((
            ["stellar.multiplier.most", "stellar.multiplier.least"],
            "`most` cannot be below `least`",
        ));
    }
    if stellar.loss.voucher < stellar.loss.vouchers_voucher {
        let keys = ["stellar.loss.vouchers_voucher", "stellar.loss.voucher"];
        found.push((keys, "a voucher's voucher cannot lose more than the voucher"));
    }
    if policy.governance.moderators.alone_again_after <= policy.governance.moderators.alone {
        let keys = ["governance.moderators.alone_again_after", "governance.moderators.alone"];
        found.push((keys, "`alone_again_after` must be longer than `alone`"));
    }
    if policy.governance.review.seats < policy.governance.review.quorum {
        let keys = ["governance.review.quorum", "governance.review.seats"];
        found.push((keys, "`quorum` cannot be above `seats`"));
    }
    if policy.malice.dispute_score < policy.malice.flag_score {
        found.push((
            ["malice.dispute_score", "malice.flag_score"],
            "`dispute_score` cannot be below `flag_score`",
        ));
    }
    if policy.penalty.repeat_suppression < policy.penalty.suppression {
        let keys = ["penalty.repeat_suppression", "penalty.suppression"];
        found.push((keys, "`repeat_suppression` cannot be shorter than `suppression`"));
    }
    found
}
