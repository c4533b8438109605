//! Arenas as people see them, and as a spreadsheet does.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Error, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::contests::{Arena, ArenaStatus, AwardStatus};
use ludus_rules::stellar::multiplier;
use ludus_rules::wording::list;
use ludus_rules::{Amount, Refusal, Time, Work};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::arena_acts::{EnterArena, check_entry, has_entered};
use super::arena_results::{held_until, placings, score};

pub(super) fn find(cx: &Context, typed: &str) -> Result<Arena> {
    let missing = || {
        Refusal::not_found(format!("the arena `{typed}`"))
            .hint("`ludus arenas list` shows them all.")
    };
    Ok(cx.tx.arena_named(&typed.trim().to_lowercase())?.ok_or_else(missing)?)
}

/// List arenas, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListArenas {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ArenaSummary {
    pub name: String,
    pub description: String,
    pub status: ArenaStatus,
    pub ranked: bool,
    /// Empty for all of them.
    pub repositories: Vec<String>,
    /// Lumens from the first place down, before the Stellar multiplier.
    pub prizes: Vec<Amount>,
    pub starts_at: Time,
    pub ends_at: Time,
    pub entrants: usize,
    /// Where it stands and what comes next, in plain words.
    pub next: String,
}

impl ArenaSummary {
    fn of(cx: &Context, arena: &Arena) -> Result<Self> {
        let status = arena.status(cx.now);
        let until = held_until(cx, arena)?.unwrap_or(cx.now);
        let closes =
            arena.ends_ts + cx.policy_at(arena.policy_snapshot_id)?.policy.contests.import_grace;
        let next = match status {
            ArenaStatus::Upcoming => format!("It begins at {}.", arena.starts_ts.minute()),
            ArenaStatus::Running => format!("Work counts until {}.", arena.ends_ts.minute()),
            ArenaStatus::Counting => {
                format!("It is over. Work that is imported by {} still counts.", closes.minute())
            }
            ArenaStatus::Held if cx.now < until => format!(
                "Its prizes are held, and its results can be challenged until {}.",
                until.minute()
            ),
            ArenaStatus::Held => {
                "Its prizes are held until the disputes and appeals of its entrants have ended."
                    .into()
            }
            ArenaStatus::Final => "Its results are final, and its prizes are paid.".into(),
            ArenaStatus::Cancelled => "It was called off.".into(),
        };
        let mut repositories = Vec::new();
        for id in &arena.repositories_json {
            repositories.push(cx.tx.community(*id)?.name);
        }
        Ok(Self {
            name: arena.name.clone(),
            description: cx.audience(&[]).text(&arena.description),
            status,
            ranked: arena.ranked,
            repositories,
            prizes: arena.prizes_json.clone(),
            starts_at: arena.starts_ts,
            ends_at: arena.ends_ts,
            entrants: cx.tx.entrants(arena.id)?.len(),
            next,
        })
    }

    /// Who may enter, where the work counts, and for what.
    pub fn terms(&self) -> String {
        let who = if self.ranked {
            "Ranked: for Proven members with a vouch"
        } else {
            "Open to Linked members"
        };
        let place = if self.repositories.is_empty() {
            "every repository".into()
        } else {
            list(&self.repositories)
        };
        let prizes: Vec<_> = self.prizes.iter().map(Amount::to_string).collect();
        let prizes = if prizes.is_empty() {
            "It has no prizes.".into()
        } else {
            format!("It pays {} lumens, times each winner's Stellar multiplier.", list(&prizes))
        };
        format!("{who}. Scored by the work in {place}. {prizes}")
    }
}

impl Operation for ListArenas {
    type Output = Page<ArenaSummary>;
    const SPEC: Spec = Spec::query("list_arenas", "/arenas");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let arenas = cx.tx.arenas(before, self.paging.rows_to_fetch())?;
        self.paging.page(arenas, |arena| [arena.id.0], |arena| ArenaSummary::of(cx, &arena))
    }
}

/// Show an arena and its standings
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowArena {
    /// The arena's name
    pub name: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ArenaView {
    #[serde(flatten)]
    pub summary: ArenaSummary,
    /// Once it has closed, as they were published.
    pub standings: Vec<ArenaStanding>,
    pub you_have_entered: bool,
    pub you_can_enter: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ArenaStanding {
    /// Null with no work that counts, or when disqualified.
    pub place: Option<u32>,
    pub person: Person,
    /// Weighed work, before tiers and caps.
    pub score: Work,
    pub contributions: u32,
    pub disqualified: bool,
    pub stellar_multiplier: f64,
    /// In lumens, with the multiplier.
    pub prize: Amount,
    /// Null until it is won.
    pub prize_status: Option<AwardStatus>,
}

impl ArenaView {
    pub fn of(cx: &Context, arena: &Arena) -> Result<Self> {
        let entrants =
            if arena.closed_ts.is_some() { cx.tx.entrants(arena.id)? } else { score(cx, arena)? };
        let placings = placings(arena, &entrants);
        let awards = cx.tx.awards_in(&arena.record())?;
        let file = cx.policy_at(arena.policy_snapshot_id)?;
        let mut standings = Vec::new();
        for entrant in entrants {
            let placing = placings
                .iter()
                .find(|placing| placing.person == entrant.user_id && arena.cancelled_ts.is_none());
            let stellar_multiplier = multiplier(&file.policy.stellar, entrant.stellar);
            let offered = placing.map(|placing| placing.offered);
            let award = awards.iter().find(|award| award.user_id == entrant.user_id);
            standings.push(ArenaStanding {
                place: placing.map(|placing| placing.place),
                person: Person::load(cx, entrant.user_id)?,
                score: entrant.score,
                contributions: entrant.contributions,
                disqualified: entrant.disqualified,
                stellar_multiplier,
                prize: offered.map_or(Amount::ZERO, |offered| offered.times(stellar_multiplier)),
                prize_status: award.map(|award| award.status),
            });
        }
        standings.sort_by_key(|standing| standing.place.unwrap_or(u32::MAX));
        Ok(Self {
            summary: ArenaSummary::of(cx, arena)?,
            standings,
            you_have_entered: has_entered(cx, arena)?,
            you_can_enter: cx.may(EnterArena::SPEC.action, &Resource::Community)?
                && check_entry(cx, arena).is_ok(),
        })
    }
}

impl Operation for ShowArena {
    type Output = ArenaView;
    const SPEC: Spec = Spec::query("show_arena", "/arenas/{name}");

    fn run(&self, cx: &Context) -> Result<ArenaView> {
        ArenaView::of(cx, &find(cx, &self.name)?)
    }
}

/// Print an arena's results as CSV
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ExportArena {
    /// The arena's name
    pub name: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ArenaExport {
    pub file_name: String,
    pub csv: String,
}

impl Operation for ExportArena {
    type Output = ArenaExport;
    const SPEC: Spec = Spec::query("export_arena", "/arenas/{name}/export");

    fn run(&self, cx: &Context) -> Result<ArenaExport> {
        let ArenaView { summary, standings, .. } = ArenaView::of(cx, &find(cx, &self.name)?)?;
        let mut table = csv::Writer::from_writer(Vec::new());
        let headings = [
            "place",
            "handle",
            "score",
            "contributions",
            "disqualified",
            "stellar_multiplier",
            "prize",
            "prize_status",
            "arena_status",
        ];
        table.write_record(headings).map_err(Error::internal)?;
        // A handle begins with its provider, so no spreadsheet takes it for a formula or a date.
        for standing in standings {
            let row = (
                standing.place,
                standing.person.handle,
                standing.score,
                standing.contributions,
                standing.disqualified,
                standing.stellar_multiplier,
                standing.prize,
                standing.prize_status,
                summary.status,
            );
            table.serialize(row).map_err(Error::internal)?;
        }
        let bytes = table.into_inner().map_err(Error::internal)?;
        let csv = String::from_utf8(bytes).map_err(Error::internal)?;
        Ok(ArenaExport { file_name: format!("{}.csv", summary.name), csv })
    }
}
