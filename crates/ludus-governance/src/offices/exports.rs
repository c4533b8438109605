//! Sanctions in the forms that other systems take.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::ids::DomainId;
use ludus_rules::offices::{Act, ActKind, ActStatus, Ground, Restriction};
use ludus_rules::people::Provider;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::act_records::{subject_of, title};
use super::private_links::private_link;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TextFile {
    pub text: String,
}

/// Those that have ever taken effect and were not overturned, the oldest first.
fn restricting(cx: &Context, domain: &str) -> Result<Vec<(Act, Restriction)>> {
    let acts =
        cx.tx.acts(Some(find_domain(cx, domain)?.id), None, i64::MAX, u32::MAX)?.into_iter().rev();
    Ok(acts
        .filter(|act| {
            matches!(act.status, ActStatus::Enacted | ActStatus::Lifted) && !act.has_parts()
        })
        .filter_map(|act| Some((act.details_json.restriction?, act)))
        .map(|(restriction, act)| (act, restriction))
        .collect())
}

/// Print a domain's sanctions that are in force as Reddit AutoModerator rules
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ExportAutomoderator {
    /// The domain
    pub domain: String,
}

impl Operation for ExportAutomoderator {
    type Output = TextFile;
    const SPEC: Spec = Spec::query("export_automoderator", "/domains/{domain}/automoderator");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::ExportSanctions, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<TextFile> {
        let mut rules = vec![format!(
            "# From Ludus, as of {}. AutoModerator knows no end dates, so export these again each day.\n",
            cx.now.minute()
        )];
        for (act, restriction) in
            restricting(cx, &self.domain)?.into_iter().filter(|(act, _)| act.holds_at(cx.now))
        {
            let accounts = subject_of(cx, &act)?
                .map(|user| cx.tx.identities_of(user))
                .transpose()?
                .unwrap_or_default();
            let names: Vec<_> = accounts
                .into_iter()
                .filter(|account| account.provider == Provider::Reddit)
                .map(|account| account.name)
                .collect();
            if names.is_empty() {
                rules[0] += &format!(
                    "# Act {} is left out, because it is against no Reddit account.\n",
                    act.id
                );
                continue;
            }
            let (kind, action, effect) = match restriction {
                Restriction::Ban | Restriction::Suspension => ("any", "remove", "removed"),
                Restriction::Quarantine => ("any", "filter", "held for a moderator"),
                Restriction::Silence => ("submission", "filter", "held for a moderator"),
                Restriction::Censure | Restriction::DeepReview => {
                    ("any", "report", "shown to a moderator")
                }
                Restriction::RateLimit | Restriction::SourcesDue => continue,
            };
            let term = act
                .until_ts
                .map_or("with no end date".into(), |until| format!("until {}", until.minute()));
            // Braces would be AutoModerator's placeholders.
            let why = title(cx, &act)?.replace(['{', '}'], "");
            let record = format!("{}/acts/{}", cx.instance.public_url, act.id);
            let links = match private_link(cx, &act)? {
                Some(link) => format!("{link} (keep it private). The public record: {record}"),
                None => record,
            };
            let message = format!(
                "Your {{{{kind}}}} was {effect}. {why}, {term}. The reasons, and how to appeal: {links}"
            );
            let lines = [
                format!("type: {kind}"),
                format!("author:\n    name: {}", json!(names)),
                format!("action: {action}"),
                format!("action_reason: \"Ludus act {}\"", act.id),
                format!("message: {}\n", json!(message)),
            ];
            rules.push(lines.join("\n"));
        }
        Ok(TextFile { text: rules.join("---\n") })
    }
}

/// Print a domain's decisions as statements of reasons for the EU's transparency database
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ExportStatements {
    /// The domain
    pub domain: String,
}

impl Operation for ExportStatements {
    type Output = Vec<Value>;
    const SPEC: Spec = Spec::query("export_statements", "/domains/{domain}/statements");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::ExportSanctions, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<Vec<Value>> {
        Ok(restricting(cx, &self.domain)?
            .iter()
            .filter_map(|(act, restriction)| statement(cx, act, *restriction))
            .collect())
    }
}

/// It holds no personal data, and so none of the act's free text.
fn statement(cx: &Context, act: &Act, restriction: Restriction) -> Option<Value> {
    let (field, decision, end_field) = match restriction {
        Restriction::Ban => (
            "decision_account",
            json!("DECISION_ACCOUNT_TERMINATED"),
            "end_date_account_restriction",
        ),
        Restriction::Suspension => (
            "decision_account",
            json!("DECISION_ACCOUNT_SUSPENDED"),
            "end_date_account_restriction",
        ),
        Restriction::Silence | Restriction::RateLimit => (
            "decision_provision",
            json!("DECISION_PROVISION_PARTIAL_SUSPENSION"),
            "end_date_service_restriction",
        ),
        Restriction::Quarantine | Restriction::SourcesDue => (
            "decision_visibility",
            json!(["DECISION_VISIBILITY_CONTENT_DEMOTED"]),
            "end_date_visibility_restriction",
        ),
        Restriction::Censure | Restriction::DeepReview => return None,
    };
    let category = match act.details_json.ground {
        Some(Ground::Intimidation | Ground::Harassment | Ground::Threat) => "CYBER_VIOLENCE",
        Some(Ground::Hate) => "ILLEGAL_OR_HARMFUL_SPEECH",
        Some(Ground::Doxxing) => "DATA_PROTECTION_AND_PRIVACY_VIOLATIONS",
        Some(Ground::Fraud) => "SCAMS_AND_FRAUD",
        _ => "OTHER_VIOLATION_TC",
    };
    let ground = act.details_json.ground.map_or("claims without sources".into(), Ground::in_words);
    let procedure = if act.kind == ActKind::Investigation || act.slots_json.is_empty() {
        "An investigator imposed a short measure".into()
    } else if act.details_json.alone.is_some() && act.details_json.cosigned.is_none() {
        "A moderator imposed a short measure".into()
    } else {
        format!("{} officials decided", act.slots_json.len() + 1)
    };
    Some(json!({
        field: decision,
        end_field: act.until_ts.map(|until| until.date()),
        "decision_ground": "DECISION_GROUND_INCOMPATIBLE_CONTENT",
        "incompatible_content_ground": format!("The community's rule against {ground}"),
        "incompatible_content_explanation": format!("The conduct was found to be {ground}, which the community's rules forbid."),
        "content_type": ["CONTENT_TYPE_TEXT"],
        "category": format!("STATEMENT_CATEGORY_{category}"),
        "content_date": act.proposed_ts.date(),
        "application_date": act.enacted_ts?.date(),
        "decision_facts": format!("{procedure}, on the ground of {ground}. The person can appeal to an independent panel."),
        "source_type": "SOURCE_VOLUNTARY",
        "automated_detection": if act.details_json.flag.is_some() { "Yes" } else { "No" },
        "automated_decision": "AUTOMATED_DECISION_NOT_AUTOMATED",
        "puid": format!("{}-act-{}", cx.instance.origin.replace('/', "-"), act.id),
    }))
}
