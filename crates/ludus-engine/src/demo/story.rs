//! The demo's last half year, played through the real commands on a clock that is moved by hand.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_court::court::{AppealDispute, WithdrawDispute};
use ludus_kernel::access::{AddBuilder, Invite, Join};
use ludus_kernel::people::{Appoint, Office, Verify};
use ludus_kernel::{Clock, Credential, Environment, Error, Result};
use ludus_ledger::signing::SecretKey;
use ludus_rules::court::Charge;
use ludus_rules::{Duration, Refusal};
use ludus_sources::git::RepositoryWriter;
use ludus_store::Location;
use ludus_work::malice::Reference;

use super::cast::{BOT, CARELESS_JUROR, FARMER, MASTERS, NEWCOMER, REGULARS, STRANGER, address};
use super::changes;
use super::changes::{MORSE, TIDE_TABLE};
use super::stage::Story;
use crate::Engine;

/// Fills an empty database. `folder` gets the fictional repository.
pub fn build(location: &Location, folder: &Path, environment: Environment) -> Result<()> {
    let today = environment.clock.now();
    let clock = Clock::stopped_at(today - Duration::days(175));
    let engine = Engine::open(location, Environment { clock: clock.clone(), ..environment })?;
    if !engine.create_community("Lighthouse (fictional)", true)? {
        return Err(Refusal::conflict("not_empty", "this database already holds a community")
            .hint("A demo needs an empty one.")
            .into());
    }
    let repository = RepositoryWriter::create(&folder.join("lighthouse.git"))?;
    let corpus = folder.join("kelp-forest");
    std::fs::create_dir(&corpus).map_err(Error::internal)?;
    for (name, code) in [("tides.rs", changes::original_tide_table()), ("morse.rs", MORSE.into())] {
        std::fs::write(corpus.join(name), code).map_err(Error::internal)?;
    }
    engine.add_corpus(&Reference::read(&corpus, None, &[])?)?;
    let mut seed = [0; 32];
    engine.environment.entropy.fill(&mut seed);
    let mut story = Story {
        builder: SecretKey::from_seed(&seed),
        engine,
        clock,
        today,
        repository,
        tokens: BTreeMap::new(),
        commits: 0,
    };
    story.found()?;
    story.filler_season()?;
    story.appoint()?;
    story.juror_on_trial()?;
    story.form_ties()?;
    story.forums(folder)?;
    story.seed_the_lamp()?;
    story.months_of_work()?;
    story.closed_cases()?;
    story.open_cases()?;
    story.flags()?;
    story.adopt_companions()?;
    story.latest_acts()?;
    story.latest_claims()?;
    story.moderate_the_harbour()?;
    story.engine.publish()
}

impl Story {
    /// Has everyone make a first commit and join, and registers the builder.
    fn found(&mut self) -> Result<()> {
        let everyone =
            || MASTERS.into_iter().chain(REGULARS).chain([NEWCOMER, CARELESS_JUROR, FARMER]);
        for name in everyone() {
            self.work(name, 1)?;
        }
        self.import()?;
        for name in everyone() {
            let invite = Invite { handle: name.into(), accounts: vec![address(name)] };
            let invitation = self.operator(&invite)?.link;
            let join = Join { invitation, name: None, session: false };
            let token = self.engine.run(&Credential::Anonymous, &join)?.token;
            self.tokens.insert(name, Credential::Token(token));
        }
        for name in REGULARS.into_iter().chain([FARMER]) {
            self.operator(&Verify {
                handle: name.into(),
                reason: "Met at the harbour meeting.".into(),
            })?;
        }
        self.operator(&AddBuilder {
            name: "harbour-ci".into(),
            public_key: self.builder.public().to_string(),
        })?;
        Ok(())
    }

    fn appoint(&self) -> Result<()> {
        let offices = MASTERS.map(|name| {
            (name, Office::Master, "Has kept the light since before there was a court.")
        });
        let reviewers =
            MASTERS[..3].iter().map(|name| (*name, Office::Reviewer, "Chosen by the maintainers."));
        let auditor = ("inspector-ibis", Office::Auditor, "Reads the ledger for pleasure.");
        for (name, office, reason) in offices.into_iter().chain(reviewers).chain([auditor]) {
            self.operator(&Appoint { handle: name.into(), office, reason: reason.into() })?;
        }
        Ok(())
    }

    /// Plays three quiet months of commits, builds and reviews.
    fn months_of_work(&mut self) -> Result<()> {
        let mut built = Vec::new();
        let mut unreviewed = Vec::new();
        for day in (48..140).rev() {
            self.go_to(day);
            let turn = day as usize;
            self.work(MASTERS[turn * turn % MASTERS.len()], 1 + turn % 4)?;
            let regulars = self.work(REGULARS[turn * 5 % REGULARS.len()], 1 + turn % 3)?;
            if turn.is_multiple_of(4) {
                unreviewed.push(regulars);
            }
            if turn.is_multiple_of(7) {
                built.push(self.work("busy-beaver", 3 + turn % 5)?);
            }
            if turn.is_multiple_of(30) {
                self.commit(
                    BOT,
                    "Update the lock file",
                    "Cargo.lock",
                    &format!("# tide tables of day {day}\n"),
                )?;
                self.work(NEWCOMER, 1)?;
            }
            if turn.is_multiple_of(12) {
                self.import()?;
                for hash in built.drain(..) {
                    self.record_build(hash)?;
                }
                self.review(turn, std::mem::take(&mut unreviewed))?;
            }
            self.social_life(day)?;
        }
        Ok(())
    }

    /// Plays four disputes to their ends: a conviction, an acquittal, a withdrawal and a verdict that is overturned.
    fn closed_cases(&mut self) -> Result<()> {
        self.go_to(46);
        let filler = self.commit(
            "sly-stoat",
            "Improve reliability",
            "src/reliability.rs",
            &changes::filler("improve"),
        )?;
        let honest = self.work("diligent-duck", 5)?;
        let slip = self.work("tidy-tern", 2)?;
        let misjudged = self.work("patient-pike", 4)?;
        self.import()?;

        let upheld = self.file(
            "watchful-wren",
            &filler,
            Charge::Spam,
            "Eight functions that return their argument, and nothing calls them.",
        )?;
        let acquitted = self.file(
            "hasty-hare",
            &honest,
            Charge::Spam,
            "These functions all look the same to me. I think a script wrote them.",
        )?;
        let overturned = self.file(
            "careful-crab",
            &misjudged,
            Charge::Plagiarism,
            "This is line for line the code in the Buoy Tender project.",
        )?;
        let withdrawn = self.file(
            "hasty-hare",
            &slip,
            Charge::Tampering,
            "The limits in this commit differ from the ones we agreed on.",
        )?;
        self.go_to(45);
        self.defend(
            "diligent-duck",
            acquitted,
            "Each sensor has its own limit, so each has its own function. I wrote them by hand.",
        )?;
        self.by("hasty-hare", &WithdrawDispute { id: withdrawn })?;

        self.go_to(42);
        self.vote(upheld, 5, 0)?;
        self.vote(acquitted, 1, 4)?;
        self.vote(overturned, 3, 2)?;
        self.go_to(40);
        self.work("patient-pike", 3)?;
        self.import()?;
        let statement = "I was at sea and missed the notice. \
            I wrote the Buoy Tender code too: its history shows my name, a year earlier.";
        self.by(
            "patient-pike",
            &AppealDispute {
                id: overturned,
                statement: statement.into(),
                nonce: Some("Ebb and flow".into()),
            },
        )?;
        self.go_to(38);
        self.vote(overturned, 1, 10)
    }

    /// Leaves disputes at each stage, for a visitor to take part in.
    fn open_cases(&mut self) -> Result<()> {
        for day in (10..37).rev() {
            self.go_to(day);
            self.work(MASTERS[day as usize * 3 % MASTERS.len()], 2)?;
            self.work(REGULARS[day as usize % REGULARS.len()], 2)?;
            self.social_life(day)?;
        }
        let copied = self.commit(
            "magpie-the-bold",
            "Add tide prediction",
            "src/tide/prediction.rs",
            TIDE_TABLE,
        )?;
        let filler =
            self.commit("hasty-hare", "Add helpers", "src/helpers.rs", &changes::filler("help"))?;
        let doubted = self.work("careful-crab", 3)?;
        let latest = self.work("diligent-duck", 2)?;
        let drive_by = self.commit(
            STRANGER,
            "Optimise everything",
            "src/optimise.rs",
            &changes::filler("optimise"),
        )?;
        self.import()?;
        self.record_build(copied.clone())?;

        self.go_to(8);
        self.appoint()?;
        let statement = "This is the tide module of the Kelp Forest project with its licence header removed. \
            Their note to self is still on line 20.";
        let guilty = self.file("watchful-wren", &copied, Charge::Plagiarism, statement)?;
        let appealed = self.file(
            "tidy-tern",
            &filler,
            Charge::Spam,
            "None of these helpers does anything. They were sent for the XP.",
        )?;
        self.go_to(7);
        self.defend("magpie-the-bold", guilty, "There are only so many ways to add up cosines.")?;
        self.defend(
            "hasty-hare",
            appealed,
            "They are placeholders. I meant to fill them in next week.",
        )?;
        self.go_to(4);
        let under_review = self.file(
            "sly-stoat",
            &doubted,
            Charge::Plagiarism,
            "I have seen this averaging code elsewhere, with the same limits.",
        )?;
        self.defend(
            "careful-crab",
            under_review,
            "You saw it here: it follows the pattern of the files beside it, as our guide asks.",
        )?;
        self.vote(appealed, 3, 2)?;
        self.go_to(2);
        self.vote(guilty, 4, 1)?;
        let statement =
            "My plan for them was posted a day before the commit. The first jury never saw it.";
        self.by(
            "hasty-hare",
            &AppealDispute { id: appealed, statement: statement.into(), nonce: None },
        )?;
        self.vote(appealed, 2, 4)?;
        self.go_to(1);
        self.vote(under_review, 1, 2)?;
        self.file("watchful-wren", &drive_by, Charge::Spam, "It optimises nothing.")?;
        self.file(
            "tidy-tern",
            &latest,
            Charge::Tampering,
            "The limits here were changed after review, without a word.",
        )?;
        Ok(())
    }

    /// Makes commits that give two findings for the audit queue, and one by a beginner who only gets a hint.
    fn flags(&mut self) -> Result<()> {
        let morse = MORSE
            .replace("letter", "glyph")
            .replace("flashes", "blinks")
            .replace("message", "text");
        self.commit("sly-stoat", "Flash messages in Morse code", "src/signal/morse.rs", &morse)?;
        for spaces in 1..=9 {
            self.commit(
                "idle-isopod",
                "Improve the notes",
                "NOTES.md",
                &format!("Notes{}\n", " ".repeat(spaces)),
            )?;
        }
        self.commit(NEWCOMER, "Count passing ships", "src/ships.rs", &changes::first_attempt())?;
        self.import()
    }
}
