//! A community with its own database, repository and clock.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use ludus_engine::access::{Invite, Join};
use ludus_engine::community::WhoAmI;
use ludus_engine::court::{AppealDispute, CastVote, DisputeView, FileDispute, ShowDispute};
use ludus_engine::import::{ImportOptions, ImportReport, Sources};
use ludus_engine::inbox::ShowInbox;
use ludus_engine::malice::{FlagView, ListFlags, Reference};
use ludus_engine::people::{Appoint, Office, ShowStatus, Status, Verify};
use ludus_engine::policy::ApplyPolicy;
use ludus_engine::{Clock, Credential, Engine, Entropy, Environment, Operation, Result};
use ludus_engine::{Done, court::Defend, people::Vouch};
use ludus_rules::court::Verdict;
use ludus_rules::ids::DisputeId;
use ludus_rules::rewards::Balance;
use ludus_rules::{Duration, Time};
use ludus_sources::git::RepositoryWriter;
use ludus_store::ScratchDatabase;

/// Noon, so that a few hours either way stay within the day.
pub(crate) const START: Time = Time(1_800_014_400);

pub(crate) struct World {
    pub(crate) engine: Engine,
    pub(crate) database: ScratchDatabase,
    pub(crate) clock: Clock,
    pub(crate) repository: RepositoryWriter,
    pub(crate) tokens: BTreeMap<String, Credential>,
    lines: usize,
    /// The database was edited behind the engine's back, so it need not verify.
    tampered: AtomicBool,
    folder: tempfile::TempDir,
}

pub(crate) fn address(name: &str) -> String {
    format!("{name}@example.org")
}

/// Each line is one unit of work, and differs from every other.
pub(crate) fn logic(lines: std::ops::Range<usize>) -> String {
    lines.map(|line| format!("total_{line} += price(item_{line}, {line});\n")).collect()
}

fn tide_functions() -> impl DoubleEndedIterator<Item = String> {
    let line = |number: usize| {
        format!(
            "    height = (height {} wave(phase, {number})) * scale[{}];\n",
            ["+", "-", "/"][number % 3],
            number % 7
        )
    };
    (0..4).map(move |part| {
        format!(
            "fn tide_{part}(phase: f64) {{\n{}}}\n",
            (part * 15..part * 15 + 15).map(line).collect::<String>()
        )
    })
}

/// Someone else's code.
pub(crate) fn original() -> String {
    tide_functions().collect()
}

/// The same, renamed, reordered and rewrapped.
pub(crate) fn disguised() -> String {
    tide_functions()
        .rev()
        .collect::<String>()
        .replace("height", "sum")
        .replace("wave", "swell")
        .replace("tide_", "part")
        .replace(" * ", "\n        * ")
}

/// The code of the refusal.
#[track_caller]
pub(crate) fn refusal<T: std::fmt::Debug>(result: Result<T>) -> &'static str {
    result.unwrap_err().code()
}

impl World {
    pub(crate) fn new() -> Self {
        Self::seeded(1)
    }

    pub(crate) fn seeded(seed: u64) -> Self {
        let database = ScratchDatabase::create().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let clock = Clock::stopped_at(START);
        let engine = Engine::open(
            database.location(),
            Environment { clock: clock.clone(), entropy: Entropy::seeded(seed) },
        )
        .unwrap();
        engine.found("Test").unwrap();
        let repository = RepositoryWriter::create(&folder.path().join("project.git")).unwrap();
        Self {
            engine,
            database,
            clock,
            repository,
            tokens: BTreeMap::new(),
            lines: 0,
            tampered: AtomicBool::new(false),
            folder,
        }
    }

    /// `accused` and `accuser`, who are Linked, with `master1`… and `reviewer1`….
    pub(crate) fn with_court(masters: usize, reviewers: usize) -> Self {
        let mut world = Self::new();
        world.linked("accused");
        world.linked("accuser");
        (1..=masters)
            .for_each(|number| world.appointed(&format!("master{number}"), Office::Master));
        (1..=reviewers)
            .for_each(|number| world.appointed(&format!("reviewer{number}"), Office::Reviewer));
        world
    }

    /// Another process on the same database.
    pub(crate) fn rival(&self) -> Engine {
        Engine::open(
            self.database.location(),
            Environment { clock: self.clock.clone(), entropy: Entropy::default() },
        )
        .unwrap()
    }

    pub(crate) fn pass(&self, duration: Duration) {
        self.clock.set(self.clock.now() + duration);
    }

    pub(crate) fn pass_days(&self, days: i64) {
        self.pass(Duration::days(days));
    }

    pub(crate) fn operator<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        self.engine.run(&Credential::Operator, operation)
    }

    pub(crate) fn visitor<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        self.engine.run(&Credential::Anonymous, operation)
    }

    pub(crate) fn by<O: Operation>(&self, member: &str, operation: &O) -> Result<O::Output> {
        self.engine.run(&self.tokens[member], operation)
    }

    pub(crate) fn policy(&self, yaml: &str) {
        self.operator(&ApplyPolicy { domain: None, yaml: yaml.into() }).unwrap();
    }

    /// Commits `lines` of new logic in a new file, dated now.
    pub(crate) fn commit(&mut self, author: &str, lines: usize) -> String {
        self.commit_at(author, lines, self.clock.now(), "Add prices")
    }

    pub(crate) fn commit_at(
        &mut self,
        author: &str,
        lines: usize,
        at: Time,
        message: &str,
    ) -> String {
        let path = format!("src/part_{}.rs", self.lines);
        let code = logic(self.lines..self.lines + lines);
        self.lines += lines + 1;
        self.repository
            .commit((author, &address(author)), at, message, &[(&path, Some(&code))])
            .unwrap()
    }

    pub(crate) fn write(&mut self, author: &str, files: &[(&str, Option<&str>)]) -> String {
        self.pass(Duration(1));
        self.repository
            .commit((author, &address(author)), self.clock.now(), "Change files", files)
            .unwrap()
    }

    pub(crate) fn sources(&self) -> Sources {
        Sources::open(&[self.repository.path().to_owned()]).unwrap()
    }

    pub(crate) fn import(&self) -> ImportReport {
        self.engine.import(self.sources(), ImportOptions::default(), &|_| {}).unwrap()
    }

    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) -> std::path::PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub(crate) fn import_file(&self, name: &str, content: impl AsRef<[u8]>) -> ImportReport {
        self.engine
            .import(
                Sources::open(&[self.file(name, content)]).unwrap(),
                ImportOptions::default(),
                &|_| {},
            )
            .unwrap()
    }

    /// Imports an activity table's rows, and analyses them.
    pub(crate) fn forum(&self, rows: &str) {
        assert_eq!(
            self.import_file("forum.csv", format!("{}{rows}", crate::town::HEADER)).problems,
            [""; 0]
        );
        self.engine.analyze_forums_if_asked(true).unwrap();
    }

    pub(crate) fn contribute(&mut self, author: &str, lines: usize) -> String {
        let hash = self.commit(author, lines);
        self.import();
        hash
    }

    /// A Novice who owns the git account of the same name, through a commit with no work in it.
    pub(crate) fn member(&mut self, name: &str) {
        self.contribute(name, 0);
        self.admit(name);
    }

    pub(crate) fn admit(&mut self, name: &str) {
        let link = self
            .operator(&Invite { handle: name.into(), accounts: vec![address(name)] })
            .unwrap()
            .link;
        let token =
            self.visitor(&Join { invitation: link, name: None, session: false }).unwrap().token;
        self.tokens.insert(name.into(), Credential::Token(token));
    }

    pub(crate) fn linked(&mut self, name: &str) {
        self.member(name);
        self.operator(&Verify { handle: name.into(), reason: "Known.".into() }).unwrap();
    }

    pub(crate) fn appointed(&mut self, name: &str, office: Office) {
        self.member(name);
        self.appoint(name, office);
    }

    pub(crate) fn appoint(&self, name: &str, office: Office) {
        self.operator(&Appoint { handle: name.into(), office, reason: "Trusted.".into() }).unwrap();
    }

    /// Of a member, or else of the git account of that name.
    pub(crate) fn status(&self, name: &str) -> Status {
        let handle = if self.tokens.contains_key(name) { name.into() } else { address(name) };
        self.operator(&ShowStatus { handle }).unwrap()
    }

    pub(crate) fn xp(&self, name: &str) -> f64 {
        self.status(name).xp.value()
    }

    pub(crate) fn lumens(&self, name: &str) -> f64 {
        self.status(name).lumens.value()
    }

    /// A Master with `lumens` that they have earned.
    pub(crate) fn wealthy(&mut self, name: &str, lumens: usize) {
        self.appointed(name, Office::Master);
        self.earn(name, lumens);
    }

    /// Five a day, which is the most that builds pay. Returns the commits.
    pub(crate) fn earn(&mut self, name: &str, lumens: usize) -> Vec<String> {
        let day = |_| {
            self.pass_days(1);
            let commit = self.contribute(name, 100);
            self.build(&commit, "ok");
            commit
        };
        (0..lumens / 5).map(day).collect()
    }

    pub(crate) fn vouch(&self, voucher: &str, person: &str) -> Result<Done> {
        self.by(voucher, &Vouch { handle: person.into(), reason: "Good.".into() })
    }

    /// Files a dispute about `commit`, and has a jury seated at once.
    pub(crate) fn hearing(&self, accuser: &str, accused: &str, commit: &str) -> DisputeId {
        let id = self.try_file(accuser, commit).unwrap();
        self.by(accused, &Defend { id, statement: None, rest: true }).unwrap();
        id
    }

    pub(crate) fn balance(&self, name: &str) -> Balance {
        let Status { xp, crystals, lumens, .. } = self.status(name);
        Balance { xp, crystals, lumens }
    }

    /// Subjects and bodies, newest first.
    pub(crate) fn inbox(&self, name: &str) -> String {
        let messages = self.by(name, &ShowInbox::default()).unwrap().items;
        messages.iter().map(|message| format!("{}\n{}\n", message.subject, message.body)).collect()
    }

    pub(crate) fn try_file(&self, accuser: &str, contribution: &str) -> Result<DisputeId> {
        let filing = FileDispute {
            contribution: contribution.into(),
            charge: "plagiarism".into(),
            statement: "It is copied.".into(),
        };
        self.by(accuser, &filing).map(|dispute| dispute.summary.id)
    }

    /// A dispute about 150 XP of work by `accused`, with the defence period over.
    pub(crate) fn trial(&mut self) -> DisputeId {
        let hash = self.contribute("accused", 100);
        let id = self.try_file("accuser", &hash).unwrap();
        self.pass_days(3);
        id
    }

    pub(crate) fn dispute(&self, id: DisputeId) -> DisputeView {
        self.operator(&ShowDispute { id }).unwrap()
    }

    /// Those whose ballot is awaited, found as anyone would have to: by asking each member.
    pub(crate) fn jurors(&self, id: DisputeId) -> Vec<String> {
        self.tokens
            .keys()
            .filter(|name| self.by(name, &WhoAmI {}).unwrap().ballots_due.contains(&id))
            .cloned()
            .collect()
    }

    pub(crate) fn vote(&self, juror: &str, id: DisputeId, verdict: Verdict) -> Result<DisputeView> {
        self.by(juror, &CastVote { id, verdict, rationale: "Having read the diff.".into() })
    }

    /// That many jurors vote each way. Returns all who were seated.
    pub(crate) fn votes(&self, id: DisputeId, guilty: usize, innocent: usize) -> Vec<String> {
        let jurors = self.jurors(id);
        assert!(jurors.len() >= guilty + innocent, "only {jurors:?} sit");
        for (juror, verdict) in jurors
            .iter()
            .zip([vec![Verdict::Guilty; guilty], vec![Verdict::Innocent; innocent]].concat())
        {
            self.vote(juror, id, verdict).unwrap();
        }
        jurors
    }

    pub(crate) fn appeal(&self, id: DisputeId) -> Result<DisputeView> {
        self.by("accused", &AppealDispute { id, statement: "It is mine.".into(), nonce: None })
    }

    /// A folder with the original, which is the work of `authors`.
    pub(crate) fn add_corpus(&self, authors: &[String]) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("original.rs"), original()).unwrap();
        self.engine
            .add_corpus(&Reference::read(folder.path(), Some("kelp"), authors).unwrap())
            .unwrap();
    }

    /// The open ones.
    pub(crate) fn flags(&self) -> Vec<FlagView> {
        self.operator(&ListFlags::default()).unwrap().items
    }

    pub(crate) fn tamper(&self, sql: &str) {
        self.tampered.store(true, Ordering::Relaxed);
        self.database.execute(sql).unwrap();
    }

    pub(crate) fn count(&self, from: &str) -> i64 {
        self.database.numbers(&format!("SELECT COUNT(*) FROM {from}")).unwrap()[0][0]
    }
}

impl Drop for World {
    /// Whatever a test did, no job may have failed, and the ledger verifies from inside and outside.
    fn drop(&mut self) {
        if !std::thread::panicking() && !self.tampered.load(Ordering::Relaxed) {
            assert_eq!(self.count("jobs WHERE kind <> 'mail_invitation' AND attempts > 0"), 0);
            assert_eq!(
                [self.verify().problems, self.verify_as_outsider().problems].concat(),
                [""; 0]
            );
        }
    }
}
