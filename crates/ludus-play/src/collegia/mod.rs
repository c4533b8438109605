//! Collegia: guilds with a team board and an audit log.

mod membership;
mod views;

pub use membership::{
    FoundCollegium, InviteToCollegium, JoinCollegium, LeaveCollegium, Readers, RemoveFromCollegium,
    SetCollegiumLog,
};
pub use views::{
    CollegiumRow, CollegiumView, ListCollegia, RosterRow, ShowCollegium, ShowCollegiumLog,
};

use ludus_kernel::{Context, Resource, Result};
use ludus_rules::Refusal;
use ludus_rules::collegia::Collegium;
use ludus_rules::grants::{Grant, GrantKind, held};
use ludus_rules::ids::UserId;

fn find(cx: &Context, typed: &str) -> Result<Collegium> {
    let missing = || {
        Refusal::not_found(format!("the collegium `{typed}`"))
            .hint("`ludus collegia list` shows them all.")
    };
    Ok(cx.tx.collegium_named(&typed.trim().to_lowercase())?.ok_or_else(missing)?)
}

/// The memberships that hold now, the oldest first. Whoever has the oldest is the steward.
fn memberships(cx: &Context, collegium: &Collegium) -> Result<Vec<Grant>> {
    let mut grants = cx.tx.grants_in_scope(GrantKind::Collegium, &collegium.scope())?;
    grants.retain(|grant| grant.holds_at(cx.now));
    Ok(grants)
}

/// The named collegium, as the access policies see it.
fn resource(cx: &Context, typed: &str) -> Result<Resource> {
    let collegium = find(cx, typed)?;
    let members = memberships(cx, &collegium)?.iter().map(|grant| grant.user_id).collect();
    Ok(Resource::Collegium { members, public_log: collegium.public_log })
}

/// The collegium that a person is in now. Nobody is in more than one.
pub fn collegium_of(cx: &Context, user: UserId) -> Result<Option<Collegium>> {
    let grants = cx.tx.grants_of(user)?;
    let Some(membership) = held(&grants, GrantKind::Collegium, cx.now) else { return Ok(None) };
    Ok(cx.tx.collegium_in_scope(&membership.scope)?)
}
