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
    /// A person's companion as the actor sees it, or None until they have named one.
    pub fn of(cx: &Context, user: UserId) -> Result<Option<Self>> {
        let Some(companion) = cx.tx.companion(user)? else { return Ok(None) };
        let latest = cx.tx.latest_work(user, MOST_MEALS)?;
        let meals: Vec<_> = latest.iter().map(meal).collect();
        let mut hints = Vec::new();
        if cx.actor.member() == Some(user) {
            let recent = latest.iter().filter(|work| work.at > cx.now - RECENT);
            hints = recent.flat_map(|work| work.hints.clone()).take(MOST_HINTS).collect();
        }
        let look = Look::of(&meals, cx.now);
        Ok(Some(Self { name: companion.name, look, wearing: companion.worn_json, hints }))
    }

    /// Describes it in a sentence, such as "Pip is a lively young fox with a scarf."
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

/// What a contribution feeds a companion, whose look follows the kinds of work that its owner does.
fn meal(latest: &LatestWork) -> Meal {
    let weight = &latest.weight;
    let mut meal = Meal { at: latest.at, work: WorkByKind::default(), discussion: Work::ZERO };
    if matches!(latest.kind, ContributionKind::Review | ContributionKind::Issue) {
        meal.discussion = weight.work;
    } else if weight.work_by_kind == WorkByKind::default() {
        // A pull request whose diff has not been seen is taken for logic.
        meal.work.logic = weight.work;
    } else {
        meal.work = weight.work_by_kind.clone();
    }
    meal
}
