//! Copies what members post here to where the forum analysis reads, so that it is analysed like what is imported.

use ludus_forum::forum::request_analysis;
use ludus_kernel::{Context, Result};
use ludus_rules::Duration;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ClaimId, DomainId, NoteId};
use ludus_rules::people::Provider;
use ludus_store::activity::Community;

const ANALYSIS_PATIENCE: Duration = Duration::hours(1);

pub(super) fn claim_reference(claim: ClaimId) -> String {
    format!("claim:{claim}")
}

pub(super) fn note_reference(note: NoteId) -> String {
    format!("note:{note}")
}

/// The community that holds what members post here in a domain. It is created on first use.
pub(super) fn own_community(cx: &Context, domain: DomainId) -> Result<Community> {
    let location = format!("ludus:claims/{domain}");
    if let Some(community) = cx.tx.community_at(Provider::Member, &location)? {
        return Ok(community);
    }
    let domain_name = cx.tx.domain(domain)?.name;
    let mut community = cx.tx.create_community(Provider::Member, &domain_name, &location)?;
    community.name = format!("{} claims", community.name);
    cx.tx.save_community(&community)?;
    Ok(community)
}

/// Copies the actor's post, comment or vote to where the analysis reads. `fill` adds what is particular to its kind.
pub(super) fn mirror(
    cx: &Context,
    domain: DomainId,
    kind: ActivityKind,
    reference: String,
    fill: impl FnOnce(Activity) -> Activity,
) -> Result<()> {
    let user = cx.member()?;
    // It is credited to their member account, or else to their first account.
    let accounts = cx.tx.identities_of(user)?;
    let account =
        accounts.iter().min_by_key(|account| (account.provider != Provider::Member, account.id));
    let bare = Activity {
        community_id: own_community(cx, domain)?.id,
        identity_id: account.map(|account| account.id),
        ..Activity::new(kind, reference, cx.now.0 * 1000)
    };
    cx.tx.add_activities(&[&fill(bare)])?;
    cx.tx.note_activity(domain, user, cx.now, cx.now)?;
    request_analysis(cx, ANALYSIS_PATIENCE)
}

/// Blanks the copy that [`mirror`] made of a text.
pub(super) fn erase(cx: &Context, domain: DomainId, reference: &str) -> Result<()> {
    cx.tx.overwrite_activity(own_community(cx, domain)?.id, reference, "")?;
    request_analysis(cx, Duration(0))
}
