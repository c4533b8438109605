//! What a member's or a verifier's own machine keeps: one folder for each server.

use std::io::Write;
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};
use crate::options::Options;

const LOGIN: &str = "login.json";

pub(crate) fn home() -> Result<PathBuf> {
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let configuration = || {
        variable("XDG_CONFIG_HOME")
            .or_else(|| variable("APPDATA"))
            .or_else(|| Some(variable("HOME")?.join(".config")))
    };
    let home = variable("LUDUS_HOME").or_else(|| Some(configuration()?.join("ludus")));
    Ok(std::path::absolute(home.ok_or_else(|| {
        Failure::new("no_home", "there is no folder for your keys and checkpoints")
            .hint("Set LUDUS_HOME or HOME.")
    })?)?)
}

pub(crate) fn server_folder(url: &str) -> Result<PathBuf> {
    let name = utf8_percent_encode(
        url.trim_end_matches('/'),
        &const { NON_ALPHANUMERIC.remove(b'.').remove(b'-') },
    )
    .to_string();
    Ok(home()?.join("servers").join(name))
}

/// Who you are on one server.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Account {
    pub(crate) server: String,
    pub(crate) origin: String,
    pub(crate) handle: String,
    /// A private key, or the public half of one in the agent.
    pub(crate) key: PathBuf,
    pub(crate) fingerprint: String,
}

impl Account {
    pub(crate) fn on(server: &str) -> Result<Option<Self>> {
        server_folder(server).map_or(Ok(None), |folder| read_json(&folder.join(LOGIN)))
    }

    pub(crate) fn all() -> Result<Vec<Self>> {
        let folders = home().map_or(Ok(Vec::new()), |home| files_in(&home.join("servers")))?;
        folders
            .iter()
            .filter(|folder| folder.is_dir())
            .filter_map(|folder| read_json(&folder.join(LOGIN)).transpose())
            .collect()
    }

    /// For a command that only a member can give, and so need not name the only server there is.
    pub(crate) fn chosen(options: &Options) -> Result<Self> {
        let mut accounts = match &options.server {
            Some(server) => Self::on(server)?.into_iter().collect(),
            None => Self::all()?,
        };
        match accounts.pop() {
            Some(account) if accounts.is_empty() => Ok(account),
            Some(_) => Err(Failure::usage("you are logged in to more than one server")
                .hint("Choose with --server.")),
            None => Err(Failure::new("not_logged_in", "you are not logged in")
                .hint("Run `ludus login LINK` with your invitation.")),
        }
    }

    /// The server that is named, or else the only one that you are logged in to.
    pub(crate) fn chosen_server(options: &Options) -> Result<String> {
        match &options.server {
            Some(server) => Ok(server.clone()),
            None => Ok(Self::chosen(options)?.server),
        }
    }

    pub(crate) fn file(&self) -> Result<PathBuf> {
        Ok(server_folder(&self.server)?.join(LOGIN))
    }
}

/// The paths are sorted. A folder that does not exist has none.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list =
        || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut files = if folder.exists() {
        list().map_err(|error| Failure::from(error).in_file(folder))?
    } else {
        Vec::new()
    };
    files.sort();
    Ok(files)
}

pub(crate) fn read_json<T: DeserializeOwned>(file: &Path) -> Result<Option<T>> {
    file.exists().then(|| crate::input::read_json(file)).transpose()
}

pub(crate) fn write_json(file: &Path, value: &impl Serialize) -> Result<()> {
    write_private(file, &(serde_json::to_string_pretty(value)? + "\n"))
}

/// Writes a file that only its owner can read, either whole or not at all.
pub(crate) fn write_private(file: &Path, text: &str) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = file.parent().unwrap_or(Path::new("."));
        create_private_folder(folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(folder)?;
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        Ok(draft.persist(file).map(drop)?)
    };
    write().map_err(|error| Failure::from(error).in_file(file))
}

pub(crate) fn create_private_folder(folder: &Path) -> std::io::Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}
