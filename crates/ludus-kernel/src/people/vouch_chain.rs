//! Who stands behind a person, and whom they stand behind.

use ludus_rules::Time;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::UserId;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::{Person, find, resource};
use crate::{Context, Operation, Resource, Result, Spec};

const MOST_CHAINS: usize = 20;

/// Show the chain of vouches behind someone, and the vouches that they have given
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListVouches {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct VouchesView {
    /// Each begins with a voucher of this person, and goes on to that one's voucher. At most 20.
    pub chains: Vec<Vec<VouchView>>,
    pub given: Vec<VouchView>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct VouchView {
    pub person: Person,
    pub until: Option<Time>,
}

impl VouchesView {
    pub fn of(cx: &Context, user: UserId) -> Result<Self> {
        let current = |grants: Vec<Grant>| {
            grants
                .into_iter()
                .filter(|grant| grant.kind == GrantKind::Vouch && grant.holds_at(cx.now))
        };
        let view = |(person, until): (UserId, Option<Time>)| {
            Ok(VouchView { person: Person::load(cx, person)?, until })
        };
        // Breadth first, so that the limit cuts the far ends. Nobody is followed twice, which ends a circle.
        let mut paths = std::collections::VecDeque::from([Vec::new()]);
        let mut followed = Vec::new();
        let mut chains = Vec::new();
        while let Some(path) = paths.pop_front().filter(|_| chains.len() < MOST_CHAINS) {
            let last = path.last().map_or(user, |(person, _)| *person);
            let grants =
                if followed.contains(&last) { Vec::new() } else { cx.tx.grants_of(last)? };
            followed.push(last);
            let is_new = |voucher: &UserId| {
                *voucher != user && path.iter().all(|(person, _)| person != voucher)
            };
            let vouchers: Vec<_> = current(grants)
                .filter_map(|grant| Some((grant.granted_by.filter(is_new)?, grant.end())))
                .collect();
            if vouchers.is_empty() && !path.is_empty() {
                chains.push(path.iter().copied().map(view).collect::<Result<_>>()?);
            }
            paths.extend(vouchers.into_iter().map(|voucher| [&path[..], &[voucher]].concat()));
        }
        let given =
            current(cx.tx.grants_given_by(user)?).map(|grant| view((grant.user_id, grant.end())));
        Ok(Self { chains, given: given.collect::<Result<_>>()? })
    }
}

impl Operation for ListVouches {
    type Output = VouchesView;
    const SPEC: Spec = Spec::query("list_vouches", "/people/{handle}/vouches");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(resource(&find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<VouchesView> {
        VouchesView::of(cx, find(cx, &self.handle)?.id)
    }
}
