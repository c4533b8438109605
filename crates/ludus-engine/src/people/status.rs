//! One person's standing.

use ludus_court::court;
use ludus_court::court::{DisputeSummary, StrikeView};
use ludus_kernel::grants::track_record;
use ludus_kernel::people::{Appointment, Person, VouchesView, find, name, resource};
use ludus_kernel::{Audience, Context, Operation, Resource, Result, Spec};
use ludus_play::collegia;
use ludus_play::companions::CompanionView;
use ludus_rules::grants::{GrantKind, held};
use ludus_rules::ids::{DisputeId, UserId};
use ludus_rules::people::{PersonKind, Tier};
use ludus_rules::rewards::{Currency, Level};
use ludus_rules::{Amount, Time};
use ludus_work::check::Vouch;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Show one person's tier, balances and penalties
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowStatus {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Status {
    pub handle: String,
    pub name: String,
    pub kind: PersonKind,
    pub joined_at: Option<Time>,
    pub tier: Tier,
    /// What the tier above still needs.
    pub next_tier_needs: Vec<String>,
    #[serde(flatten)]
    pub level: Level,
    pub xp: Amount,
    pub crystals: Amount,
    pub lumens: Amount,
    pub stellar: Amount,
    pub contributions: u64,
    pub reward_suppressed: bool,
    pub suppression: Option<Suppression>,
    pub appointments: Vec<Appointment>,
    pub vouched_by: Vec<Person>,
    pub vouches: VouchesView,
    pub strikes: Vec<StrikeView>,
    pub collegium: Option<String>,
    pub companion: Option<CompanionView>,
    /// Those against this person that are open, or whose penalty stands.
    pub disputes: Vec<DisputeSummary>,
    /// Shown only to the person and the operator.
    pub accounts: Vec<String>,
    /// How many of their pull requests met each fate. None of them costs anything.
    pub pull_requests: std::collections::BTreeMap<ludus_rules::forge::Fate, u64>,
    /// What an imported VOUCHED.td says; shown only to the person and to those who audit.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Suppression {
    pub reason: String,
    pub until: Time,
    pub dispute: DisputeId,
    /// Set while an appeal can still be filed.
    pub appeal_deadline: Option<Time>,
    /// How to appeal, or why that is no longer possible.
    pub appeal: String,
}

impl Status {
    /// The name, tier and level in one line, for a badge.
    pub fn in_brief(&self) -> String {
        format!("{} · {} · level {}", self.name, self.tier.name(), self.level.level)
    }

    pub fn pull_requests_in_words(&self) -> Option<String> {
        let fates: Vec<_> =
            self.pull_requests.iter().map(|(fate, number)| format!("{number} {fate}")).collect();
        (!fates.is_empty())
            .then(|| format!("Pull requests: {}.", ludus_rules::wording::list(&fates)))
    }
}

impl Suppression {
    pub(crate) fn of(cx: &Context, user: UserId) -> Result<Option<Self>> {
        let grants = cx.tx.grants_of(user)?;
        let Some(grant) = held(&grants, GrantKind::Suppression, cx.now) else { return Ok(None) };
        let Some((until, id)) = grant.end().zip(grant.dispute_id) else { return Ok(None) };
        let dispute = court::load(cx, id)?;
        let appeal_deadline =
            dispute.appeal_deadline_ts.filter(|_| dispute.may_appeal(cx.now).is_ok());
        Ok(Some(Self {
            reason: grant.reason.clone(),
            until,
            dispute: id,
            appeal_deadline,
            appeal: court::how_to_appeal(cx, &dispute),
        }))
    }
}

impl Operation for ShowStatus {
    type Output = Status;
    const SPEC: Spec = Spec::query("show_status", "/people/{handle}");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(resource(&find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<Status> {
        let user = find(cx, &self.handle)?.id;
        let profile = cx.tx.profile(user)?;
        let record = track_record(cx, user)?;
        let tiers = &cx.policy().tiers;
        let tier = record.tier_at(tiers, cx.now);
        let next_tier =
            Tier::ALL.into_iter().find(|next| *next > tier && profile.kind == PersonKind::Person);
        let vouches = record
            .grants
            .iter()
            .filter(|grant| grant.kind == GrantKind::Vouch && grant.holds_at(cx.now));
        let mut disputes = cx.tx.disputes_involving(user)?;
        disputes.retain(|dispute| {
            dispute.accused_id == user && (dispute.is_open() || dispute.penalty_applied)
        });
        let accounts = if cx.audience(&[user]) == Audience::Insider {
            cx.tx.identities_of(user)?
        } else {
            Vec::new()
        };
        let suppression = Suppression::of(cx, user)?;
        let mut pull_requests = std::collections::BTreeMap::new();
        for pull in cx.tx.topics_by(user)?.into_iter().filter(|topic| topic.facts_json.is_pull) {
            let author = pull
                .author_id
                .map(|author| cx.tx.identity(author))
                .transpose()?
                .and_then(|author| author.stable_id.parse().ok());
            *pull_requests.entry(pull.facts_json.fate(author.unwrap_or_default())).or_default() +=
                1;
        }
        let listings = if cx.actor.member() == Some(user) || cx.is_auditor()? {
            cx.tx.listings_of(user)?
        } else {
            Vec::new()
        };
        let notes = listings
            .iter()
            .map(|listing| {
                Vouch { denounced: listing.denounced, details: listing.details.clone() }.in_words()
            })
            .collect();
        Ok(Status {
            name: name(&profile.handle, &profile.display_name),
            handle: profile.handle,
            kind: profile.kind,
            joined_at: profile.joined_ts,
            tier,
            next_tier_needs: next_tier
                .map(|next| record.missing(tiers, next, cx.now))
                .unwrap_or_default(),
            level: Level::of(&cx.policy().rewards, profile.xp),
            xp: profile.xp,
            crystals: profile.crystals,
            lumens: profile.lumens,
            contributions: profile.contributions,
            stellar: profile.stellar,
            vouches: VouchesView::of(cx, user)?,
            strikes: StrikeView::against(cx, user)?,
            collegium: collegia::collegium_of(cx, user)?.map(|collegium| collegium.name),
            companion: CompanionView::of(cx, user)?,
            reward_suppressed: suppression.is_some(),
            suppression,
            appointments: Appointment::among(cx, &record.grants)?,
            vouched_by: vouches
                .filter_map(|grant| grant.granted_by)
                .map(|voucher| Person::load(cx, voucher))
                .collect::<Result<_>>()?,
            disputes: disputes
                .iter()
                .map(|dispute| DisputeSummary::of(cx, dispute))
                .collect::<Result<_>>()?,
            pull_requests,
            notes,
            accounts: accounts.iter().map(|account| account.handle().to_string()).collect(),
        })
    }
}

/// Show a person's XP at the end of each day on which it changed
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ShowHistory {
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct HistoryPoint {
    pub day: Time,
    pub xp: Amount,
}

impl Operation for ShowHistory {
    type Output = Vec<HistoryPoint>;
    const SPEC: Spec = Spec::query("show_history", "/people/{handle}/history");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(resource(&find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let changes = cx.tx.changes(find(cx, &self.handle)?.id, Currency::Xp)?;
        let mut xp = Amount::ZERO;
        let point = |day: &[(Time, Amount)]| {
            xp += day.iter().map(|(_, amount)| *amount).sum();
            HistoryPoint { day: day[0].0.day(), xp }
        };
        Ok(changes.chunk_by(|a, b| a.0.day() == b.0.day()).map(point).collect())
    }
}
