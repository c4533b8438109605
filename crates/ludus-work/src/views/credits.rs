//! Whom to thank for a release or a period.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ludus_kernel::{Context, Operation, Resource, Result, Spec};
use ludus_rules::activity::{ContributionKind, Span};
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::people::{Handle, PersonKind};
use ludus_rules::work::View;
use ludus_rules::{Amount, Duration, Refusal};
use ludus_store::credit::Credit;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::publishing::{self, Shown, is_erased};
use super::{markdown, releases};
use crate::commits::are_first_times_known;

const USUAL_PERIOD: Duration = Duration::days(30);

/// Write whom to thank for a release or a period, as Markdown
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowCredits {
    /// Two tags or commits, such as v1.0..v1.1; one alone means all since [default: the 30 days up to the newest work]
    #[arg(value_name = "FROM..TO", conflicts_with_all = ["since", "until"])]
    pub range: Option<String>,
    /// Count only work from this date on
    #[arg(long, value_name = "DATE")]
    pub since: Option<String>,
    /// Count only work up to and including this date
    #[arg(long, value_name = "DATE")]
    pub until: Option<String>,
    /// The name of the imported repository that the range is in, if several have it
    #[arg(long, value_name = "NAME", requires = "range")]
    pub repo: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Credits {
    /// What is covered, such as "in v1.0..v1.1".
    pub scope: String,
    /// The most XP first. Bots are left out.
    pub people: Vec<Credited>,
    pub markdown: String,
    /// Commits in the range that have not been imported, and so are missing here.
    pub not_imported: u64,
    /// False if older history was left out of an import. Nobody is then marked as a first-time contributor.
    pub first_times_known: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Credited {
    /// In a published view, it is empty for someone who has not joined.
    pub handle: String,
    pub name: String,
    /// Their first commit or pull request is known to be among these.
    pub first_time: bool,
    /// Commits and merged pull requests.
    pub contributions: u64,
    /// Other people's changes that they reviewed or merged.
    pub reviews: u64,
    pub xp: Amount,
}

/// The contributions that are asked about, and those that came before them.
struct Selection {
    scope: String,
    inside: HashSet<ContributionId>,
    earlier: HashSet<ContributionId>,
    not_imported: u64,
}

#[derive(Default)]
struct Tally {
    changes: BTreeSet<ContributionId>,
    reviewed: u64,
    named_as_reviewer: u64,
    merges: BTreeSet<String>,
    xp: Amount,
}

impl Tally {
    /// A forge's review, a trailer and a merge may all be of one change, so they are not added up.
    fn reviews(&self) -> u64 {
        self.reviewed.max(self.named_as_reviewer).max(self.merges.len() as u64)
    }
}

fn is_a_change(credit: &Credit) -> bool {
    matches!(credit.kind, ContributionKind::Commit | ContributionKind::MergedPullRequest)
}

impl Operation for ShowCredits {
    type Output = Credits;
    const SPEC: Spec =
        Spec::query("show_credits", "/credits").denial("only the operator sees the credits");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        publishing::resource(cx, View::Credits)
    }

    fn run(&self, cx: &Context) -> Result<Credits> {
        let credits = cx.tx.credits()?;
        let selection = match &self.range {
            Some(_) if self.since.is_some() || self.until.is_some() => {
                return Err(Refusal::invalid(
                    "range_and_period",
                    "give a range or a period, not both",
                )
                .into());
            }
            Some(range) => select_release(cx, &credits, range.trim(), self.repo.as_deref())?,
            None => self.select_period(cx, &credits)?,
        };
        let mut people = credited(cx, &credits, &selection)?;
        let first_times_known = are_first_times_known(cx)?;
        for person in &mut people {
            person.first_time &= first_times_known;
        }
        people.sort_by_key(|person| {
            (-person.xp, std::cmp::Reverse((person.contributions, person.reviews)))
        });
        Ok(Credits {
            markdown: markdown::write(&selection.scope, &people),
            scope: selection.scope,
            people,
            not_imported: selection.not_imported,
            first_times_known,
        })
    }
}

impl ShowCredits {
    fn select_period(&self, cx: &Context, credits: &[Credit]) -> Result<Selection> {
        let mut span = Span::typed(self.since.as_deref(), self.until.as_deref())?;
        if span == Span::default() {
            let until = cx.tx.newest_activity()?.day() + Duration::days(1);
            span = Span { since: Some(until - USUAL_PERIOD), until: Some(until) };
        }
        let from = span.since.map(|since| format!("from {}", since.date()));
        let to = span.until.map(|until| format!("up to {}", (until - Duration(1)).date()));
        let dated = |holds: &dyn Fn(&Credit) -> bool| {
            credits
                .iter()
                .filter(|credit| holds(credit))
                .map(|credit| credit.contribution)
                .collect()
        };
        Ok(Selection {
            scope: from.into_iter().chain(to).collect::<Vec<_>>().join(" "),
            inside: dated(&|credit| span.holds(credit.at)),
            // A pull request's commits are older than its merge, and are no earlier work.
            earlier: dated(&|credit| {
                credit.superseded_by.is_none() && span.since.is_some_and(|since| credit.at < since)
            }),
            not_imported: 0,
        })
    }
}

fn select_release(
    cx: &Context,
    credits: &[Credit],
    range: &str,
    repository: Option<&str>,
) -> Result<Selection> {
    let release = releases::find(cx, range, repository)?;
    let mut inside = release.contributions.clone();
    let in_release =
        credits.iter().filter(|credit| release.contributions.contains(&credit.contribution));
    inside.extend(in_release.clone().filter_map(|credit| credit.superseded_by));
    let reviews = cx.tx.reviews_of_commits()?.into_iter();
    inside.extend(
        reviews
            .filter(|(commit, _)| release.contributions.contains(commit))
            .map(|(_, review)| review),
    );

    // Someone who came from another of the community's repositories is no newcomer.
    let began = in_release.map(|credit| credit.at).min();
    let elsewhere = credits
        .iter()
        .filter(|credit| credit.community != release.community && Some(credit.at) < began);
    let mut earlier = release.earlier;
    earlier.extend(elsewhere.map(|credit| credit.contribution));
    let scope = if range.contains("..") { format!("in {range}") } else { format!("since {range}") };
    Ok(Selection { scope, inside, earlier, not_imported: release.not_imported })
}

fn credited(cx: &Context, credits: &[Credit], selection: &Selection) -> Result<Vec<Credited>> {
    let mut tallies: BTreeMap<UserId, Tally> = BTreeMap::new();
    let mut veterans = BTreeSet::new();
    for credit in credits {
        if is_a_change(credit) && selection.earlier.contains(&credit.contribution) {
            veterans.insert(credit.user);
        }
        let counts = credit.superseded_by.is_none() && credit.kind != ContributionKind::Issue;
        if counts && selection.inside.contains(&credit.contribution) {
            let tally = tallies.entry(credit.user).or_default();
            tally.xp += credit.snapshot.map(|snapshot| snapshot.due.xp).unwrap_or_default();
            tally.reviewed += u64::from(!is_a_change(credit));
            tally.changes.extend(is_a_change(credit).then_some(credit.contribution));
        }
    }
    count_merges(cx, selection, &mut tallies)?;
    let mut people = count_trailers(cx, selection, &mut tallies)?;

    // To greet an old hand as a newcomer, only because their address is new, would be worse than to miss one.
    let mut known_names = HashSet::new();
    for veteran in &veterans {
        known_names.insert(cx.tx.user(*veteran)?.display_name.to_lowercase());
    }
    for (user, tally) in tallies {
        let profile = cx.tx.profile(user)?;
        let is_known = veterans.contains(&user)
            || (profile.display_name.contains(' ')
                && known_names.contains(&profile.display_name.to_lowercase()));
        if profile.kind == PersonKind::Person && !is_erased(&profile) {
            let Shown { handle, name } = Shown::of(cx, &profile);
            people.push(Credited {
                handle,
                name,
                first_time: !tally.changes.is_empty() && !is_known,
                contributions: tally.changes.len() as u64,
                reviews: tally.reviews(),
                xp: tally.xp,
            });
        }
    }
    Ok(people)
}

fn count_merges(
    cx: &Context,
    selection: &Selection,
    tallies: &mut BTreeMap<UserId, Tally>,
) -> Result<()> {
    for merged in cx
        .tx
        .merged_commits()?
        .into_iter()
        .filter(|one| selection.inside.contains(&one.contribution))
    {
        let merger = merged.merged_by.as_deref().and_then(Handle::parse);
        let Some(merger) =
            merger.map(|handle| cx.tx.identity_by_handle(&handle)).transpose()?.flatten()
        else {
            continue;
        };
        if merger.user_id != cx.tx.identity(merged.author)?.user_id {
            tallies.entry(merger.user_id).or_default().merges.insert(merged.merge_commit);
        }
    }
    Ok(())
}

/// Counts `Reviewed-by` and its like. Returns the reviewers whom nothing else in the community names.
fn count_trailers(
    cx: &Context,
    selection: &Selection,
    tallies: &mut BTreeMap<UserId, Tally>,
) -> Result<Vec<Credited>> {
    let messages = cx.tx.messages_of(&selection.inside.iter().copied().collect::<Vec<_>>())?;
    let mut strangers: BTreeMap<String, Credited> = BTreeMap::new();
    for message in &messages {
        let mut reviewers = ludus_sources::git::reviewers(message);
        reviewers.sort_by_key(|reviewer| reviewer.handle.to_string());
        reviewers.dedup_by(|a, b| a.handle == b.handle);
        for reviewer in reviewers.into_iter().filter(|reviewer| reviewer.kind == PersonKind::Person)
        {
            if let Some(account) = cx.tx.identity_by_handle(&reviewer.handle)? {
                tallies.entry(account.user_id).or_default().named_as_reviewer += 1;
                continue;
            }
            let Shown { handle, name } =
                Shown::named(cx, &reviewer.handle.to_string(), &reviewer.name, false);
            let stranger = Credited {
                handle,
                name,
                first_time: false,
                contributions: 0,
                reviews: 0,
                xp: Amount::ZERO,
            };
            strangers.entry(reviewer.handle.to_string()).or_insert(stranger).reviews += 1;
        }
    }
    Ok(strangers.into_values().collect())
}
