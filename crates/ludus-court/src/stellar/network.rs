//! Recomputes everyone's score from the reviews, builds and vouches that stand now.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::{Context, Result, grants};
use ludus_rules::Duration;
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::people::Handle;
use ludus_rules::stellar::{Act, Endorsement, Network, Part, flow, kept_share};
use ludus_store::jobs::JobKind;

use super::liabilities::losses;

/// Recomputes all scores and stores those that changed. It runs after any change of standing, and daily, since old work drops out.
pub fn refresh(cx: &Context) -> Result<()> {
    let network =
        Network { established: established(cx)?, endorsements: endorsements(cx)?, kept: kept(cx)? };
    let accounts = flow(cx.policy(), &network);
    let mut before = BTreeMap::from_iter(cx.tx.stellar_accounts()?);
    for (person, account) in &accounts {
        if before.remove(person).as_ref() != Some(account) {
            cx.tx.save_stellar(*person, Some(account))?;
        }
    }
    // Whoever is left had a score, and now has none.
    for person in before.into_keys() {
        cx.tx.save_stellar(person, None)?;
    }

    if accounts.is_empty() {
        cx.tx.finish_job(JobKind::RefreshStellar, 0)?;
    } else {
        let tomorrow = cx.now.day() + Duration::days(1);
        cx.tx.schedule(JobKind::RefreshStellar, 0, tomorrow)?;
    }
    Ok(())
}

/// The people from whom all score flows: the founding Masters and the review group, while their standing holds.
fn established(cx: &Context) -> Result<BTreeSet<UserId>> {
    let mut appointed = BTreeSet::new();
    for kind in [GrantKind::FoundingMaster, GrantKind::ReviewGroup] {
        for grant in cx.tx.grants_in_scope(kind, "")? {
            appointed.insert(grant.user_id);
        }
    }
    let mut established = BTreeSet::new();
    for person in appointed {
        let record = grants::track_record(cx, person)?;
        if record.is_established(&cx.policy().tiers, cx.now) {
            established.insert(person);
        }
    }
    Ok(established)
}

/// The reviews, builds, merges and vouches along which score flows.
fn endorsements(cx: &Context) -> Result<Vec<Endorsement>> {
    let since = cx.now - cx.policy().stellar.memory;
    let mut all = Vec::new();
    for work in cx.tx.reviewed_work(since)? {
        all.push(Endorsement {
            from: Some(work.reviewer),
            to: work.author,
            act: Act::Reviewed(work.snapshot.standing_work()),
        });
    }
    // A few people merge most of the work, so each handle is looked up once.
    let mut mergers = BTreeMap::new();
    for work in cx.tx.built_work(since)? {
        let to = work.author;
        let act = Act::Built(work.snapshot.standing_work());
        if work.trusted_builds > 0 {
            all.push(Endorsement { from: None, to, act });
        }
        let Some(handle) = work.merged_by.as_deref().and_then(Handle::parse) else { continue };
        if !mergers.contains_key(&handle) {
            let account = cx.tx.identity_by_handle(&handle)?;
            mergers.insert(handle.clone(), account.map(|account| account.user_id));
        }
        if let Some(merger) = mergers[&handle] {
            all.push(Endorsement { from: Some(merger), to, act });
        }
    }
    for vouch in cx.tx.grants_in_scope(GrantKind::Vouch, "")? {
        if vouch.holds_at(cx.now)
            && let Some(voucher) = vouch.granted_by
        {
            all.push(Endorsement { from: Some(voucher), to: vouch.user_id, act: Act::Vouched });
        }
    }
    Ok(all)
}

/// For each person with a liability, the share of their score that they keep.
fn kept(cx: &Context) -> Result<BTreeMap<UserId, f64>> {
    let mut shares: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for part in Part::ALL {
        let liabilities = cx.tx.grants_in_scope(GrantKind::Liability, part.as_str())?;
        for loss in losses(cx, liabilities)? {
            shares.entry(loss.grant.user_id).or_default().push(loss.share);
        }
    }
    Ok(shares
        .into_iter()
        .map(|(person, shares)| (person, kept_share(shares.into_iter())))
        .collect())
}
