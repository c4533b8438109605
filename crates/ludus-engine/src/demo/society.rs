//! The demo's life outside the court: vouches, reviews, collegia, contests, gifts and companions.

use ludus_court::stellar::ReviewWork;
use ludus_kernel::Result;
use ludus_kernel::people::Vouch;
use ludus_play::collegia::{
    FoundCollegium, InviteToCollegium, JoinCollegium, LeaveCollegium, Readers,
};
use ludus_play::companions::{BuyCosmetic, NameCompanion};
use ludus_play::contests::{CreateArena, EnterArena, SetQuest};
use ludus_play::trade::SendLumens;
use ludus_rules::companion::Cosmetic;
use ludus_rules::contests::Goal;

use super::cast::{MASTERS, NEWCOMER, REGULARS};
use super::stage::Story;

impl Story {
    pub(super) fn form_ties(&self) -> Result<()> {
        self.go_to(140);
        for (voucher, handle, reason) in [
            ("admiral-albatross", "oracle-otter", "We have kept watch together for years."),
            ("oracle-otter", "busy-beaver", "Rebuilt the lamp code, and tested it."),
            ("oracle-otter", "ranger-robin", "Never merges what has not been read."),
            ("ranger-robin", "sly-stoat", "Seemed keen at the harbour meeting."),
        ] {
            self.by(voucher, &Vouch { handle: handle.into(), reason: reason.into() })?;
        }
        let lamplighters = ["keeper-kestrel", "lady-lapwing", "professor-puffin", "major-marten"];
        self.collegium(
            "lamplighters",
            "We look after the lamp, the lens and whatever turns them.",
            Readers::Public,
            &lamplighters,
        )?;
        self.collegium(
            "fog-watch",
            "For those who work on the horn, and would rather be heard than seen.",
            Readers::Members,
            &["elder-eel", "herald-heron"],
        )
    }

    /// Plays what happens outside the court on one day. `day` counts down to today.
    pub(super) fn social_life(&self, day: i64) -> Result<()> {
        self.govern(day)?;
        self.argue(day)?;
        match day {
            120 => {
                let description = "A month of work on anything in the lighthouse.";
                self.arena("spring-tide", description, "23d", false, &REGULARS)?;
            }
            110 => {
                let title = "Calibrate everything before the storms";
                self.quest("professor-puffin", title, Goal::Work, 150, 10.0)?;
            }
            90 => {
                self.by("major-marten", &LeaveCollegium { name: "lamplighters".into() })?;
            }
            49 => {
                self.enrol("lamplighters", "keeper-kestrel", "busy-beaver")?;
                let note = "For the lens code. It has not failed once.";
                self.gift("admiral-albatross", "busy-beaver", 12.0, note)?;
                self.gift("busy-beaver", "keeper-kestrel", 2.5, "My share of the lamp oil.")?;
            }
            36 => {
                let description = "Make the light recover from anything that the weather does.";
                let entrants = ["busy-beaver", "oracle-otter", "ranger-robin"];
                self.arena("storm-watch", description, "31d", true, &entrants)?;
            }
            20 => {
                let description = "Whatever helps a keeper through the winter.";
                let entrants = ["careful-crab", "diligent-duck", "tidy-tern", "dame-dormouse"];
                self.arena("long-nights", description, "40d", false, &entrants)?;
            }
            18 => self.quest("lady-lapwing", "Keep a steady watch", Goal::Days, 5, 15.0)?,
            _ => {}
        }
        Ok(())
    }

    /// Has the last five Masters of the cast review `commits`, in turns.
    pub(super) fn review(&self, turn: usize, commits: Vec<String>) -> Result<()> {
        for (reviewer, contribution) in MASTERS.iter().rev().take(5).cycle().skip(turn).zip(commits)
        {
            let statement = "I read it, and checked its limits against the keeper's log.".into();
            self.by(reviewer, &ReviewWork { contribution, statement })?;
        }
        Ok(())
    }

    pub(super) fn adopt_companions(&self) -> Result<()> {
        let owners: [(_, _, &[_]); 5] = [
            ("busy-beaver", "Wick", &[Cosmetic::Scarf, Cosmetic::Laurel]),
            ("careful-crab", "Barnacle", &[Cosmetic::Spectacles]),
            ("diligent-duck", "Puddle", &[Cosmetic::BowTie]),
            ("oracle-otter", "Pebble", &[]),
            (NEWCOMER, "Spark", &[]),
        ];
        for (owner, name, items) in owners {
            self.by(owner, &NameCompanion { name: name.into() })?;
            for &item in items {
                self.by(owner, &BuyCosmetic { item })?;
            }
        }
        Ok(())
    }

    /// Has the first of `members` found a collegium, and bring in the others.
    fn collegium(&self, name: &str, charter: &str, log: Readers, members: &[&str]) -> Result<()> {
        self.by(
            members[0],
            &FoundCollegium { name: name.into(), charter: charter.into(), log: Some(log) },
        )?;
        for guest in &members[1..] {
            self.enrol(name, members[0], guest)?;
        }
        Ok(())
    }

    fn enrol(&self, name: &str, host: &str, guest: &str) -> Result<()> {
        self.by(host, &InviteToCollegium { name: name.into(), handle: guest.into() })?;
        self.by(guest, &JoinCollegium { name: name.into() })?;
        Ok(())
    }

    fn arena(
        &self,
        name: &str,
        description: &str,
        lasts: &str,
        ranked: bool,
        entrants: &[&str],
    ) -> Result<()> {
        self.operator(&CreateArena {
            name: name.into(),
            description: description.into(),
            repositories: Some("lighthouse".into()),
            starts: None,
            ends: lasts.into(),
            prizes: Some("60,30,10".into()),
            ranked,
        })?;
        for entrant in entrants {
            self.by(entrant, &EnterArena { name: name.into() })?;
        }
        Ok(())
    }

    fn quest(&self, setter: &str, title: &str, goal: Goal, target: u32, lumens: f64) -> Result<()> {
        self.by(
            setter,
            &SetQuest {
                title: title.into(),
                goal,
                target,
                repository: None,
                deadline: "40d".into(),
                lumens,
                places: Some(3),
            },
        )?;
        Ok(())
    }

    fn gift(&self, sender: &str, handle: &str, lumens: f64, note: &str) -> Result<()> {
        self.by(sender, &SendLumens { handle: handle.into(), lumens, note: Some(note.into()) })?;
        Ok(())
    }
}
