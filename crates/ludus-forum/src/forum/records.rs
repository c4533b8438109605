//! Puts each person's conduct, forecasts and background together, for each domain.

use std::collections::BTreeMap;

use ludus_kernel::{Context, Result};
use ludus_rules::forum::{Background, Dimension, Record, Resolved, compare};
use ludus_rules::ids::{CommunityId, DomainId, IdentityId, UserId};
use ludus_rules::people::PersonKind;
use ludus_rules::policy::Policy;
use ludus_rules::{Duration, Time};
use ludus_signals::forum::Conduct;
use ludus_store::activity::Community;
use ludus_store::reputation::{Presence, Signals};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::volumes::Volumes;

/// Which person holds each account. Bots are left out.
pub(super) struct Holders {
    people: FxHashMap<IdentityId, UserId>,
    /// When each person's oldest account was opened, where that is known.
    opened: FxHashMap<UserId, Time>,
}

impl Holders {
    pub(super) fn load(cx: &Context) -> Result<Self> {
        let mut people = FxHashMap::default();
        let mut opened = FxHashMap::<UserId, Time>::default();
        for (account, user, kind, opened_at) in cx.tx.account_holders()? {
            if kind != PersonKind::Person {
                continue;
            }
            people.insert(account, user);
            if let Some(at) = opened_at {
                let oldest = opened.entry(user).or_insert(at);
                *oldest = at.min(*oldest);
            }
        }
        Ok(Self { people, opened })
    }

    /// The person who holds an account, or None if it is a bot's.
    pub(super) fn person(&self, account: IdentityId) -> Option<UserId> {
        self.people.get(&account).copied()
    }
}

/// What an analysis stores about each person in each domain.
pub(super) struct Records {
    pub(super) presences: Vec<Presence>,
    pub(super) signals: Vec<Signals>,
}

/// One person's record in one domain, while it is being put together.
struct Draft {
    first_active: Time,
    last_active: Time,
    record: Record,
}

type Drafts = BTreeMap<(DomainId, UserId), Draft>;
type Communities = FxHashMap<CommunityId, Community>;

impl Records {
    /// Builds everyone's records. On the way it adds to `volumes` each domain's forecasts, people and lag.
    pub(super) fn gather(
        cx: &Context,
        conduct: Vec<Conduct>,
        holders: &Holders,
        volumes: &mut Volumes,
    ) -> Result<Self> {
        let communities: Communities =
            cx.tx.communities()?.into_iter().map(|community| (community.id, community)).collect();
        let mut drafts: Drafts =
            conduct.into_iter().map(|one| ((one.domain, one.user), Draft::of(one))).collect();
        add_forecasts(cx, &communities, holders, &mut drafts, volumes)?;
        note_lags(&communities, volumes);
        for ((domain, _), draft) in &drafts {
            let volume = volumes.entry(*domain).or_default();
            volume.people += 1;
            if draft.record.forecasts.iter().any(|forecast| forecast.others.is_some()) {
                volume.forecasters += 1;
            }
        }

        // The context cannot be shared between threads, so what they need is taken out of it first.
        let policy = cx.policy();
        let now = cx.now;
        let finished = drafts.into_par_iter().map(|((domain, user), draft)| {
            let as_of = Time(now.0 - volumes[&domain].lag);
            draft.finish(domain, user, holders, policy, as_of)
        });
        let (presences, signals) = finished.unzip();
        Ok(Self { presences, signals })
    }
}

impl Draft {
    fn of(conduct: Conduct) -> Self {
        let (first_active, last_active) = conduct.span.unwrap_or_default();
        let background = Background {
            age_days: 0,
            communities: conduct.communities,
            bridges: conduct.bridges,
            karma: conduct.karma,
        };
        let record = Record { signals: conduct.signals, forecasts: Vec::new(), background };
        Self { first_active, last_active, record }
    }

    /// Fills in the person's age, and the two estimates by which a domain's people are ranked.
    fn finish(
        self,
        domain_id: DomainId,
        user_id: UserId,
        holders: &Holders,
        policy: &Policy,
        as_of: Time,
    ) -> (Presence, Signals) {
        let Self { first_active, last_active, mut record } = self;
        let known_since = match holders.opened.get(&user_id) {
            Some(opened) => first_active.min(*opened),
            None => first_active,
        };
        record.background.age_days = (last_active.0 - known_since.0) / Duration::days(1).0;

        let low_end = |dimension| {
            record.estimate(&policy.reputation, dimension, as_of).map(|estimate| estimate.low)
        };
        let accuracy_low = low_end(Dimension::Accuracy);
        let good_faith_low = low_end(Dimension::GoodFaith);
        let presence = Presence {
            domain_id,
            user_id,
            first_active_ts: first_active,
            last_active_ts: last_active,
        };
        let signals =
            Signals { domain_id, user_id, record_json: record, accuracy_low, good_faith_low };
        (presence, signals)
    }
}

/// Adds the imported forecasts. All of them count as activity, but only those with an outcome are scored.
fn add_forecasts(
    cx: &Context,
    communities: &Communities,
    holders: &Holders,
    drafts: &mut Drafts,
    volumes: &mut Volumes,
) -> Result<()> {
    let mut by_claim = BTreeMap::<_, Vec<_>>::new();
    for forecast in cx.tx.forecasts()? {
        let Some(user) = holders.person(forecast.identity_id) else { continue };
        let domain = communities[&forecast.community_id].domain_id;
        let at = forecast.at_ts;

        let empty = Draft { first_active: at, last_active: at, record: Record::default() };
        let draft = drafts.entry((domain, user)).or_insert(empty);
        draft.first_active = draft.first_active.min(at);
        draft.last_active = draft.last_active.max(at);
        if let Some(outcome) = forecast.outcome {
            let resolved = Resolved {
                at,
                probability: forecast.probability,
                outcome,
                corrected: None,
                others: None,
            };
            by_claim.entry((domain, forecast.claim)).or_default().push((user, resolved));
        }

        let volume = volumes.entry(domain).or_default();
        volume.forecasts += 1;
        volume.newest = volume.newest.max(at);
    }
    for ((domain, _), mut forecasts) in by_claim {
        compare(&mut forecasts);
        for (user, forecast) in forecasts {
            if let Some(draft) = drafts.get_mut(&(domain, user)) {
                draft.record.forecasts.push(forecast);
            }
        }
    }
    Ok(())
}

/// Notes how old each domain's newest activity was when it was imported. An old archive is judged as of its own end,
/// or all of it would have decayed before anyone looked.
fn note_lags(communities: &Communities, volumes: &mut Volumes) {
    for community in communities.values() {
        if !community.provider.is_forum() {
            continue;
        }
        if let Some(volume) = volumes.get_mut(&community.domain_id) {
            let imported = community.last_import_ts.unwrap_or_default();
            volume.lag = volume.lag.max(imported.0 - volume.newest.0);
        }
    }
}
