//! Syncing. Listings say what changed, and mark pull requests as due; each due one is then fetched
//! and committed by itself, so an interrupted sync goes on where it stopped.

use std::collections::BTreeMap;

use ludus_kernel::imports::ImportReport;
use ludus_kernel::{Actor, Error, Kernel, Resource, Result, Spec};
use ludus_rules::forge::{NoteKind, Repository, Sighting};
use ludus_rules::platforms::Platform;
use ludus_rules::platforms::github::bad_target;
use ludus_rules::platforms::github::split_host;
use ludus_rules::{Duration, Refusal, Time};
use ludus_sources::github::{Api, Pace, payloads};
use ludus_store::activity::Community;
use ludus_store::syncing::{Cursor, Target, TargetKind};
use ludus_work::malice;
use ludus_work::malice::Scope;
use serde::Serialize;
use serde_json::Value;

use super::connection::{github_api, github_url, platform};
use super::details::RequiredChecks;
use super::{check_runs, details, public_records};
use crate::forge::{accounts, fetched, intake, note_person_change, observe_batch, targets};

const SPEC: Spec = Spec::command("sync_github", "").for_operator();
/// One pull request that GitHub fails on is passed by. After this many in a row, it is asked whether it is down.
const FAILURES_IN_A_ROW: u32 = 3;
const LOOK_AGAIN: Duration = Duration::days(7);
/// The most that a search returns.
const SEARCH_CAP: usize = 1000;

#[derive(Debug, Default, Serialize)]
pub struct SyncReport {
    /// Of the items in listings.
    #[serde(flatten)]
    pub items: ImportReport,
    pub repositories: u64,
    /// Those fetched in full.
    pub pull_requests: u64,
    pub accounts: u64,
    pub requests: u64,
}

/// From `OWNER/REPO`, `OWNER` or the URL of either.
pub fn target(typed: &str, is_user: bool) -> Result<Target> {
    let (_, path) = split_host(typed);
    let name =
        path.trim_start_matches('@').trim_end_matches('/').trim_end_matches(".git").to_lowercase();
    let kind = match (name.split('/').collect::<Vec<_>>().as_slice(), is_user) {
        ([login], true) if payloads::is_name(login) => TargetKind::User,
        ([owner], false) if payloads::is_name(owner) => TargetKind::Owner,
        ([owner, repository], false)
            if payloads::is_name(owner) && payloads::is_name(repository) =>
        {
            TargetKind::Repository
        }
        _ => return Err(bad_target().into()),
    };
    Ok(Target { kind, name, synced_ts: None })
}

/// One sync, while it runs.
struct Run<'a> {
    kernel: &'a Kernel,
    platform: Platform,
    api: Api<'a>,
    pace: &'a dyn Pace,
    progress: &'a dyn Fn(String) -> bool,
    required: RequiredChecks,
    report: SyncReport,
}

/// What is synced with the host of this process.
pub fn github_targets(kernel: &Kernel) -> Result<Vec<Target>> {
    kernel.read(Actor::Operator, |cx| Ok(cx.tx.targets(&platform(cx)?)?))
}

/// What they brought in stays.
pub fn forget_github_targets(kernel: &Kernel, forgotten: &[Target]) -> Result<()> {
    kernel.write(Actor::Operator, |cx| {
        let platform = platform(cx)?;
        forgotten.iter().try_for_each(|target| targets::forget(cx, &platform, target))
    })
}

/// Each target that exists is kept, for `serve` to sync again. `progress` is told what is being
/// done, and returns whether to go on.
pub fn sync_github(
    kernel: &Kernel,
    targets: &[Target],
    pace: &dyn Pace,
    progress: &dyn Fn(String) -> bool,
) -> Result<SyncReport> {
    kernel.refuse_demo()?;
    kernel.read(Actor::Operator, |cx| cx.authorize(&SPEC, &Resource::Community))?;
    let mut run = Run {
        kernel,
        platform: kernel.read(Actor::System, platform)?,
        api: github_api(kernel, pace)?,
        pace,
        progress,
        required: RequiredChecks::new(),
        report: SyncReport::default(),
    };
    for target in targets {
        match run.sync(target) {
            Err(error) if targets.len() > 1 && error.code() == "github_refused" => {
                run.report.items.reject(format!("{}: {error}", target.name))
            }
            synced => synced?,
        }
    }
    run.look_up_accounts()?;
    run.report.items.problems.extend(public_records::fetch(kernel, &run.api, &run.platform)?);
    if run.report.items.added + run.report.pull_requests > 0 {
        kernel.write(Actor::System, |cx| note_person_change(cx, None))?;
    }
    kernel.run_due_jobs()?;
    run.report.items.has_events = true;
    run.report.items.open_flags = malice::examine(kernel, Scope::Unexamined)?.open_flags;
    kernel.publish()?;
    Ok(SyncReport { requests: run.api.requests(), ..run.report })
}

impl Run<'_> {
    fn tell(&self, doing: String) -> Result<()> {
        match (self.progress)(doing) {
            true => Ok(()),
            false => Err(Refusal::conflict("github_interrupted", "the sync was stopped").into()),
        }
    }

    fn sync(&mut self, target: &Target) -> Result<()> {
        let name = &target.name;
        self.tell(format!("Looking up {name}"))?;
        let mut repositories = match target.kind {
            TargetKind::Repository => vec![self.api.get(&format!("/repos/{name}"))?],
            TargetKind::Owner => match self.api.list(&format!("/orgs/{name}/repos"))? {
                Some(repositories) => repositories,
                None => self
                    .api
                    .get(&format!("/users/{name}"))
                    .and_then(|_| self.api.list(&format!("/users/{name}/repos")))?
                    .unwrap_or_default(),
            },
            TargetKind::User => self.api.get(&format!("/users/{name}")).map(|_| Vec::new())?,
        };
        // A private repository's diffs could become public in a dispute, so it must be named.
        repositories.retain(|repository| {
            target.kind == TargetKind::Repository
                || (repository["private"] != true && repository["fork"] != true)
        });
        let api_url = github_url(self.kernel)?;
        self.kernel
            .write(Actor::Operator, |cx| targets::keep(cx, &self.platform, &api_url, target))?;
        repositories
            .iter()
            .filter_map(payloads::repository)
            .try_for_each(|repository| self.sync_repository(&repository))?;
        if target.kind == TargetKind::User {
            self.sync_user(name)?;
        }
        self.kernel
            .write(Actor::System, |cx| Ok(cx.tx.mark_synced(&self.platform, target, cx.now)?))
    }

    /// Under its current name.
    fn community(&mut self, repository: &Repository) -> Result<Community> {
        self.report.repositories += 1;
        self.kernel.write(Actor::System, |cx| {
            let community = Community {
                name: repository.name.clone(),
                ..intake::community(cx, &self.platform, repository)?
            };
            cx.tx.save_community(&community)?;
            Ok(community)
        })
    }

    fn sync_repository(&mut self, repository: &Repository) -> Result<()> {
        let community = self.community(repository)?;
        self.read_listing(&community, "pulls", |pull, now| {
            payloads::topic(repository, pull, now).ok_or("no_number")
        })?;
        self.read_listing(&community, "issues", |issue, now| match issue.get("pull_request") {
            Some(_) => Err("listed_twice"),
            None => payloads::topic(repository, issue, now).ok_or("no_number"),
        })?;
        self.read_listing(&community, "issues/comments", |comment, now| {
            let mention = payloads::mention(
                repository,
                payloads::number_in(&comment["issue_url"]).ok_or("no_number")?,
                now,
            );
            Ok(Sighting {
                note: Some(payloads::note(NoteKind::Comment, comment).ok_or("deleted_account")?),
                ..mention
            })
        })?;
        self.fetch_due(&community)
    }

    /// Newest first, as far back as the last time. What changes meanwhile moves to the front, for the next.
    fn read_listing(
        &mut self,
        community: &Community,
        listing: &str,
        read: impl Fn(&Value, Time) -> std::result::Result<Sighting, &'static str>,
    ) -> Result<()> {
        let cursor =
            self.kernel.read(Actor::System, |cx| Ok(cx.tx.cursor(community.id, listing)?))?;
        let state = if listing.contains('/') { "" } else { "state=all&" };
        let path =
            format!("/repos/{}/{listing}?{state}sort=updated&direction=desc", community.name);
        let mut newest = cursor.newest_ts;
        let mut report = ImportReport::default();
        let listed = self.api.pages(&path, cursor.etag.as_deref(), |page| {
            let changed =
                |item: &Value| payloads::time(&item["updated_at"]).unwrap_or(cursor.newest_ts);
            let fresh: Vec<_> =
                page.iter().filter(|item| changed(item) >= cursor.newest_ts).collect();
            newest = fresh.iter().map(|item| changed(item)).fold(newest, Time::max);
            let sightings = fresh.iter().filter_map(|item| {
                read(item, self.pace.now()).map_err(|reason| report.count_skipped(reason)).ok()
            });
            observe_batch(
                self.kernel,
                &self.platform,
                &sightings.collect::<Vec<_>>(),
                &mut report,
            )?;
            self.tell(format!("{}: {} {listing} listed", community.name, report.read))?;
            Ok::<_, Error>(fresh.len() == page.len())
        });
        self.report.items.absorb(report);
        // GitHub refuses to page further than some tens of thousands of items.
        let is_capped = newest > cursor.newest_ts
            && listed.as_ref().is_err_and(|error| error.code() == "github_refused");
        if is_capped {
            self.report
                .items
                .problems
                .push(format!("GitHub gives only the newest {listing} of {}", community.name));
        }
        match if is_capped { Ok(None) } else { listed } {
            Ok(etag) => self.kernel.write(Actor::System, |cx| {
                Ok(cx.tx.save_cursor(
                    community.id,
                    listing,
                    &Cursor { etag: etag.clone(), newest_ts: newest },
                )?)
            }),
            // A repository can have its issues turned off, and a token can lack them.
            Err(error) if error.code() == "github_refused" && listing != "pulls" => {
                self.report.items.problems.push(format!("{} was not read: {error}", listing));
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    fn fetch_due(&mut self, community: &Community) -> Result<()> {
        let due = self.kernel.read(Actor::System, |cx| fetched::to_fetch(cx, community))?;
        let mut failures = 0;
        for (done, id) in due.iter().enumerate() {
            self.tell(format!("{}: pull request {} of {}", community.name, done + 1, due.len()))?;
            match details::fetch_pull(self.kernel, &self.api, *id, &mut self.required) {
                Ok(warning) => {
                    failures = 0;
                    self.report.pull_requests += 1;
                    let problems = &mut self.report.items.problems;
                    problems.extend(warning.filter(|warning| !problems.contains(warning)));
                    check_runs::schedule(self.kernel, *id)?;
                }
                Err(error) if error.code() == "github_unavailable" => {
                    failures += 1;
                    self.report.items.reject(format!("{error}. It is tried again next time"));
                    if failures % FAILURES_IN_A_ROW == 0 {
                        self.api.get(&format!("/repos/{}", community.name))?;
                    }
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Their own repositories are left out: there they could merge anything.
    fn sync_user(&mut self, login: &str) -> Result<()> {
        let found = self
            .api
            .list(&format!(
                "/search/issues?q=author:{login}+type:pr+is:public+-user:{login}&sort=updated"
            ))?
            .unwrap_or_default();
        if found.len() >= SEARCH_CAP {
            self.report.items.problems.push(format!(
                "GitHub's search gives only the {SEARCH_CAP} newest pull requests of {login}"
            ));
        }
        let mut by_repository: BTreeMap<&str, Vec<&Value>> = BTreeMap::new();
        for item in &found {
            let name =
                item["repository_url"].as_str().and_then(|url| Some(url.split_once("/repos/")?.1));
            name.filter(|name| target(name, false).is_ok())
                .into_iter()
                .for_each(|name| by_repository.entry(name).or_default().push(item));
        }
        for (name, items) in by_repository {
            let Some(repository) =
                self.api.find(&format!("/repos/{name}"))?.as_ref().and_then(payloads::repository)
            else {
                continue;
            };
            let community = self.community(&repository)?;
            // Just before its time: one that has changed is due again, and the full report still wins.
            let sighting = |item: &&Value| {
                let mut sighting = payloads::topic(&repository, item, self.pace.now())?;
                sighting.topic.as_of = payloads::time(&item["updated_at"])? - Duration(1);
                Some(sighting)
            };
            observe_batch(
                self.kernel,
                &self.platform,
                &items.iter().filter_map(sighting).collect::<Vec<_>>(),
                &mut self.report.items,
            )?;
            self.fetch_due(&community)?;
        }
        Ok(())
    }

    fn look_up_accounts(&mut self) -> Result<()> {
        let unknown = self.kernel.read(Actor::System, |cx| {
            Ok(cx.tx.accounts_to_fetch(&self.platform, cx.now - LOOK_AGAIN)?)
        })?;
        for (done, identity) in unknown.iter().enumerate() {
            self.tell(format!("Account {} of {}", done + 1, unknown.len()))?;
            let profile =
                self.api.profile(identity.stable_id.parse().unwrap_or_default(), &identity.name)?;
            self.kernel.write(Actor::System, |cx| match &profile {
                Some(profile) => accounts::learn(cx, &self.platform, profile).map(drop),
                None => Ok(cx.tx.save_forge_account(&ludus_store::forge::ForgeAccount {
                    fetched_ts: Some(cx.now),
                    ..cx.tx.forge_account(identity.id)?
                })?),
            })?;
            self.report.accounts += 1;
        }
        Ok(())
    }
}
