//! Companions: in a community, and on a machine that has only a repository.

mod care;
mod offline;

pub use care::{
    BuyCosmetic, CosmeticView, ListCosmetics, NameCompanion, ShowCompanion, WearCosmetic,
};
pub use offline::offline;

use ludus_kernel::{Context, Result};
use ludus_rules::Work;
use ludus_rules::activity::ContributionKind;
use ludus_rules::companion::{Cosmetic, Look, Meal, RECENT};
use ludus_rules::ids::UserId;
use ludus_rules::work::WorkByKind;
use ludus_store::companions::LatestWork;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MOST_MEALS: u32 = 100;
const MOST_HINTS: usize = 3;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct CompanionView {
    pub name: String,
    #[serde(flatten)]
    pub look: Look,
    pub wearing: Vec<Cosmetic>,
    /// On recent work. They are told only to its owner.
    pub hints: Vec<String>,
}

impl CompanionView {
    /// None until the person has named one.
    pub fn of(cx: &Context, user: UserId) -> Result<Option<Self>> {
        let Some(companion) = cx.tx.companion(user)? else { return Ok(None) };
        let latest = cx.tx.latest_work(user, MOST_MEALS)?;
        let hinted = latest
            .iter()
            .filter(|work| cx.actor.member() == Some(user) && work.at > cx.now - RECENT);
        Ok(Some(Self {
            name: companion.name,
            look: Look::of(&latest.iter().map(meal).collect::<Vec<_>>(), cx.now),
            wearing: companion.worn_json,
            hints: hinted.flat_map(|work| work.hints.clone()).take(MOST_HINTS).collect(),
        }))
    }

    /// "Pip is a lively young fox with a scarf."
    pub fn in_words(&self) -> String {
        let article = |item: &Cosmetic| if *item == Cosmetic::Spectacles { "" } else { "a " };
        let worn: Vec<_> = self
            .wearing
            .iter()
            .map(|item| format!("{}{}", article(item), item.in_words()))
            .collect();
        let with = if worn.is_empty() { "" } else { " with " };
        format!(
            "{} is {}{with}{}.",
            self.name,
            self.look.in_words(),
            ludus_rules::wording::list(&worn)
        )
    }
}

fn meal(LatestWork { kind, at, weight, .. }: &LatestWork) -> Meal {
    let (work, discussion) = match kind {
        ContributionKind::Review | ContributionKind::Issue => (WorkByKind::default(), weight.work),
        // A pull request whose diff has not been seen is taken for logic.
        _ if weight.work_by_kind == WorkByKind::default() => {
            (WorkByKind { logic: weight.work, ..WorkByKind::default() }, Work::ZERO)
        }
        _ => (weight.work_by_kind.clone(), Work::ZERO),
    };
    Meal { at: *at, work, discussion }
}
