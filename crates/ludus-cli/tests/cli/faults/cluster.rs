//! A PostgreSQL primary with a synchronous replica. They listen only on sockets in a folder of their own.

use std::path::PathBuf;
use std::process::{Command, Stdio};

pub(super) struct Cluster {
    folder: tempfile::TempDir,
    programs: PathBuf,
    /// PostgreSQL refuses to run as root.
    is_root: bool,
    /// Its folder's name, and its socket's number.
    primary: &'static str,
    replica: &'static str,
}

impl Cluster {
    pub(super) fn start() -> Self {
        let versions = std::fs::read_dir("/usr/lib/postgresql")
            .into_iter()
            .flatten()
            .map(|version| version.unwrap().path().join("bin"));
        let programs =
            versions.filter(|programs| programs.join("initdb").exists()).max().unwrap_or_default();
        let folder = tempfile::tempdir_in("/tmp").unwrap();
        let is_root = Command::new("id").arg("-u").output().unwrap().stdout == b"0\n";
        assert!(
            !is_root
                || Command::new("chown")
                    .arg("nobody")
                    .arg(folder.path())
                    .status()
                    .unwrap()
                    .success()
        );
        let cluster = Self { folder, programs, is_root, primary: "5001", replica: "5002" };
        cluster.run("initdb", "-D 5001 -U ludus -A trust -E UTF8 --no-locale --no-sync");
        cluster.launch(cluster.primary);
        cluster.replicate();
        cluster
    }

    pub(super) fn url(&self) -> String {
        format!(
            "postgres://ludus@/postgres?host={0}&port=5001&host={0}&port=5002&target_session_attrs=read-write&sslmode=disable",
            self.folder.path().display()
        )
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(if self.is_root { "runuser" } else { "env" });
        command
            .args(if self.is_root { &["-u", "nobody", "--"][..] } else { &[] })
            .arg(self.programs.join(program));
        command.args(arguments.split(' ')).current_dir(self.folder.path()).stdout(Stdio::null());
        command
    }

    fn run(&self, program: &str, arguments: &str) {
        assert!(
            self.command(program, arguments).status().unwrap().success(),
            "{program} {arguments}"
        );
    }

    fn launch(&self, name: &str) {
        let options = format!(
            "-c listen_addresses= -k {} -p {name} -c synchronous_standby_names=ANY\\ 1\\ \
             \\(\\*\\) -c wal_retrieve_retry_interval=100",
            self.folder.path().display()
        );
        assert!(
            self.command("pg_ctl", &format!("start -w -D {name} -l {name}.log -o"))
                .arg(options)
                .status()
                .unwrap()
                .success()
        );
    }

    fn replicate(&self) {
        self.run(
            "pg_basebackup",
            &format!(
                "-h {} -p {} -U ludus -D {} -R -c fast --no-sync",
                self.folder.path().display(),
                self.primary,
                self.replica
            ),
        );
        self.launch(self.replica);
    }

    pub(super) fn crash_and_restart(&self) {
        self.run("pg_ctl", &format!("stop -m immediate -D {}", self.primary));
        self.launch(self.primary);
    }

    /// The old primary is lost with its disk.
    pub(super) fn fail_over(&mut self) {
        self.run("pg_ctl", &format!("stop -m immediate -D {}", self.primary));
        std::fs::remove_dir_all(self.folder.path().join(self.primary)).unwrap();
        self.run("pg_ctl", &format!("promote -w -D {}", self.replica));
        std::mem::swap(&mut self.primary, &mut self.replica);
        self.replicate();
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for name in [self.replica, self.primary] {
            // It may not be running.
            let _ = self.command("pg_ctl", &format!("stop -m immediate -D {name}")).status();
        }
    }
}
