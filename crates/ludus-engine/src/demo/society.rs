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

    /// `day` counts down to today.
    pub(super) fn social_life(&self, day: i64) -> Result<()> {
        self.govern(day)?;
        self.argue(day)?;
        match day {
            120 => self.arena(
                ("spring-tide", "A month of work on anything in the lighthouse."),
                "23d",
                false,
                &REGULARS,
            ),
            110 => self.quest(
                "professor-puffin",
                "Calibrate everything before the storms",
                (Goal::Work, 150),
                10.0,
            ),
            90 => {
                self.by("major-marten", &LeaveCollegium { name: "lamplighters".into() }).map(drop)
            }
            49 => {
                self.enrol("lamplighters", "keeper-kestrel", "busy-beaver")?;
                self.gift(
                    "admiral-albatross",
                    "busy-beaver",
                    12.0,
                    "For the lens code. It has not failed once.",
                )?;
                self.gift("busy-beaver", "keeper-kestrel", 2.5, "My share of the lamp oil.")
            }
            36 => self.arena(
                ("storm-watch", "Make the light recover from anything that the weather does."),
                "31d",
                true,
                &["busy-beaver", "oracle-otter", "ranger-robin"],
            ),
            20 => self.arena(
                ("long-nights", "Whatever helps a keeper through the winter."),
                "40d",
                false,
                &["careful-crab", "diligent-duck", "tidy-tern", "dame-dormouse"],
            ),
            18 => self.quest("lady-lapwing", "Keep a steady watch", (Goal::Days, 5), 15.0),
            _ => Ok(()),
        }
    }

    /// By the Masters who come last in the cast, in turns.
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
            items
                .iter()
                .try_for_each(|item| self.by(owner, &BuyCosmetic { item: *item }).map(drop))?;
        }
        Ok(())
    }

    /// The first of `members` founds it.
    fn collegium(&self, name: &str, charter: &str, log: Readers, members: &[&str]) -> Result<()> {
        self.by(
            members[0],
            &FoundCollegium { name: name.into(), charter: charter.into(), log: Some(log) },
        )?;
        members[1..].iter().try_for_each(|guest| self.enrol(name, members[0], guest))
    }

    fn enrol(&self, name: &str, host: &str, guest: &str) -> Result<()> {
        self.by(host, &InviteToCollegium { name: name.into(), handle: guest.into() })?;
        self.by(guest, &JoinCollegium { name: name.into() }).map(drop)
    }

    fn arena(
        &self,
        (name, description): (&str, &str),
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
        entrants
            .iter()
            .try_for_each(|entrant| self.by(entrant, &EnterArena { name: name.into() }).map(drop))
    }

    fn quest(
        &self,
        setter: &str,
        title: &str,
        (goal, target): (Goal, u32),
        lumens: f64,
    ) -> Result<()> {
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
        )
        .map(drop)
    }

    fn gift(&self, sender: &str, handle: &str, lumens: f64, note: &str) -> Result<()> {
        self.by(sender, &SendLumens { handle: handle.into(), lumens, note: Some(note.into()) })
            .map(drop)
    }
}
