//! Puts each person's conduct, forecasts and background together, for each domain.

use std::collections::BTreeMap;

use ludus_kernel::{Context, Result};
use ludus_rules::forum::{Background, Dimension, Record, Resolved};
use ludus_rules::ids::{IdentityId, UserId};
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::{Duration, Time};
use ludus_signals::forum::Conduct;
use ludus_store::reputation::{Presence, Signals};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::gathering::Volumes;

/// Whose each account is.
pub(super) struct Holders {
    people: FxHashMap<IdentityId, UserId>,
    opened: FxHashMap<UserId, Time>,
}

impl Holders {
    pub(super) fn load(cx: &Context) -> Result<Self> {
        let mut accounts = cx.tx.account_holders()?;
        accounts.retain(|(_, _, kind, _)| *kind == PersonKind::Person);
        let mut opened: Vec<_> =
            accounts.iter().filter_map(|(_, user, _, opened)| Some((*user, (*opened)?))).collect();
        opened.sort_by_key(|(_, opened)| std::cmp::Reverse(*opened));
        Ok(Self {
            people: accounts.iter().map(|(account, user, ..)| (*account, *user)).collect(),
            opened: opened.into_iter().collect(),
        })
    }

    /// None for a bot.
    pub(super) fn person(&self, account: IdentityId) -> Option<UserId> {
        self.people.get(&account).copied()
    }
}

pub(super) struct Records {
    pub(super) presences: Vec<Presence>,
    pub(super) signals: Vec<Signals>,
}

impl Records {
    /// Completes `volumes` on the way.
    pub(super) fn gather(
        cx: &Context,
        conduct: Vec<Conduct>,
        holders: &Holders,
        volumes: &mut Volumes,
    ) -> Result<Self> {
        let communities: FxHashMap<_, _> =
            cx.tx.communities()?.into_iter().map(|community| (community.id, community)).collect();
        let of_conduct = |one: Conduct| {
            let background = Background {
                age_days: 0,
                communities: one.communities,
                bridges: one.bridges,
                karma: one.karma,
            };
            (
                (one.domain, one.user),
                (
                    one.span.unwrap_or_default(),
                    Record { signals: one.signals, forecasts: Vec::new(), background },
                ),
            )
        };
        let mut all: BTreeMap<_, _> = conduct.into_iter().map(of_conduct).collect();
        for forecast in cx.tx.forecasts()? {
            let (Some(user), domain, at) = (
                holders.person(forecast.identity_id),
                communities[&forecast.community_id].domain_id,
                forecast.at_ts,
            ) else {
                continue;
            };
            let (span, record) = all.entry((domain, user)).or_insert(((at, at), Record::default()));
            *span = (span.0.min(at), span.1.max(at));
            record.forecasts.extend(forecast.outcome.map(|outcome| Resolved {
                corrected: None,
                at,
                probability: forecast.probability,
                outcome,
            }));
            let volume = volumes.entry(domain).or_default();
            (volume.forecasts, volume.newest) = (volume.forecasts + 1, volume.newest.max(at));
        }
        // An old archive is judged as of its own end, or all of it would have decayed before anyone looked.
        for community in communities
            .values()
            .filter(|community| !matches!(community.provider, Provider::Git | Provider::Github))
        {
            volumes.entry(community.domain_id).and_modify(|volume| {
                volume.lag =
                    volume.lag.max(community.last_import_ts.unwrap_or_default().0 - volume.newest.0)
            });
        }
        all.keys().for_each(|(domain, _)| volumes.entry(*domain).or_default().people += 1);
        let policy = &cx.policy().reputation;
        let now = cx.now;
        let volumes = &*volumes;
        let finish =
            |((domain_id, user_id), ((first, last), mut record)): (_, ((Time, Time), Record))| {
                record.background.age_days = (last.0
                    - holders.opened.get(&user_id).map_or(first, |opened| first.min(*opened)).0)
                    / Duration::days(1).0;
                let [accuracy_low, good_faith_low] = [Dimension::Accuracy, Dimension::GoodFaith]
                    .map(|dimension| {
                        record
                            .estimate(policy, dimension, Time(now.0 - volumes[&domain_id].lag))
                            .map(|estimate| estimate.low)
                    });
                (
                    Presence { domain_id, user_id, first_active_ts: first, last_active_ts: last },
                    Signals {
                        domain_id,
                        user_id,
                        record_json: record,
                        accuracy_low,
                        good_faith_low,
                    },
                )
            };
        let (presences, signals) = all.into_par_iter().map(finish).unzip();
        Ok(Self { presences, signals })
    }
}
