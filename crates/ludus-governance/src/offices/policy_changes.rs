//! Changing the community's policy, or a promotion document. Once governance is earned, either needs signatures.

use ludus_kernel::domains::find_domain;
use ludus_kernel::policy::{PolicyChanges, check, put_in_force};
use ludus_kernel::powers::{Power, State};
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{Act, ActKind, Details, Slot, may_apply_policy, slots_for_policy};
use ludus_rules::policy::promotion::Promotion;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_records::draft;
use super::act_views::ActView;
use super::enactment::propose;
use super::promotions::check_promotion;
use super::roster::Roster;

fn change_of(document: &Promotion) -> Details {
    Details {
        document: Some(document.name.clone()),
        yaml: Some(document.to_yaml()),
        ..Details::default()
    }
}

/// Whether `domain` has earned its governance, or with None whether any has.
fn is_governance_earned(cx: &Context, domain: Option<DomainId>) -> Result<bool> {
    for one in cx.tx.domains()? {
        if domain.is_none_or(|domain| domain == one.id) && State::of(cx, one.id)?.earned {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Put a policy or a promotion document in force, or where governance is earned propose it. Keys that it leaves out take their defaults
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ApplyPolicy {
    pub yaml: String,
    /// For a promotion document: the one domain that it is for.
    pub domain: Option<String>,
}

impl Operation for ApplyPolicy {
    type Output = PolicyChanges;
    const SPEC: Spec = Spec::command("apply_policy", "/policy").for_operator();

    fn run(&self, cx: &Context) -> Result<PolicyChanges> {
        let domain = match &self.domain {
            Some(name) => Some(find_domain(cx, name)?.id),
            None => None,
        };
        let is_promotion = Promotion::is_meant_by(&self.yaml);
        may_apply_policy(is_promotion, domain.is_some())?;
        let officials = Roster::load(cx)?.positions_by_person(domain);
        let slots_json = slots_for_policy(is_governance_earned(cx, domain)?, &officials);
        let awaits_signatures = !slots_json.is_empty();
        let details = if is_promotion {
            change_of(&check_promotion(&self.yaml)?)
        } else if awaits_signatures {
            let yaml = check(&self.yaml)?.source;
            Details { yaml: Some(yaml), replaces: Some(cx.policy_version), ..Details::default() }
        } else {
            return put_in_force(cx, check(&self.yaml)?);
        };
        let reason = "The operator asks for this change.";
        let act = draft(cx, domain, ActKind::PolicyChange, reason, details)?;
        Ok(PolicyChanges {
            version: cx.policy_version,
            changes: Vec::new(),
            act: Some(propose(cx, Act { slots_json, ..act })?),
            awaits_signatures,
        })
    }
}

/// Propose a promotion document for your domain, which two curators and an Auditor must sign too
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ChangePolicy {
    pub domain: String,
    /// The promotion document
    pub yaml: String,
    /// Why; it is public
    pub reason: String,
}

impl Operation for ChangePolicy {
    type Output = ActView;
    const SPEC: Spec = Spec::command("change_policy", "/domains/{domain}/promotions");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::ChangePolicy, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<ActView> {
        let domain = find_domain(cx, &self.domain)?.id;
        let details = change_of(&check_promotion(&self.yaml)?);
        let slots_json = vec![Slot::Curator, Slot::Curator, Slot::Auditor];
        let act = draft(cx, domain, ActKind::PolicyChange, &self.reason, details)?;
        ActView::load(cx, propose(cx, Act { slots_json, ..act })?)
    }
}
