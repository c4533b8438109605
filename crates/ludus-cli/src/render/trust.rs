//! Vouches, Stellar scores, reviews, challenges and jurors' records.

use ludus_engine::court::Challengeable;
use ludus_engine::jurors::JurorView;
use ludus_engine::people::{VouchView, VouchesView};
use ludus_engine::stellar::{ReviewView, StellarView};

use super::listing;
use crate::output::{Render, Text, shortened};

pub(super) fn vouches(vouches: &VouchesView, out: &mut Text) {
    let named = |vouch: &VouchView| {
        format!("{} until {}", vouch.person.name, vouch.until.unwrap_or_default().date())
    };
    for chain in &vouches.chains {
        out.line(&format!(
            "Vouched for by {}.",
            chain.iter().map(named).collect::<Vec<_>>().join(", who is vouched for by ")
        ));
    }
    for vouch in &vouches.given {
        out.line(&format!("Vouches for {}.", named(vouch)));
    }
}

impl Render for VouchesView {
    fn render(&self, out: &mut Text) {
        if self.chains.is_empty() {
            out.line("No Master vouches for them.");
        }
        vouches(self, out);
    }
}

impl Render for StellarView {
    fn render(&self, out: &mut Text) {
        out.heading(&format!("{} has a Stellar score of {}", self.person.name, self.score))
            .line(&format!("It multiplies high-stakes rewards by {}.", self.multiplier));
        if !self.established.is_zero() {
            out.line(&format!("An established member starts with {}.", self.established));
        }
        listing(
            out,
            &self.sources,
            "No review, verified build or vouch has added to it.",
            [">POINTS", "FROM", "WHO"],
            |source| {
                [
                    source.points.to_string(),
                    source
                        .from
                        .as_ref()
                        .map_or("trusted builders".into(), |from| from.name.clone()),
                    source.in_words(),
                ]
            },
        );
        for loss in &self.losses {
            out.line(&loss.in_words());
        }
    }
}

impl Render for Vec<ReviewView> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("Nobody has reviewed it here.");
        }
        for review in self.iter() {
            out.heading(&format!("{}, {}", review.reviewer.name, review.at.date()))
                .block("  ", &review.statement);
        }
    }
}

impl Render for Vec<Challengeable> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "Nothing of theirs can be challenged.",
            [">REWARD", "DATE", ">XP", "BOUNTY", "CONTRIBUTION"],
            |Challengeable { reward, bounty }| {
                [
                    reward.id.to_string(),
                    reward.at.date(),
                    reward.paid.xp.to_string(),
                    bounty.to_string(),
                    shortened(&reward.title, 50),
                ]
            },
        );
        if !self.is_empty() {
            out.line("").line(
                "Challenge one with `ludus disputes file REWARD --charge CHARGE --statement TEXT`.",
            );
        }
    }
}

impl Render for JurorView {
    fn render(&self, out: &mut Text) {
        out.block("", &self.in_words().join("\n"));
    }
}

impl Render for Vec<JurorView> {
    fn render(&self, out: &mut Text) {
        listing(
            out,
            self,
            "No juror's record has been reviewed yet.",
            ["JUROR", ">BALLOTS", ">RELIABILITY", ">BLOC", ">PAID"],
            |row| {
                let reliability = row.reliability.as_ref().map(ToString::to_string);
                let bloc = row.bloc.map(|bloc| bloc.to_string());
                [
                    row.juror.name.clone(),
                    row.ballots.to_string(),
                    reliability.unwrap_or_default(),
                    bloc.unwrap_or_default(),
                    row.lumens_paid.to_string(),
                ]
            },
        );
    }
}
