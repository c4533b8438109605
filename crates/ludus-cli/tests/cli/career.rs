//! Months of one community in a real browser. The server runs in this process, so that its clock can be moved.

use std::net::TcpListener;

use ludus_engine::access::Invite;
use ludus_engine::community::Configure;
use ludus_engine::import::Sources;
use ludus_engine::offices::{AppointSeed, Can, Power, SeatFirstAdmin};
use ludus_engine::people::Verify;
use ludus_engine::{Clock, Credential, Engine, Environment, Operation};
use ludus_rules::offices::Position;
use ludus_rules::{Duration, Time};

use crate::browser::Browser;
use crate::harness::Sandbox;
use crate::town;

pub(crate) struct Stage {
    pub(crate) browser: Browser,
    engine: Engine,
    clock: Clock,
    pub(crate) url: String,
    sandbox: Sandbox,
}

impl Stage {
    /// `p1` to `p39` have long taken part, and `p0` has not yet.
    async fn set(sandbox: Sandbox, seeds: &[(&str, Position)]) -> Self {
        let clock = Clock::stopped_at(Time(1_800_000_000));
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let location = sandbox.database.location();
        let open = || {
            off_runtime(|| {
                Engine::open(
                    location,
                    Environment { clock: clock.clone(), ..Environment::default() },
                )
                .unwrap()
            })
        };
        let engine = open();
        let served = open();
        let url = format!("http://{}", listener.local_addr().unwrap());
        off_runtime(|| engine.found("Town").unwrap());
        std::thread::spawn(move || {
            ludus_web::serve(served, listener, Default::default(), Default::default())
        });
        let stage = Self { browser: Browser::launch().await, engine, url, clock, sandbox };
        stage.operator(&Configure { name: None, url: Some(stage.url.clone()) });
        stage.import(
            [
                town::HEADER,
                &town::poll(1..40, stage.clock.now() - Duration::days(100)),
                &town::comments(1..40, stage.clock.now(), 100),
            ]
            .concat(),
        );
        for (name, position) in seeds {
            stage.visit_as(name, "/inbox").await;
            stage.operator(&AppointSeed {
                domain: "town".into(),
                handle: (*name).into(),
                position: *position,
                reason: "Trusted.".into(),
            });
        }
        stage
    }

    pub(crate) fn operator<O: Operation + Sync>(&self, operation: &O) -> O::Output {
        let engine = &self.engine;
        off_runtime(|| engine.run(&Credential::Operator, operation).unwrap())
    }

    fn import(&self, table: String) {
        std::fs::write(self.sandbox.path("table.csv"), table).unwrap();
        let engine = &self.engine;
        let file = self.sandbox.path("table.csv");
        off_runtime(|| {
            engine
                .import(Sources::open(&[file]).unwrap(), Default::default(), &|_| {})
                .and_then(|_| engine.analyze())
                .unwrap()
        });
    }

    pub(crate) fn pass_days(&self, days: i64) {
        self.clock.set(self.clock.now() + Duration::days(days));
    }

    pub(crate) async fn visit(&self, path: &str) {
        self.browser.open(&format!("{}{path}", self.url)).await;
    }

    /// They join if they have not, and are verified.
    pub(crate) async fn visit_as(&self, name: &str, path: &str) {
        self.browser
            .sign_in(
                &self
                    .operator(&Invite { handle: format!("member:{name}"), accounts: Vec::new() })
                    .link,
            )
            .await;
        self.operator(&Verify { handle: name.into(), reason: "Known.".into() });
        self.visit(path).await;
    }

    /// A week passes, `p0` finds their nomination in the inbox, and each of `signers` signs it.
    async fn promote(&self, title: &str, signers: &[&str]) {
        self.pass_days(7);
        self.visit_as("p0", "/inbox").await;
        let inbox = self.browser.text("main").await;
        let notice = inbox
            .lines()
            .find(|line| line.contains(&format!("nominates you: Promotion to {title}")))
            .unwrap_or_else(|| panic!("{inbox}"));
        let page = format!("/acts/{}", notice.split(' ').nth(1).unwrap());
        for signer in signers {
            self.visit_as(signer, &page).await;
            assert_eq!(self.browser.text("#status").await, "Proposed");
            self.browser.follow("#sign_act button").await;
        }
        assert_eq!(self.browser.text("#status").await, "In force");
    }

    fn rank(&self) -> u8 {
        self.operator(&Can { handle: "p0".into(), action: Power::Post, domain: "town".into() })
            .limits
            .rank
    }
}

/// The PostgreSQL driver has a runtime of its own, which cannot start inside the browser's.
pub(crate) fn off_runtime<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| scope.spawn(work).join().unwrap())
}

/// The database must be made and dropped outside the runtime too.
pub(crate) fn play(seeds: &[(&str, Position)], story: impl AsyncFnOnce(&Stage)) {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let stage = runtime.block_on(Stage::set(Sandbox::new(), seeds));
    runtime.block_on(story(&stage));
    assert_eq!(stage.engine.verify(&Default::default()).unwrap().problems, [""; 0]);
}

#[test]
#[ignore = "needs Chromium and ChromeDriver"]
fn an_honest_newcomer_becomes_a_curator_and_then_an_admin_until_the_term_ends() {
    let seeds = [
        ("p1", Position::Curator),
        ("p2", Position::Curator),
        ("p3", Position::Curator),
        ("p4", Position::Curator),
        ("p5", Position::Auditor),
        ("p6", Position::HighAuditor),
    ];
    play(&seeds, async |stage| {
        stage.visit_as("p0", "/domains/town/eligibility/me").await;
        assert!(
            stage.rank() == 1
                && stage
                    .browser
                    .text("#curator")
                    .await
                    .contains("People helped, since few forecast here: 0")
        );
        let take_part = |days| {
            stage.pass_days(days);
            stage.import(
                [
                    town::HEADER,
                    &town::poll(0..1, stage.clock.now()),
                    &town::comments(0..1, stage.clock.now(), days),
                ]
                .concat(),
            );
        };
        take_part(60);
        stage.pass_days(1);
        stage.operator(&SeatFirstAdmin {
            domain: "town".into(),
            handle: "p1".into(),
            position: Position::EnforcementAdmin,
            reason: "First.".into(),
        });
        stage.promote("Contributor", &["p2"]).await;

        take_part(60);
        stage.import(town::forecasts("p0", stage.clock.now()));
        for endorser in 7..14 {
            stage.visit_as(&format!("p{endorser}"), "/domains/town/eligibility/p0").await;
            stage.browser.follow(".endorse button").await;
        }
        stage.promote("Curator", &["p1", "p2", "p3"]).await;
        assert_eq!(stage.rank(), 3);

        // The seeds are appointed again before their terms end.
        take_part(40);
        for (name, position) in &seeds[1..] {
            stage.operator(&AppointSeed {
                domain: "town".into(),
                handle: (*name).into(),
                position: *position,
                reason: "Again.".into(),
            });
        }
        stage.visit_as("p0", "/domains/town/eligibility/me").await;
        stage.browser.follow("#editorial_admin .stand button").await;
        stage.promote("Editorial Admin", &["p2", "p1", "p3", "p6", "p4"]).await;
        assert_eq!(stage.rank(), 4);
        stage.pass_days(180);
        assert_eq!(stage.rank(), 3);
    });
}
