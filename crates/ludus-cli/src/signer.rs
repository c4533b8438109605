//! Signing with an SSH key: in a file, behind a passphrase, or in the agent.

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ludus_engine::Entropy;
use ludus_ledger::sha256;
use ludus_ledger::signing::{Message, PublicKey, SecretKey};

use crate::failure::{Failure, Result};
use crate::home::{home, write_private};
use crate::input::read_text;

/// Which key to use.
#[derive(clap::Args)]
pub(crate) struct KeyChoice {
    /// An existing key: a private one, or the `.pub` of one in the agent [default: a new key]
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    /// A key in ssh-agent: its only one, or the one with this in its comment or fingerprint
    #[arg(long, value_name = "TEXT", conflicts_with = "key")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    agent: Option<String>,
}

pub(crate) struct Signer {
    pub(crate) file: PathBuf,
    pub(crate) public: PublicKey,
    /// None when only `ssh-keygen` can use it.
    secret: Option<SecretKey>,
}

fn bad_key(why: String) -> Failure {
    Failure::new("bad_key", why)
}

impl KeyChoice {
    pub(crate) fn signer(&self) -> Result<Signer> {
        match (&self.key, &self.agent) {
            (Some(file), _) => Signer::load(file),
            (None, Some(wanted)) => {
                let key = agent_key(wanted)?;
                Signer::store(&key, ".pub", &format!("{key}\n"))
            }
            (None, None) => {
                let mut seed = [0; 32];
                Entropy::default().fill(&mut seed);
                let key = SecretKey::from_seed(&seed);
                Signer::store(&key.public(), "", &key.export().map_err(bad_key)?)
            }
        }
    }

    pub(crate) fn is_new(&self) -> bool {
        self.key.is_none() && self.agent.is_none()
    }
}

impl Signer {
    fn store(key: &PublicKey, extension: &str, text: &str) -> Result<Self> {
        let file =
            home()?.join("keys").join(format!("{:.16}{extension}", sha256(key.fingerprint())));
        write_private(&file, text)?;
        Self::load(&file)
    }

    pub(crate) fn load(file: &Path) -> Result<Self> {
        let text = read_text(file)?;
        let unreadable = |why| bad_key(why).in_file(file);
        if !text.contains("PRIVATE KEY") {
            let public = PublicKey::parse(&text).map_err(unreadable)?;
            return Ok(Self { file: std::path::absolute(file)?, public, secret: None });
        }
        let secret = SecretKey::parse(&text).map_err(|why| {
            unreadable(why).hint("For a key in an older format, give the `.pub` file beside it.")
        })?;
        Ok(Self {
            file: std::path::absolute(file)?,
            public: secret.public(),
            secret: if secret.is_guarded() { None } else { Some(secret) },
        })
    }

    /// Returns the signature armored.
    pub(crate) fn sign(&self, message: &Message) -> Result<String> {
        if let Some(secret) = &self.secret {
            return secret.sign(message).map_err(bad_key);
        }
        let mut input = tempfile::tempfile()?;
        input.write_all(&message.bytes).and_then(|()| input.rewind())?;
        // `ssh-keygen` asks for a passphrase on the terminal by itself.
        let mut keygen = Command::new("ssh-keygen");
        keygen.args(["-q", "-Y", "sign", "-n", message.namespace, "-f"]).arg(&self.file);
        run(keygen.stdin(input)).map_err(|failure| {
            failure.in_file(&self.file).hint("Add the key to your agent with `ssh-add`.")
        })
    }
}

fn run(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Failure::new(
            "cannot_sign",
            format!("cannot run {program}, which is part of OpenSSH: {error}"),
        )
    })?;
    let stdout = String::from_utf8_lossy(&output.stdout);
    if output.status.success() {
        return Ok(stdout.into_owned());
    }
    let printed = String::from_utf8_lossy(&output.stderr) + stdout;
    let reason = printed.lines().next().unwrap_or_default();
    Err(Failure::new("cannot_sign", format!("{program} failed: {reason}")))
}

fn agent_key(wanted: &str) -> Result<PublicKey> {
    let listing = run(Command::new("ssh-add").arg("-L").stdin(Stdio::null()))?;
    let fits = |line: &str| {
        PublicKey::parse(line)
            .ok()
            .filter(|key| line.contains(wanted) || key.fingerprint().contains(wanted))
    };
    match &listing.lines().filter_map(fits).collect::<Vec<_>>()[..] {
        [key] => Ok(key.clone()),
        keys => Err(bad_key(format!("{} keys in the agent fit", keys.len()))
            .hint("`ssh-add -l` lists them. Choose one with --agent=TEXT.")),
    }
}
