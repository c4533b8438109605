//! What a project's `VOUCHED.td` says of a change's author.

use ludus_rules::platforms::PrivateAddress;
use ludus_sources::vouched;
use ludus_sources::vouched::Listing;
use serde::Serialize;

use super::subject::Subject;

#[derive(Debug, Serialize)]
pub struct Vouch {
    pub denounced: bool,
    pub details: String,
}

/// The platform and name that a handle stands for. A private address on a forge's public host holds a login.
fn listed_as(handle: &str) -> Option<(&str, &str)> {
    let (platform, name) = handle.split_once(':')?;
    match PrivateAddress::parse(name) {
        Some(address) if address.provider.public_host() == Some(address.host) => {
            Some((address.provider.as_str(), address.login))
        }
        _ => Some((platform, name)),
    }
}

impl Vouch {
    /// Anyone can write an author line, so `named` authors decide if there are any. Adds what it finds to `reasons`.
    pub(super) fn of(
        given: Option<String>,
        subject: &Subject,
        named: &[String],
        reasons: &mut Vec<String>,
    ) -> Option<Self> {
        let text = given.or_else(|| {
            vouched::PATHS.iter().find_map(|path| subject.range.as_ref()?.target_file(path))
        })?;
        let listings = vouched::parse(&text)
            .map_err(|error| reasons.push(format!("VOUCHED.td is ignored: {error}.")))
            .ok()?;
        let authors =
            if named.is_empty() { &subject.authors } else { &subject.authors[..named.len()] };
        let listing = |(platform, name): (&str, &str)| {
            listings.iter().find(|listing| listing.platform == platform && listing.name == name)
        };
        let found: Vec<Option<&Listing>> =
            authors.iter().filter_map(|author| listed_as(author)).map(listing).collect();
        // One vouched co-author does not speak for a stranger.
        let all_vouched = || {
            found
                .iter()
                .flatten()
                .next()
                .copied()
                .filter(|_| !named.is_empty() || found.iter().all(Option::is_some))
        };
        let listing = found
            .iter()
            .flatten()
            .find(|listing| listing.denounced)
            .copied()
            .or_else(all_vouched)?;
        let vouch = Self { denounced: listing.denounced, details: listing.details.clone() };
        reasons.push(vouch.in_words());
        Some(vouch)
    }

    pub fn in_words(&self) -> String {
        let details = if self.details.is_empty() {
            String::new()
        } else {
            format!(" ({:.200})", self.details)
        };
        match self.denounced {
            true => format!(
                "VOUCHED.td denounces this person{details}. That is a note for reviewers, and no verdict."
            ),
            false => format!("VOUCHED.td vouches for this person{details}."),
        }
    }
}
