//! Reading the files and secrets that commands are given.

use std::io::Read;
use std::path::Path;

use ludus_engine::Secret;
use ludus_rules::policy::PolicyFile;

use crate::failure::{Failure, Result};

const LARGEST: u64 = 64 << 20;

/// In whatever encoding it was saved. `-` is standard input.
pub(crate) fn read_text(file: &Path) -> Result<String> {
    Ok(ludus_engine::decode_text(&read_bytes(file)?).into_owned())
}

pub(crate) fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> = if file == Path::new("-") {
            Box::new(std::io::stdin())
        } else {
            Box::new(std::fs::File::open(file)?)
        };
        let mut bytes = Vec::new();
        source.take(LARGEST + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = read().map_err(|error| Failure::from(error).in_file(file))?;
    if bytes.len() as u64 > LARGEST {
        return Err(
            Failure::new("file_too_large", "it is larger than the limit of 64 MiB").in_file(file)
        );
    }
    Ok(bytes)
}

/// The file's text, and the policy in it.
pub(crate) fn read_policy(file: &Path) -> Result<(String, PolicyFile)> {
    let yaml = read_text(file)?;
    let policy =
        ludus_engine::policy::check(&yaml).map_err(|error| Failure::from(error).in_file(file))?;
    Ok((yaml, policy))
}

pub(crate) fn read_json<T: serde::de::DeserializeOwned>(file: &Path) -> Result<T> {
    serde_json::from_str(&read_text(file)?).map_err(|error| {
        Failure::new("bad_json", format!("it is not the JSON that is expected: {error}"))
            .in_file(file)
    })
}

/// From an environment variable, since other users can see a command's arguments.
pub(crate) fn secret(variable: &str) -> Option<Secret> {
    Secret::new(&std::env::var(variable).ok()?)
}
