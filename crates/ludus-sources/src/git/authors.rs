//! Who made a commit, after `.mailmap` and `Co-authored-by`.

use gix::actor::SignatureRef;
use gix::bstr::ByteSlice;
use gix::mailmap::Snapshot;
use ludus_rules::Time;
use ludus_rules::activity::{Activity, Author, ContributionKind};
use ludus_rules::people::{Handle, PersonKind, Provider};

use super::{Commit, bots, signature};
use crate::text::{decode, decode_line};
use crate::{Doing, Result};

/// More co-authors than this are a list of names and not a team.
const MOST_AUTHORS: usize = 100;
const LONGEST_MESSAGE: usize = 8 << 10;

pub(super) fn activity(
    repository: &gix::Repository,
    mailmap: &Snapshot,
    commit: &Commit,
) -> Result<Activity> {
    let object = repository.find_commit(commit.id).doing("read the commit")?;
    let decoded = object.decode().doing("read the commit")?;
    let encoding = decoded.encoding.map(|label| label.as_bytes());
    let resolve = |signature: SignatureRef| {
        let signature = mailmap.resolve_cow(signature.trim());
        author(&decode_line(&signature.name, encoding), &decode_line(&signature.email, encoding))
    };
    let first = decoded.author().doing("read the commit's author")?;

    let mut authors = vec![resolve(first)];
    for co_author in decoded.message.lines().filter_map(co_author).map(resolve).take(MOST_AUTHORS) {
        if authors.iter().all(|listed| listed.handle != co_author.handle) {
            authors.push(co_author);
        }
    }
    let committer = decoded.committer().ok().map(resolve);
    let merger = match commit.merge {
        Some(merge) => {
            repository.find_commit(merge).doing("read its merge")?.author().ok().map(resolve)
        }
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
    Ok(Activity {
        tree: Some(decoded.tree().to_string()),
        merge: commit.merge.map(|merge| merge.to_string()),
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

fn author(name: &str, email: &str) -> Author {
    // Without an address, the name is all that tells one author from another.
    let address =
        [email, name, "unknown"].into_iter().find(|text| !text.is_empty()).unwrap_or_default();
    let name = if name.is_empty() { address } else { name };
    Author {
        handle: Handle::new(Provider::Git, address),
        name: name.to_owned(),
        kind: bots::kind(name, email),
    }
}

/// Anywhere in the message, because a squash merge leaves the trailers of its commits in the middle.
fn co_author(line: &[u8]) -> Option<SignatureRef<'_>> {
    let (key, value) = line.trim_start().split_once_str(":")?;
    let (name, rest) =
        key.eq_ignore_ascii_case(b"co-authored-by").then_some(value)?.split_once_str("<")?;
    let (email, _) = rest.split_once_str(">")?;
    email.contains(&b'@').then(|| SignatureRef {
        name: name.as_bstr(),
        email: email.as_bstr(),
        time: "0 +0000",
    })
}

pub(super) fn aliases(mailmap: &Snapshot) -> Vec<(Handle, Handle)> {
    let handle = |email: &[u8]| Handle::new(Provider::Git, &decode_line(email, None));
    let whole_address = mailmap.iter().filter(|entry| entry.old_name().is_none());
    whole_address
        .filter_map(|entry| Some((handle(entry.old_email()), handle(entry.new_email()?))))
        .filter(|(old, new)| old != new)
        .collect()
}
