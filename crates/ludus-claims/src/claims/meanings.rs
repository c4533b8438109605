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

#[derive(Default)]
pub struct Meanings {
    folder: Option<PathBuf>,
    /// With its fingerprint. None if it cannot be loaded.
    model: OnceLock<Option<(String, Model)>>,
    /// A copy of the table, in its order.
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

    /// A model that is pulled while the server runs is taken up.
    fn model(&self) -> Option<&(String, Model)> {
        let folder = self.folder.as_ref().filter(|folder| Files::are_in(folder))?;
        let read = || {
            Files::read(folder)
                .map_err(Error::from)
                .and_then(|files| Ok((files.fingerprint(), load(files)?)))
        };
        self.model
            .get_or_init(|| {
                read()
                    .inspect_err(|error| tracing::error!("suggestions go by words alone: {error}"))
                    .ok()
            })
            .as_ref()
    }

    /// The `most` claims that mean most nearly the same, with how nearly. None without a model.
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
        let new = cx
            .tx
            .vectors_after(fingerprint, vectors.last().map_or(ClaimId(0), |(claim, ..)| *claim))?;
        vectors.extend(
            new.into_iter()
                .map(|(claim, domain, Blob(bytes))| (claim, domain, Vector::from_bytes(bytes))),
        );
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
    while goes_on()
        && let claims = kernel.read(Actor::System, |cx| {
            Ok(cx.tx.claims_after(cx.tx.last_vector(fingerprint)?, BATCH)?)
        })?
        && !claims.is_empty()
    {
        let vectors = claims
            .par_iter()
            .map(|claim| Ok(Blob(model.embed(&claim.text).map_err(Error::Internal)?.bytes)))
            .collect::<Result<Vec<_>>>()?;
        kernel.write(Actor::System, |cx| {
            Ok(claims
                .iter()
                .zip(&vectors)
                .try_for_each(|(claim, vector)| cx.tx.add_vector(fingerprint, claim, vector))?)
        })?;
    }
    Ok(())
}

/// Copies the model from the folder `from`, or else fetches it from `hub`. Nothing is written unless it runs.
pub fn pull_model(from: Option<&Path>, hub: &str, to: &Path) -> Result<()> {
    let files = from.map_or_else(|| Files::download(hub), Files::read)?;
    load(files.clone())?.embed("A lamp.").map_err(|why| Refusal::invalid("bad_model", why))?;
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
