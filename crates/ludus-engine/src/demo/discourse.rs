//! What the domain of the lamp has claimed, edited and tried.

use ludus_kernel::{Operation, Result};
use ludus_rules::claims::{Outcome, Relation, Side, Step};
use ludus_rules::ids::{ClaimId, NoteId};

use super::cast::{MASTERS, REGULARS};
use super::government::lamp;
use super::stage::Story;
use crate::claims::*;

/// A claim that the story posts.
struct Script {
    author: &'static str,
    confidence: f64,
    tags: &'static str,
    /// The camps whose members vote for it.
    camps: &'static [usize],
    text: &'static str,
}

/// The claims get their numbers in this order, from 1.
const CLAIMS: [Script; 10] = [
    Script {
        author: "hasty-hare",
        confidence: 95.0,
        tags: "oil,safety",
        camps: &[0],
        text: "The oil lamp has never once gone dark in a storm.",
    },
    Script {
        author: "ranger-robin",
        confidence: 80.0,
        tags: "electric,budget",
        camps: &[1, 2],
        text: "An electric lamp would cost less to run than the oil lamp.",
    },
    Script {
        author: "tidy-tern",
        confidence: 70.0,
        tags: "budget",
        camps: &[1],
        text: "Running an electric lamp would cost less than the oil lamp does.",
    },
    Script {
        author: "careful-crab",
        confidence: 90.0,
        tags: "history",
        camps: &[0, 1, 2],
        text: "The lens is the one that was installed in 1871.",
    },
    Script {
        author: "busy-beaver",
        confidence: 75.0,
        tags: "electric,safety",
        camps: &[0, 2],
        text: "The cable fails several times each winter.",
    },
    Script {
        author: "diligent-duck",
        confidence: 85.0,
        tags: "electric",
        camps: &[1],
        text: "The cable has not failed in ten years.",
    },
    Script {
        author: "patient-pike",
        confidence: 65.0,
        tags: "oil",
        camps: &[2],
        text: "Soot from the lamp is driving the puffins off the north cliff.",
    },
    Script {
        author: "admiral-albatross",
        confidence: 70.0,
        tags: "safety,budget",
        camps: &[0],
        text: "The fog horn is too quiet, and the harbour wall needs mending.",
    },
    Script {
        author: "magpie-the-bold",
        confidence: 60.0,
        tags: "safety",
        camps: &[2],
        text: "Ships hardly look at the light now, what with satellites and all.",
    },
    Script {
        author: "ranger-robin",
        confidence: 75.0,
        tags: "safety",
        camps: &[0, 1],
        text: "Small boats still steer by the light when they come in after dark.",
    },
];
/// The first claims have a body too.
const BODIES: [&str; 2] = [
    "My aunt kept the lamp for thirty years, and she would have mentioned it.",
    "From last year's accounts:\n\n\
     - oil and wicks: **410** crowns\n\
     - cleaning the soot: **95** crowns\n\
     - the same light by cable: about **160** crowns",
];
const DARK: ClaimId = ClaimId(1);
const COST: ClaimId = ClaimId(2);
const SOOT: ClaimId = ClaimId(7);
const CURATOR: &str = "captain-curlew";
const LEXICANT: &str = "professor-puffin";
const CHRONICLER: &str = "herald-heron";
const AUDITORS: [&str; 3] = ["inspector-ibis", "quartermaster-quail", "judge-jackdaw"];

const GALE: &str = "On the night of the great gale the light was **dark for eleven minutes**, \
    and the ferry waited outside the harbour.\n\n\
    ## What is agreed\n\n\
    - A pane on the seaward side gave way.\n\
    - The keeper relit the lamp by hand.\n\
    - Nobody was hurt, though the cat was offended.";

impl Story {
    /// Plays what happens to the claims on one day. `day` counts down to today.
    pub(super) fn argue(&self, day: i64) -> Result<()> {
        match day {
            34 => self.post_claims()?,
            33 => {
                self.attach_evidence()?;
                self.take_sides()?;
                self.discuss()?;
            }
            31 => self.edit_claims()?,
            27 => {
                self.bundle(DARK, "1,2")?;
                self.bundle(COST, "3")?;
                self.by("careful-crab", &OpenTrial { id: DARK })?;
                self.by("hasty-hare", &OpenTrial { id: COST })?;
            }
            26 => {
                self.settle_wording(DARK)?;
                self.settle_wording(COST)?;
            }
            24 => {
                let context = "The keepers' log is complete since 1871. \
                    The *great gale* is the only night on which it and the ferry's log both mention the light.";
                self.give_context(DARK, context)?;
                let context = "Both figures are from last year's accounts. \
                    Laying a new cable is no running cost, and is left out.";
                self.give_context(COST, context)?;
            }
            22 => {
                let rationale = "Two independent logs record eleven dark minutes in the great gale. \
                    Once is more than never.";
                self.give_outcome(DARK, Outcome::Refuted, rationale)?;
                let rationale =
                    "Oil, wicks and cleaning come to three times the price of the power.";
                self.give_outcome(COST, Outcome::Upheld, rationale)?;
            }
            21 => {
                let correction = CorrectClaim {
                    id: DARK,
                    claim: "The oil lamp has gone dark in only one storm since 1871.".into(),
                    confidence: 85.0,
                    reason: "I had not read the log for the great gale. I have now, twice.".into(),
                };
                self.by("hasty-hare", &correction)?;
            }
            16 => self.chronicle()?,
            _ => {}
        }
        Ok(())
    }

    /// Leaves a trial and an edit under way, for a visitor to find.
    pub(super) fn latest_claims(&self) -> Result<()> {
        self.by("admiral-albatross", &OpenTrial { id: SOOT })?;
        self.settle_wording(SOOT)?;
        self.by(
            "careful-crab",
            &ProposeRewrite {
                id: ClaimId(9),
                wording: "Large ships hardly use the light, since they steer by satellite.".into(),
                reason: "It should say which ships.".into(),
            },
        )?;
        Ok(())
    }

    fn post_claims(&self) -> Result<()> {
        for (number, script) in CLAIMS.iter().enumerate() {
            let post = PostClaim {
                domain: lamp(),
                claim: script.text.into(),
                confidence: script.confidence,
                body: BODIES.get(number).map(|body| (*body).into()),
                tags: Some(script.tags.into()),
            };
            let id = self.by(script.author, &post)?.summary.id;
            // Every second member votes, and the two halves take turns.
            let voters = MASTERS.iter().chain(&REGULARS).enumerate().skip(number % 2).step_by(2);
            for (place, &voter) in voters {
                if voter == script.author {
                    continue;
                }
                // The poll put them in camps by their place in the cast, and every tenth is torn.
                let strays = place % 10 == 9 && number % 4 == 1;
                let camp = if strays { (place + 1) % 3 } else { place % 3 };
                let vote = if script.camps.contains(&camp) { Ballot::Up } else { Ballot::Down };
                self.by(voter, &VoteOnClaim { id, vote })?;
            }
        }
        Ok(())
    }

    fn attach_evidence(&self) -> Result<()> {
        for (who, id, side, url, text) in [
            (
                "careful-crab",
                DARK,
                Side::Against,
                "https://archive.example/keepers-log/gale",
                "The keeper's log for the great gale: *“Pane gone, lamp out 2.10, relit 2.21.”*",
            ),
            (
                "tidy-tern",
                DARK,
                Side::Against,
                "https://ferry.example/logs/gale",
                "The ferry's master wrote that he saw no light, and stood off.",
            ),
            (
                "ranger-robin",
                COST,
                Side::For,
                "https://archive.example/accounts",
                "Last year's accounts, pages 4 and 9.",
            ),
            (
                "hasty-hare",
                DARK,
                Side::For,
                "https://gazette.example/our-faithful-light",
                "The Gazette calls it “the light that never fails”.",
            ),
            (
                "careful-crab",
                ClaimId(4),
                Side::For,
                "https://archive.example/lens",
                "The maker's plate has the same number as the bill of 1871.",
            ),
            (
                "patient-pike",
                SOOT,
                Side::For,
                "https://birds.example/north-cliff",
                "Nests on the north cliff have halved in five years.",
            ),
            (
                "admiral-albatross",
                SOOT,
                Side::Against,
                "https://birds.example/south-cliff",
                "So have those on the south cliff, which the smoke never reaches.",
            ),
        ] {
            self.by(who, &AttachEvidence { id, side, url: url.into(), text: text.into() })?;
        }
        Ok(())
    }

    fn take_sides(&self) -> Result<()> {
        for (who, id, side, confidence) in [
            ("careful-crab", DARK, Side::Against, 90.0),
            ("tidy-tern", DARK, Side::Against, 80.0),
            ("busy-beaver", DARK, Side::For, 70.0),
            ("oracle-otter", DARK, Side::Against, 60.0),
            ("busy-beaver", DARK, Side::Against, 65.0),
            ("hasty-hare", COST, Side::Against, 90.0),
            ("diligent-duck", ClaimId(3), Side::For, 85.0),
            ("admiral-albatross", SOOT, Side::Against, 75.0),
            ("tidy-tern", SOOT, Side::For, 55.0),
        ] {
            self.by(who, &TakeStance { id, side, confidence })?;
        }
        Ok(())
    }

    fn discuss(&self) -> Result<()> {
        self.by(
            "oracle-otter",
            &AnnotateClaim {
                id: DARK,
                quote: "never once".into(),
                text: "One counter-example would settle this.".into(),
            },
        )?;
        for (who, to, text) in [
            (
                "busy-beaver",
                None,
                "I believed this until I read the log. Is there a chance that the keeper's clock was wrong?",
            ),
            ("careful-crab", Some(NoteId(9)), "Perhaps about *when*, but hardly about *whether*."),
        ] {
            self.by(who, &Reply { id: DARK, text: text.into(), to })?;
        }
        for (id, other) in [(5, 6), (10, 9)] {
            self.by(
                "oracle-otter",
                &LinkClaims {
                    id: ClaimId(id),
                    relation: Relation::Contradicts,
                    other: ClaimId(other),
                },
            )?;
        }
        Ok(())
    }

    /// Has an edit proposed, and then accepted by the curator.
    fn accept(
        &self,
        proposer: &str,
        proposal: &impl Operation<Output = EditView>,
        rationale: &str,
    ) -> Result<EditView> {
        let id = self.by(proposer, proposal)?.summary.id;
        self.by(
            CURATOR,
            &DecideEdit { id, decision: Decision::Accept, rationale: rationale.into() },
        )
    }

    fn edit_claims(&self) -> Result<()> {
        self.accept(
            LEXICANT,
            &ProposeMerge {
                id: ClaimId(3),
                into: COST,
                reason: "The same words, in another order.".into(),
            },
            "Nobody could hold one and deny the other.",
        )?;
        self.accept(
            LEXICANT,
            &ProposeSplit {
                id: ClaimId(8),
                parts: "The fog horn is too quiet.\nThe harbour wall needs mending.".into(),
                reason: "One could be true without the other.".into(),
            },
            "These are two claims in one coat.",
        )?;
        self.accept(
            "tidy-tern",
            &ProposeDisambiguation {
                id: ClaimId(5),
                entity: "The cable".into(),
                meaning: "The telephone cable, and not the one for power.".into(),
                reconciles: Some(ClaimId(6)),
                reason: "I asked both authors, and they mean different cables.".into(),
            },
            "That ends a month of shouting.",
        )?;
        self.accept(
            CHRONICLER,
            &ProposeSourceNote {
                domain: lamp(),
                source: "gazette.example".into(),
                note: "The Gazette is owned by the oil merchant, and prints no corrections.".into(),
                reason: "Readers should know.".into(),
            },
            "It says so on its own masthead.",
        )?;
        Ok(())
    }

    /// Has evidence pinned to a claim and certified.
    fn bundle(&self, id: ClaimId, evidence: &str) -> Result<()> {
        self.by(
            CURATOR,
            &PinEvidence {
                id,
                evidence: evidence.into(),
                reason: "These were written at the time, by people who were there.".into(),
            },
        )?;
        self.by(
            AUDITORS[0],
            &CertifyEvidence {
                id,
                reason: "I have seen the originals, and they say what is quoted.".into(),
            },
        )?;
        Ok(())
    }

    fn settle_wording(&self, id: ClaimId) -> Result<()> {
        let wording = match id {
            DARK => {
                "The oil lamp has never gone dark during a storm, since it was first lit.".into()
            }
            _ => self.operator(&ShowClaim { id })?.summary.claim,
        };
        self.by(
            LEXICANT,
            &RewriteForTrial {
                id,
                wording,
                rationale: "Worded like this, the records can settle it.".into(),
            },
        )?;
        Ok(())
    }

    fn give_context(&self, id: ClaimId, text: &str) -> Result<()> {
        self.by(CHRONICLER, &GiveContext { id, text: text.into() })?;
        Ok(())
    }

    /// Has whichever Auditor was drawn give the outcome of a trial.
    fn give_outcome(&self, id: ClaimId, outcome: Outcome, rationale: &str) -> Result<()> {
        for auditor in AUDITORS {
            if self.by(auditor, &ShowClaim { id })?.your_step == Some(Step::Certify) {
                self.by(auditor, &GiveOutcome { id, outcome, rationale: rationale.into() })?;
            }
        }
        Ok(())
    }

    /// Has the page on the great gale written, revised and locked.
    fn chronicle(&self) -> Result<()> {
        let timeline = "1987-10-15 The glass falls all afternoon, and the ferry sails regardless.\n\
            1987-10-16 A pane gives way, and the lamp is blown out. [claim 1] [evidence 1]";
        let page = self
            .accept(
                CHRONICLER,
                &CreateEvent {
                    domain: lamp(),
                    title: "The night of the great gale".into(),
                    body: GALE.replace("eleven", "some"),
                    timeline: timeline.into(),
                    reason: "Every argument about the lamp comes back to this night.".into(),
                },
                "It keeps to the sources.",
            )?
            .page
            .unwrap_or_default();
        self.accept(
            CHRONICLER,
            &ReviseEvent {
                id: page,
                title: None,
                body: Some(GALE.into()),
                base: None,
                timeline: Some(format!(
                    "{timeline}\n1987-10-17 The ferry's master complains in writing. [evidence 2]"
                )),
                reason: "The trial established how long it was dark.".into(),
            },
            "It agrees with the finding.",
        )?;
        self.by(
            CHRONICLER,
            &LockSnapshot {
                id: page,
                reason: "Before the vote on the cable, so that both sides quote the same text."
                    .into(),
            },
        )?;
        Ok(())
    }
}
