//! Everyone by XP: over all time, or for a period, a part of the project or a trend.

use std::collections::{BTreeMap, BTreeSet};

use ludus_kernel::people::{LeaderboardRow, ranked};
use ludus_kernel::{Actor, Context, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::activity::Span;
use ludus_rules::ids::{ContributionId, UserId};
use ludus_rules::people::PersonKind;
use ludus_rules::rewards::Balance;
use ludus_rules::work::{Deed, Recent, View};
use ludus_rules::{Refusal, Time};
use ludus_store::people::Profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::files::Files;
use super::publishing::{self, Shown, is_erased};

/// List everyone by XP, including bots and people who never joined
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Standings {
    /// Count only work from this date on
    #[arg(long, value_name = "DATE")]
    pub since: Option<String>,
    /// Count only work up to and including this date
    #[arg(long, value_name = "DATE")]
    pub until: Option<String>,
    /// Count only work on this file or folder, or on those that fit a pattern such as '*.md'
    #[arg(long, value_name = "GLOB")]
    pub path: Option<String>,
    /// List only newcomers on the way up, by their last 90 days unless a period is given
    #[arg(long)]
    #[serde(default)]
    pub rising: bool,
    /// List only regulars who have fallen quiet, with what they earned in the year before
    #[arg(long, conflicts_with = "rising")]
    #[serde(default)]
    pub drifting: bool,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StandingsRow {
    /// In a published view, the handle of someone who has not joined is empty.
    #[serde(flatten)]
    pub standing: LeaderboardRow,
    pub kind: PersonKind,
    pub joined: bool,
    /// The date of their latest work that fits. Only the operator is told, and only for a period, a path or a trend.
    #[serde(default)]
    pub last_active: Option<Time>,
    /// Why they are listed as rising or drifting.
    #[serde(default)]
    pub trend: Option<String>,
}

/// One reward, or the part of it that lies on the path.
struct Earned {
    contribution: ContributionId,
    at: Time,
    paid: Balance,
}

/// What one person earned in the period.
struct Tally {
    profile: Profile,
    paid: Balance,
    contributions: u64,
    last_active: Option<Time>,
    trend: Option<String>,
}

impl Operation for Standings {
    type Output = Page<StandingsRow>;
    const SPEC: Spec =
        Spec::query("standings", "/standings").denial("only the operator sees the full standings");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        if self.drifting {
            return Ok(Resource::View { public: false });
        }
        publishing::resource(cx, if self.rising { View::Rising } else { View::Standings })
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        if self.rising && self.drifting {
            return Err(Refusal::invalid(
                "two_trends",
                "ask for `rising` or for `drifting`, not both",
            )
            .into());
        }
        if self.rising && !crate::commits::are_first_times_known(cx)? {
            let message = "who is new is unknown, since older history has not been imported";
            let hint = "Import a full clone, without --since.";
            return Err(Refusal::conflict("partial_history", message).hint(hint).into());
        }
        // The public sees only people with work, and no forum's accounts.
        if self.is_plain() && cx.actor == Actor::Operator {
            return ranked(cx, &self.paging, false, |standing, profile| StandingsRow {
                standing,
                kind: profile.kind,
                joined: profile.joined_ts.is_some(),
                last_active: None,
                trend: None,
            });
        }
        let [shown] = self.paging.position([0])?;
        let rows = (1..).zip(self.tallies(cx)?).skip(shown.max(0) as usize);
        let rows = rows.take(self.paging.rows_to_fetch() as usize).collect();
        self.paging.page(rows, |(rank, _)| [*rank], |(rank, tally)| Ok(row(cx, rank, tally)))
    }
}

impl Standings {
    /// Whether it asks for everyone, over all time.
    pub fn is_plain(&self) -> bool {
        let filters = [&self.since, &self.until, &self.path];
        !self.rising && !self.drifting && filters.iter().all(|filter| filter.is_none())
    }

    /// What to say if nobody is listed.
    pub fn when_empty(&self) -> &'static str {
        match (self.rising, self.drifting) {
            (true, _) => "No newcomer is on the way up in that period.",
            (_, true) => "No regular has fallen quiet in that period.",
            _ => "Nobody's work fits that period and path.",
        }
    }

    /// The most XP first.
    fn tallies(&self, cx: &Context) -> Result<Vec<Tally>> {
        let span = Span::typed(self.since.as_deref(), self.until.as_deref())?;
        let recent = Recent::of(span, cx.tx.newest_activity()?);
        let counted = match (self.rising, self.drifting) {
            (true, _) => recent.span(),
            (_, true) => recent.year_before(),
            _ => span,
        };
        let is_about_trend = self.rising || self.drifting;
        let mut tallies = Vec::new();
        for (user, all) in self.earned(cx)? {
            let deeds: Vec<_> =
                all.iter().map(|one| Deed { at: one.at, xp: one.paid.xp }).collect();
            let trend = if self.rising { recent.rising(&deeds) } else { recent.drifting(&deeds) };
            let inside: Vec<_> = all.iter().filter(|one| counted.holds(one.at)).collect();
            if inside.is_empty() || (is_about_trend && trend.is_none()) {
                continue;
            }
            let profile = cx.tx.profile(user)?;
            if is_erased(&profile) || (is_about_trend && profile.kind == PersonKind::Bot) {
                continue;
            }
            let so_far = Span { since: None, ..span };
            tallies.push(Tally {
                profile,
                paid: inside.iter().map(|one| one.paid).sum(),
                contributions: inside
                    .iter()
                    .map(|one| one.contribution)
                    .collect::<BTreeSet<_>>()
                    .len() as u64,
                last_active: all.iter().map(|one| one.at).rfind(|at| so_far.holds(*at)),
                trend: trend.filter(|_| is_about_trend),
            });
        }
        tallies.sort_by_key(|tally| (-tally.paid.xp, std::cmp::Reverse(tally.contributions)));
        Ok(tallies)
    }

    /// Each person's rewards on the path, oldest first.
    fn earned(&self, cx: &Context) -> Result<BTreeMap<UserId, Vec<Earned>>> {
        let credits = cx.tx.credits()?;
        let on_path = match &self.path {
            Some(typed) => {
                let files = Files::load(cx, &credits)?;
                Some((files.place(typed)?, files))
            }
            None => None,
        };
        let mut earned: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for credit in credits.iter().filter(|credit| credit.superseded_by.is_none()) {
            let share =
                on_path.as_ref().map(|(place, files)| files.share_in(credit.contribution, place));
            let Some(share) = share.unwrap_or(Some(1.0)) else { continue };
            let due = credit.snapshot.map(|snapshot| snapshot.due).unwrap_or_default();
            let paid = Balance {
                xp: due.xp.times(share),
                crystals: due.crystals.times(share),
                lumens: due.lumens.times(share),
            };
            earned.entry(credit.user).or_default().push(Earned {
                contribution: credit.contribution,
                at: credit.at,
                paid,
            });
        }
        Ok(earned)
    }
}

fn row(cx: &Context, rank: i64, tally: Tally) -> StandingsRow {
    let Tally { profile, paid, contributions, last_active, trend } = tally;
    let Shown { handle, name } = Shown::of(cx, &profile);
    let is_operator = cx.actor == Actor::Operator;
    let joined = profile.joined_ts.is_some();
    StandingsRow {
        standing: LeaderboardRow {
            handle,
            name,
            xp: paid.xp,
            crystals: paid.crystals,
            lumens: paid.lumens,
            contributions,
            reward_suppressed: profile.reward_suppressed && (joined || is_operator),
            ..LeaderboardRow::of(cx, rank, &profile)
        },
        kind: profile.kind,
        joined,
        last_active: last_active.filter(|_| is_operator),
        trend,
    }
}
