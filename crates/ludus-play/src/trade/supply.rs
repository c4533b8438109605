//! Where each currency is. The treasury's side comes from the entries and the people's from their
//! profiles, so a sum other than zero shows that something was paid on one side only.

use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::rewards::{Balance, Currency, ESCROW, TREASURY};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Show how much of each currency people hold, how much is in escrow, and what the treasury has issued
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowSupply {}

/// The three add up to zero.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Supply {
    pub people: Balance,
    /// Prizes that are held.
    pub escrow: Balance,
    pub treasury: Balance,
}

impl Supply {
    pub fn of(cx: &Context) -> Result<Self> {
        let escrowed = Balance::of(Currency::Lumens, cx.tx.put_in_escrow()?);
        Ok(Self {
            people: cx.tx.held_by_people()?,
            escrow: escrowed - cx.tx.paid_from(ESCROW)?,
            treasury: -cx.tx.paid_from(TREASURY)? - escrowed,
        })
    }

    /// Says what is wrong, if the three parts do not add up to zero.
    pub fn fault(&self) -> Option<String> {
        let sum = self.people + self.escrow + self.treasury;
        if sum.is_zero() {
            return None;
        }
        Some(format!("the people, the escrow and the treasury add up to {sum}, and not to zero"))
    }
}

impl Operation for ShowSupply {
    type Output = Supply;
    const SPEC: Spec = Spec::query("show_supply", "/supply").for_operator();

    fn run(&self, cx: &Context) -> Result<Supply> {
        Supply::of(cx)
    }
}
