//! Claims and the forum analysis. What members post here is analysed like what is imported, and statements from Polis become claims.

use ludus_forum::forum::request_analysis;
use ludus_kernel::{Actor, Context, Done, Operation, Record, Result, Spec};
use ludus_rules::Duration;
use ludus_rules::claims::Claim;
use ludus_rules::forum::{Activity, ActivityKind};
use ludus_rules::ids::{ClaimId, DomainId, NoteId};
use ludus_rules::people::{Provider, line};
use ludus_store::activity::Community;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::load;
use super::upkeep;

const ANALYSIS_PATIENCE: Duration = Duration::hours(1);

pub(super) fn claim_reference(claim: ClaimId) -> String {
    format!("claim:{claim}")
}

pub(super) fn note_reference(note: NoteId) -> String {
    format!("note:{note}")
}

/// The community that holds what members post here in a domain. It is created on first use.
fn own_community(cx: &Context, domain: DomainId) -> Result<Community> {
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

/// Brings claims up to date after an analysis: statements from Polis become claims, and votes are tallied by the new clusters.
pub fn follow_analysis(cx: &Context) -> Result<()> {
    let cx = &cx.acting_as(Actor::System);
    for (source, domain_id, text) in cx.tx.unlifted_statements()? {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let claim =
            Claim { domain_id, source_id: Some(source), text, imported: true, ..Claim::default() };
        upkeep::create(cx, claim)?;
    }
    for id in cx.tx.orphaned_statements()? {
        let claim = Claim { deleted_ts: Some(cx.now), ..load(cx, id)? };
        upkeep::save(cx, &claim, Record::new("claim_deleted"))?;
    }
    if cx.tx.last_claim()? != ClaimId(0) {
        cx.tx.copy_imported_votes(None, cx.policy().reach.untrusted)?;
    }
    for id in cx.tx.voted_or_authored_claims()? {
        upkeep::refresh(cx, id)?;
    }
    Ok(())
}

/// Open a domain for claims, with nothing imported
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct OpenDomain {
    /// Its name
    pub domain: String,
}

impl Operation for OpenDomain {
    type Output = Done;
    const SPEC: Spec = Spec::command("open_domain", "/new-domain").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let domain = cx.tx.ensure_domain(&line(&self.domain, "domain's name")?)?;
        own_community(cx, domain.id)?;
        cx.record(
            Record::new("domain_opened").evidence("domain", domain.id).hide("name", &domain.name),
        )?;
        Done::saying(format!("Members can post claims in {}.", domain.name))
    }
}
