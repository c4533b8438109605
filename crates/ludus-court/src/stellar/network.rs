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

/// Runs after any change of standing, and daily, since old work drops out.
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
    before.into_keys().try_for_each(|person| cx.tx.save_stellar(person, None))?;
    match accounts.is_empty() {
        true => Ok(cx.tx.finish_job(JobKind::RefreshStellar, 0)?),
        false => {
            Ok(cx.tx.schedule(JobKind::RefreshStellar, 0, cx.now.day() + Duration::days(1))?)
        }
    }
}

fn established(cx: &Context) -> Result<BTreeSet<UserId>> {
    let appointments = [
        cx.tx.grants_in_scope(GrantKind::FoundingMaster, "")?,
        cx.tx.grants_in_scope(GrantKind::ReviewGroup, "")?,
    ]
    .concat();
    let mut established = BTreeSet::new();
    for person in appointments.iter().map(|grant| grant.user_id).collect::<BTreeSet<_>>() {
        established.extend(
            grants::track_record(cx, person)?
                .is_established(&cx.policy().tiers, cx.now)
                .then_some(person),
        );
    }
    Ok(established)
}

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
    let mut mergers = BTreeMap::new();
    for work in cx.tx.built_work(since)? {
        let to = work.author;
        let act = Act::Built(work.snapshot.standing_work());
        all.extend((work.trusted_builds > 0).then_some(Endorsement { from: None, to, act }));
        let Some(handle) = work.merged_by.as_deref().and_then(Handle::parse) else { continue };
        if !mergers.contains_key(&handle) {
            mergers.insert(
                handle.clone(),
                cx.tx.identity_by_handle(&handle)?.map(|account| account.user_id),
            );
        }
        all.extend(mergers[&handle].map(|merger| Endorsement { from: Some(merger), to, act }));
    }
    for vouch in
        cx.tx.grants_in_scope(GrantKind::Vouch, "")?.iter().filter(|vouch| vouch.holds_at(cx.now))
    {
        all.extend(vouch.granted_by.map(|voucher| Endorsement {
            from: Some(voucher),
            to: vouch.user_id,
            act: Act::Vouched,
        }));
    }
    Ok(all)
}

fn kept(cx: &Context) -> Result<BTreeMap<UserId, f64>> {
    let mut shares: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for part in Part::ALL {
        for loss in losses(cx, cx.tx.grants_in_scope(GrantKind::Liability, part.as_str())?)? {
            shares.entry(loss.grant.user_id).or_default().push(loss.share);
        }
    }
    Ok(shares
        .into_iter()
        .map(|(person, shares)| (person, kept_share(shares.into_iter())))
        .collect())
}
