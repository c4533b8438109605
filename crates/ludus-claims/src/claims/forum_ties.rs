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

/// Holds what is posted in the domain on this site.
fn own_community(cx: &Context, domain: DomainId) -> Result<Community> {
    let location = format!("ludus:claims/{domain}");
    Ok(match cx.tx.community_at(Provider::Member, &location)? {
        Some(community) => community,
        None => {
            let created =
                cx.tx.create_community(Provider::Member, &cx.tx.domain(domain)?.name, &location)?;
            let community = Community { name: format!("{} claims", created.name), ..created };
            cx.tx.save_community(&community).map(|()| community)?
        }
    })
}

/// Copies the actor's post, comment or vote to where the analysis reads.
pub(super) fn mirror(
    cx: &Context,
    domain: DomainId,
    kind: ActivityKind,
    reference: String,
    fill: impl FnOnce(Activity) -> Activity,
) -> Result<()> {
    let user = cx.member()?;
    let account = cx
        .tx
        .identities_of(user)?
        .into_iter()
        .min_by_key(|account| (account.provider != Provider::Member, account.id));
    let bare = Activity {
        community_id: own_community(cx, domain)?.id,
        identity_id: account.map(|account| account.id),
        ..Activity::new(kind, reference, cx.now.0 * 1000)
    };
    cx.tx.add_activities(&[&fill(bare)])?;
    cx.tx.note_activity(domain, user, cx.now, cx.now)?;
    request_analysis(cx, ANALYSIS_PATIENCE)
}

pub(super) fn erase(cx: &Context, domain: DomainId, reference: &str) -> Result<()> {
    cx.tx.overwrite_activity(own_community(cx, domain)?.id, reference, "")?;
    request_analysis(cx, Duration(0))
}

pub fn follow_analysis(cx: &Context) -> Result<()> {
    let cx = &cx.acting_as(Actor::System);
    for (source, domain_id, text) in cx.tx.unlifted_statements()? {
        upkeep::create(
            cx,
            Claim {
                domain_id,
                source_id: Some(source),
                text: text.split_whitespace().collect::<Vec<_>>().join(" "),
                imported: true,
                ..Claim::default()
            },
        )?;
    }
    for id in cx.tx.orphaned_statements()? {
        upkeep::save(
            cx,
            &Claim { deleted_ts: Some(cx.now), ..load(cx, id)? },
            Record::new("claim_deleted"),
        )?;
    }
    if cx.tx.last_claim()? != ClaimId(0) {
        cx.tx.copy_imported_votes(None, cx.policy().reach.untrusted)?;
    }
    cx.tx.voted_or_authored_claims()?.into_iter().try_for_each(|id| upkeep::refresh(cx, id))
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
