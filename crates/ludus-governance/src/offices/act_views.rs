//! One act in full, with its signatures, its reviews and what the reader can do about it.

use ludus_forum::forum::{self, NarrativeView, Quoted, Sight};
use ludus_kernel::people::Person;
use ludus_kernel::policy::PolicyChange;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec, policy};
use ludus_rules::ids::{ActId, FlagId, UserId};
use ludus_rules::offices::{Act, ActKind, Details, ReviewKind, Slot};
use ludus_rules::{Refusal, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_details::{AnswerView, PartView, ReviewView};
use super::act_log::{ActSummary, is_handler, is_insider, is_official_for, is_visible};
use super::act_records::{load, own_part, postmortem_due, subject_of};
use super::act_rights::{
    may_answer, may_ask_for_review, may_lift, may_report, may_rule, may_sign, may_withdraw,
    part_to_rule_on, signatures,
};
use super::private_links::private_link;
use super::roster::Roster;
use super::{evidence, warnings};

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
    /// Where it stands, if its status does not say enough.
    #[serde(default)]
    pub next: Option<String>,
    /// For officials: that nobody can sign it, or that too few could hear its appeal.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// These two are for its subject, the officials who deal with it, and its panel.
    #[serde(default)]
    pub evidence: Vec<Quoted>,
    #[serde(default)]
    pub answers: Vec<AnswerView>,
    #[serde(default)]
    pub parts: Vec<PartView>,
    /// For the officials who deal with it, to pass on to a subject who has not joined.
    #[serde(default)]
    pub private_link: Option<String>,
    /// Of `sign`, `withdraw`, `lift`, `report`, `answer`, `appeal`, `refer` and `rule`: what you can do now.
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
        let is_insider = is_insider(cx, &act)?;
        let mut reviews = Vec::new();
        for review in cx.tx.reviews_of_act(id)? {
            reviews.push(ReviewView::of(
                cx,
                &review,
                is_insider || !review.is_private(&act),
                shown,
            )?);
        }
        let is_handler = is_handler(cx, &act)?;
        let mut parts = Vec::new();
        for part in cx.tx.parts_of(&act)? {
            parts.push(PartView::of(cx, &part, is_handler)?);
        }
        let answers = if is_insider { cx.tx.answers(id)? } else { Vec::new() };
        let is_warned = is_official_for(cx, &act)? || !act.kind.is_adverse();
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
            next: act.what_comes_next(&cx.policy().governance.moderators, cx.now),
            warnings: if is_warned { warnings::about_act(cx, &roster, &act)? } else { Vec::new() },
            evidence: if is_insider { evidence::of(cx, &act)? } else { Vec::new() },
            answers: answers.into_iter().map(AnswerView::of).collect(),
            parts,
            private_link: private_link(cx, &act)?.filter(|_| is_handler),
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
    let whole = load(cx, act.whole())?;
    let own = own_part(cx, act, user)?;
    let options = [
        ("sign", has_power_to_sign && may_sign(cx, roster, &whole, user)?.is_ok()),
        ("withdraw", may_withdraw(cx, act, user)?.is_ok()),
        ("lift", may_lift(cx, act, user)?.is_ok()),
        ("report", may_report(cx, act, user)?.is_ok()),
        ("answer", may_answer(cx, &own, user)?.is_ok()),
        ("appeal", may_ask_for_review(cx, &own, ReviewKind::Appeal, user)?.is_ok()),
        ("refer", may_ask_for_review(cx, act, ReviewKind::Referral, user)?.is_ok()),
        ("rule", may_rule(cx, &part_to_rule_on(cx, act, user)?, user)?.is_ok()),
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
