//! The queue as it is shown: each pull request with its reasons, in order.

use ludus_rules::forge::TopicState;
use ludus_rules::queue::{Conduct, Factor, Readiness, Risk, Stage, doubt};
use ludus_rules::wording::{count, list};
use ludus_rules::{Time, policy};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::examining::{Examined, ExaminedProject};
use super::likeness::SimilarPull;
use super::records::Record;

const MOST_NUMBERS_NAMED: usize = 8;

#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Queue {
    /// In the order to review them.
    pub pulls: Vec<QueuedPull>,
    /// How many there are before `limit`.
    pub total: u64,
    pub repositories: Vec<String>,
    /// What was inferred, and what could not be read.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct QueuedPull {
    pub repository: String,
    pub number: u64,
    pub title: String,
    pub head: String,
    /// A handle. None if no one person can be named.
    pub author: Option<String>,
    pub author_name: Option<String>,
    /// A forge has said who opened it and when, and whether it is open. Otherwise all that is inferred from commits.
    pub verified: bool,
    pub state: TopicState,
    pub opened: Time,
    /// The part of the queue that it is in.
    pub stage: Stage,
    pub lines_changed: Option<u64>,
    /// How likely it is to waste a reviewer's time, from 0 to 1. It is 0.5 where nothing is known.
    pub doubt: f64,
    /// All that its place rests on: `findings`, `factors`, and whether the record is verified.
    pub reasons: Vec<String>,
    /// What is known of the change itself.
    pub findings: Vec<String>,
    /// What the doubt is made of.
    pub factors: Vec<Factor>,
    /// Up to five earlier ones, best first.
    pub similar: Vec<SimilarPull>,
    /// All that make the same change, the earliest first. Empty if no other does.
    pub group: Vec<u64>,
    /// The default branch has every line of it already.
    pub on_default_branch: bool,
    pub risks: Vec<Risk>,
    /// Handles, the best first.
    pub reviewers: Vec<String>,
    pub reviewer_names: Vec<String>,
}

pub(super) fn entry(
    policy: &policy::Queue,
    project: &ExaminedProject,
    one: &Examined,
    record: &Record,
) -> QueuedPull {
    let pull = &one.pull;
    let is_cleared = record.cleared.is_some_and(|cleared| pull.opened <= cleared);
    let closest = one.similar.first().filter(|_| !pull.is_by_bot() && !is_cleared);
    let closest =
        closest.filter(|closest| closest.duplicate || closest.score < policy.duplicate_score);
    let doubt = doubt(policy, &record.conduct, closest.map(|it| (it.number, it.score)));
    let stage = readiness(one, &record.conduct, doubt.value).stage(policy, project.as_of);
    let findings = findings(project, one, record, stage);

    let mut reasons = findings.clone();
    reasons.extend(doubt.factors.iter().map(|factor| factor.fact.clone()));
    if record.is_unverified {
        reasons.push(
            "The record is unverified, since anyone can write any author on a commit.".into(),
        );
    }
    QueuedPull {
        repository: project.name.clone(),
        number: pull.number,
        title: pull.title.clone(),
        head: pull.head.clone(),
        author: pull.author.as_ref().map(|author| author.handle.clone()),
        author_name: pull.author.as_ref().map(|author| author.name.clone()),
        verified: pull.is_verified,
        state: pull.state,
        opened: pull.opened,
        stage,
        lines_changed: pull.survey.as_ref().map(|survey| survey.lines_changed),
        doubt: doubt.value,
        reasons,
        findings,
        factors: doubt.factors,
        similar: one.similar.clone(),
        group: one.group.clone(),
        on_default_branch: one.is_on_default,
        risks: pull.survey.as_ref().map(|survey| survey.risks.clone()).unwrap_or_default(),
        reviewers: one.reviewers.iter().map(|reviewer| reviewer.handle.clone()).collect(),
        reviewer_names: one.reviewers.iter().map(|reviewer| reviewer.name.clone()).collect(),
    }
}

fn readiness(one: &Examined, conduct: &Conduct, doubt: f64) -> Readiness {
    let pull = &one.pull;
    let survey = pull.survey.clone().unwrap_or_default();
    Readiness {
        is_open: pull.is_open(),
        is_draft: pull.is_draft,
        is_by_bot: pull.is_by_bot(),
        is_by_newcomer: pull.author.is_some() && conduct.is_newcomer(),
        is_superseded: one.is_on_default || one.merged_twin.is_some(),
        is_repeat: !one.group.is_empty(),
        is_answered: pull.is_verified.then_some(pull.response.reviewed.is_some()),
        has_risks: !survey.risks.is_empty(),
        has_tests: survey.has_tests,
        has_substance: survey.has_substance,
        lines_changed: survey.lines_changed,
        lines_of_logic: survey.lines_of_logic,
        doubt,
        opened: pull.opened,
        updated: pull.updated,
    }
}

fn findings(
    project: &ExaminedProject,
    one: &Examined,
    record: &Record,
    stage: Stage,
) -> Vec<String> {
    let pull = &one.pull;
    let mut findings = Vec::new();
    if one.is_on_default {
        findings.push("The default branch already has this change.".to_owned());
    }
    if let Some(twin) = one.merged_twin {
        findings.push(format!("#{twin} made the same change, and was merged."));
    }
    findings.extend(about_its_group(project, one));
    if stage == Stage::Welcome {
        let tested = pull.survey.as_ref().is_some_and(|survey| survey.has_tests);
        let work = if tested { "It is of modest size, has tests" } else { "It is of modest size" };
        let waits = if pull.is_verified { "nobody has answered it" } else { "is recent" };
        findings.push(format!("{work} and {waits}."));
    }
    if pull.is_draft && pull.is_open() {
        findings.push("It is marked as not ready.".into());
    }
    if pull.survey.is_none() {
        findings.push("Its diff was not read, so nothing is known of its risks.".into());
    }
    match (&pull.author, record.cleared) {
        (None, _) => {
            findings.push("No one person can be named as its author, so there is no record.".into())
        }
        (Some(author), _) if author.is_bot => findings.push("A bot opened it.".into()),
        (_, Some(cleared)) => {
            findings.push(format!("The author's record was cleared on {}.", cleared.date()))
        }
        _ if record.conduct == Conduct::default() => {
            findings.push("The author has no record, which is neutral.".into())
        }
        _ => {}
    }
    findings
}

fn about_its_group(project: &ExaminedProject, one: &Examined) -> Option<String> {
    let named = |number: &u64| {
        let position = project.pulls.binary_search_by_key(number, |other| other.pull.number);
        match position.map(|position| project.pulls[position].pull.state) {
            Ok(TopicState::Open) | Err(_) => format!("#{number}"),
            Ok(state) => format!("#{number} ({state})"),
        }
    };
    let (earliest, later) = one.group.split_first()?;
    let others: Vec<_> = later.iter().filter(|number| **number != one.pull.number).collect();
    let mut others_named: Vec<_> =
        others.iter().copied().take(MOST_NUMBERS_NAMED).map(named).collect();
    if others.len() > MOST_NUMBERS_NAMED {
        others_named.push(count(others.len() - MOST_NUMBERS_NAMED, "other"));
    }
    let others_named = list(&others_named);
    Some(if *earliest == one.pull.number {
        format!("It is the earliest to make this change, which is also in {others_named}.")
    } else if others.is_empty() {
        format!("It makes the same change as {}, which came first.", named(earliest))
    } else {
        format!(
            "It makes the same change as {}, which came first, and as {others_named}.",
            named(earliest)
        )
    })
}
