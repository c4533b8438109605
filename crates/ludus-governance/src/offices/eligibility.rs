//! How someone does on what each rank and office takes.

use std::collections::BTreeSet;

use ludus_forum::forum;
use ludus_forum::forum::{Sight, Vector};
use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::standing;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::court::{Severity, Strike};
use ludus_rules::forum::{Cause, Dimension, Record};
use ludus_rules::grants::Grant;
use ludus_rules::ids::{DomainId, FlagId, UserId};
use ludus_rules::offices::{
    Act, ActKind, ActStatus, Endorser, Landscape, Position, Setting, Support, Term, advice, assess,
    may_have_prospects,
};
use ludus_rules::policy::promotion::{Check, Key, Promotion};
use ludus_rules::{Duration, Time};
use ludus_store::circles::CircleMembership;
use ludus_store::domains::Selection;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::roster::Roster;
use super::{endorsements, phases, promotions};

/// What the requirements of a promotion ask about one person in one domain.
pub(super) struct Facts {
    user: UserId,
    domain: DomainId,
    rank: u8,
    record: Record,
    vector: Vector,
    /// The earliest sign of them: a verified account, their first activity, or their joining.
    born: Time,
    active: Option<(Time, Time)>,
    /// In how many event cycles they were active.
    cycles: usize,
    endorsers: Vec<Endorser>,
    findings: Vec<FlagId>,
    landscape: Landscape,
    /// How many people here have been scored against other forecasters.
    forecasters: u64,
    circle: Option<CircleMembership>,
    accuracy_against_a_coin: Option<f64>,
    strikes: Vec<Strike>,
    grants: Vec<Grant>,
    acts: Vec<Act>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Prospect {
    pub position: Position,
    pub term: Term,
    pub held_until: Option<Time>,
    pub is_candidate: bool,
    pub eligible: bool,
    /// What stands in the way besides the requirements.
    pub bar: Option<String>,
    pub checks: Vec<Check>,
    /// What to do next.
    #[serde(default)]
    pub next_step: String,
    /// What its endorsers' diversity is counted over, if it asks for endorsers.
    #[serde(default)]
    pub diversity: Option<String>,
}

impl Prospect {
    pub fn lacks_endorsers(&self) -> bool {
        let keys = [Key::Endorsements, Key::Clusters, Key::ClusterShare, Key::OrCircles];
        self.checks.iter().any(|check| !check.met && keys.contains(&check.key))
    }

    pub fn missing(&self) -> Vec<String> {
        self.bar
            .iter()
            .cloned()
            .chain(self.checks.iter().filter(|check| !check.met).map(|check| check.text.clone()))
            .collect()
    }
}

/// The record from which their reputation in the domain is estimated.
pub fn record(cx: &Context, user: UserId, domain: DomainId) -> Result<Record> {
    let standings = cx.tx.domain_standings(&Selection {
        domain: Some(domain),
        user: Some(user),
        members_only: false,
        after: [0, 0],
        limit: 1,
    })?;
    Ok(forum::records(cx, &standings, |_| false)?.pop().unwrap_or_default())
}

/// Whole days, and never fewer than none.
fn days(from: Time, to: Time) -> f64 {
    ((to.0 - from.0) / Duration::days(1).0).max(0) as f64
}

impl Facts {
    pub(super) fn gather(cx: &Context, user: UserId, domain: DomainId) -> Result<Self> {
        let record = record(cx, user, domain)?;
        let presences = cx.tx.presences_of(user)?;
        let opened = cx
            .tx
            .identities_of(user)?
            .into_iter()
            .filter_map(|account| account.verified_ts.and(account.opened_ts));
        let cycles: BTreeSet<_> = record
            .times()
            .chain(cx.tx.work_times(domain, user)?)
            .map(|at| at.0.div_euclid(cx.policy().governance.cycle.0))
            .collect();
        let place = cx.tx.domain(domain)?;
        let as_of = place.as_of(cx.now);
        let imported_forecasters = place.survey_json.map_or(0, |survey| survey.forecasters);
        let landscape = phases::landscape(cx, domain)?;
        Ok(Self {
            user,
            domain,
            rank: standing(cx, user, domain)?.rank(),
            vector: Vector::of(cx, &record, as_of),
            accuracy_against_a_coin: record.accuracy_against_a_coin(&cx.policy().reputation, as_of),
            record,
            born: opened
                .chain(presences.iter().map(|(_, first, _)| *first))
                .chain(cx.tx.user(user)?.joined_ts)
                .fold(cx.now, Time::min),
            active: presences
                .iter()
                .find(|(its_domain, ..)| *its_domain == domain)
                .map(|(_, first, last)| (*first, cx.now.min(*last))),
            cycles: cycles.len(),
            endorsers: endorsements::credible(cx, user, domain, &landscape.camps)?,
            findings: cx.tx.findings_on(user)?.into_iter().map(|(flag, ..)| flag).collect(),
            landscape,
            forecasters: imported_forecasters + cx.tx.people_with_scored_stances(domain)?,
            circle: cx.tx.circle_of(domain, user)?,
            strikes: cx
                .tx
                .strikes_of(user)?
                .into_iter()
                .filter(|strike| strike.holds_at(cx.now))
                .collect(),
            grants: cx.tx.grants_of(user)?,
            acts: cx.tx.acts_by(user, Time(0))?,
        })
    }

    pub(super) fn prospect(
        &self,
        cx: &Context,
        roster: &Roster,
        position: Position,
        document: &Promotion,
    ) -> Result<Prospect> {
        let groups = self.landscape.groups_for(document);
        let support = Support::of(&self.endorsers, &self.findings, document, &groups);
        let setting = Setting { groups: &groups, support: &support, forecasters: self.forecasters };
        let checks =
            assess(document, &setting, |key| self.measure(cx.now, key, position, document));
        let candidate = roster.candidate(cx, self.user, position, self.domain)?;
        let bar = candidate.bar_to_promotion(&cx.policy().governance, cx.policy().theme);
        let held = self.grants.iter().filter(|grant| {
            grant.holds_at(cx.now) && grant.scoped() == Some((position, self.domain))
        });
        let held_until = held.filter_map(Grant::end).max();
        let is_candidate = cx.tx.candidacies(self.domain, self.user)?.contains(&position);
        let is_due = held_until.is_some() || is_candidate || position.is_next_rank_after(self.rank);
        let next_step = match (&bar, checks.iter().find(|check| !check.met)) {
            (Some(bar), _) => format!("It is not open to you now, because {bar}."),
            (None, Some(unmet)) => advice(unmet, &groups),
            (None, None) if is_due => {
                "Nothing is missing. Nominations are made once a week.".into()
            }
            (None, None) => "Stand for it, and you will be nominated within a week.".into(),
        };
        Ok(Prospect {
            next_step,
            diversity: (document.get(Key::Endorsements) > 0.0).then(|| groups.in_words()),
            position,
            term: cx.policy().theme.term(position),
            held_until,
            is_candidate,
            eligible: bar.is_none() && checks.iter().all(|check| check.met),
            bar,
            checks,
        })
    }

    /// The days that they have served here in `position`, or in the office that it builds on.
    fn service_days(&self, position: Position, now: Time) -> f64 {
        let counts = |grant: &&Grant| {
            let posts = [position, position.builds_on()].map(|post| Some((post, self.domain)));
            !grant.annulled && posts.contains(&grant.scoped())
        };
        let mut served = 0.0;
        // Terms overlap when one is renewed early, and no day counts twice.
        let mut counted_until = Time(0);
        for grant in self.grants.iter().filter(counts) {
            let end = grant.end().map_or(now, |end| end.min(now));
            served += days(grant.from_ts.max(counted_until), end);
            counted_until = counted_until.max(end);
        }
        served
    }

    /// In how many domains they are more than a contributor.
    fn trusted_domains(&self, now: Time) -> usize {
        let held = self.grants.iter().filter(|grant| grant.holds_at(now));
        let posts = held.filter_map(|grant| grant.scoped::<Position>());
        let trusted = posts.filter(|(position, _)| *position != Position::Contributor);
        trusted.map(|(_, domain)| domain).collect::<BTreeSet<_>>().len()
    }

    /// How many people their standing annotations here point out as bridges between clusters.
    fn bridges_found(&self, now: Time) -> usize {
        let annotations = self.acts.iter().filter(|act| {
            act.kind == ActKind::Annotation
                && act.domain_id == Some(self.domain)
                && act.holds_at(now)
        });
        annotations.filter_map(|act| act.subject_id).collect::<BTreeSet<_>>().len()
    }

    /// Their value for one key of a promotion document. None if it is unknown, or if it is not theirs alone to meet.
    fn measure(
        &self,
        now: Time,
        key: Key,
        position: Position,
        document: &Promotion,
    ) -> Option<f64> {
        let reputation = |dimension| self.vector.get(dimension).map(|estimate| estimate.value);
        let count = |cause| Some(f64::from(self.record.count(cause)));
        let strikes = |severity| {
            Some(self.strikes.iter().filter(|strike| strike.severity == severity).count() as f64)
        };
        match key {
            Key::Rank => Some(self.rank.into()),
            Key::AccountAge => Some(days(self.born, now)),
            Key::ActivityDays => Some(self.active.map_or(0.0, |(first, last)| days(first, last))),
            Key::EventCycles => Some(self.cycles as f64),
            Key::Accuracy => self.accuracy_against_a_coin,
            Key::AccuracyLow => self.vector.accuracy.as_ref().map(|estimate| estimate.low),
            Key::OrHelped => Some(self.circle.as_ref().map_or(0, |place| place.helped).into()),
            Key::Calibration => reputation(Dimension::Calibration),
            Key::GoodFaith => reputation(Dimension::GoodFaith),
            Key::Curation => reputation(Dimension::Curation),
            Key::AntiAbuse => reputation(Dimension::AntiAbuse),
            Key::ServiceDays => Some(self.service_days(position, now)),
            Key::Overturned => {
                Some(self.acts.iter().filter(|act| act.status == ActStatus::Overturned).count()
                    as f64)
            }
            Key::TrustedDomains => Some(self.trusted_domains(now) as f64),
            Key::CrossCluster
                if !self.landscape.has_camps() && document.get(Key::OrCircles) > 0.0 =>
            {
                Some(self.circle.as_ref().map_or(0, |place| place.crossings).into())
            }
            Key::CrossCluster => count(Cause::CrossReply)
                .zip(count(Cause::CrossSupport))
                .map(|(replies, votes)| replies + votes),
            Key::ConfirmedFindings => count(Cause::ConfirmedReport),
            Key::Postmortems => count(Cause::Postmortem),
            Key::Rewrites => count(Cause::Rewrite),
            Key::PageEdits => count(Cause::PageEdit),
            Key::Annotations => count(Cause::Annotation),
            Key::BridgesFound => Some(self.bridges_found(now) as f64),
            Key::MajorStrikes => strikes(Severity::Major),
            Key::MinorStrikes => strikes(Severity::Minor),
            Key::Endorsements
            | Key::Clusters
            | Key::ClusterShare
            | Key::OrCircles
            | Key::TermDays
            | Key::MostPerCluster
            | Key::Curators
            | Key::Admins
            | Key::Auditors => None,
        }
    }
}

/// Show which requirement of each rank and office someone meets, and which they still miss
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowEligibility {
    /// The domain
    pub domain: String,
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Eligibility {
    pub handle: String,
    pub domain: String,
    pub endorsed_by_you: bool,
    pub prospects: Vec<Prospect>,
}

impl Operation for ShowEligibility {
    type Output = Eligibility;
    const SPEC: Spec = Spec::query("show_eligibility", "/domains/{domain}/eligibility/{handle}");

    fn run(&self, cx: &Context) -> Result<Eligibility> {
        let domain = find_domain(cx, &self.domain)?;
        let user = Sight::within(cx, domain.id)?.find(cx, &self.handle)?;
        let roster = Roster::load(cx)?;
        may_have_prospects(&user.handle, user.kind)?;
        let facts = Facts::gather(cx, user.id, domain.id)?;
        let mut prospects = Vec::new();
        for &position in Position::ALL {
            let document = promotions::in_force(cx, position, Some(domain.id))?;
            prospects.push(facts.prospect(cx, &roster, position, &document)?);
        }
        let endorsed_by_you = cx
            .tx
            .endorsements(domain.id, user.id)?
            .iter()
            .any(|one| one.user_id == user.id && Some(one.endorser_id) == cx.actor.member());
        Ok(Eligibility {
            handle: cx.audience(&[]).text(&user.handle),
            domain: domain.name,
            endorsed_by_you,
            prospects,
        })
    }
}
