//! The public log of acts. A proposal against someone is seen only by officials, until it takes effect.

use ludus_forum::forum;
use ludus_forum::forum::{NarrativeView, Sight};
use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::policy::PolicyChange;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Error, Operation, Page, Paging, Result, Spec, policy, powers};
use ludus_rules::ids::{ActId, FlagId};
use ludus_rules::offices::{Act, ActKind, ActStatus, Details, Slot};
use ludus_rules::{Refusal, Time};
use ludus_store::act_reviews::{ReviewKind, Ruling};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::acts::{load, postmortem_due};
use super::roster::{Roster, subject_of};
use super::{appeals, signing};

/// What it is and where, naming nobody.
pub(super) fn title(cx: &Context, act: &Act) -> Result<String> {
    let theme = cx.policy().theme;
    let details = &act.details_json;
    let position = details.position.map_or("", |what| theme.title(what));
    let restriction = details.restriction.map_or("", |what| theme.title(what));
    let what = match act.kind {
        ActKind::Seed => format!("Appointment as a seed {position}"),
        ActKind::FirstAdmin => format!("Seating as the first {position}"),
        ActKind::Promotion => format!("Promotion to {position}"),
        ActKind::Removal => format!("Removal as {position}"),
        ActKind::Sanction | ActKind::Ban | ActKind::DeepReview | ActKind::SourceDemand => {
            restriction.into()
        }
        ActKind::Investigation => format!("Investigation ({restriction})"),
        ActKind::Strike => {
            format!("A {} strike", details.severity.map_or("", |severity| severity.as_str()))
        }
        ActKind::Lift => format!("Lifting of act {}", details.act.unwrap_or_default()),
        ActKind::Tuning => format!(
            "Tuning of {} to {}",
            details.knob.map_or("", |knob| knob.as_str()),
            details.value.unwrap_or_default()
        ),
        ActKind::PolicyChange => {
            format!("Change of {}", details.document.as_deref().unwrap_or("the policy"))
        }
        ActKind::Decision => format!(
            "Edit {} {}",
            details.edit.unwrap_or_default(),
            details.decision.map_or("", |status| status.as_str())
        ),
        ActKind::Bundle => {
            format!("Evidence pinned to claim {}", details.claim.unwrap_or_default())
        }
        ActKind::Certificate => {
            format!("Evidence certified for claim {}", details.claim.unwrap_or_default())
        }
        ActKind::Recheck => format!("Re-check of claim {}", details.claim.unwrap_or_default()),
        ActKind::Snapshot => format!("Snapshot of revision {}", details.edit.unwrap_or_default()),
        ActKind::Unlock => "Earned governance".into(),
        ActKind::Report => "Report".into(),
        ActKind::Correlation => "Correlation across domains".into(),
        ActKind::Trace => "Trace of outside amplification".into(),
        ActKind::Freeze => "Freeze of governance".into(),
        ActKind::Taxonomy => "New tags".into(),
        ActKind::Annotation => "Map annotation".into(),
        ActKind::Advisory => {
            if details.narrative.is_some() { "Advisory on a risky convergence" } else { "Advisory" }
                .into()
        }
    };
    let ground = details
        .ground
        .map(|ground| format!(" for {}", ground.as_str().replace('_', " ")))
        .unwrap_or_default();
    Ok(format!(
        "{what}{ground}{}",
        act.domain_id
            .map(|id| cx.tx.domain(id))
            .transpose()?
            .map(|domain| format!(" in {}", domain.name))
            .unwrap_or_default()
    ))
}

fn is_official_for(cx: &Context, act: &Act) -> Result<bool> {
    let stands = |(user, domain)| {
        Ok::<_, Error>(
            powers::standing(cx, user, domain)?.positions.iter().any(|held| held.what.rank() != 2),
        )
    };
    Ok(cx.actor == Actor::Operator
        || (cx.actor.member().is_some() && cx.actor.member() == act.actor_id)
        || cx.actor.member().zip(act.domain_id).map_or(Ok(false), stands)?)
}

fn is_visible(cx: &Context, act: &Act) -> Result<bool> {
    Ok(act.enacted_ts.is_some()
        || !(act.kind.is_adverse() || act.kind == ActKind::Trace)
        || is_official_for(cx, act)?)
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ActSummary {
    pub id: ActId,
    pub kind: ActKind,
    pub title: String,
    pub domain: Option<String>,
    /// Null for the operator, or a rule.
    pub actor: Option<Person>,
    pub by_operator: bool,
    pub subject: Option<Person>,
    pub status: ActStatus,
    pub in_force: bool,
    pub proposed_at: Time,
    pub until: Option<Time>,
    /// Withheld from the public while its subject has not joined, since it may name them.
    pub reason: Option<String>,
}

impl ActSummary {
    pub fn of(cx: &Context, act: &Act) -> Result<Self> {
        let mut subject = subject_of(cx, act)?
            .map(|user| Ok::<_, Error>((user, Person::load(cx, user)?)))
            .transpose()?;
        if let Some((user, person)) = subject.as_mut().filter(|(_, person)| person.handle.is_none())
            && is_official_for(cx, act)?
        {
            person.name = cx.audience(&[]).text(&cx.tx.user(*user)?.handle);
        }
        let is_open = subject.as_ref().is_none_or(|(_, person)| person.handle.is_some())
            || is_official_for(cx, act)?
            || is_seated(cx, act)?;
        Ok(Self {
            id: act.id,
            kind: act.kind,
            title: title(cx, act)?,
            domain: act.domain_id.map(|id| cx.tx.domain(id)).transpose()?.map(|domain| domain.name),
            actor: act.actor_id.map(|user| Person::load(cx, user)).transpose()?,
            by_operator: act.by_operator,
            subject: subject.map(|(_, person)| person),
            status: act.status,
            in_force: act.holds_at(cx.now),
            proposed_at: act.proposed_ts,
            until: act.until_ts,
            reason: is_open.then(|| cx.audience(&[]).text(&act.reason)),
        })
    }

    pub fn author(&self) -> &str {
        self.actor
            .as_ref()
            .map_or(if self.by_operator { "the operator" } else { "a rule" }, |actor| &actor.name)
    }

    pub fn state(&self) -> &str {
        match self.status {
            ActStatus::Enacted if self.in_force => "in force",
            ActStatus::Enacted => "ended",
            status => status.as_str(),
        }
    }
}

fn is_seated(cx: &Context, act: &Act) -> Result<bool> {
    Ok(cx
        .actor
        .member()
        .map(|user| appeals::awaited_seat(cx, act.id, user))
        .transpose()?
        .flatten()
        .is_some())
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ActReviewView")]
pub struct ReviewView {
    pub kind: ReviewKind,
    pub statement: String,
    pub deadline: Time,
    pub seats: usize,
    pub decided_at: Option<Time>,
    pub outcome: Option<Ruling>,
    /// Empty until it has closed.
    pub rulings: Vec<(Person, Ruling, String)>,
}

impl ReviewView {
    pub fn in_words(&self) -> String {
        match (self.decided_at, self.outcome) {
            (None, _) => format!("a panel of {} rules by {}", self.seats, self.deadline.date()),
            (_, Some(Ruling::Uphold)) => "the act was upheld".into(),
            (_, Some(Ruling::Overturn)) if self.kind == ReviewKind::Sample => {
                "it was sent to a panel".into()
            }
            (_, Some(Ruling::Overturn)) => "the act was overturned".into(),
            (_, None) => "it ended undecided".into(),
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ActView {
    #[serde(flatten)]
    pub summary: ActSummary,
    pub details: Details,
    /// For a change of the community's policy.
    pub changes: Vec<PolicyChange>,
    pub signers: Vec<Person>,
    pub open_slots: Vec<Slot>,
    /// For its signatures.
    pub deadline: Time,
    pub report: Option<String>,
    pub postmortem_due: Option<Time>,
    pub reviews: Vec<ReviewView>,
    /// What a correlation or a trace found, for its author and its signer while it is in force.
    pub findings: Vec<(FlagId, String)>,
    pub spread: Option<NarrativeView>,
    /// Of `sign`, `withdraw`, `lift`, `report`, `appeal`, `refer` and `rule`: what you can do now.
    pub you_can: Vec<String>,
}

impl ActView {
    pub fn load(cx: &Context, id: ActId) -> Result<Self> {
        let act = load(cx, id)?;
        let roster = Roster::load(cx)?;
        let audience = cx.audience(&[]);
        let summary = ActSummary::of(cx, &act)?;
        let signatures = cx.tx.signatures(id)?;
        let shown =
            |text: &str| if summary.reason.is_some() { audience.text(text) } else { String::new() };
        let mut reviews = Vec::new();
        for review in cx.tx.reviews_of_act(id)? {
            let seats = cx.tx.review_seats(review.id)?;
            let cast = seats
                .iter()
                .filter(|_| review.decided_ts.is_some())
                .filter_map(|seat| Some((seat.user_id, seat.vote?, seat.rationale.as_deref()?)));
            let rulings = cast
                .map(|(user, vote, rationale)| {
                    Ok((Person::load(cx, user)?, vote, shown(rationale)))
                })
                .collect::<Result<_>>()?;
            reviews.push(ReviewView {
                kind: review.kind,
                statement: shown(&review.statement),
                deadline: review.deadline_ts,
                seats: seats.len(),
                decided_at: review.decided_ts,
                outcome: review.outcome,
                rulings,
            });
        }
        let is_party = act.holds_at(cx.now)
            && cx.actor.member().is_some_and(|user| {
                act.actor_id == Some(user)
                    || signatures.iter().any(|signature| signature.user_id == user)
            });
        let traced =
            act.details_json.narrative.as_ref().filter(|_| is_party && act.kind == ActKind::Trace);
        Ok(Self {
            signers: signatures
                .iter()
                .map(|signature| Person::load(cx, signature.user_id))
                .collect::<Result<_>>()?,
            open_slots: if act.awaits_signatures(cx.now) {
                signing::open_slots(cx, &roster, &act, None)?
            } else {
                Vec::new()
            },
            changes: changes(cx, &act.details_json)?,
            deadline: act.deadline_ts,
            report: act.report.as_deref().map(shown),
            postmortem_due: postmortem_due(cx, &act)?,
            reviews,
            findings: if is_party && act.kind == ActKind::Correlation {
                correlate(cx, &act)?
            } else {
                Vec::new()
            },
            spread: traced
                .map(|text| forum::trace(cx, &Sight { investigates: true, ..Sight::of(cx)? }, text))
                .transpose()?,
            you_can: options(cx, &roster, &act)?,
            details: act.details_json,
            summary,
        })
    }
}

fn changes(cx: &Context, details: &Details) -> Result<Vec<PolicyChange>> {
    let Some((before, yaml)) = details.replaces.zip(details.yaml.as_ref()) else {
        return Ok(Vec::new());
    };
    Ok(cx
        .policy_at(before)?
        .changes(&policy::read_stored(yaml)?)
        .into_iter()
        .map(|(key, from, to)| PolicyChange { key, from, to })
        .collect())
}

fn correlate(cx: &Context, act: &Act) -> Result<Vec<(FlagId, String)>> {
    let mut found = Vec::new();
    for (flag, status, domain) in subject_of(cx, act)?
        .map(|subject| cx.tx.findings_on(subject))
        .transpose()?
        .unwrap_or_default()
    {
        let Some(finding) = cx.tx.finding(flag)? else { continue };
        let people: Vec<_> = cx
            .tx
            .flagged(flag)?
            .iter()
            .filter(|one| !one.cleared)
            .map(|one| cx.audience(&[]).text(&one.handle))
            .collect();
        let sites = if finding.sites_json.is_empty() {
            String::new()
        } else {
            format!(", amplifying {}", finding.sites_json.join(", "))
        };
        found.push((
            flag,
            format!(
                "{} in {} ({status}): {}{sites}",
                finding.pattern.in_words(),
                cx.tx.domain(domain)?.name,
                people.join(", ")
            ),
        ));
    }
    Ok(found)
}

fn options(cx: &Context, roster: &Roster, act: &Act) -> Result<Vec<String>> {
    let Some(user) = cx.actor.member() else { return Ok(Vec::new()) };
    let options = [
        (
            "sign",
            signing::may_sign(cx, roster, act, user)?.is_none()
                && act.domain_id.map_or(Ok(true), |domain| cx.actor_has(Power::Sign, domain))?,
        ),
        ("withdraw", signing::may_withdraw(cx, act, user)),
        ("lift", signing::may_lift(cx, act, user)?),
        ("report", signing::may_report(cx, act, user)?),
        ("appeal", appeals::obstacle(cx, act, ReviewKind::Appeal, user)?.is_none()),
        ("refer", appeals::obstacle(cx, act, ReviewKind::Referral, user)?.is_none()),
        ("rule", is_seated(cx, act)?),
    ];
    Ok(options.into_iter().filter(|(_, possible)| *possible).map(|(name, _)| name.into()).collect())
}

/// List officials' acts and proposals, the newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListActs {
    /// Only in this domain
    #[arg(long)]
    pub domain: Option<String>,
    /// Only those that are proposed, enacted, lapsed, withdrawn, lifted or overturned
    #[arg(long)]
    pub status: Option<ActStatus>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListActs {
    type Output = Page<ActSummary>;
    const SPEC: Spec = Spec::query("list_acts", "/acts");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let domain = self
            .domain
            .as_ref()
            .map(|name| find_domain(cx, name))
            .transpose()?
            .map(|domain| domain.id);
        let [mut before] = self.paging.position([i64::MAX])?;
        let wanted = self.paging.rows_to_fetch();
        let mut visible = Vec::new();
        while visible.len() < wanted as usize
            && let acts = cx.tx.acts(domain, self.status, before, wanted)?
            && let Some(last) = acts.last()
        {
            before = last.id.0;
            for act in acts {
                visible.extend(is_visible(cx, &act)?.then_some(act));
            }
        }
        self.paging.page(visible, |act| [act.id.0], |act| ActSummary::of(cx, &act))
    }
}

/// Show an act, with its signatures and reviews
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowAct {
    /// The act's number
    pub id: ActId,
}

impl Operation for ShowAct {
    type Output = ActView;
    const SPEC: Spec = Spec::query("show_act", "/acts/{id}");

    fn run(&self, cx: &Context) -> Result<ActView> {
        if is_visible(cx, &load(cx, self.id)?)? {
            ActView::load(cx, self.id)
        } else {
            Err(Refusal::not_found(format!("act {}", self.id)).into())
        }
    }
}
