//! Standings and profiles.

use ludus_engine::people::{Appointment, LeaderboardRow, StandingsRow, Status, Suppression};
use ludus_rules::Time;
use ludus_rules::people::{PersonKind, Tier};
use ludus_rules::wording::{count, grouped, list};

use super::listing;
use crate::output::{ALARM, Render, Text, shortened};

const HEADINGS: [&str; 7] = [">#", "NAME", "TIER", ">LEVEL", ">XP", ">CONTRIBUTIONS", "HANDLE"];

fn cells(row: &LeaderboardRow, kind: PersonKind) -> [String; 7] {
    let tier = if kind == PersonKind::Bot { "bot" } else { row.tier.name() };
    let tier = if row.reward_suppressed { format!("{tier}, suppressed") } else { tier.to_owned() };
    let contributions = grouped(row.contributions as i64);
    [
        row.rank.to_string(),
        shortened(&row.name, 28),
        tier,
        row.level.to_string(),
        row.xp.brief(),
        contributions,
        row.handle.clone(),
    ]
}

impl Render for Vec<StandingsRow> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "Nobody has any standing yet. Add history with `ludus import`.",
            HEADINGS,
            |row| cells(&row.standing, row.kind),
        );
    }
}

impl Render for Vec<LeaderboardRow> {
    fn render(&self, out: &mut Text) {
        let empty =
            "The leaderboard lists members who are Linked or above, and there are none yet.";
        listing(out, self, empty, HEADINGS, |row| cells(row, PersonKind::Person));
    }
}

impl Render for Suppression {
    fn render(&self, out: &mut Text) {
        out.styled(ALARM, &format!("!! REWARDS SUPPRESSED until {}", self.until.minute()))
            .styled(ALARM, &format!("!! The reason is {}.", self.reason))
            .styled(ALARM, &format!("!! {}", self.appeal));
    }
}

impl Render for Status {
    fn render(&self, out: &mut Text) {
        if let Some(suppression) = &self.suppression {
            suppression.render(out);
        }
        let tier = if self.kind == PersonKind::Bot { "a bot" } else { self.tier.name() };
        out.heading(&format!("{} ({}), {tier}", self.name, self.handle))
            .line(&format!(
                "Level {}, with {} XP. The next is at {}.",
                self.level.level, self.xp, self.level.next_level_xp
            ))
            .line(&format!(
                "{} crystals, {} lumens, {}, and a Stellar score of {}.",
                self.crystals,
                self.lumens,
                count(self.contributions, "contribution"),
                self.stellar,
            ));
        self.pull_requests_in_words()
            .iter()
            .chain(&self.notes)
            .fold(&mut *out, |out, sentence| out.line(sentence));
        if let Some(next) =
            Tier::ALL.into_iter().find(|next| *next > self.tier && !self.next_tier_needs.is_empty())
        {
            out.line(&format!("{} needs {}.", next.name(), list(&self.next_tier_needs)));
        }
        for appointment in &self.appointments {
            out.line(&format!(
                "A {} until {}.",
                appointment.office.title(),
                appointment.until.map(Time::date).unwrap_or_default()
            ));
        }
        super::trust::vouches(&self.vouches, out);
        self.collegium
            .iter()
            .fold(&mut *out, |out, name| out.line(&format!("In the collegium {name}.")));
        self.strikes.iter().fold(&mut *out, |out, strike| out.line(&strike.in_words()));
        if self.joined_at.is_none() {
            out.line("Has not joined, and so appears on no public page.");
        }
        if self.accounts.len() > 1 {
            out.line(&format!("Accounts: {}.", self.accounts.join(", ")));
        }
        if let Some(companion) = &self.companion {
            companion.render(out.line(""));
        }
        if !self.disputes.is_empty() {
            self.disputes.render(out.heading("Disputes"));
        }
    }
}

impl Render for Vec<Appointment> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "Nobody is appointed.", ["NAME", "OFFICE", "UNTIL", "REASON"], |row| {
            [
                row.person.name.clone(),
                row.office.to_string(),
                row.until.map(Time::date).unwrap_or_default(),
                shortened(&row.reason, 60),
            ]
        });
    }
}
