//! Cases that were still undecided when the first release stored them go on, finish and verify.

use ludus_engine::access::{Invite, Join};
use ludus_engine::claims::{GiveContext, GiveOutcome, ShowClaim};
use ludus_engine::forum::ListLabels;
use ludus_engine::inbox::ShowInbox;
use ludus_engine::offices::{RuleOnAct, Ruling, ShowAct};
use ludus_engine::people::{Appoint, Office};
use ludus_engine::{Clock, Credential, Engine, Entropy, Environment, Operation};
use ludus_ledger::audit::{Expected, Report};
use ludus_rules::claims::Outcome;
use ludus_rules::ids::{ActId, ClaimId};
use ludus_rules::{Duration, Time};

use crate::harness::Sandbox;

/// The first release's demo. Five disputes are open, and the trial of claim 7 awaits its context.
const DEMO: &[u8] = include_bytes!("../releases/0.1.0.db.zst");
const DEMO_STORED_AT: Time = Time(1_798_039_758);

/// Ada has contested label 1 and has appealed act 3. The first release gave that appeal a panel of Bob alone.
const UNDECIDED: &[u8] = include_bytes!("../releases/0.1.0-undecided.db.zst");
const UNDECIDED_STORED_AT: Time = Time(1_798_150_600);

struct Restored {
    engine: Engine,
    clock: Clock,
    sandbox: Sandbox,
}

impl Restored {
    fn from(stored: &[u8], at: Time) -> Self {
        let sandbox = Sandbox::new();
        std::fs::write(sandbox.path("old.db"), zstd::decode_all(stored).unwrap()).unwrap();
        let clock = Clock::stopped_at(at);
        let environment = Environment { clock: clock.clone(), entropy: Entropy::seeded(1) };
        let engine = Engine::open(sandbox.database.location(), environment).unwrap();
        engine.restore(&sandbox.path("old.db")).unwrap();
        Self { engine, clock, sandbox }
    }

    fn pass_days(&self, days: i64) {
        self.clock.set(self.clock.now() + Duration::days(days));
    }

    fn operator<O: Operation>(&self, operation: &O) -> O::Output {
        self.engine.run(&Credential::Operator, operation).unwrap()
    }

    fn by<O: Operation>(&self, handle: &str, operation: &O) -> O::Output {
        let link = self.operator(&Invite { handle: handle.into(), accounts: Vec::new() }).link;
        let join = Join { invitation: link, name: None, session: false };
        let token = self.engine.run(&Credential::Anonymous, &join).unwrap().token;
        self.engine.run(&Credential::Token(token), operation).unwrap()
    }

    fn verified(&self) -> Report {
        let report = self.engine.verify(&Expected::default()).unwrap();
        assert_eq!(report.problems, [""; 0]);
        report
    }
}

#[test]
fn open_disputes_and_a_running_trial_finish() {
    let community = Restored::from(DEMO, DEMO_STORED_AT);
    let id = ClaimId(7);
    let called = || {
        let mut trial = community.operator(&ShowClaim { id }).trials.pop().unwrap();
        trial.turns.pop().unwrap().1.handle.unwrap()
    };
    let draws_before = community.verified().draws;
    community.by(&called(), &GiveContext { id, text: "It was winter.".into() });
    let rationale = "By the log.".into();
    let claim = community.by(&called(), &GiveOutcome { id, outcome: Outcome::Upheld, rationale });
    assert_eq!(claim.summary.outcome, Some(Outcome::Upheld));
    assert_eq!(community.verified().draws, draws_before + 1);

    let running =
        || community.sandbox.count("disputes WHERE ending IS NULL AND notice_ts IS NOT NULL");
    assert_eq!(running(), 4);
    for _ in 0..10 {
        community.pass_days(6);
        community.engine.run_due_jobs().unwrap();
    }
    assert_eq!(running(), 0);
    community.verified();
}

#[test]
fn a_panel_of_one_is_made_up_to_a_quorum() {
    let community = Restored::from(UNDECIDED, UNDECIDED_STORED_AT);
    let id = ActId(3);
    let uphold = RuleOnAct { id, ruling: Ruling::Uphold, rationale: "Having read it.".into() };
    assert_eq!(community.by("bob", &uphold).reviews[0].decided_at, None);

    let reason = "Trusted.".into();
    community.operator(&Appoint { handle: "dee".into(), office: Office::Reviewer, reason });
    community.pass_days(1);
    assert_eq!(community.operator(&ShowAct { id }).reviews[0].seats, 2);
    assert_eq!(community.by("dee", &uphold).reviews[0].outcome, Some(Ruling::Uphold));
    assert_eq!(community.verified().draws, 1);
}

#[test]
fn a_label_that_was_contested_gets_the_whole_period_from_the_upgrade() {
    let upgraded_at = UNDECIDED_STORED_AT + Duration::days(40);
    let community = Restored::from(UNDECIDED, upgraded_at);
    let labels = || community.operator(&ListLabels::default()).items;
    assert_eq!(labels()[0].decide_by, Some(upgraded_at + Duration::days(30)));

    community.pass_days(30);
    assert!(labels().is_empty());
    let inbox = community.by("ada", &ShowInbox::default()).items;
    for subject in
        ["Your contest of the label Zealot now has a deadline", "Your label Zealot is removed"]
    {
        assert!(inbox.iter().any(|message| message.subject == subject), "{subject}");
    }
    community.verified();
}
