//! What is stored about one person, without anyone else's secrets.

use ludus_rules::ids::UserId;
use ludus_rules::{Amount, Time};
use serde_json::{Map, Value, json};

use crate::{Result, Tx};

/// Each is a name, its columns, and where they are from. `ACCOUNTS` stands for the ids of the person's accounts.
const PARTS: [(&str, &str, &str); 34] = [
    ("accounts", "provider host name opened_ts verified_ts", "identities WHERE user_id = $1"),
    ("mail", "address", "mail_addresses WHERE user_id = $1"),
    ("keys", "label public_key added_ts revoked_ts", "signing_keys WHERE user_id = $1"),
    ("tokens", "kind label created_ts expires_ts revoked_ts", "tokens WHERE user_id = $1"),
    ("companion", "name owned_json worn_json", "companions WHERE user_id = $1"),
    (
        "contributions",
        "id kind reference title message at_ts",
        "contributions WHERE author_identity_id IN ACCOUNTS",
    ),
    ("public_record", "fetched_ts pulls_json", "public_records WHERE identity_id IN ACCOUNTS"),
    ("forge_comments", "kind forge_id at_ts body", "forge_notes WHERE author_id IN ACCOUNTS"),
    (
        "forum_activity",
        "kind reference thread target value at_ms text",
        "activities WHERE identity_id IN ACCOUNTS",
    ),
    ("forecasts", "claim probability at_ts", "forecasts WHERE identity_id IN ACCOUNTS"),
    (
        "payments",
        "currency amount cause reward_id dispute_id effective_ts",
        "entries WHERE user_id = $1",
    ),
    ("transfers", "id lumens note sent_ts", "transfers WHERE sender_id = $1 OR recipient_id = $1"),
    ("grants", "kind scope reason from_ts until_ts ended_ts", "grants WHERE user_id = $1"),
    (
        "strikes",
        "severity reason_code evidence issued_ts expires_ts annulled_ts",
        "strikes WHERE user_id = $1",
    ),
    ("flags", "id kind score reasons_json status appeal", "flags WHERE user_id = $1"),
    ("group_flags", "flag_id appeal", "flag_people WHERE identity_id IN ACCOUNTS"),
    (
        "disputes",
        "id charge statement defence status filed_ts",
        "disputes WHERE accuser_id = $1 OR (accused_id = $1 AND notice_ts IS NOT NULL)",
    ),
    ("appeals", "dispute_id statement filed_ts", "appeals WHERE appellant_id = $1"),
    ("reviews", "contribution_id statement given_ts", "peer_reviews WHERE reviewer_id = $1"),
    (
        "acts",
        "id kind reason report status proposed_ts",
        "official_acts WHERE actor_id = $1 OR (subject_id = $1 AND enacted_ts IS NOT NULL)",
    ),
    ("act_appeals", "act_id statement filed_ts", "act_reviews WHERE filer_id = $1"),
    (
        "endorsements_given",
        "domain_id given_ts withdrawn_ts",
        "endorsements WHERE endorser_id = $1",
    ),
    ("clusters", "domain_id cluster_id confidence", "cluster_memberships WHERE user_id = $1"),
    ("labels", "domain_id label likelihood_json reasons_json status", "labels WHERE user_id = $1"),
    ("claims", "id text body posted_ts outcome", "claims WHERE author_id = $1"),
    ("stances", "claim_id probability at_ts", "stances WHERE user_id = $1"),
    ("claim_votes", "claim_id value at_ts", "claim_votes WHERE user_id = $1"),
    ("claim_notes", "claim_id kind side text reference at_ts", "claim_notes WHERE author_id = $1"),
    ("edits", "id kind topic text timeline reason status", "edits WHERE proposer_id = $1"),
    (
        "act_answers",
        "act_id text at_ts",
        "act_answers WHERE act_id IN (SELECT id FROM official_acts WHERE subject_id = $1)",
    ),
    ("circles", "domain_id circle helped crossings", "circle_memberships WHERE user_id = $1"),
    // These three can tell whom someone reported, and how they voted.
    (
        "reports",
        "id named ground statement status filed_ts outcome",
        "reports WHERE reporter_id = $1",
    ),
    ("ballots", "dispute_id verdict rationale cast_ts", "dispute_votes WHERE user_id = $1"),
    ("notifications", "subject body sent_ts read_ts", "notifications WHERE user_id = $1"),
];

fn readable(column: &str, value: Value) -> (String, Value) {
    match (column.rsplit_once('_'), &value) {
        (Some((stem, "ts")), _) => (stem.into(), json!(value.as_i64().map(Time))),
        (Some((stem, "json")), _) => (
            stem.into(),
            value.as_str().and_then(|text| serde_json::from_str(text).ok()).unwrap_or(value),
        ),
        _ if ["amount", "lumens"].contains(&column) => (
            column.into(),
            json!(value.as_i64().map(|hundredths| -> Amount { ludus_rules::Fixed(hundredths) })),
        ),
        _ => (column.into(), value),
    }
}

impl Tx {
    /// Lists of records, by name.
    pub fn personal_data(&self, user: UserId, with_jury: bool) -> Result<Map<String, Value>> {
        let part = |(name, columns, from): &(&str, &str, &str)| {
            let from = from.replace("ACCOUNTS", crate::people::ACCOUNTS);
            let rows = self.rows::<Vec<Value>>(
                &format!("SELECT {} FROM {from} ORDER BY 1", columns.replace(' ', ", ")),
                args![user],
            )?;
            let record = |row: Vec<Value>| {
                Value::Object(
                    columns
                        .split(' ')
                        .zip(row)
                        .map(|(column, value)| readable(column, value))
                        .collect(),
                )
            };
            Ok(((*name).to_owned(), rows.into_iter().map(record).collect()))
        };
        PARTS[..PARTS.len() - if with_jury { 0 } else { 3 }].iter().map(part).collect()
    }
}
