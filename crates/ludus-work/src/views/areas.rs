//! The areas of a project, and how many people each one rests on.

use std::collections::{BTreeMap, HashMap};

use ludus_kernel::{Actor, Context, Operation, Resource, Result, Spec};
use ludus_rules::activity::Span;
use ludus_rules::ids::{CommunityId, UserId};
use ludus_rules::work::{View, areas_of, rests_on_one};
use ludus_rules::{Time, Work};
use ludus_store::credit::Credit;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::files::{Files, Place};
use super::publishing::{self, Shown, is_erased};

const HOLDERS_SHOWN: usize = 3;

/// List the areas of the code with who has worked on each, first those that rest on one person
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct ListAreas {
    /// Count only work from this date on
    pub since: Option<String>,
    /// Count only work up to and including this date
    pub until: Option<String>,
    /// Divide only this folder into areas
    pub path: Option<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Area {
    pub repository: String,
    /// A folder, without the areas that are listed below it. The top folder is `.`.
    pub path: String,
    /// All that was paid for on the files that are there today.
    pub work: Work,
    pub people: u64,
    /// One person did at least three quarters of that work.
    pub rests_on_one: bool,
    /// The three who did most.
    pub holders: Vec<AreaHolder>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AreaHolder {
    pub handle: String,
    pub name: String,
    /// Of the area's work, from 0 to 1.
    pub share: f64,
    /// Anywhere in the community. Only the operator is told.
    pub last_active: Option<Time>,
}

type ByPerson = BTreeMap<UserId, Work>;

impl Operation for ListAreas {
    type Output = Vec<Area>;
    const SPEC: Spec =
        Spec::query("list_areas", "/areas").denial("only the operator sees who works where");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        publishing::resource(cx, View::Areas)
    }

    fn run(&self, cx: &Context) -> Result<Vec<Area>> {
        let span = Span::typed(self.since.as_deref(), self.until.as_deref())?;
        let credits = cx.tx.credits()?;
        let files = Files::load(cx, &credits)?;
        let place = self.path.as_deref().map(|typed| files.place(typed)).transpose()?;
        let last_active: HashMap<_, _> =
            credits.iter().map(|credit| (credit.user, credit.at)).collect();

        let mut areas = Vec::new();
        let counted = credits.iter().filter(|credit| span.holds(credit.at));
        for (project, by_file) in work_by_file(counted, &files, place.as_ref()) {
            let repository = cx.tx.community(project)?.name;
            for (path, by_person) in work_by_area(&by_file) {
                areas.push(area(cx, &repository, path, by_person, &last_active)?);
            }
        }
        areas.sort_by_key(|area| (!area.rests_on_one, -area.work));
        Ok(areas)
    }
}

/// For each project, who did how much on each file that still exists.
fn work_by_file<'a>(
    credits: impl Iterator<Item = &'a Credit>,
    files: &'a Files,
    place: Option<&Place>,
) -> BTreeMap<CommunityId, BTreeMap<&'a str, ByPerson>> {
    let mut projects: BTreeMap<_, BTreeMap<_, ByPerson>> = BTreeMap::new();
    for credit in credits {
        let own = credit.snapshot.map(|snapshot| snapshot.standing_work()).unwrap_or_default();
        let touches = files.of(credit.contribution);
        let all: Work = touches.iter().map(|touch| touch.work).sum();
        for touch in touches.iter().filter(|touch| !touch.work.is_zero()) {
            let work = own.times(touch.work.value() / all.value());
            let path = touch
                .path_now
                .as_deref()
                .filter(|path| place.is_none_or(|place| place.holds_path(path)));
            if let Some(path) = path.filter(|_| !work.is_zero()) {
                let by_person = projects
                    .entry(files.projects[&credit.community])
                    .or_default()
                    .entry(path)
                    .or_default();
                *by_person.entry(credit.user).or_default() += work;
            }
        }
    }
    projects
}

fn work_by_area<'a>(by_file: &BTreeMap<&'a str, ByPerson>) -> BTreeMap<&'a str, ByPerson> {
    let totals: Vec<_> =
        by_file.iter().map(|(path, people)| (*path, people.values().copied().sum())).collect();
    let mut by_area: BTreeMap<_, ByPerson> = BTreeMap::new();
    for (area, people) in areas_of(&totals).into_iter().zip(by_file.values()) {
        for (person, work) in people {
            *by_area.entry(area).or_default().entry(*person).or_default() += *work;
        }
    }
    by_area
}

fn area(
    cx: &Context,
    repository: &str,
    path: &str,
    by_person: ByPerson,
    last_active: &HashMap<UserId, Time>,
) -> Result<Area> {
    let work: Work = by_person.values().copied().sum();
    let mut people: Vec<_> = by_person.into_iter().collect();
    people.sort_by_key(|(_, own)| -*own);
    let share = |own: Work| own.value() / work.value();

    let mut holders = Vec::new();
    for (person, own) in people.iter().take(HOLDERS_SHOWN) {
        let profile = cx.tx.profile(*person)?;
        let Shown { handle, name } = Shown::of(cx, &profile);
        holders.push(AreaHolder {
            handle,
            name: if is_erased(&profile) { "someone who was erased".into() } else { name },
            share: (100.0 * share(*own)).floor() / 100.0,
            last_active: last_active.get(person).copied().filter(|_| cx.actor == Actor::Operator),
        });
    }
    Ok(Area {
        repository: repository.to_owned(),
        path: if path.is_empty() { "." } else { path }.to_owned(),
        work,
        people: people.len() as u64,
        rests_on_one: people.first().is_some_and(|(_, most)| rests_on_one(share(*most))),
        holders,
    })
}
