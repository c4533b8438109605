//! From an analysis's findings to flags on groups. One that is found again stays the same flag.

use std::collections::{BTreeSet, HashMap, HashSet};

use ludus_kernel::flags::{dismiss, load, subjects};
use ludus_kernel::notices::About;
use ludus_kernel::{Context, Record, Result, flags};
use ludus_rules::ids::{ActivityId, FlagId, UserId};
use ludus_rules::malice::{Flag, FlagKind, FlagStatus};
use ludus_signals::forum::Finding;
use ludus_store::findings::StoredFinding;

const GONE: &str = "With all that is known now, the analysis no longer finds it.";

/// The flags that earlier analyses raised.
struct EarlierFlags {
    flags: Vec<Flag>,
    /// For each text, the places in `flags` of those that cite it as evidence.
    citing: HashMap<ActivityId, Vec<usize>>,
}

impl EarlierFlags {
    fn load(cx: &Context) -> Result<Self> {
        let mut flags = Vec::new();
        let mut citing = HashMap::<_, Vec<usize>>::new();
        for stored in cx.tx.findings()? {
            for text in stored.occasions_json.concat() {
                citing.entry(text).or_default().push(flags.len());
            }
            flags.push(load(cx, stored.flag_id)?);
        }
        Ok(Self { flags, citing })
    }

    /// The first open flag that cites some of `evidence`, and that no other finding has `taken`.
    fn open_flag_citing(&self, evidence: &[ActivityId], taken: &HashSet<FlagId>) -> Option<&Flag> {
        let places: BTreeSet<_> =
            evidence.iter().filter_map(|text| self.citing.get(text)).flatten().collect();
        let mut flags = places.into_iter().map(|place| &self.flags[*place]);
        flags.find(|flag| flag.status == FlagStatus::Open && !taken.contains(&flag.id))
    }

    /// Whether a person, and not the analysis, has closed a flag that cites this text.
    fn is_reviewed(&self, text: ActivityId) -> bool {
        let Some(places) = self.citing.get(&text) else { return false };
        let mut flags = places.iter().map(|place| &self.flags[*place]);
        flags.any(|flag| {
            flag.status != FlagStatus::Open && flag.closing_note.as_deref() != Some(GONE)
        })
    }

    fn is_mostly_reviewed(&self, evidence: &[ActivityId]) -> bool {
        let reviewed = evidence.iter().filter(|text| self.is_reviewed(**text)).count();
        2 * reviewed > evidence.len()
    }
}

/// Raises or updates a flag for each finding, and dismisses the open flags that were not found again.
pub(super) fn flag_groups(cx: &Context, findings: &[Finding]) -> Result<()> {
    let earlier = EarlierFlags::load(cx)?;
    let mut found_again = HashSet::new();
    for finding in findings {
        let evidence = finding.occasions.concat();
        let flag = if let Some(open) = earlier.open_flag_citing(&evidence, &found_again) {
            Flag { score: finding.score, reasons_json: finding.reasons.clone(), ..open.clone() }
        } else if earlier.is_mostly_reviewed(&evidence) {
            // What a person has judged is not put before them again, until there is as much that is new.
            continue;
        } else {
            raise(cx, finding)?
        };
        found_again.insert(flag.id);
        save(cx, &flag, finding)?;
    }
    for flag in earlier.flags {
        if flag.status == FlagStatus::Open && !found_again.contains(&flag.id) {
            dismiss(cx, flag, GONE)?;
        }
    }
    Ok(())
}

fn raise(cx: &Context, finding: &Finding) -> Result<Flag> {
    let mut flag = Flag::open(
        FlagKind::Coordination,
        finding.score,
        finding.reasons.clone(),
        cx.policy_version,
        cx.now,
    );
    flag.id = cx.tx.create_flag(&flag)?;
    Ok(flag)
}

/// Stores a flag with its finding, adds the people who are new to the group, and clears those who have left it.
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

    let flagged: HashSet<_> = before.iter().map(|one| one.user_id).collect();
    // Later entries overwrite earlier ones, so going backwards keeps the account of each person's first text.
    let first_accounts: HashMap<_, _> =
        cited.iter().rev().filter_map(|text| text.user_id.zip(text.identity_id)).collect();
    let mut added = Vec::new();
    for &user in finding.people.iter().filter(|user| !flagged.contains(user)) {
        // Nobody is flagged without a text of theirs to show for it.
        if let Some(&identity) = first_accounts.get(&user) {
            cx.tx.add_flagged(flag.id, identity)?;
            tell(cx, user, flag, finding)?;
            added.push(user);
        }
    }
    if !added.is_empty() {
        let reason_code = if before.is_empty() { "flag_raised" } else { "flag_extended" };
        let record = Record::new(reason_code)
            .evidence("flag", flag.id)
            .hide("kind", flag.kind.as_str())
            .hide("score", flag.score.to_string())
            .hide_json("people", added);
        cx.record(record)?;
    }

    let mut left = before;
    left.retain(|one| !one.cleared && finding.people.binary_search(&one.user_id).is_err());
    flags::clear(cx, flag, left, GONE)
}

fn tell(cx: &Context, user: UserId, flag: &Flag, finding: &Finding) -> Result<()> {
    let subject = format!("Flag {}: your account is in {}", flag.id, finding.pattern.in_words());
    let reasons = finding.reasons.join(" ");
    let body = format!(
        "{reasons} Nothing is withheld, and nothing has been decided. \
         You can appeal on the flag's page, or with `ludus flags appeal {} --statement TEXT`.",
        flag.id
    );
    cx.send(Some(user), About::Flag(flag.id), &subject, &body)
}

/// Orders the audit queue by the labels that people have now.
pub fn reprioritise(cx: &Context) -> Result<()> {
    for flag in cx.tx.flags(FlagStatus::Open, None, [i64::MAX, 0], u32::MAX)? {
        let mut priorities = Vec::new();
        for user in subjects(cx, &flag)? {
            priorities.push(flags::effects(cx, user, None)?.audit_priority);
        }
        let priority = priorities.into_iter().max().unwrap_or(0);
        if priority != flag.priority {
            cx.tx.save_flag(&Flag { priority, ..flag })?;
        }
    }
    Ok(())
}
