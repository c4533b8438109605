//! The commands that show people's work, and that correct whose it is.

use clap::Args;
use ludus_engine::people::{ListAreas, ShowCredits, Standings, SuggestLinks, mailmap};
use ludus_engine::rewards::Reweigh;
use ludus_rules::wording::count;

use crate::failure::Result;
use crate::options::Options;
use crate::output::{Render, Text, print_json, warn};
use crate::render::NarrowStandings;
use crate::session::Session;
use crate::show::{list, show};

/// List everyone by XP, or see who is active, who knows a folder, and who is rising or drifting away
#[derive(Args)]
pub(crate) struct StandingsArguments {
    #[command(flatten)]
    query: Standings,
    /// List the areas of the code instead, first those that rest on one person
    #[arg(long, conflicts_with_all = ["rising", "drifting"])]
    areas: bool,
}

pub(crate) fn standings(options: &Options, asked: StandingsArguments) -> Result<()> {
    let query = asked.query;
    if asked.areas {
        let Standings { since, until, path, paging, .. } = query;
        let mut areas = Session::open(options)?.run(&ListAreas { since, until, path })?;
        areas.truncate(paging.limit.map_or(usize::MAX, |limit| limit as usize));
        return areas.print(options.json);
    }
    if query.is_plain() {
        return list(options, &query);
    }
    let rows = Session::open(options)?.list(&query)?;
    NarrowStandings { rows, query }.print(options.json)
}

pub(crate) fn credits(options: &Options, query: &ShowCredits) -> Result<()> {
    let credits = Session::open(options)?.run(query)?;
    if credits.not_imported > 0 {
        let missing = count(credits.not_imported, "commit");
        warn(&format!("this leaves out {missing} that `ludus import` has not brought in yet"))?;
    }
    if !credits.first_times_known {
        warn(
            "who contributed for the first time is unknown, since older history has not been imported",
        )?;
    }
    if options.json {
        return print_json(&credits.people);
    }
    Text::default().block("", &credits.markdown).print()
}

pub(crate) fn suggest_links(options: &Options, as_mailmap: bool) -> Result<()> {
    if options.json || !as_mailmap {
        return show(options, &SuggestLinks {});
    }
    let suggestions = Session::open(options)?.run(&SuggestLinks {})?;
    Text::default().block("", &mailmap(&suggestions)).print()
}

pub(crate) fn reweigh(options: &Options, command: &Reweigh) -> Result<()> {
    let reweighing = Session::open(options)?.run(command)?;
    reweighing.warnings.iter().try_for_each(|warning| warn(warning))?;
    reweighing.print(options.json)
}
