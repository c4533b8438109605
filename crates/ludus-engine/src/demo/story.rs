//! The demo's last five months, played through the real commands on a clock that is moved by hand.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_ledger::sha256;
use ludus_ledger::signing::{Build, SecretKey};
use ludus_rules::court::{Charge, Verdict};
use ludus_rules::ids::DisputeId;
use ludus_rules::{Duration, Refusal, Time};
use ludus_sources::git::RepositoryWriter;
use ludus_store::Location;

use super::cast::{BOT, MASTERS, NEWCOMER, REGULARS, STRANGER, address};
use super::changes;
use crate::access::{AddBuilder, Invite, Join};
use crate::community::WhoAmI;
use crate::court::{AddNonce, AppealDispute, CastVote, Defend, FileDispute, WithdrawDispute};
use crate::import::{ImportOptions, Sources};
use crate::malice::Reference;
use crate::people::{Appoint, Office, Verify, Vouch};
use crate::rewards::SubmitBuild;
use crate::{Clock, Credential, Engine, Environment, Error, Operation, Result};

const GUILTY: [&str; 4] = [
    "I compared the diff with the accuser's account, and it holds up. The defence does not answer it.",
    "This is not a beginner's slip. It was made to look like work that it is not.",
    "I looked for an innocent explanation and could not find one.",
    "The evidence is plain from the diff alone.",
];
const INNOCENT: [&str; 4] = [
    "The work may be clumsy, but clumsy is not malicious.",
    "The defence is consistent with the diff, and I believe it.",
    "I have doubts, and doubts go to the accused.",
    "Nothing here shows an intent to cheat.",
];

/// Fills an empty database. `folder` gets the fictional repository.
pub fn build(location: &Location, folder: &Path, environment: Environment) -> Result<()> {
    let today = environment.clock.now();
    let clock = Clock::stopped_at(today - Duration::days(150));
    let engine = Engine::open(location, Environment { clock: clock.clone(), ..environment })?;
    if !engine.create_community("Lighthouse (fictional)", true)? {
        return Err(Refusal::conflict("not_empty", "this database already holds a community")
            .hint("A demo needs an empty one.")
            .into());
    }
    let repository = RepositoryWriter::create(&folder.join("lighthouse.git"))?;
    let corpus = folder.join("kelp-forest");
    std::fs::create_dir(&corpus).map_err(Error::internal)?;
    for (name, code) in
        [("tides.rs", changes::original_tide_table()), ("morse.rs", changes::MORSE.into())]
    {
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
    story.months_of_work()?;
    story.closed_cases()?;
    story.open_cases()?;
    story.flags()?;
    story.engine.publish()
}

struct Story {
    builder: SecretKey,
    engine: Engine,
    clock: Clock,
    today: Time,
    repository: RepositoryWriter,
    tokens: BTreeMap<&'static str, Credential>,
    commits: usize,
}

impl Story {
    fn found(&mut self) -> Result<()> {
        let everyone = || MASTERS.into_iter().chain(REGULARS).chain([NEWCOMER]);
        for name in everyone() {
            self.work(name, 1)?;
        }
        self.import()?;
        for name in everyone() {
            let link =
                self.operator(&Invite { handle: name.into(), accounts: vec![address(name)] })?.link;
            let token = self
                .engine
                .run(
                    &Credential::Anonymous,
                    &Join { invitation: link, name: None, session: false },
                )?
                .token;
            self.tokens.insert(name, Credential::Token(token));
        }
        for name in REGULARS {
            self.operator(&Verify {
                handle: name.into(),
                reason: "Met at the harbour meeting.".into(),
            })?;
        }
        self.operator(&AddBuilder {
            name: "harbour-ci".into(),
            public_key: self.builder.public().to_string(),
        })?;
        self.appoint()?;
        self.by(
            "oracle-otter",
            &Vouch {
                handle: "busy-beaver".into(),
                reason: "Rebuilt the lamp code, and tested it.".into(),
            },
        )
        .map(drop)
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

    fn months_of_work(&mut self) -> Result<()> {
        let mut built = Vec::new();
        for day in (48..149).rev() {
            self.go_to(day);
            let turn = day as usize;
            self.work(MASTERS[turn * turn % MASTERS.len()], 1 + turn % 4)?;
            self.work(REGULARS[turn * 5 % REGULARS.len()], 1 + turn % 3)?;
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
        }
        self.import()?;
        built.into_iter().try_for_each(|hash| self.record_build(hash))
    }

    fn closed_cases(&mut self) -> Result<()> {
        self.go_to(46);
        let filler = self.commit(
            "sly-stoat",
            "Improve reliability",
            "src/reliability.rs",
            &changes::filler("improve"),
        )?;
        let (honest, slip) = (self.work("diligent-duck", 5)?, self.work("tidy-tern", 2)?);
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
        let statement = "I was at sea and missed the notice. I wrote the Buoy Tender code too: its history shows my name, a year earlier.";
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

    fn open_cases(&mut self) -> Result<()> {
        for day in (10..37).rev() {
            self.go_to(day);
            self.work(MASTERS[day as usize * 3 % MASTERS.len()], 2)?;
            self.work(REGULARS[day as usize % REGULARS.len()], 2)?;
        }
        let copied = self.commit(
            "magpie-the-bold",
            "Add tide prediction",
            "src/tide/prediction.rs",
            changes::TIDE_TABLE,
        )?;
        let filler =
            self.commit("hasty-hare", "Add helpers", "src/helpers.rs", &changes::filler("help"))?;
        let (doubted, latest) = (self.work("careful-crab", 3)?, self.work("diligent-duck", 2)?);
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
        let statement = "This is the tide module of the Kelp Forest project with its licence header removed. Their note to self is still on line 20.";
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
        )
        .map(drop)
    }

    /// Two findings for the audit queue, and a beginner who only gets a hint.
    fn flags(&mut self) -> Result<()> {
        let morse = changes::MORSE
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

    fn go_to(&self, days_ago: i64) {
        self.clock.set(self.today - Duration::days(days_ago));
    }

    fn operator<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        self.engine.run(&Credential::Operator, operation)
    }

    fn by<O: Operation>(&self, member: &str, operation: &O) -> Result<O::Output> {
        self.engine.run(&self.tokens[member], operation)
    }

    fn commit(&mut self, author: &str, title: &str, path: &str, content: &str) -> Result<String> {
        Ok(self.repository.commit(
            (author, &address(author)),
            self.clock.now(),
            title,
            &[(path, Some(content))],
        )?)
    }

    fn work(&mut self, author: &str, size: usize) -> Result<String> {
        self.commits += 1;
        let (title, path, code) = changes::ordinary(self.commits, size);
        self.commit(author, &title, &path, &code)
    }

    fn import(&self) -> Result<()> {
        let sources = Sources::open(&[self.repository.path().to_owned()])?;
        self.engine.import_unguarded(sources, ImportOptions::default(), &|_| {}).map(drop)
    }

    fn record_build(&self, commit: String) -> Result<()> {
        let log = "   Compiling lighthouse v0.4.0\n    Finished in 4.2s\ntest result: ok. 212 passed; 0 failed\n";
        let command = vec!["cargo".into(), "test".into()];
        let build = Build {
            tree: self.repository.tree(&commit)?,
            commit,
            command,
            artifacts: Vec::new(),
            log_sha256: sha256(log),
        };
        let attestation = build
            .seal(self.builder.public().fingerprint(), |message| self.builder.sign(message))
            .map_err(Error::Internal)?;
        self.engine
            .run(&Credential::Anonymous, &SubmitBuild { attestation, log: log.into() })
            .map(drop)
    }

    fn file(
        &self,
        accuser: &str,
        hash: &str,
        charge: Charge,
        statement: &str,
    ) -> Result<DisputeId> {
        let filing = FileDispute {
            contribution: hash.into(),
            charge: charge.to_string(),
            statement: statement.into(),
        };
        let id = self.by(accuser, &filing)?.summary.id;
        self.by(accuser, &AddNonce { id, nonce: self.engine.environment.entropy.hex(8) })?;
        Ok(id)
    }

    fn defend(&self, accused: &str, id: DisputeId, statement: &str) -> Result<()> {
        self.by(accused, &Defend { id, statement: Some(statement.into()), rest: false }).map(drop)
    }

    /// That many of the jurors vote each way. Like anyone, the story learns who sits only by being them.
    fn vote(&self, id: DisputeId, guilty: usize, innocent: usize) -> Result<()> {
        let ballots = |verdict, reasons: [&'static str; 4], count| {
            reasons.into_iter().cycle().take(count).map(move |reason| (verdict, reason))
        };
        let mut ballots = ballots(Verdict::Guilty, GUILTY, guilty).chain(ballots(
            Verdict::Innocent,
            INNOCENT,
            innocent,
        ));
        for master in MASTERS {
            if self.by(master, &WhoAmI {})?.ballots_due.contains(&id)
                && let Some((verdict, rationale)) = ballots.next()
            {
                self.by(master, &CastVote { id, verdict, rationale: rationale.into() })?;
            }
        }
        Ok(())
    }
}
