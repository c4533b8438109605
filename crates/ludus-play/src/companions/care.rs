//! Naming a companion and dressing it, which is all that crystals are for.

use ludus_kernel::{Context, Operation, Record, Resource, Result, Spec, entries, people};
use ludus_rules::companion::{Cosmetic, companion_name, may_buy, may_wear};
use ludus_rules::ids::UserId;
use ludus_rules::rewards::{Balance, Cause, Currency, TREASURY};
use ludus_rules::{Amount, Refusal};
use ludus_store::companions::Companion;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::CompanionView;

fn unnamed() -> Refusal {
    Refusal {
        code: "no_companion",
        ..Refusal::not_found("a companion")
            .hint("Its owner names it with `ludus companion name NAME`.")
    }
}

fn view(cx: &Context, user: UserId) -> Result<CompanionView> {
    Ok(CompanionView::of(cx, user)?.ok_or_else(unnamed)?)
}

fn own(cx: &Context) -> Result<Companion> {
    Ok(cx.tx.companion(cx.member()?)?.ok_or_else(unnamed)?)
}

/// Puts `item` on in place of whatever is worn in the same place.
fn put_on(companion: &mut Companion, item: Cosmetic) {
    companion.worn_json.retain(|worn| worn.place() != item.place());
    companion.worn_json.push(item);
}

fn save_outfit(cx: &Context, mut companion: Companion) -> Result<CompanionView> {
    companion.worn_json.sort();
    cx.tx.save_companion(&companion)?;
    view(cx, companion.user_id)
}

/// Show a companion
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowCompanion {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

impl Operation for ShowCompanion {
    type Output = CompanionView;
    const SPEC: Spec = Spec::query("show_companion", "/people/{handle}/companion");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(people::resource(&people::find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<CompanionView> {
        view(cx, people::find(cx, &self.handle)?.id)
    }
}

/// Name your companion, or rename it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct NameCompanion {
    /// Up to 20 characters; it is public
    pub name: String,
}

impl Operation for NameCompanion {
    type Output = CompanionView;
    const SPEC: Spec = Spec::command("name_companion", "/companion");

    fn run(&self, cx: &Context) -> Result<CompanionView> {
        let user_id = cx.member()?;
        let name = companion_name(&self.name)?;
        match cx.tx.companion(user_id)? {
            Some(companion) => cx.tx.save_companion(&Companion { name, ..companion })?,
            None => cx.tx.add_companion(&Companion { user_id, name, ..Companion::default() })?,
        }
        view(cx, user_id)
    }
}

/// List the cosmetics, with their prices in crystals
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListCosmetics {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct CosmeticView {
    pub item: Cosmetic,
    /// One thing is worn in each.
    pub place: String,
    pub crystals: Amount,
    pub owned: bool,
    pub worn: bool,
}

impl Operation for ListCosmetics {
    type Output = Vec<CosmeticView>;
    const SPEC: Spec = Spec::query("list_cosmetics", "/cosmetics");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let companion = match cx.actor.member() {
            Some(user) => cx.tx.companion(user)?.unwrap_or_default(),
            None => Companion::default(),
        };
        let view = |item: &Cosmetic| CosmeticView {
            item: *item,
            place: item.place().into(),
            crystals: item.price(&cx.policy().cosmetics),
            owned: companion.owned_json.contains(item),
            worn: companion.worn_json.contains(item),
        };
        Ok(Cosmetic::ALL.iter().map(view).collect())
    }
}

/// Buy a cosmetic with crystals, and put it on your companion
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct BuyCosmetic {
    /// One from `ludus companion shop`
    pub item: Cosmetic,
}

impl Operation for BuyCosmetic {
    type Output = CompanionView;
    const SPEC: Spec = Spec::command("buy_cosmetic", "/cosmetics/{item}/buy");

    fn run(&self, cx: &Context) -> Result<CompanionView> {
        let mut companion = own(cx)?;
        let item = self.item;
        let price = self.item.price(&cx.policy().cosmetics);

        let crystals = cx.tx.profile(companion.user_id)?.crystals;
        may_buy(item, &companion.owned_json, price, crystals)?;
        let cost = Balance::of(Currency::Crystals, -price);
        entries::pay(cx, (companion.user_id, TREASURY), cost, Cause::Purchase, None)?;
        cx.record(Record::new("cosmetic_bought").fact("item", item).with_changes())?;
        companion.owned_json.push(item);
        put_on(&mut companion, item);
        save_outfit(cx, companion)
    }
}

/// Put a cosmetic that you own on your companion, or take it off
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WearCosmetic {
    /// One from `ludus companion shop`
    pub item: Cosmetic,
    /// Take it off
    #[arg(long)]
    #[serde(default)]
    pub off: bool,
}

impl Operation for WearCosmetic {
    type Output = CompanionView;
    const SPEC: Spec = Spec::command("wear_cosmetic", "/cosmetics/{item}/wear");

    fn run(&self, cx: &Context) -> Result<CompanionView> {
        let mut companion = own(cx)?;
        may_wear(self.item, &companion.owned_json)?;
        if self.off {
            companion.worn_json.retain(|worn| *worn != self.item);
        } else {
            put_on(&mut companion, self.item);
        }
        save_outfit(cx, companion)
    }
}
