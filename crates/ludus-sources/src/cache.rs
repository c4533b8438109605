//! The user's cache folder. What is in it can always be made again, so a failure to read or write it is no error.

use std::io::Write;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

/// Fewer results than this are made again faster than a person notices.
const FEWEST_KEPT: usize = 200;
/// With this many that were not asked for, those are dropped.
const MOST_UNUSED: usize = 50_000;

/// Where what belongs to the repository at `location` is kept. None if the user has no home.
pub fn folder_for(location: &str) -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let usual = set("XDG_CACHE_HOME").or(set("HOME").map(|home| home.join(".cache")));
    let root = set("LUDUS_CACHE").or(usual.map(|folder| folder.join("ludus")))?;
    Some(root.join(format!("{:016x}", xxh3_64(location.as_bytes()))))
}

/// Results of one kind for one repository, each under a key that never means anything else.
pub struct Memo<T> {
    file: Option<PathBuf>,
    /// It changes with the way in which the results are made.
    method: u32,
    results: FxHashMap<u128, T>,
    is_changed: bool,
}

impl<T: Serialize + DeserializeOwned> Memo<T> {
    pub fn open(location: &str, kind: &str, method: u32) -> Self {
        let file = folder_for(location).map(|folder| folder.join(kind));
        let read = || {
            let bytes = std::fs::read(file.as_ref()?).ok()?;
            let (seal, body) = bytes.split_first_chunk()?;
            (*seal == seal_of(method, body)).then(|| postcard::from_bytes(body).ok())?
        };
        Self { results: read().unwrap_or_default(), file, method, is_changed: false }
    }

    pub fn get(&self, key: u128) -> Option<&T> {
        self.results.get(&key)
    }

    pub fn insert(&mut self, key: u128, result: T) {
        self.results.insert(key, result);
        self.is_changed = true;
    }

    /// `used` holds the keys that are still wanted.
    pub fn save(&mut self, used: &FxHashSet<u128>) {
        if self.results.len() > used.len() + MOST_UNUSED {
            self.results.retain(|key, _| used.contains(key));
        }
        if self.is_changed && self.results.len() >= FEWEST_KEPT {
            self.write();
        }
    }

    /// Another process may be reading it, so it is replaced in one step.
    fn write(&self) -> Option<()> {
        let file = self.file.as_ref()?;
        let folder = file.parent()?;
        std::fs::create_dir_all(folder).ok()?;
        let body = postcard::to_stdvec(&self.results).ok()?;
        let mut draft = tempfile::NamedTempFile::new_in(folder).ok()?;
        draft.write_all(&seal_of(self.method, &body)).ok()?;
        draft.write_all(&body).ok()?;
        draft.persist(file).ok().map(drop)
    }
}

/// It fits only a file that is whole, and was made by this method.
fn seal_of(method: u32, body: &[u8]) -> [u8; 8] {
    (xxh3_64(body) ^ u64::from(method)).to_le_bytes()
}
