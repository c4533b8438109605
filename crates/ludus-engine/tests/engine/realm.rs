//! A world whose domain `town` has earned its governance.

use ludus_engine::access::{Invite, Join};
use ludus_engine::offices::*;
use ludus_engine::people::Verify;
use ludus_engine::{Credential, Result};
use ludus_rules::Duration;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{ActKind, ActStatus, Ground, Position, Restriction};
use ludus_rules::policy::promotion::Promotion;

use crate::town;
use crate::world::{START, World};

pub(crate) fn town() -> String {
    "town".into()
}

impl World {
    /// `p1` to `p4` are seed curators, `p5` an Auditor and `p6` a High Auditor. `p0` to `p19` are verified members.
    pub(crate) fn seeded_town() -> Self {
        let mut world = Self::new();
        world.policy("governance: {review: {sample: 0}}");
        world.import_file("forecasts.csv", town::forecasts("p0", START));
        world.forum(
            &(town::poll(0..40, START - Duration::days(200)) + &town::comments(0..40, START, 200)),
        );
        (0..20).for_each(|number| world.enrol(&format!("p{number}")));
        let seeds = [("p5", Position::Auditor), ("p6", Position::HighAuditor)]
            .into_iter()
            .chain(["p1", "p2", "p3", "p4"].map(|name| (name, Position::Curator)));
        seeds.for_each(|(name, position)| world.seed(name, position));
        world
    }

    /// `p1` is the enforcement admin too, and `p2` to `p4` have earned their rank.
    pub(crate) fn earned_town() -> Self {
        let world = Self::seeded_town();
        world.waive(&[
            Position::Curator,
            Position::HereticHunter,
            Position::Witchfinder,
            Position::Balancer,
            Position::Cartographer,
            Position::PolicyAdmin,
            Position::HighAuditor,
        ]);
        world.pass_days(31);
        world
            .operator(&SeatFirstAdmin {
                domain: town(),
                handle: "p1".into(),
                position: Position::EnforcementAdmin,
                reason: "First.".into(),
            })
            .unwrap();
        world.pass_days(15);
        ["p2", "p3", "p4"].into_iter().for_each(|name| {
            world
                .by(name, &Stand { domain: town(), position: Position::Curator })
                .map(drop)
                .unwrap()
        });
        world.pass_days(7);
        ["p2", "p3", "p4"]
            .into_iter()
            .for_each(|name| world.sign_off(world.nomination(name, Position::Curator).unwrap()));
        world
    }

    pub(crate) fn enrol(&mut self, name: &str) {
        let link = self
            .operator(&Invite { handle: format!("member:{name}"), accounts: Vec::new() })
            .unwrap()
            .link;
        self.tokens.insert(
            name.into(),
            Credential::Token(
                self.visitor(&Join { invitation: link, name: None, session: false }).unwrap().token,
            ),
        );
        self.operator(&Verify { handle: name.into(), reason: "Known.".into() }).unwrap();
    }

    pub(crate) fn seed(&self, name: &str, position: Position) {
        self.operator(&AppointSeed {
            domain: town(),
            handle: name.into(),
            position,
            reason: "Trusted.".into(),
        })
        .unwrap();
    }

    /// Leaves these only their signatures and their limits on strikes.
    fn waive(&self, positions: &[Position]) {
        for document in Promotion::defaults().iter().filter(|document| {
            positions.iter().any(|position| position.document() == document.name)
        }) {
            let waived = "requirements: {rank_min: 1, account_age_days: 0, event_cycles: 0,
  reputation: {accuracy_min: 0, calibration_min: 0, good_faith_min: 0, anti_abuse_min: 0},
  endorsements: {min_count: 0, min_distinct_clusters: 0, cluster_share_min: 0},
  record: {service_days: 0, trusted_domains: 0, confirmed_findings: 0, postmortems: 0, annotations: 0, bridges_found: 0}}";
            self.policy(&format!("policy: {}\n{waived}", document.name));
        }
    }

    pub(crate) fn nomination(&self, name: &str, position: Position) -> Option<ActId> {
        let paging = ludus_engine::Paging { limit: Some(500), cursor: None };
        let proposed = self
            .operator(&ListActs { status: Some(ActStatus::Proposed), paging, ..Default::default() })
            .unwrap()
            .items
            .into_iter();
        let about = proposed.filter(|act| {
            act.kind == ActKind::Promotion
                && act.subject.as_ref().is_some_and(|subject| subject.name == name)
        });
        about.map(|act| act.id).find(|id| self.act(*id).details.position == Some(position))
    }

    pub(crate) fn act(&self, id: ActId) -> ActView {
        self.operator(&ShowAct { id }).unwrap()
    }

    pub(crate) fn sign(&self, name: &str, id: ActId) -> Result<ActView> {
        self.by(name, &SignAct { id })
    }

    #[track_caller]
    pub(crate) fn sign_off(&self, id: ActId) {
        assert!(
            ["p2", "p3", "p4", "p6", "p5", "p1"]
                .iter()
                .any(|name| self.sign(name, id).is_ok_and(|act| act.summary.in_force)),
            "{:?}",
            self.act(id).open_slots
        );
    }

    pub(crate) fn promote(&self, name: &str, position: Position) {
        self.by(name, &Stand { domain: town(), position }).unwrap();
        self.pass_days(7);
        self.sign_off(self.nomination(name, position).unwrap());
    }

    pub(crate) fn can(&self, name: &str, action: Power) -> Answer {
        self.operator(&Can { handle: name.into(), action, domain: town() }).unwrap()
    }

    pub(crate) fn sanction(
        &self,
        official: &str,
        domain: &str,
        name: &str,
        sanction: Restriction,
    ) -> Result<ActId> {
        let asked = Sanction {
            domain: domain.into(),
            handle: name.into(),
            sanction,
            ground: Ground::Spam,
            duration: None,
            flag: None,
            reason: "Fifty adverts.".into(),
        };
        self.by(official, &asked).map(|act| act.summary.id)
    }

    /// Those whose ruling is awaited.
    pub(crate) fn panel(&self, id: ActId) -> Vec<String> {
        self.tokens
            .keys()
            .filter(|name| self.by(name, &ShowAct { id }).unwrap().you_can.contains(&"rule".into()))
            .cloned()
            .collect()
    }

    pub(crate) fn rule(&self, name: &str, id: ActId, ruling: Ruling) -> Result<ActView> {
        self.by(name, &RuleOnAct { id, ruling, rationale: "Having read it.".into() })
    }
}
