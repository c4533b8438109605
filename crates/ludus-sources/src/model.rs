//! The files of the sentence model: from Hugging Face, or from a folder.

use std::io::Write;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::{Doing, Result, SourceError};

pub const NAME: &str = "sentence-transformers/all-MiniLM-L6-v2";
const REVISION: &str = "1110a243fdf4706b3f48f1d95db1a4f5529b4d41";
/// Each with its SHA-256 at that revision.
const FILES: [(&str, &str); 3] = [
    ("config.json", "953f9c0d463486b10a6871cc2fd59f223b2c70184f49815e7efbcab5d8908b41"),
    ("tokenizer.json", "be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037"),
    ("model.safetensors", "53aa51172d142c89d9012cce15ae4d6cc0ca6895895114379cacb4fab128d9db"),
];
const LARGEST: u64 = 200 << 20;

#[derive(Clone)]
pub struct Files(pub [Vec<u8>; 3]);

impl Files {
    fn gather(mut get: impl FnMut((&str, &str)) -> Result<Vec<u8>>) -> Result<Self> {
        Ok(Self([get(FILES[0])?, get(FILES[1])?, get(FILES[2])?]))
    }

    /// The weights are written last.
    pub fn are_in(folder: &Path) -> bool {
        folder.join(FILES[2].0).exists()
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Self::gather(|(name, _)| {
            std::fs::read(folder.join(name)).doing(&format!("read {}", folder.join(name).display()))
        })
    }

    /// `hub` is Hugging Face, or a mirror of it.
    pub fn download(hub: &str) -> Result<Self> {
        let config = crate::http::client(std::time::Duration::from_secs(1800));
        let agent = config.http_status_as_error(true).max_redirects(10).build().new_agent();
        Self::gather(|(name, digest)| {
            let url = format!("{}/{NAME}/resolve/{REVISION}/{name}", hub.trim_end_matches('/'));
            let body = agent.get(&url).call().and_then(|reply| {
                reply.into_body().into_with_config().limit(LARGEST).read_to_vec()
            });
            let body = body.doing(&format!("fetch {url}")).map_err(|error| {
                error.hint("`ludus model pull FOLDER` takes a copy that you have.")
            })?;
            if hex::encode(Sha256::digest(&body)) == digest {
                Ok(body)
            } else {
                Err(SourceError::new(format!(
                    "{url} is not the file that is expected: its SHA-256 differs"
                )))
            }
        })
    }

    /// Tells one model's vectors from another's.
    pub fn fingerprint(&self) -> String {
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&self.0[2]))
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let write = |(name, _): &(&str, &str), bytes: &Vec<u8>| {
            std::fs::create_dir_all(folder)?;
            let mut draft = tempfile::NamedTempFile::new_in(folder)?;
            draft.write_all(bytes)?;
            Ok::<_, std::io::Error>(draft.persist(folder.join(name)).map(drop)?)
        };
        FILES
            .iter()
            .zip(&self.0)
            .try_for_each(|(file, bytes)| write(file, bytes))
            .doing(&format!("write to {}", folder.display()))
    }
}
