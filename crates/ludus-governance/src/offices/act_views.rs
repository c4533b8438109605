//! One act in full, with its signatures, its reviews and what the reader can do about it.

use ludus_forum::forum::{self, NarrativeView, Sight};
use ludus_kernel::people::Person;
use ludus_kernel::policy::PolicyChange;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec, policy};
use ludus_rules::ids::{ActId, FlagId, UserId};
use ludus_rules::offices::{
    Act, ActKind, ActReview, Details, ReviewKind, Ruling, Slot, may_withdraw,
};
use ludus_rules::{Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_log::{ActSummary, is_visible};
use super::act_records::{load, postmortem_due, subject_of};
use super::act_rights::{may_ask_for_review, may_lift, may_report, may_rule, may_sign, signatures};
use super::roster::Roster;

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
    /// `shown` gives a text as the reader may see it.
    fn of(cx: &Context, review: &ActReview, shown: impl Fn(&str) -> String) -> Result<Self> {
        let seats = cx.tx.review_seats(review.id)?;
        let mut rulings = Vec::new();
        for seat in seats.iter().filter(|_| !review.is_open()) {
            if let (Some(vote), Some(rationale)) = (seat.vote, &seat.rationale) {
                rulings.push((Person::load(cx, seat.user_id)?, vote, shown(rationale)));
            }
        }
        Ok(Self {
            kind: review.kind,
            statement: shown(&review.statement),
            deadline: review.deadline_ts,
            seats: seats.len(),
            decided_at: review.decided_ts,
            outcome: review.outcome,
            rulings,
        })
    }

    pub fn in_words(&self) -> String {
        match (self.decided_at, self.outcome) {
            (None, _) if self.seats == 0 => {
                format!("it waits for a panel, at most until {}", self.deadline.date())
            }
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
        let summary = ActSummary::of(cx, &act)?;
        let signatures = signatures(cx, &roster, &act)?;
        let signers: Vec<_> = signatures.signers.iter().map(|signer| signer.user).collect();

        // Where the reason is withheld, so is every other text, since any of them may name the subject.
        let audience = cx.audience(&[]);
        let shown =
            |text: &str| if summary.reason.is_some() { audience.text(text) } else { String::new() };
        let mut reviews = Vec::new();
        for review in cx.tx.reviews_of_act(id)? {
            reviews.push(ReviewView::of(cx, &review, shown)?);
        }
        let is_author_or_signer = |user| act.actor_id == Some(user) || signers.contains(&user);
        let sees_results =
            act.holds_at(cx.now) && cx.actor.member().is_some_and(is_author_or_signer);
        Ok(Self {
            signers: signers.iter().map(|user| Person::load(cx, *user)).collect::<Result<_>>()?,
            open_slots: if act.awaits_signatures(cx.now) {
                signatures.open_slots(&act)
            } else {
                Vec::new()
            },
            changes: changes(cx, &act.details_json)?,
            deadline: act.deadline_ts,
            report: act.report.as_deref().map(shown),
            postmortem_due: postmortem_due(cx, &act)?,
            reviews,
            findings: if sees_results { correlation(cx, &act)? } else { Vec::new() },
            spread: if sees_results { trace(cx, &act)? } else { None },
            you_can: match cx.actor.member() {
                Some(user) => options(cx, &roster, &act, user)?,
                None => Vec::new(),
            },
            details: act.details_json,
            summary,
        })
    }
}

/// What a change of the community's policy would change, key by key.
fn changes(cx: &Context, details: &Details) -> Result<Vec<PolicyChange>> {
    let (Some(before), Some(yaml)) = (details.replaces, &details.yaml) else {
        return Ok(Vec::new());
    };
    let changes = cx.policy_at(before)?.changes(&policy::read_stored(yaml)?);
    Ok(changes.into_iter().map(|(key, from, to)| PolicyChange { key, from, to }).collect())
}

/// For a correlation, its subject's findings in every domain.
fn correlation(cx: &Context, act: &Act) -> Result<Vec<(FlagId, String)>> {
    let (ActKind::Correlation, Some(subject)) = (act.kind, subject_of(cx, act)?) else {
        return Ok(Vec::new());
    };
    let audience = cx.audience(&[]);
    let mut found = Vec::new();
    for (flag, status, domain) in cx.tx.findings_on(subject)? {
        let Some(finding) = cx.tx.finding(flag)? else { continue };
        let flagged = cx.tx.flagged(flag)?;
        let uncleared = flagged.iter().filter(|one| !one.cleared);
        let people: Vec<_> = uncleared.map(|one| audience.text(&one.handle)).collect();
        let pattern = finding.pattern.in_words();
        let domain = cx.tx.domain(domain)?.name;
        let mut line = format!("{pattern} in {domain} ({status}): {}", people.join(", "));
        if !finding.sites_json.is_empty() {
            line += &format!(", amplifying {}", finding.sites_json.join(", "));
        }
        found.push((flag, line));
    }
    Ok(found)
}

/// For a trace, who carried its site, link or phrase in every domain.
fn trace(cx: &Context, act: &Act) -> Result<Option<NarrativeView>> {
    let (ActKind::Trace, Some(narrative)) = (act.kind, &act.details_json.narrative) else {
        return Ok(None);
    };
    let sight = Sight { investigates: true, ..Sight::of(cx)? };
    Ok(Some(forum::trace(cx, &sight, narrative)?))
}

fn options(cx: &Context, roster: &Roster, act: &Act, user: UserId) -> Result<Vec<String>> {
    let has_power_to_sign = match act.domain_id {
        Some(domain) => cx.actor_has(Power::Sign, domain)?,
        None => true,
    };
    let options = [
        ("sign", has_power_to_sign && may_sign(cx, roster, act, user)?.is_ok()),
        ("withdraw", may_withdraw(act, user, cx.now).is_ok()),
        ("lift", may_lift(cx, act, user)?.is_ok()),
        ("report", may_report(cx, act, user)?.is_ok()),
        ("appeal", may_ask_for_review(cx, act, ReviewKind::Appeal, user)?.is_ok()),
        ("refer", may_ask_for_review(cx, act, ReviewKind::Referral, user)?.is_ok()),
        ("rule", may_rule(cx, act, user)?.is_ok()),
    ];
    let possible = options.into_iter().filter(|(_, is_possible)| *is_possible);
    Ok(possible.map(|(name, _)| name.into()).collect())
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
