//! From an analysis's findings to flags on groups. One that is found again stays the same flag.

use std::collections::{BTreeSet, HashMap, HashSet};

use ludus_kernel::flags::{dismiss, load, subjects};
use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, flags};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus};
use ludus_signals::forum::Finding;
use ludus_store::findings::StoredFinding;

const GONE: &str = "With all that is known now, the analysis no longer finds it.";

pub(super) fn flag_groups(cx: &Context, findings: &[Finding]) -> Result<()> {
    let mut known = Vec::new();
    let mut citing = HashMap::<_, Vec<usize>>::new();
    for stored in cx.tx.findings()? {
        for id in stored.occasions_json.concat() {
            citing.entry(id).or_default().push(known.len());
        }
        known.push(load(cx, stored.flag_id)?);
    }
    let mut found_again = HashSet::new();
    for finding in findings {
        let evidence = finding.occasions.concat();
        let earlier: BTreeSet<_> =
            evidence.iter().filter_map(|id| citing.get(id)).flatten().collect();
        let is_reviewed = |id| {
            citing.get(id).into_iter().flatten().map(|place| &known[*place]).any(|flag| {
                flag.status != FlagStatus::Open && flag.closing_note.as_deref() != Some(GONE)
            })
        };
        let flag = match earlier
            .into_iter()
            .map(|place| &known[*place])
            .find(|flag| flag.status == FlagStatus::Open && !found_again.contains(&flag.id))
        {
            Some(open) => {
                Flag { score: finding.score, reasons_json: finding.reasons.clone(), ..open.clone() }
            }
            // What a person has judged is not put before them again, until there is as much that is new.
            None if 2 * evidence.iter().filter(|id| is_reviewed(*id)).count() > evidence.len() => {
                continue;
            }
            None => {
                let flag = Flag::open(
                    FlagKind::Coordination,
                    finding.score,
                    finding.reasons.clone(),
                    cx.policy_version,
                    cx.now,
                );
                Flag { id: cx.tx.create_flag(&flag)?, ..flag }
            }
        };
        found_again.insert(flag.id);
        save(cx, &flag, finding)?;
    }
    let gone = known
        .into_iter()
        .filter(|flag| flag.status == FlagStatus::Open && !found_again.contains(&flag.id));
    gone.into_iter().try_for_each(|flag| dismiss(cx, flag, GONE))
}

fn save(cx: &Context, flag: &Flag, finding: &Finding) -> Result<()> {
    let cited = cx.tx.cited(&finding.occasions.concat())?;
    let before = cx.tx.flagged(flag.id)?;
    cx.tx.save_flag(flag)?;
    cx.tx.save_finding(&StoredFinding {
        flag_id: flag.id,
        domain_id: finding.domain,
        pattern: finding.pattern,
        occasions_json: finding.occasions.clone(),
        sites_json: finding.sites.clone(),
        last_ts: cited.last().map_or(cx.now, |last| last.at()),
        confirmed_by: None,
    })?;
    let subject = format!("Flag {}: your account is in {}", flag.id, finding.pattern.in_words());
    let reasons = finding.reasons.join(" ");
    let body = format!(
        "{reasons} Nothing is withheld, and nothing has been decided. You can appeal on the flag's page, or with `ludus flags appeal {} --statement TEXT`.",
        flag.id
    );
    let mut added = Vec::new();
    let flagged = before.iter().map(|one| one.user_id).collect::<HashSet<_>>();
    let first_accounts: HashMap<_, _> =
        cited.iter().rev().filter_map(|text| text.user_id.zip(text.identity_id)).collect();
    for &user in finding.people.iter().filter(|user| !flagged.contains(user)) {
        // Nobody is flagged without a text of theirs to show for it.
        if let Some(&identity) = first_accounts.get(&user) {
            cx.tx.add_flagged(flag.id, identity)?;
            cx.send(Some(user), About::Flag(flag.id), &subject, &body)?;
            added.push(user);
        }
    }
    if !added.is_empty() {
        let record = Record::new(if before.is_empty() { "flag_raised" } else { "flag_extended" })
            .evidence("flag", flag.id);
        cx.record(
            record
                .hide("kind", flag.kind.as_str())
                .hide("score", flag.score.to_string())
                .hide_json("people", added),
        )?;
    }
    let left = before
        .into_iter()
        .filter(|one| !one.cleared && finding.people.binary_search(&one.user_id).is_err());
    flags::clear(cx, flag, left.collect(), GONE)
}

/// Orders the audit queue by the labels that people have now.
pub fn reprioritise(cx: &Context) -> Result<()> {
    for flag in cx.tx.flags(FlagStatus::Open, None, [i64::MAX, 0], u32::MAX)? {
        let priorities = subjects(cx, &flag)?
            .into_iter()
            .map(|user| Ok(flags::effects(cx, user, None)?.audit_priority));
        let priority = priorities.collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or(0);
        if priority != flag.priority {
            cx.tx.save_flag(&Flag { priority, ..flag })?;
        }
    }
    Ok(())
}
