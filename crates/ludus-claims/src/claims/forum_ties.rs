//! What the forum analysis means for claims: statements from Polis become claims, and imported votes count for them.

use ludus_kernel::{Actor, Context, Done, Operation, Record, Result, Spec};
use ludus_rules::claims::Claim;
use ludus_rules::ids::ClaimId;
use ludus_rules::people::line;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::mirror::own_community;
use super::{load, upkeep};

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
