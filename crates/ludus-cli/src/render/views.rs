//! Standings for a period or a path, areas, suggested links, and corrections.

use ludus_engine::people::{Area, AreaHolder, Standings, StandingsRow, SuggestedLink};
use ludus_engine::rewards::Reweighing;
use ludus_rules::Time;
use ludus_rules::people::PersonKind;
use ludus_rules::wording::grouped;
use serde::Serialize;

use super::listing;
use crate::output::{DIM, Render, Text, shortened};

const CORRECTIONS_SHOWN: usize = 30;

#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct NarrowStandings {
    pub(crate) rows: Vec<StandingsRow>,
    #[serde(skip)]
    pub(crate) query: Standings,
}

impl Render for NarrowStandings {
    fn render(&self, out: &mut Text) {
        let last_column = if self.query.rising || self.query.drifting { "WHY" } else { "HANDLE" };
        let headings = [">#", "NAME", ">XP", ">CONTRIBUTIONS", "LAST ACTIVE", last_column];
        listing(out, &self.rows, self.query.when_empty(), headings, |row| {
            let bot = if row.kind == PersonKind::Bot { " (bot)" } else { "" };
            [
                row.standing.rank.to_string(),
                format!("{}{bot}", shortened(&row.standing.name, 28)),
                row.standing.xp.brief(),
                grouped(row.standing.contributions as i64),
                row.last_active.map(Time::date).unwrap_or_default(),
                row.trend.clone().unwrap_or_else(|| row.standing.handle.clone()),
            ]
        });
    }
}

fn holder_in_words(holder: &AreaHolder) -> String {
    format!("{} {:.0}%", shortened(&holder.name, 24), 100.0 * holder.share)
}

impl Render for Vec<Area> {
    fn render(&self, out: &mut Text) {
        let has_several = self.iter().any(|area| area.repository != self[0].repository);
        let headings = ["AREA", ">WORK", ">PEOPLE", "MOST BY", "LAST ACTIVE", "THEN", ""];
        listing(out, self, "No work on any file fits that.", headings, |area| {
            let first = area.holders.first();
            [
                if has_several {
                    format!("{}: {}", area.repository, area.path)
                } else {
                    area.path.clone()
                },
                area.work.brief(),
                grouped(area.people as i64),
                first.map(holder_in_words).unwrap_or_default(),
                first.and_then(|holder| holder.last_active).map(Time::date).unwrap_or_default(),
                area.holders.get(1).map(holder_in_words).unwrap_or_default(),
                if area.rests_on_one { "rests on one person" } else { "" }.into(),
            ]
        });
    }
}

impl Render for Vec<SuggestedLink> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("No two accounts look like one person's.");
            return;
        }
        for link in self {
            out.heading(&format!("{:.2}  {}", link.score, link.reasons.join(" ")))
                .line(&format!("  {}, {} XP, {}", link.a_name, link.a_xp.brief(), link.a))
                .line(&format!("  {}, {} XP, {}", link.b_name, link.b_xp.brief(), link.b));
        }
        out.line("")
            .styled(DIM, "Nothing is linked. Accept a pair with `ludus members link SECOND FIRST --reason TEXT`,")
            .styled(DIM, "or dismiss it with `ludus members dismiss-link FIRST SECOND`. The site has both at /links.");
    }
}

impl Render for Reweighing {
    fn render(&self, out: &mut Text) {
        out.line(&self.summary());
        if !self.people.is_empty() {
            let rows = self.people.iter().take(CORRECTIONS_SHOWN).map(|person| {
                [
                    shortened(&person.name, 28),
                    person.xp_before.to_string(),
                    person.xp_after.to_string(),
                    person.handle.clone(),
                ]
            });
            out.line("").table(["NAME", ">XP BEFORE", ">AFTER", "HANDLE"], rows);
        }
        if self.people.len() > CORRECTIONS_SHOWN {
            out.styled(DIM, "These are the largest changes. --json lists all of them.");
        }
        if !self.applied {
            out.line("")
                .line("Nothing was changed. `ludus reweigh --apply` books these corrections.");
        }
    }
}
