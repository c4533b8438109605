//! A world whose domain `town` has three moderators on its first day, and nothing else of governance.

use ludus_engine::Result;
use ludus_engine::moderation::{DeskKind, FileReport, ReportView, ShowDesk};
use ludus_engine::offices::{ActView, AppointOfficial, Power, Sanction, WithEvidence};
use ludus_rules::Duration;
use ludus_rules::offices::{Ground, Position, Restriction};

use crate::realm::town;
use crate::world::{START, World};

pub(crate) const INSULT: &str =
    "Go back to your swamp, you brainless barnacle, nobody wants you here.";
pub(crate) const TROLL: &str = "member:troll";

/// A sanction for harassment, to be changed as a test needs.
pub(crate) fn sanction(handle: &str, sanction: Restriction) -> Sanction {
    Sanction {
        domain: town(),
        handle: handle.into(),
        sanction,
        ground: Ground::Harassment,
        duration: None,
        flag: None,
        reason: "They keep insulting a newcomer.".into(),
    }
}

impl World {
    /// The moderators are `ann`, `ben` and `cat`. `vic` is a member whom `troll`, who never joined, insults in the text `c2`.
    /// `s1` to `s6` paste one text, and `s1` and `s2` are members.
    pub(crate) fn moderated_town() -> Self {
        let mut world = Self::new();
        let at = START - Duration::hours(2);
        let mut rows = format!(
            "c1,vic,post,{at},town,,,,Is the well safe to drink from?\n\
             c2,troll,comment,{},town,c1,,,\"{INSULT}\"\n\
             h1,troll,post,{at},harbour,,,,A secret about the harbour\n\
             h2,sailor,post,{at},harbour,,,,Über Ebbe und Flut\n",
            at + Duration::hours(1),
        );
        for name in ["ann", "ben", "cat", "out", "eve"] {
            rows += &format!("{name}1,{name},post,{at},town,,,,Hello\n");
        }
        for number in 1..=6 {
            rows += &format!(
                "s{number},s{number},comment,{at},town,t{number},,,Sell the old tower today to those who know its real worth\n"
            );
        }
        for number in 1..400 {
            rows +=
                &format!("n{number},n{number},post,{},town,,,,Hello\n", START.0 - 9000 * number);
        }
        world.forum(&rows);
        for name in ["ann", "ben", "cat", "vic", "out", "eve", "s1", "s2"] {
            world.enrol(name);
        }
        for name in ["ann", "ben", "cat"] {
            world.seat(name).unwrap();
        }
        world
    }

    pub(crate) fn seat(&self, name: &str) -> Result<ActView> {
        let reason = "They moderate the forum.".into();
        self.operator(&AppointOfficial {
            domain: town(),
            handle: name.into(),
            position: Position::Moderator,
            reason,
        })
    }

    /// `ann` silences `troll` for the insult.
    pub(crate) fn silence_troll(&self) -> ActView {
        let act = sanction(TROLL, Restriction::Silence);
        self.by("ann", &WithEvidence { act, evidence: Some("c2".into()) }).unwrap()
    }

    pub(crate) fn is_silenced(&self, handle: &str) -> bool {
        !self.can(handle, Power::PostWidely).allowed
    }

    pub(crate) fn report(
        &self,
        reporter: &str,
        handle: &str,
        about: Option<&str>,
    ) -> Result<ReportView> {
        let report = FileReport {
            domain: town(),
            handle: handle.into(),
            ground: Ground::Harassment,
            statement: "It has gone on for days.".into(),
            about: about.map(str::to_owned),
        };
        self.by(reporter, &report)
    }

    /// The numbers of what waits for `name`, of one kind.
    pub(crate) fn desk(&self, name: &str, kind: DeskKind) -> Vec<i64> {
        let items = self.by(name, &ShowDesk {}).unwrap();
        items.iter().filter(|item| item.kind == kind).map(|item| item.id).collect()
    }
}
