//! Importing and exporting `VOUCHED.td`. A listed vouch lifts DevRank, and is no Master's. A
//! denouncement is a note for reviewers, and does nothing.

use std::collections::BTreeMap;

use ludus_rules::grants::GrantKind;
use ludus_rules::people::Handle;
use ludus_rules::wording::count;
use ludus_sources::vouched;
use ludus_sources::vouched::Listing;
use ludus_store::listings::StoredListing;
use ludus_store::people::Identity;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lookup::Person;
use crate::{Context, Done, Event, Operation, Record, Result, Spec};

/// Ends the details of an exported vouch of our own, so that importing the file does not make it permanent.
const OURS: &str = "(Ludus)";

/// Take in a VOUCHED.td, in place of the last one
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ImportVouches {
    pub text: String,
}

impl Operation for ImportVouches {
    type Output = Done;
    const SPEC: Spec = Spec::command("import_vouches", "/vouched").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let before: BTreeMap<_, _> = cx
            .tx
            .listings()?
            .into_iter()
            .map(|old| ((old.platform.clone(), old.name.clone()), old))
            .collect();
        let mut listings = Vec::new();
        for Listing { platform, name, denounced, details } in vouched::parse(&self.text)?
            .into_iter()
            .filter(|listing| !listing.details.ends_with(OURS))
        {
            let old = before.get(&(platform.clone(), name.clone()));
            let named = account_listed_as(cx, &platform, &name)?;
            let listing = StoredListing {
                platform,
                name,
                denounced,
                details,
                identity_id: old
                    .and_then(|old| old.identity_id)
                    .or(named.map(|account| account.id)),
            };
            if old != Some(&listing) {
                announce(cx, &listing)?;
            }
            listings.push(listing);
        }
        for gone in before.values().filter(|old| {
            !listings.iter().any(|new| (&new.platform, &new.name) == (&old.platform, &old.name))
        }) {
            tell(
                cx,
                gone,
                "You are no longer in the project's VOUCHED.td",
                "What it said of you no longer applies.",
            )?;
        }
        cx.tx.replace_listings(&listings)?;
        let denounced = listings.iter().filter(|listing| listing.denounced).count();
        let vouched = listings.len() - denounced;
        cx.record(
            Record::new("vouches_imported")
                .fact("vouched", vouched)
                .fact("denounced", denounced)
                .hide("file", ludus_ledger::sha256(&self.text)),
        )?;
        let unknown = listings.iter().filter(|listing| listing.identity_id.is_none()).count();
        Done::saying(format!(
            "It vouches for {} and denounces {denounced}. Of those, {unknown} wait for their account to be seen.",
            count(vouched, "person")
        ))
    }
}

fn account_listed_as(cx: &Context, platform: &str, name: &str) -> Result<Option<Identity>> {
    let Some(handle) = Handle::parse(&format!("{platform}:{name}")) else { return Ok(None) };
    let (_, login) = handle.split();
    Ok(cx.tx.identities_named(login)?.into_iter().find(|account| account.handle() == handle))
}

fn announce(cx: &Context, listing: &StoredListing) -> Result<()> {
    match listing.denounced {
        true => tell(
            cx,
            listing,
            "The project's VOUCHED.td denounces you",
            &format!(
                "That is a note for reviewers, and no verdict. It costs you nothing here. It says: {}",
                listing.details
            ),
        ),
        false => tell(
            cx,
            listing,
            "The project's VOUCHED.td vouches for you",
            "Your account's age and following do not lower your rewards.",
        ),
    }
}

fn tell(cx: &Context, listing: &StoredListing, subject: &str, body: &str) -> Result<()> {
    let Some(account) = listing.identity_id.map(|id| cx.tx.identity(id)).transpose()? else {
        return Ok(());
    };
    cx.notify(account.user_id, subject, body)?;
    cx.announce(Event::ListingChanged(account.user_id))
}

/// Call when an account takes a name.
pub fn bind_listing(cx: &Context, account: &Identity) -> Result<()> {
    cx.tx
        .bind_listing(account.provider.as_str(), &account.handle().name, account.id)?
        .map_or(Ok(()), |listing| announce(cx, &listing))
}

/// Print a VOUCHED.td: the imported one, and the members with a Master's vouch and an account on a forge
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ExportVouches {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct VouchFile {
    pub text: String,
}

impl Operation for ExportVouches {
    type Output = VouchFile;
    const SPEC: Spec = Spec::query("export_vouches", "/vouched").for_operator();

    fn run(&self, cx: &Context) -> Result<VouchFile> {
        let mut lines = BTreeMap::new();
        let mut add = |listing: Listing| {
            lines.entry((listing.name.clone(), listing.platform.clone())).or_insert(listing);
        };
        for StoredListing { platform, name, denounced, details, identity_id } in cx.tx.listings()? {
            let current = identity_id
                .map(|id| cx.tx.identity(id))
                .transpose()?
                .map_or(name, |account| account.handle().name);
            add(Listing { platform, name: current, denounced, details });
        }
        for vouch in cx
            .tx
            .grants_in_scope(GrantKind::Vouch, "")?
            .iter()
            .filter(|vouch| vouch.holds_at(cx.now))
        {
            let voucher = vouch
                .granted_by
                .map(|user| Person::load(cx, user))
                .transpose()?
                .map(|person| person.name)
                .unwrap_or_default();
            for account in cx
                .tx
                .identities_of(vouch.user_id)?
                .into_iter()
                .filter(|account| account.provider.is_forge())
            {
                add(Listing {
                    platform: account.provider.to_string(),
                    name: account.handle().name,
                    denounced: false,
                    details: format!("vouched for by {voucher} {OURS}"),
                });
            }
        }
        // An account that has lost its login to someone else cannot be named.
        let named = lines.values().filter(|listing| !listing.name.contains('~'));
        Ok(VouchFile { text: named.map(|listing| format!("{listing}\n")).collect() })
    }
}
