//! Who made a commit, after `.mailmap` and what its message says.

use gix::actor::SignatureRef;
use gix::bstr::ByteSlice;
use gix::mailmap::Snapshot;
use gix::objs::CommitRef;
use ludus_rules::Time;
use ludus_rules::activity::{Activity, Author, ContributionKind};
use ludus_rules::people::{Handle, PersonKind, Provider};

use super::history::Commit;
use super::placeholders::is_placeholder;
use super::{bots, messages, signature};
use crate::text::{decode, decode_line};
use crate::{Doing, Result};

/// More co-authors than this are a list of names and not a team.
const MOST_AUTHORS: usize = 100;
const LONGEST_MESSAGE: usize = 8 << 10;

/// Someone who is named on a commit.
pub struct Signer {
    /// The account that the name and address give without `.mailmap`.
    pub as_written: Handle,
    pub author: Author,
}

pub(super) fn activity(
    repository: &gix::Repository,
    mailmap: &Snapshot,
    commit: &Commit,
) -> Result<Activity> {
    let object = repository.find_commit(commit.id).doing("read the commit")?;
    let decoded = object.decode().doing("read the commit")?;
    let encoding = decoded.encoding.map(|label| label.as_bytes());
    let resolve = |signature| author(mailmap, signature, encoding);
    let first = decoded.author().doing("read the commit's author")?;

    let mut authors: Vec<Author> = Vec::new();
    for named in named_on(&decoded)?.into_iter().map(resolve) {
        if authors.iter().all(|listed| listed.handle != named.handle) {
            authors.push(named);
        }
    }
    let committer = decoded.committer().ok().map(resolve);
    let merge = commit.merge.map(|merge| repository.find_commit(merge)).transpose();
    let merge = merge.doing("read its merge")?;
    let merger = match &merge {
        Some(merge) => merge.author().ok().map(|merger| author(mailmap, merger, encoding)),
        None => committer.clone(),
    };
    // GitHub commits under its own address whoever pressed the button, the author included.
    let is_another = |merger: &Author| {
        merger.kind == PersonKind::Person
            && merger.handle.name != "noreply@github.com"
            && authors.iter().all(|author| {
                author.handle != merger.handle && !author.name.eq_ignore_ascii_case(&merger.name)
            })
    };
    let merged_as =
        merge.as_ref().and_then(|merge| messages::pull_number(merge.message_raw_sloppy()));
    let numbers = [messages::pull_number(decoded.message), merged_as, commit.pull];
    Ok(Activity {
        tree: Some(decoded.tree().to_string()),
        merge: commit.merge.map(|merge| merge.to_string()),
        pull: numbers.into_iter().flatten().min(),
        merged_by: merger.filter(is_another).map(|merger| merger.handle),
        event_key: commit.event_key(),
        kind: ContributionKind::Commit,
        reference: commit.hash(),
        title: decode_line(
            decoded.message.trim_start().lines().next().unwrap_or_default(),
            encoding,
        ),
        message: decode(&decoded.message[..decoded.message.len().min(LONGEST_MESSAGE)])
            .into_owned(),
        at: Time(first.seconds().max(0)),
        authors,
        committer: committer.map(|committer| committer.handle),
        signing_key: signature::valid_signer(&object),
        precedes_known: commit.precedes_known,
    })
}

/// The author first. For `git merge --squash`, that is whoever made most of the commits, and not whoever ran it.
fn named_on<'a>(commit: &CommitRef<'a>) -> Result<Vec<SignatureRef<'a>>> {
    let mut squashed = messages::squashed_authors(commit.message);
    squashed.truncate(MOST_AUTHORS);
    let mut named: Vec<_> = squashed.iter().rev().copied().collect();
    named.sort_by_key(|one| {
        std::cmp::Reverse(squashed.iter().filter(|other| other.email == one.email).count())
    });
    if named.is_empty() {
        named.push(commit.author().doing("read the commit's author")?);
    }
    named.extend(messages::named_in(commit.message, &["co-authored-by"]).take(MOST_AUTHORS));
    Ok(named)
}

/// Everyone who is named on the commit, as it was written and as `.mailmap` corrects it.
pub(super) fn signers(
    repository: &gix::Repository,
    mailmap: &Snapshot,
    commit: &Commit,
) -> Result<Vec<Signer>> {
    let object = repository.find_commit(commit.id).doing("read the commit")?;
    let decoded = object.decode().doing("read the commit")?;
    let encoding = decoded.encoding.map(|label| label.as_bytes());
    let signer = |signature| Signer {
        as_written: author(&Snapshot::default(), signature, encoding).handle,
        author: author(mailmap, signature, encoding),
    };
    Ok(named_on(&decoded)?.into_iter().map(signer).collect())
}

/// Those whom a message thanks for a review, in trailers such as `Reviewed-by`.
pub fn reviewers(message: &str) -> Vec<Author> {
    let named = messages::named_in(message.as_bytes(), &["reviewed-by", "acked-by", "approved-by"]);
    named.take(MOST_AUTHORS).map(|reviewer| author(&Snapshot::default(), reviewer, None)).collect()
}

pub(super) fn author(
    mailmap: &Snapshot,
    signature: SignatureRef,
    encoding: Option<&[u8]>,
) -> Author {
    let signature = mailmap.resolve_cow(signature.trim());
    let name = decode_line(&signature.name, encoding);
    let email = one_address(&decode_line(&signature.email, encoding));
    let kind = bots::kind(&name, &email);
    // GitHub's own address is kept, so that it is not taken for a person who merged.
    let is_shared =
        (is_placeholder(&email) && name != "GitHub") || bots::borrows_address(&name, &email);
    // Without an address of their own, the name is all that tells one author from another.
    let own_address = if is_shared && !name.is_empty() { "" } else { &email };
    let address =
        [own_address, &name].into_iter().find(|text| !text.is_empty()).unwrap_or("unknown");
    Author {
        handle: Handle::new(Provider::Git, address),
        name: if name.is_empty() { address.to_owned() } else { name.clone() },
        kind,
    }
}

/// A conversion from another version control system can leave two in the field, as in `ada@example.org <none@none`.
fn one_address(field: &str) -> String {
    let parts = || field.split(['<', '>']).map(str::trim).filter(|part| !part.is_empty());
    let real = parts().find(|part| part.contains('@') && !is_placeholder(part));
    real.or_else(|| parts().next_back()).unwrap_or_default().to_owned()
}

/// Each address that `.mailmap` replaces wherever it appears, with its replacement.
pub(super) fn aliases(mailmap: &Snapshot) -> Vec<(Handle, Handle)> {
    let whole_address = mailmap.iter().filter(|entry| entry.old_name().is_none());
    whole_address
        .filter_map(|entry| Some((handle(entry.old_email()), handle(entry.new_email()?))))
        .filter(|(old, new)| old != new)
        .collect()
}

/// The accounts that `.mailmap` corrects only under a certain name, or only in their name.
pub(super) fn partly_mapped(mailmap: &Snapshot) -> Vec<Handle> {
    let account = |entry: gix::mailmap::Entry| match entry.old_name() {
        Some(name) => {
            let signature = SignatureRef { name, email: entry.old_email(), time: "0 +0000" };
            author(&Snapshot::default(), signature, None).handle
        }
        None => handle(entry.old_email()),
    };
    mailmap.iter().filter(|entry| entry.old_name().is_some()).map(account).collect()
}

/// Each address for which `.mailmap` gives a proper name, with that name.
pub(super) fn proper_names(mailmap: &Snapshot) -> Vec<(Handle, String)> {
    let named = |entry: gix::mailmap::Entry| {
        let address = entry.new_email().unwrap_or(entry.old_email());
        Some((handle(address), decode_line(entry.new_name()?, None)))
    };
    mailmap
        .iter()
        .filter(|entry| entry.old_name().is_none() || entry.new_email().is_some())
        .filter_map(named)
        .collect()
}

fn handle(email: &[u8]) -> Handle {
    Handle::new(Provider::Git, &one_address(&decode_line(email, None)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_with_two_addresses_gives_the_real_one() {
        for field in [
            "ada@example.org",
            "ada@example.org <none@none",
            "Ada <ada@example.org",
            "<ada@example.org>",
        ] {
            assert_eq!(one_address(field), "ada@example.org", "{field}");
        }
        assert_eq!(one_address("Ada <none@none"), "none@none");
    }
}
