//! The optional sentence model, and the vectors that it gives claims.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use ludus_kernel::{Actor, Context, Error, Kernel, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{ClaimId, DomainId};
use ludus_signals::sentences::{Model, Rarity, Vector, Wording};
use ludus_sources::model::Files;
use ludus_store::Blob;
use rayon::prelude::*;

const BATCH: u32 = 64;

/// The sentence model, which is loaded on first use, and the claims' vectors, which are kept in memory for searching.
#[derive(Default)]
pub struct Meanings {
    folder: Option<PathBuf>,
    /// The model's fingerprint and the model, or None if it cannot be loaded.
    model: OnceLock<Option<(String, Model)>>,
    /// A copy of the stored vectors, in the order of their claims.
    vectors: Mutex<Vec<(ClaimId, DomainId, Vector)>>,
}

fn load(files: Files) -> Result<Model> {
    Ok(Model::load(files.0).map_err(|why| {
        Refusal::invalid("bad_model", why).hint("`ludus model pull` fetches a model that works.")
    })?)
}

impl Meanings {
    /// The model is looked for in `folder`.
    pub fn in_folder(folder: PathBuf) -> Self {
        Self { folder: Some(folder), ..Self::default() }
    }

    /// The model and its fingerprint. The folder is checked each time, so a model that is pulled while the server runs is taken up.
    fn model(&self) -> Option<&(String, Model)> {
        let folder = self.folder.as_ref().filter(|folder| Files::are_in(folder))?;
        let read = || -> Result<(String, Model)> {
            let files = Files::read(folder)?;
            let fingerprint = files.fingerprint();
            Ok((fingerprint, load(files)?))
        };
        let loaded = self.model.get_or_init(|| match read() {
            Ok(model) => Some(model),
            Err(error) => {
                tracing::error!("suggestions go by words alone: {error}");
                None
            }
        });
        loaded.as_ref()
    }

    /// Finds the `most` claims that are nearest in meaning to `text`, each with its likeness. Without a model it finds none.
    pub(crate) fn nearest(
        &self,
        cx: &Context,
        domain: DomainId,
        text: &str,
        most: usize,
    ) -> Result<HashMap<ClaimId, f64>> {
        let Some((fingerprint, model)) = self.model() else { return Ok(HashMap::new()) };
        let wanted = model.embed(text).map_err(Error::Internal)?;
        let mut vectors = self.vectors.lock().unwrap_or_else(PoisonError::into_inner);
        let newest = vectors.last().map_or(ClaimId(0), |(claim, ..)| *claim);
        for (claim, its_domain, Blob(bytes)) in cx.tx.vectors_after(fingerprint, newest)? {
            vectors.push((claim, its_domain, Vector::from_bytes(bytes)));
        }
        let mut scored: Vec<_> = vectors
            .iter()
            .filter(|(_, its_domain, _)| *its_domain == domain)
            .map(|(claim, _, vector)| (*claim, wanted.likeness(vector)))
            .collect();
        if scored.len() > most {
            scored.select_nth_unstable_by(most, |a, b| b.1.total_cmp(&a.1));
        }
        Ok(scored.into_iter().take(most).collect())
    }
}

/// Gives a vector to each claim that has none, if there is a model.
pub fn embed_claims(kernel: &Kernel, goes_on: &dyn Fn() -> bool) -> Result<()> {
    let Some((fingerprint, model)) = kernel.part::<Meanings>().model() else {
        return Ok(());
    };
    while goes_on() {
        let claims = kernel.read(Actor::System, |cx| {
            let last_done = cx.tx.last_vector(fingerprint)?;
            Ok(cx.tx.claims_after(last_done, BATCH)?)
        })?;
        if claims.is_empty() {
            break;
        }
        let vectors = claims
            .par_iter()
            .map(|claim| Ok(Blob(model.embed(&claim.text).map_err(Error::Internal)?.bytes)))
            .collect::<Result<Vec<_>>>()?;
        kernel.write(Actor::System, |cx| {
            for (claim, vector) in claims.iter().zip(&vectors) {
                cx.tx.add_vector(fingerprint, claim, vector)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// Copies the model from the folder `from`, or else fetches it from `hub`. Nothing is written unless it runs.
pub fn pull_model(from: Option<&Path>, hub: &str, to: &Path) -> Result<()> {
    let files = match from {
        Some(folder) => Files::read(folder)?,
        None => Files::download(hub)?,
    };
    let model = load(files.clone())?;
    model.embed("A lamp.").map_err(|why| Refusal::invalid("bad_model", why))?;
    Ok(files.write(to)?)
}

/// The likeness of each pair in a table: by the model in `folder` if there is one, and otherwise by words.
pub fn score_pairs(table: &str, folder: Option<&Path>) -> Result<Vec<f64>> {
    let pairs = ludus_sources::pairs::read(table)?;
    let scores = if let Some(folder) = folder.filter(|folder| Files::are_in(folder)) {
        let model = load(Files::read(folder)?)?;
        pairs
            .par_iter()
            .map(|[a, b]| Ok(model.embed(a)?.likeness(&model.embed(b)?)))
            .collect::<std::result::Result<_, String>>()
            .map_err(Error::Internal)?
    } else {
        let wordings: Vec<_> =
            pairs.iter().map(|pair| pair.each_ref().map(|text| Wording::of(text))).collect();
        let rarity = Rarity::among(wordings.iter().flatten());
        wordings.iter().map(|[a, b]| a.likeness(b, &rarity)).collect::<Vec<_>>()
    };
    Ok(scores.into_iter().map(|score| (score * 1e6).round() / 1e6).collect())
}
