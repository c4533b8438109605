//! Where one person's score comes from.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Resource, Result, Spec, people};
use ludus_rules::ids::DisputeId;
use ludus_rules::stellar::{Part, Source, multiplier};
use ludus_rules::wording::list;
use ludus_rules::{Amount, Time, Work};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::liabilities::{Loss, losses, percent};

/// Explain a Stellar score: who gave it, and what has lowered it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowStellar {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct StellarView {
    pub person: Person,
    /// `established` and the sources' points, less the losses.
    pub score: Amount,
    /// On high-stakes rewards.
    pub multiplier: f64,
    /// What they start with as an established member.
    pub established: Amount,
    pub sources: Vec<SourceView>,
    pub losses: Vec<LossView>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SourceView {
    /// Null for the trusted builders.
    pub from: Option<Person>,
    pub reviewed: Work,
    /// Merged with a verified build, or built.
    pub built: Work,
    pub vouched: bool,
    pub points: Amount,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct LossView {
    pub dispute: Option<DisputeId>,
    pub part: Part,
    pub share: f64,
    pub until: Option<Time>,
}

impl SourceView {
    /// Says what the source did, such as "reviewed 40 of work and vouches".
    pub fn in_words(&self) -> String {
        let built = if self.from.is_some() { "merged" } else { "built" };
        let mut acts = Vec::new();
        for (act, work) in [("reviewed", self.reviewed), (built, self.built)] {
            if !work.is_zero() {
                acts.push(format!("{act} {} of work", work.brief()));
            }
        }
        if self.vouched {
            acts.push("vouches".into());
        }
        list(&acts)
    }
}

impl LossView {
    fn of(loss: &Loss) -> Self {
        Self {
            dispute: loss.grant.dispute_id,
            part: loss.part,
            share: loss.share,
            until: loss.grant.end(),
        }
    }

    pub fn in_words(&self) -> String {
        let part = match self.part {
            Part::Convicted => "the convicted",
            Part::Voucher => "a voucher",
            Part::VouchersVoucher => "a voucher's voucher",
        };
        format!(
            "{}% less until {}, as {part} in dispute {}.",
            percent(self.share),
            self.until.unwrap_or_default().date(),
            self.dispute.unwrap_or_default()
        )
    }
}

impl Operation for ShowStellar {
    type Output = StellarView;
    const SPEC: Spec = Spec::query("show_stellar", "/people/{handle}/stellar");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(people::resource(&people::find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<StellarView> {
        let user = people::find(cx, &self.handle)?.id;
        let account = cx.tx.stellar_account(user)?;
        let mut sources = Vec::new();
        for Source { from, reviewed, built, vouched, points } in account.sources {
            let from = from.map(|from| Person::load(cx, from)).transpose()?;
            sources.push(SourceView { from, reviewed, built, vouched, points });
        }
        let losses = losses(cx, cx.tx.grants_of(user)?)?;
        Ok(StellarView {
            person: Person::load(cx, user)?,
            score: account.score,
            multiplier: multiplier(&cx.policy().stellar, account.score),
            established: account.established,
            sources,
            losses: losses.iter().map(LossView::of).collect(),
        })
    }
}
