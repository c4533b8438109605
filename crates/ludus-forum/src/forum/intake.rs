//! Stores a batch of rows, with the communities and people that they name. None of it earns currency.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::{Actor, Context, Kernel, Record, Result};
use ludus_rules::activity::Author;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{CommunityId, IdentityId, UserId};
use ludus_rules::imports::ChosenNames;
use ludus_rules::people::{Handle, Provider};
use ludus_rules::{Duration, Time};
use ludus_sources::forum::{Content, Row};
use ludus_store::activity::Community;
use ludus_store::people::{Identity, User};
use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};

use super::accounts;
use super::requests::request_analysis;

/// Bounds an import's memory, whatever the number of authors.
const REMEMBERED_ACCOUNTS: usize = 100_000;

type Accounts = FxHashMap<Handle, IdentityId>;

#[derive(Default)]
pub struct Intake {
    accounts: Accounts,
    /// How long the analysis of what comes in may be put off.
    patience: Duration,
}

impl Intake {
    pub fn patient(patience: Duration) -> Self {
        Self { patience, ..Self::default() }
    }

    /// In one transaction with `also`. Returns how many were new.
    pub fn store(
        &mut self,
        kernel: &Kernel,
        rows: &mut [Row],
        also: impl Fn(&Context) -> Result<()>,
    ) -> Result<u64> {
        if self.accounts.len() > REMEMBERED_ACCOUNTS {
            self.accounts.clear();
        }
        let (accounts, added) = kernel.write(Actor::Operator, |cx| {
            let chosen = cx.tx.chosen_names()?;
            keep_apart_from_members(&chosen, rows);
            leave_out_erased(cx, &chosen, rows)?;
            let unknown = rows
                .iter()
                .filter_map(|row| Some((row.author.as_ref()?, row.opened)))
                .filter(|(author, _)| !self.accounts.contains_key(&author.handle));
            let accounts = accounts_of(cx, unknown)?;
            let added = self.write(cx, rows, &accounts)?;
            also(cx)?;
            Ok((accounts, added))
        })?;
        self.accounts.extend(accounts);
        Ok(added)
    }

    fn write(&self, cx: &Context, rows: &mut [Row], fresh: &Accounts) -> Result<u64> {
        let mut communities = FxHashMap::<&str, CommunityId>::default();
        let mut activities = Vec::new();
        let mut added = 0;
        let mut digest = Sha256::new();
        let Some(source) = rows.first().map(|row| row.provider) else { return Ok(0) };
        for Row { provider, community: name, author, content, .. } in rows {
            let community_id = communities.get(name.as_str()).map_or_else(
                || community(cx, *provider, name).map(|found| found.id),
                |id| Ok(*id),
            )?;
            communities.insert(name, community_id);
            let identity = author
                .as_ref()
                .and_then(|author| self.accounts.get(&author.handle).or(fresh.get(&author.handle)))
                .copied();
            match (content, identity) {
                (Content::Activity(activity), _) => {
                    (activity.community_id, activity.identity_id) = (community_id, identity);
                    identity
                        .filter(|_| provider.takes_posted_codes())
                        .map_or(Ok(()), |identity| {
                            accounts::honour_codes(cx, identity, &activity.text)
                        })?;
                    digest.update([&activity.reference, "\n"].concat());
                    activities.push(&*activity);
                }
                (Content::Forecast(forecast), Some(identity)) => {
                    (forecast.community_id, forecast.identity_id) = (community_id, identity);
                    digest.update([&forecast.claim, "\n"].concat());
                    added += u64::from(cx.tx.save_forecast(forecast)?);
                }
                (Content::Forecast(_), None) => {}
            }
        }
        if source == Provider::Polis {
            leave_out_known_votes(cx, &mut activities)?;
        }
        added += cx.tx.add_activities(&activities)?;
        if added > 0 {
            cx.tx.note_import(&communities.into_values().collect::<Vec<_>>(), cx.now)?;
            let source = if source == Provider::Member { "table" } else { source.as_str() };
            cx.record(
                Record::new("imported")
                    .evidence("source", source)
                    .fact("events", added)
                    .fact("digest", hex::encode(digest.finalize())),
            )?;
            request_analysis(cx, self.patience)?;
        }
        Ok(added)
    }
}

/// Polis has exported its times in milliseconds and in seconds, and a vote has no id but its time. So a vote on a
/// whole second is the same as one within that second, by the same voter and with the same value.
fn leave_out_known_votes(cx: &Context, activities: &mut Vec<&Activity>) -> Result<()> {
    let is_vote = |activity: &&&Activity| activity.kind == ActivityKind::Vote;
    // A vote's reference begins with its voter's number.
    let voter =
        |vote: &&Activity| Some((vote.community_id, vote.reference.split_once('/')?.0.to_owned()));
    let mut stored = Vec::new();
    for (community, voter) in
        activities.iter().filter(is_vote).filter_map(voter).collect::<BTreeSet<_>>()
    {
        stored.extend(cx.tx.activities_under(community, &voter)?);
    }
    let key = |vote: &Activity, on_the_second: bool| {
        (vote.identity_id, vote.target.clone(), vote.value, vote.at(), on_the_second)
    };
    let known: FxHashSet<_> = stored.iter().map(|vote| key(vote, vote.at_ms % 1000 == 0)).collect();
    if !known.is_empty() {
        activities
            .retain(|vote| !is_vote(&vote) || !known.contains(&key(vote, vote.at_ms % 1000 != 0)));
    }
    Ok(())
}

/// A member does not get the history of someone in a table by having picked the same name.
fn keep_apart_from_members(chosen: &ChosenNames, rows: &mut [Row]) {
    for author in rows.iter_mut().filter_map(|row| row.author.as_mut()) {
        if author.handle.provider == Provider::Member && !chosen.0.is_empty() {
            author.handle = chosen.handle_in_table(&author.handle.name);
        }
    }
}

/// Their rows are stored as a deleted author's.
fn leave_out_erased(cx: &Context, chosen: &ChosenNames, rows: &mut [Row]) -> Result<()> {
    let erased = cx.tx.erased_accounts()?;
    for row in rows.iter_mut().filter(|_| !erased.is_empty()) {
        let is_theirs = row.author.take_if(|author| erased.has(&author.handle)).is_some();
        if let Content::Activity(activity) = &mut row.content {
            activity.target.take_if(|target| match row.provider {
                Provider::Member => erased.has(&chosen.handle_in_table(target)),
                provider => erased.has(&Handle::new(provider, target)),
            });
            if is_theirs {
                activity.text.clear();
            }
        }
    }
    Ok(())
}

pub fn community(cx: &Context, provider: Provider, name: &str) -> Result<Community> {
    let location = name.to_lowercase();
    Ok(cx
        .tx
        .community_at(provider, &location)?
        .map_or_else(|| cx.tx.create_community(provider, name, &location), Ok)?)
}

/// Finds or creates them. Each may come with the time at which it was opened.
pub(super) fn accounts_of<'a>(
    cx: &Context,
    authors: impl Iterator<Item = (&'a Author, Option<Time>)>,
) -> Result<Accounts> {
    let mut by_provider = BTreeMap::<_, FxHashMap<&str, _>>::new();
    let mut found = Accounts::default();
    for (author, opened) in authors {
        let known = by_provider
            .entry(author.handle.provider)
            .or_default()
            .entry(&author.handle.name)
            .or_insert((author, opened));
        known.1 = known.1.or(opened);
    }
    for (provider, mut wanted) in by_provider {
        for identity in cx.tx.identities_by_stable_id(
            &provider.into(),
            &wanted.keys().copied().collect::<Vec<_>>(),
        )? {
            found.insert(identity.handle(), identity.id);
            if let Some((_, opened_ts @ Some(_))) = wanted.remove(&*identity.stable_id)
                && identity.opened_ts.is_none()
            {
                cx.tx.save_identity(&Identity { opened_ts, ..identity })?;
            }
        }
        let person = |(Author { handle, name, kind }, opened_ts): (&Author, _)| {
            let user = User {
                id: UserId(0),
                kind: *kind,
                handle: handle.to_string(),
                display_name: name.clone(),
                created_ts: cx.now,
                joined_ts: None,
                merged_into: None,
            };
            (
                user,
                Identity {
                    id: IdentityId(0),
                    user_id: UserId(0),
                    provider,
                    host: String::new(),
                    stable_id: handle.name.clone(),
                    name: handle.name.clone(),
                    opened_ts,
                    verified_ts: None,
                },
            )
        };
        found.extend(
            cx.tx
                .create_people(wanted.into_values().map(person).collect())?
                .into_iter()
                .map(|(id, name)| (Handle { provider, name }, id)),
        );
    }
    Ok(found)
}
