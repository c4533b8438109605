//! How the domain of the lamp earned its government, and what that government then did.

use ludus_governance::offices::ApplyPolicy;
use ludus_kernel::{Error, Operation, Paging, Result};
use ludus_rules::ids::ActId;
use ludus_rules::offices::{ActKind, ActStatus, Ground, Knob, Position, Restriction};
use ludus_rules::policy::promotion::Promotion;

use super::cast::MASTERS;
use super::stage::Story;
use crate::offices::*;

const SEEDS: [(&str, Position); 7] = [
    ("baron-badger", Position::Curator),
    ("captain-curlew", Position::Curator),
    ("dame-dormouse", Position::Curator),
    ("inspector-ibis", Position::Auditor),
    ("judge-jackdaw", Position::HighAuditor),
    ("professor-puffin", Position::Lexicant),
    ("herald-heron", Position::Chronicler),
];
const CANDIDATES: [(&str, Position); 11] = [
    ("elder-eel", Position::Curator),
    ("friar-ferret", Position::Curator),
    ("keeper-kestrel", Position::Curator),
    ("lady-lapwing", Position::EditorialAdmin),
    ("major-marten", Position::PolicyAdmin),
    ("general-gannet", Position::EnforcementAdmin),
    ("watchful-wren", Position::HereticHunter),
    ("sergeant-seal", Position::Witchfinder),
    ("navigator-newt", Position::Cartographer),
    ("oracle-otter", Position::Balancer),
    ("quartermaster-quail", Position::Auditor),
];
/// Requirements for office that a town of sixty can meet. Three endorsements from two clusters still have to be found.
const LOCAL_RULES: &str = "requirements:
  rank_min: 1
  account_age_days: 90
  domain_activity_days: 30
  event_cycles: 2
  reputation: {accuracy_min: 0, calibration_min: 0, good_faith_min: 0, anti_abuse_min: 0.6}
  endorsements: {min_count: 3, min_distinct_clusters: 2, cluster_share_min: 0}
  record: {service_days: 0, cross_cluster_acts: 0, confirmed_findings: 0, postmortems: 0, annotations: 0, bridges_found: 0}";

pub(super) fn lamp() -> String {
    "lamp".into()
}

impl Story {
    pub(super) fn seed_the_lamp(&self) -> Result<()> {
        for (handle, position) in SEEDS {
            self.operator(&AppointSeed {
                domain: lamp(),
                handle: handle.into(),
                position,
                reason: "Has argued about the lamp for years, and politely.".into(),
            })?;
        }
        for document in Promotion::defaults().iter() {
            if CANDIDATES.iter().any(|(_, position)| position.document() == document.name) {
                let yaml = format!("policy: {}\n{LOCAL_RULES}", document.name);
                self.operator(&ApplyPolicy { yaml, domain: Some(lamp()) })?;
            }
        }
        Ok(())
    }

    /// Plays what the lamp's government does on one day. `day` counts down to today.
    pub(super) fn govern(&self, day: i64) -> Result<()> {
        match day {
            100 => self.stand_for_office(),
            132 | 125 | 90 | 89 | 20 => self.sign_promotions(),
            85 => self.set_tags(),
            60 => self.investigate_the_stoat(),
            30 => self.silence_the_hare(),
            _ => Ok(()),
        }
    }

    fn stand_for_office(&self) -> Result<()> {
        self.operator(&SeatFirstAdmin {
            domain: lamp(),
            handle: "baron-badger".into(),
            position: Position::EnforcementAdmin,
            reason: "Somebody has to sign first.".into(),
        })?;
        for (turn, (name, position)) in CANDIDATES.into_iter().enumerate() {
            self.by(name, &Stand { domain: lamp(), position })?;
            let others = MASTERS.iter().cycle().skip(turn).filter(|master| **master != name);
            for endorser in others.take(5) {
                self.by(endorser, &Endorse { domain: lamp(), handle: name.into() })?;
            }
        }
        Ok(())
    }

    fn set_tags(&self) -> Result<()> {
        let taxonomy = SetTaxonomy {
            domain: lamp(),
            tags: "oil,electric,budget,safety,history".into(),
            reason: "These are what we argue about.".into(),
        };
        self.by("lady-lapwing", &taxonomy)?;
        Ok(())
    }

    fn investigate_the_stoat(&self) -> Result<()> {
        let reason = "Posted the wreckers' offer five times, word for word, \
            within minutes of five other accounts.";
        let investigation = Investigate {
            domain: lamp(),
            handle: "sly-stoat".into(),
            measure: Restriction::RateLimit,
            ground: Ground::Brigading,
            duration: None,
            flag: None,
            reason: reason.into(),
        };
        let id = self.by("watchful-wren", &investigation)?.summary.id;
        let report = "They were sent the text and told that everyone was posting it. \
            The limit is lifted, and the other five are still at it.";
        self.by("watchful-wren", &ReportOnAct { id, text: report.into() })?;
        Ok(())
    }

    /// Plays a sanction that goes too far, and is overturned on appeal.
    fn silence_the_hare(&self) -> Result<()> {
        let reason = "Has called the brass burner a moral disgrace on fifty occasions.";
        let id = self.sanction("hasty-hare", Restriction::Silence, Ground::Intimidation, reason)?;
        let statement =
            "That is an opinion about a burner. Nobody was intimidated, least of all the burner.";
        self.by("hasty-hare", &AppealAct { id, statement: statement.into() })?;
        for (judge, _) in SEEDS.iter().chain(&CANDIDATES) {
            if self.by(judge, &ShowAct { id })?.you_can.contains(&"rule".into()) {
                let rationale = "Tiresome is not a ground. This punishes a viewpoint.".into();
                self.by(judge, &RuleOnAct { id, ruling: Ruling::Overturn, rationale })?;
            }
        }
        Ok(())
    }

    /// Has the promotions of contributors and of the candidates signed. All others are left to lapse.
    fn sign_promotions(&self) -> Result<()> {
        let paging = Paging { limit: Some(500), cursor: None };
        let proposed =
            ListActs { status: Some(ActStatus::Proposed), paging, ..ListActs::default() };
        // The oldest first, since new curators sign for the admins.
        for act in self.operator(&proposed)?.items.into_iter().rev() {
            if act.kind != ActKind::Promotion {
                continue;
            }
            let Some(who) = act.subject else { continue };
            let Some(position) = self.operator(&ShowAct { id: act.id })?.details.position else {
                continue;
            };
            if position == Position::Contributor || CANDIDATES.contains(&(&who.name, position)) {
                self.have_signed(act.id)?;
            }
        }
        Ok(())
    }

    /// Leaves some acts in force and some awaiting a signature, for a visitor to find.
    pub(super) fn latest_acts(&self) -> Result<()> {
        self.sanction(
            "sly-stoat",
            Restriction::Quarantine,
            Ground::Spam,
            "Went on posting the wreckers' offer after the investigation.",
        )?;
        self.by(
            "navigator-newt",
            &Advise {
                domain: lamp(),
                narrative: Some("keep the light lit".into()),
                duration: None,
                reason: "The camps now all use this slogan, and each means something else by it."
                    .into(),
            },
        )?;
        self.by(
            "oracle-otter",
            &Tune {
                domain: lamp(),
                knob: Knob::Exposure,
                value: 0.35,
                duration: None,
                reason:
                    "The vote on the cable is near, and the camps have stopped reading each other."
                        .into(),
            },
        )?;
        self.by(
            "sergeant-seal",
            &TraceAmplification {
                domain: lamp(),
                narrative: "wreckers.example".into(),
                reason: "The same offer has turned up in the harbour.".into(),
            },
        )?;
        Ok(())
    }

    fn sanction(
        &self,
        handle: &str,
        sanction: Restriction,
        ground: Ground,
        reason: &str,
    ) -> Result<ActId> {
        self.enact(
            "general-gannet",
            &Sanction {
                domain: lamp(),
                handle: handle.into(),
                sanction,
                ground,
                duration: None,
                flag: None,
                reason: reason.into(),
            },
        )
    }

    fn enact(&self, official: &str, act: &impl Operation<Output = ActView>) -> Result<ActId> {
        let id = self.by(official, act)?.summary.id;
        self.have_signed(id)?;
        Ok(id)
    }

    /// Asks one official after another to sign an act, until it has enough signatures. Those who may not sign it are refused.
    fn have_signed(&self, id: ActId) -> Result<()> {
        for (official, _) in
            SEEDS[1..5].iter().chain(&CANDIDATES[..3]).chain(&SEEDS[..1]).chain(&CANDIDATES[10..])
        {
            match self.by(official, &SignAct { id }) {
                Ok(act) if act.open_slots.is_empty() => break,
                Ok(_) | Err(Error::Refused(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
