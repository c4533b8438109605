//! What a forge has reported of a project's pull requests. Where a clone says otherwise, the forge is right.

use std::collections::{BTreeMap, HashMap, HashSet};

use ludus_kernel::{Context, Error, Result};
use ludus_rules::forge::{Diff, PullCommit, Topic, TopicState};
use ludus_rules::ids::{CommunityId, IdentityId};
use ludus_rules::people::PersonKind;
use ludus_rules::platforms::Platform;
use ludus_rules::queue::{Response, Risk, RiskKind};
use ludus_rules::{Duration, Time};
use ludus_signals::review::{Gist, Survey};
use ludus_signals::work::weigh;
use ludus_store::Blob;
use ludus_store::activity::Community;
use ludus_store::forge::StoredTopic;
use ludus_store::people::Identity;
use ludus_store::queue::Remark;
use serde::{Deserialize, Serialize};

use super::people::People;
use super::project::{MergedWork, Opener, Project, Pull, is_titled_as_draft};
use crate::commits::LARGEST_PATCH;

/// A public record is fetched again after this long.
const RECORD_FRESH_FOR: Duration = Duration::days(7);
/// With this many merged here, what someone does elsewhere is not asked.
const WELL_KNOWN: usize = 3;
/// A commit this soon after the opening is no sign of having come back.
const OPENING_DAY: Duration = Duration::days(1);

/// What is kept of a pull request's diff.
#[derive(Serialize, Deserialize)]
struct Reading {
    head: Option<String>,
    /// From when it was first seen.
    gist: Gist,
    survey: Survey,
    is_draft: bool,
    commit_dates: Vec<Time>,
}

fn parse(json: &str) -> Result<Reading> {
    serde_json::from_str(json).map_err(Error::internal)
}

/// Its title and description, as one commit message would have them.
pub(super) fn message_of(facts: &Topic) -> String {
    let [title, body] = [&facts.title, &facts.body].map(|text| text.as_deref().unwrap_or_default());
    format!("{title}\n\n{body}")
}

/// Call whenever a forge has shown a pull request's diff.
pub fn keep_reading(
    cx: &Context,
    topic: &StoredTopic,
    diff: &Diff,
    commits: &[PullCommit],
    is_draft: bool,
) -> Result<()> {
    let author = topic.author_id.map(|author| cx.tx.identity(author)).transpose()?;
    if author.map_or(Ok(false), |author| cx.tx.is_erased(author.user_id))? {
        return Ok(());
    }
    let first = cx.tx.pull_reading(topic.id)?.as_deref().map(parse).transpose()?;
    let gist = || Gist::of(&[message_of(&topic.facts_json)], &diff.files);
    let mut survey = Survey::of(&diff.files, &[]);
    if !diff.complete && survey.risks.iter().all(|risk| risk.kind != RiskKind::Unread) {
        let note = "has more files than the forge shows".to_owned();
        survey.risks.push(Risk { kind: RiskKind::Unread, path: ".".into(), line: None, note });
    }
    let reading = Reading {
        head: topic.head.clone(),
        gist: first.map_or_else(gist, |first| first.gist),
        survey,
        is_draft,
        commit_dates: commits.iter().map(|commit| commit.authored).collect(),
    };
    let (patch, _) = weigh(&diff.files, &cx.policy().work).patch(LARGEST_PATCH);
    let patch = Blob(zstd::bulk::compress(&patch, 1).map_err(Error::internal)?);
    let json = serde_json::to_string(&reading).map_err(Error::internal)?;
    Ok(cx.tx.save_pull_reading(topic.id, &json, patch)?)
}

/// Adds the pull requests of `community`, a repository on a forge.
pub(super) fn add(
    cx: &Context,
    people: &People,
    community: &Community,
    project: &mut Project,
) -> Result<()> {
    let accounts = Accounts::load(cx)?;
    let mut readings: HashMap<_, _> = cx.tx.pull_readings(community.id)?.into_iter().collect();
    let mut remarks: HashMap<i64, Vec<Remark>> = HashMap::new();
    for remark in cx.tx.remarks_in(community.id)? {
        if !accounts.bots.contains(&remark.author) {
            remarks.entry(remark.topic).or_default().push(remark);
        }
    }
    let cloned = std::mem::take(&mut project.pulls).into_iter();
    let mut pulls: BTreeMap<_, _> = cloned.map(|pull| (pull.number, pull)).collect();
    for topic in cx.tx.topics_in(community.id)?.iter().filter(|topic| topic.facts_json.is_pull) {
        let number = u64::try_from(topic.number).unwrap_or_default();
        let reading = readings.remove(&topic.id).as_deref().map(parse).transpose()?;
        let remarks = remarks.remove(&topic.id).unwrap_or_default();
        let pull = Pull {
            author: topic.author_id.and_then(|author| accounts.opener(people, author)),
            ..reported(topic, pulls.remove(&number), reading, &remarks)
        };
        pulls.insert(number, pull);
    }
    project.pulls = pulls.into_values().collect();

    // What was said of a clone no longer holds once the forge has spoken for all that seems open.
    if project.pulls.iter().all(|pull| pull.is_verified || !pull.is_open()) {
        project.notes.clear();
    }
    Ok(())
}

/// All but its author.
fn reported(
    topic: &StoredTopic,
    cloned: Option<Pull>,
    reading: Option<Reading>,
    remarks: &[Remark],
) -> Pull {
    let facts = &topic.facts_json;
    let opened = facts.opened.or(cloned.as_ref().map(|pull| pull.opened)).unwrap_or(facts.as_of);
    let mut pull = cloned.unwrap_or_else(|| Pull {
        gist: Gist::of(&[message_of(facts)], &[]),
        based: opened,
        ..Pull::default()
    });
    if let Some(head) = facts.head.as_ref().filter(|head| **head != pull.head) {
        // The clone is behind.
        pull.whole = None;
        pull.head.clone_from(head);
    }
    let mut commit_dates: Vec<_> = pull.response.came_back.into_iter().collect();
    pull.is_draft = facts.title.as_deref().is_some_and(is_titled_as_draft);
    if let Some(reading) = reading {
        commit_dates.extend(reading.commit_dates);
        pull.gist = reading.gist;
        pull.is_draft |= reading.is_draft;
        // A clone shows whole files, and so allows better notes.
        let is_needed = reading.head == facts.head && pull.whole.is_none();
        pull.survey = is_needed.then_some(reading.survey);
    }
    let is_merged = facts.state == TopicState::Merged;
    Pull {
        number: u64::try_from(topic.number).unwrap_or_default(),
        title: facts.title.clone().unwrap_or_default(),
        is_verified: true,
        // A maintainer may land the commits by hand, and then close it.
        state: if pull.merged.is_some() && facts.closed.is_some() {
            TopicState::Merged
        } else {
            facts.state
        },
        merged: if is_merged { facts.closed } else { facts.closed.and(pull.merged) },
        opened,
        updated: facts.as_of.max(opened),
        response: response(topic, opened, remarks, &commit_dates),
        ..pull
    }
}

fn response(topic: &StoredTopic, opened: Time, remarks: &[Remark], commits: &[Time]) -> Response {
    let is_own = |remark: &&Remark| Some(remark.author) == topic.author_id;
    let first_review = remarks.iter().find(|remark| !is_own(remark)).map(|remark| remark.at);
    let replies = remarks.iter().filter(is_own).map(|remark| remark.at);
    let after = first_review.unwrap_or(opened + OPENING_DAY);
    let came_back = replies.chain(commits.iter().copied()).filter(|at| *at > after).min();
    Response { reviewed: first_review, came_back }
}

struct Accounts {
    by_id: HashMap<IdentityId, Identity>,
    bots: HashSet<IdentityId>,
}

impl Accounts {
    fn load(cx: &Context) -> Result<Self> {
        let all = cx.tx.authors_of_code()?.into_iter();
        Ok(Self {
            by_id: all.map(|account| (account.id, account)).collect(),
            bots: cx.tx.forge_bots()?.into_iter().collect(),
        })
    }

    fn opener(&self, people: &People, id: IdentityId) -> Option<Opener> {
        let account = self.by_id.get(&id)?;
        Opener::of(people, &account.handle(), &account.name, self.bots.contains(&id))
    }
}

/// From what was paid for in `communities`.
pub(super) fn merged_work(
    cx: &Context,
    people: &People,
    communities: &[CommunityId],
) -> Result<Vec<MergedWork>> {
    let files = cx.tx.files_of_all()?.into_iter();
    let files: HashMap<_, _> = files.filter_map(|it| Some((it.contribution, it.files?))).collect();
    let mut authors = HashMap::new();
    for profile in cx.tx.contributors_by_xp()? {
        let handle = ludus_rules::people::Handle::parse(&profile.handle);
        let name = ludus_kernel::people::name(&profile.handle, &profile.display_name);
        let is_bot = profile.kind == PersonKind::Bot;
        let opener = handle.and_then(|handle| Opener::of(people, &handle, &name, is_bot));
        let person = super::people::PersonKey::InCommunity(profile.user_id);
        let opener = opener.filter(|_| !name.is_empty()).map(|opener| Opener { person, ..opener });
        authors.extend(opener.map(|opener| (profile.user_id, opener)));
    }
    let mut credits = cx.tx.credits()?;
    credits.reverse();
    credits.retain(|it| communities.contains(&it.community) && it.superseded_by.is_none());
    let work = credits.iter().filter_map(|credit| {
        let paths = files.get(&credit.contribution)?.iter().map(|file| file.path.clone()).collect();
        Some(MergedWork { author: authors.get(&credit.user)?.clone(), at: credit.at, paths })
    });
    Ok(work.collect())
}

/// The authors of open pull requests on `platform` of whom little is known, and whose public record is not at hand.
/// The latest to open one comes first.
pub fn authors_to_look_up(cx: &Context, platform: &Platform) -> Result<Vec<Identity>> {
    let accounts = Accounts::load(cx)?;
    let mut merged: HashMap<IdentityId, usize> = HashMap::new();
    let mut waiting = Vec::new();
    for community in cx.tx.communities()?.iter().filter(|one| one.platform() == *platform) {
        for topic in cx.tx.topics_in(community.id)?.iter().filter(|it| it.facts_json.is_pull) {
            let Some(author) = topic.author_id else { continue };
            match topic.facts_json.state {
                TopicState::Merged => *merged.entry(author).or_default() += 1,
                TopicState::Open => waiting.push((topic.facts_json.opened, author)),
                _ => {}
            }
        }
    }
    waiting.sort();
    let records = cx.tx.public_records()?.into_iter();
    let fresh = records.filter(|record| cx.now < record.fetched_ts + RECORD_FRESH_FOR);
    let mut settled: HashSet<_> = fresh.map(|record| record.identity_id).collect();
    settled.extend(&accounts.bots);
    let mut authors = Vec::new();
    for (_, author) in waiting.into_iter().rev() {
        let is_unknown = merged.get(&author).is_none_or(|merged| *merged < WELL_KNOWN);
        let Some(account) = accounts.by_id.get(&author) else { continue };
        if is_unknown && settled.insert(author) && !cx.tx.is_erased(account.user_id)? {
            authors.push(account.clone());
        }
    }
    Ok(authors)
}
