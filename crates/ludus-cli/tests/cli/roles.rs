//! Every route of the API as every role of the demo, against a table that was written from the manual and not from the policies.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use crate::harness::{Sandbox, assert_current};

/// Each with the groups that they are in. All but the first two are members.
const ROLES: [(&str, &str, &str); 19] = [
    ("visitor", "", ""),
    ("operator", "operator", ""),
    ("novice", "little-limpet", ""),
    ("verified", "grabby-gull", "linked"),
    ("accuser", "tidy-tern", "linked contributors"),
    ("hunter", "watchful-wren", "linked contributors"),
    ("master", "ranger-robin", "linked contributors masters"),
    ("curator", "elder-eel", "linked contributors masters curators guild"),
    ("editorial", "lady-lapwing", "linked contributors masters curators"),
    ("policy", "major-marten", "linked contributors masters curators"),
    ("enforcement", "general-gannet", "linked contributors masters curators"),
    ("auditor", "quartermaster-quail", "linked contributors masters auditors"),
    ("ledger-auditor", "inspector-ibis", "linked contributors masters auditors"),
    ("high-auditor", "judge-jackdaw", "linked contributors masters auditors"),
    ("witchfinder", "sergeant-seal", "linked contributors masters"),
    ("cartographer", "navigator-newt", "linked contributors masters"),
    ("balancer", "oracle-otter", "linked contributors masters"),
    ("lexicant", "professor-puffin", "linked contributors masters"),
    ("chronicler", "herald-heron", "linked contributors masters guild"),
];

/// Who, and what they may do. The dispute is one that `accuser` has filed, the guild is led by `curator`, and no flag, label or
/// act here concerns any of them.
const TABLE: &str = "
visitor operator members: who_am_i leaderboard show_status show_history list_appointments list_rewards explain list_builds list_builders
  submit_build list_disputes show_dispute show_policy show_invitation join login sign_out github_sign_in start_device_flow github_login
  show_github_account list_vouches show_stellar list_reviews list_challengeable list_collegia show_collegium
  list_arenas show_arena export_arena
  list_quests show_quest show_companion list_cosmetics confirm_email show_ledger show_entry show_receipt show_checkpoint prove_consistency
  show_snapshot show_openings list_personas switch_persona skip_day show_governance show_honours show_glossary list_acts show_act
  list_promotions show_transparency export_transparency
operator members: show_inbox mark_read sign_in_link create_token list_tokens revoke_token list_flags list_keys revoke_key
  show_email set_email
  stop_email list_domains show_domain list_clusters list_reputations show_reputation list_labels list_narratives show_narrative can
  show_eligibility test_promotion
operator: standings list_areas show_credits publish_view suggest_links dismiss_link reweigh compare_pulls clear_record
operator members: show_queue
operator: configure invite verify_person appoint revoke set_kind link_account unlink_account add_builder apply_policy erase
  list_corpora remove_corpus import_vouches export_vouches create_arena cancel_arena show_supply simulate add_webhook list_webhooks
  test_webhook remove_webhook map_community appoint_seed appoint_official revoke_appointment seat_first_admin
members: add_key disown withdraw_vouch leave_arena list_transfers show_juror name_companion buy_cosmetic wear_cosmetic show_ballot
  claim_reddit_account withdraw_endorsement resign
linked: file_dispute review_work enter_arena endorse stand report_abuse
operator linked: request_sync
masters: vouch set_quest found_collegium join_collegium send_lumens escalate_flag
operator masters: dismiss_flag confirm_flag
operator masters hunter: show_flag
accuser: withdraw_dispute add_nonce
guild: invite_to_collegium leave_collegium
curator: remove_from_collegium set_collegium_log
operator guild ledger-auditor: show_collegium_log
ledger-auditor: open_names
operator ledger-auditor: list_jurors trace_narrative
operator auditors: decide_label
contributors: annotate_map appeal_act
curators auditors cartographer: sign_act
curators: propose_removal
auditors: refer_act
high-auditor: freeze
editorial: set_taxonomy
policy: change_policy
enforcement: sanction ban issue_strike
operator enforcement: export_automoderator export_statements
hunter: open_investigation tag_for_review demand_sources
witchfinder: correlate trace_amplification
cartographer: advise
balancer: tune
visitor operator members: feed search_claims show_claim show_discourse list_edits show_edit list_events show_event
operator members: suggest
operator: open_domain export_data erase_person
members: post_claim lift_claim take_stance vote_on_claim reply annotate_claim attach_evidence flag_claim
  withdraw_note link_claims unlink_claims
linked: open_trial
contributors: propose_rewrite propose_merge propose_split propose_disambiguation propose_source_note create_event revise_event
curator editorial: pin_evidence
curator editorial lexicant: decide_edit
auditors: certify_evidence order_recheck give_outcome
lexicant: rewrite_for_trial
chronicler: give_context lock_snapshot
visitor operator members: show_notice answer_notice
operator members: show_desk list_reports show_report close_report search
members: file_report
enforcement: add_note
operator enforcement auditors hunter witchfinder: show_record show_thread
nobody: answer_act correct_claim delete_claim claim_reward defend cast_vote recuse appeal_dispute appeal_flag contest_label
  withdraw_act lift_act report_on_act rule_on_act";

/// Valid enough to reach the question of who is asking, and mostly too empty to change anything.
fn sample(
    path: &str,
    name: &str,
    schema: &Value,
    document: &Value,
    ids: &BTreeMap<&str, Value>,
) -> Value {
    let schema =
        schema["$ref"].as_str().and_then(|target| document.pointer(&target[1..])).unwrap_or(schema);
    let section = path.split('/').nth(3).unwrap_or_default();
    match (name, schema["type"].as_str()) {
        ("handle", _) => json!("busy-beaver"),
        ("domain", _) => json!("lamp"),
        ("name", _) if section == "collegia" && path.contains("{name}") => json!("fog-watch"),
        ("id" | "contribution", _)
            if path.contains('{')
                && let Some(id) = ids.get(section) =>
        {
            id.clone()
        }
        _ if let Some(first) = schema["enum"]
            .get(0)
            .or(schema["oneOf"][0].get("const"))
            .or(schema["oneOf"][0]["enum"].get(0)) =>
        {
            first.clone()
        }
        (_, Some("integer" | "number")) => json!(999_999),
        (_, Some("array")) => json!([]),
        (_, Some("boolean")) => json!(false),
        (_, Some("object")) => Value::Object(required(path, schema, document, ids)),
        _ => json!(if path.contains(&format!("{{{name}}}")) { "none" } else { "" }),
    }
}

fn required(
    path: &str,
    schema: &Value,
    document: &Value,
    ids: &BTreeMap<&str, Value>,
) -> Map<String, Value> {
    let names = schema["required"].as_array().into_iter().flatten().filter_map(Value::as_str);
    names
        .map(|name| {
            (name.to_owned(), sample(path, name, &schema["properties"][name], document, ids))
        })
        .collect()
}

fn request(
    path: &str,
    operation: &Value,
    document: &Value,
    ids: &BTreeMap<&str, Value>,
) -> (String, String) {
    let mut target = format!("{path}?");
    for parameter in operation["parameters"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|parameter| parameter["required"] == true)
    {
        let name = parameter["name"].as_str().unwrap();
        let value =
            sample(path, name, &parameter["schema"], document, ids).to_string().replace('"', "");
        target = if parameter["in"] == "path" {
            target.replace(&format!("{{{name}}}"), &value)
        } else {
            format!("{target}{name}={value}&")
        };
    }
    let body = operation
        .pointer("/requestBody/content/application~1json/schema")
        .map(|schema| sample(path, "", schema, document, ids));
    // A simulation with no cases is refused, and so is quick.
    (
        target,
        if path.ends_with("simulation") {
            json!({ "cases": 0 }).to_string()
        } else {
            body.map(|body| body.to_string()).unwrap_or_default()
        },
    )
}

#[test]
fn every_route_answers_every_role_as_the_table_says() {
    let sandbox = Sandbox::with_demo();
    let server = sandbox.serve(&["serve"]);
    let document = ludus_web::openapi();
    let finding = sandbox
        .json(&["flags"])
        .as_array()
        .unwrap()
        .iter()
        .find(|flag| flag["kind"] == "coordination")
        .unwrap()["id"]
        .clone();
    let label = sandbox.json(&["labels", "--of", "hasty-hare"])[0]["id"].clone();
    let ids = BTreeMap::from([
        ("disputes", json!(30)),
        ("flags", finding),
        ("labels", label),
        ("acts", json!(2)),
        ("claims", json!(1)),
        ("events", json!(1)),
        ("edits", json!(1)),
        ("rewards", json!("100")),
        ("contributions", json!("100")),
    ]);
    let token = |persona: &str| {
        server
            .request("POST", "/api/v1/demo/persona", &[], &json!({ "name": persona }).to_string())
            .json()["token"]
            .as_str()
            .map(|token| format!("Bearer {token}"))
    };
    let tokens = ROLES.map(|(_, persona, _)| token(persona));
    let table = TABLE.replace("\n  ", " ");
    let table: BTreeMap<_, _> = table
        .lines()
        .filter_map(|line| line.split_once(": "))
        .flat_map(|(who, actions)| actions.split(' ').map(move |action| (action, who)))
        .collect();

    let paths = document["paths"].as_object().unwrap().iter();
    let mut routes: Vec<_> = paths
        .flat_map(|(path, methods)| {
            methods
                .as_object()
                .unwrap()
                .iter()
                .map(move |(method, operation)| (path, method.to_uppercase(), operation))
        })
        .collect();
    routes.sort_by_key(|(path, method, _)| {
        (
            path.ends_with("skip-day"),
            ["leave", "withdraw", "resignations"].iter().any(|last| path.ends_with(last)),
            method.clone(),
        )
    });
    let mut wrong = Vec::new();
    for (path, method, operation) in &routes {
        // There are more commands than a member may send in a minute, and the refused ones count too.
        sandbox.database.execute("DELETE FROM rate_limits").unwrap();
        let action = operation["operationId"].as_str().unwrap();
        let (target, body) = request(path, operation, &document, &ids);
        let expected: BTreeSet<_> = table
            .get(action)
            .map(|who| who.split(' ').collect())
            .unwrap_or_else(|| BTreeSet::from(["unlisted"]));
        for (index, ((role, _, groups), token)) in ROLES.iter().zip(&tokens).enumerate() {
            let reply = server.request(
                method,
                &target,
                &Vec::from_iter(token.as_deref().map(|token| ("authorization", token))),
                &body,
            );
            let code = if reply.status == 200 {
                String::new()
            } else {
                reply.json()["code"].as_str().unwrap().to_owned()
            };
            let is_hidden = code == "not_found"
                && ["/flags/", "/labels/"].iter().any(|secret| path.contains(secret));
            let may = groups
                .split(' ')
                .chain([*role])
                .chain((index > 1).then_some("members"))
                .any(|group| expected.contains(group));
            if may == (is_hidden || ["forbidden", "sign_in"].contains(&&*code))
                || reply.status >= 500 && reply.status != 502
                // It takes one of two optional fields.
                || (["bad_field", "unknown_field"].contains(&&*code) && action != "github_login")
                || !table.contains_key(action)
            {
                wrong.push(format!("{action} as {role}: {} {code}", reply.status));
            }
        }
    }
    assert_eq!((wrong, routes.len()), (Vec::new(), table.len()));
}

#[test]
fn the_table_of_powers_is_current() {
    let introduction = "# Who has which power\n\n\
        Generated from the Cedar policies, for a domain whose governance is earned. \
        [Governance](governance.md) explains each.\n\n";
    assert_current(
        "docs/powers.md",
        &format!("{introduction}{}", ludus_engine::offices::power_matrix().unwrap()),
    );
}
