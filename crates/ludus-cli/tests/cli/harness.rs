//! Runs the real binary in a folder and on a database of its own.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use ludus_rules::Time;
use ludus_sources::git::RepositoryWriter;
use ludus_store::ScratchDatabase;
use serde_json::Value;

pub(crate) struct Sandbox {
    folder: tempfile::TempDir,
    pub(crate) database: ScratchDatabase,
}

/// Each line is one unit of work, and differs from every other.
pub(crate) fn logic(lines: std::ops::Range<usize>) -> String {
    lines.map(|line| format!("total_{line} += price(item_{line}, {line});\n")).collect()
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), database: ScratchDatabase::create().unwrap() }
    }

    /// With `project.git` imported, in which Ada wrote 40 lines and Bob 20. Returns Ada's commit too.
    pub(crate) fn with_project() -> (Self, String) {
        let sandbox = Self::new();
        let mut repository = RepositoryWriter::create(&sandbox.path("project.git")).unwrap();
        let mut commit = |author, path, code: String| {
            repository
                .commit(author, Time(1_700_000_000), "Add <b>prices</b>", &[(path, Some(&code))])
                .unwrap()
        };
        let hash = commit(("Ada Example", "ada@example.org"), "a.rs", logic(0..40));
        commit(("Bob \u{1b}[31mExample", "bob@example.org"), "b.rs", logic(40..60));
        sandbox.json(&["import", "project.git"]);
        (sandbox, hash)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// With no settings at all, so that it finds or makes its own data folder.
    pub(crate) fn bare_command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ludus"));
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap_or_default())
            .current_dir(self.folder.path())
            .args(arguments);
        command
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.bare_command(arguments);
        command
            .env("LUDUS_DATABASE_URL", self.database.url())
            .env("LUDUS_HOME", self.path("operator-home"));
        command
    }

    /// The status, standard output and standard error together.
    pub(crate) fn transcript(&self, command: &mut Command) -> String {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let text = format!(
            "status {}\n{stdout}{}{stderr}",
            output.status.code().unwrap(),
            if stderr.is_empty() { "" } else { "-- stderr\n" }
        );
        text.replace(self.folder.path().canonicalize().unwrap().to_str().unwrap(), "[folder]")
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> String {
        self.transcript(&mut self.command(arguments))
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &[&str]) -> Value {
        let output = self.command(arguments).arg("--json").output().unwrap();
        assert!(
            output.status.success(),
            "{arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Runs a shell script in the sandbox, where `commit NAME` commits everything as that author.
    pub(crate) fn script(&self, script: &str) {
        let prelude = r#"set -e
        export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_COMMITTER_NAME=Committer GIT_COMMITTER_EMAIL=committer@example.org
        export GIT_AUTHOR_NAME=Merger GIT_AUTHOR_EMAIL=merger@example.org
        commit() {
            name=$1; shift
            git add -A
            git commit -q --allow-empty -m "Work by $name" --author "$name <$name@example.org>" "$@"
        }"#;
        let output = Command::new("sh")
            .arg("-c")
            .arg(format!("{prelude}\n{script}"))
            .current_dir(self.path(""))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    /// With a folder of their own for keys and checkpoints, and no database.
    pub(crate) fn at_home(&self, person: &str, arguments: &[&str]) -> Command {
        let mut command = self.bare_command(arguments);
        command.env("LUDUS_HOME", self.path(&format!("{person}-home")));
        command
    }

    pub(crate) fn by(&self, person: &str, arguments: &[&str]) -> String {
        self.transcript(&mut self.at_home(person, arguments))
    }

    pub(crate) fn count(&self, from: &str) -> i64 {
        self.database.numbers(&format!("SELECT COUNT(*) FROM {from}")).unwrap()[0][0]
    }

    /// With the demo in it. That takes a while to build, so all tests restore one backup.
    pub(crate) fn with_demo() -> Self {
        static BACKUP: std::sync::LazyLock<Vec<u8>> = std::sync::LazyLock::new(|| {
            let source = Sandbox::new();
            source.json(&["demo", "--no-serve"]);
            source.json(&["backup", "demo.db"]);
            std::fs::read(source.path("demo.db")).unwrap()
        });
        let sandbox = Self::new();
        std::fs::write(sandbox.path("demo.db"), &*BACKUP).unwrap();
        sandbox.json(&["restore", "demo.db"]);
        sandbox
    }

    /// Fills the sandbox's database from an earlier release's compressed backup, and leaves it in that release's format.
    pub(crate) fn hold_as_released(&self, stored: &[u8]) {
        std::fs::write(self.path("released.db"), zstd::decode_all(stored).unwrap()).unwrap();
        self.database.fill_without_upgrading(&self.path("released.db")).unwrap();
    }

    /// Runs a command that serves, on a free port.
    pub(crate) fn serve(&self, arguments: &[&str]) -> Server {
        Server::start(self.command(arguments))
    }

    /// `account` is an imported address whose history is theirs.
    pub(crate) fn invite(&self, name: &str, account: Option<&str>) -> String {
        let account = account.map(|account| format!("--account={account}"));
        let arguments: Vec<_> =
            ["members", "invite", name].into_iter().chain(account.as_deref()).collect();
        self.json(&arguments)["link"].as_str().unwrap().to_owned()
    }

    /// Their API token. The server must be running.
    pub(crate) fn join(&self, name: &str, account: Option<&str>) -> String {
        self.json(&["join", &self.invite(name, account)])["token"].as_str().unwrap().to_owned()
    }
}

pub(crate) struct Server {
    pub(crate) child: Child,
    pub(crate) url: String,
    pub(crate) greeting: String,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: ureq::http::HeaderMap,
    pub(crate) body: String,
}

impl Reply {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Server {
    pub(crate) fn start(mut command: Command) -> Self {
        let mut child =
            command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        let greeting =
            lines.take_while(|line| !line.contains("Ctrl-C")).collect::<Vec<_>>().join("\n");
        let url = greeting
            .lines()
            .find_map(|line| line.strip_prefix("Serving on "))
            .unwrap_or_default()
            .to_owned();
        Self { child, url, greeting }
    }

    pub(crate) fn request(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &str,
    ) -> Reply {
        let agent = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .build()
            .new_agent();
        let request =
            ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request =
            headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let mut response = agent.run(request.body(body).unwrap()).unwrap();
        Reply {
            status: response.status().as_u16(),
            headers: response.headers().clone(),
            body: response.body_mut().read_to_string().unwrap(),
        }
    }

    /// In a demo, an `Authorization` for them.
    pub(crate) fn bearer(&self, persona: &str) -> String {
        let reply = self.request(
            "POST",
            "/api/v1/demo/persona",
            &[],
            &serde_json::json!({ "name": persona }).to_string(),
        );
        format!("Bearer {}", reply.json()["token"].as_str().unwrap())
    }

    pub(crate) fn get(&self, path: &str) -> Reply {
        self.request("GET", path, &[], "")
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        stop(&mut self.child);
    }
}

pub(crate) fn stop(child: &mut Child) {
    // It may have ended by itself.
    let _ = child.kill();
    let _ = child.wait();
}

/// Compares a generated file in the repository with what it should hold. `LUDUS_BLESS=1` rewrites it.
#[track_caller]
pub(crate) fn assert_current(file: &str, expected: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file);
    if std::env::var_os("LUDUS_BLESS").is_some() {
        std::fs::write(&path, expected).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).is_ok_and(|found| found == expected),
        "{file} is out of date; run the tests with LUDUS_BLESS=1"
    );
}
