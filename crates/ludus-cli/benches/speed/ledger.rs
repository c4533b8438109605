//! A synthetic ledger of any length: the demo, followed by the kinds of entry that a community has most of.

use std::collections::BTreeMap;
use std::path::Path;

use ludus_engine::{Engine, Entropy, Environment, Location};
use ludus_ledger::audit::{Movement, Terms};
use ludus_ledger::{ActorKind, Leaf, Opening, fields};
use ludus_rules::grants::Grant;
use ludus_rules::ids::{EntryId, GrantId, UserId};
use ludus_rules::people::PersonKind;
use ludus_rules::rewards::{Balance, Cause, Currency, Entry, TREASURY};
use ludus_rules::{Amount, Time};
use ludus_store::ledger::NewEntry;
use ludus_store::people::User;
use ludus_store::{Database, StoreError, Tx};
use serde_json::json;

const PEOPLE: usize = 50_000;
const GRANTS: usize = 20_000;
const AT: Time = Time(1_700_000_000);

pub(crate) fn fill(file: &Path, entries: usize) -> crate::Result<()> {
    let location = Location::Sqlite(file.to_owned());
    ludus_engine::demo::build(&location, tempfile::tempdir()?.path(), Environment::default())?;
    let entropy = Entropy::seeded(1);
    Database::open(&location)?.write(|tx| {
        let person = |number| {
            let handle = format!("git:{number}@example.org");
            let display_name = String::new();
            tx.create_user(&User {
                id: UserId(0),
                kind: PersonKind::Person,
                handle,
                display_name,
                created_ts: AT,
                joined_ts: None,
                merged_into: None,
            })
        };
        let people = (0..PEOPLE).map(person).collect::<Result<Vec<_>, _>>()?;
        (0..entries)
            .try_for_each(|number| add_entry(tx, &entropy, number, people[number * 7919 % PEOPLE]))
    })?;
    Ok(Engine::open(&location, Environment::default())?.publish()?)
}

/// After the grants, every other one pays someone, and the rest are members' acts with a text.
fn add_entry(tx: &Tx, entropy: &Entropy, number: usize, person: UserId) -> Result<(), StoreError> {
    let (reason_code, evidence, hidden) = if number < GRANTS {
        let grant = Grant { user_id: person, until_ts: Some(AT), ..tx.grant(GrantId(1))? };
        let id = tx.create_grant(&grant)?;
        let terms = json!([Terms::of(&tx.grant(id)?)]).to_string();
        ("granted", format!("grant:{id}"), [(fields::GRANTS, terms), ("reason", grant.reason)])
    } else if number.is_multiple_of(2) {
        let currency = Currency::Xp;
        let amount = Amount::whole(15);
        let id = EntryId(0);
        let counterparty = TREASURY.into();
        let cause = Cause::Reward;
        tx.post(
            person,
            &[Entry {
                id,
                user_id: person,
                counterparty,
                currency,
                amount,
                cause,
                reward_id: None,
                dispute_id: None,
                effective_ts: AT,
                recorded_ts: AT,
            }],
        )?;
        let movements =
            json!([Movement { person, change: Balance::of(currency, amount) }]).to_string();
        (
            "imported",
            "source:1".into(),
            [(fields::MOVEMENTS, movements), (fields::SUBJECT, person.to_string())],
        )
    } else {
        (
            "reward_claimed",
            format!("reward:{number}"),
            [("commit", entropy.hex(20)), (fields::ACTOR, person.to_string())],
        )
    };
    let facts = BTreeMap::from([("digest".into(), entropy.hex(32).into())]);
    let mut leaf = Leaf {
        at: AT,
        actor: ActorKind::System,
        reason_code: reason_code.into(),
        evidence: Some(evidence),
        policy_version: 1,
        public: false,
        facts,
        commitments: BTreeMap::new(),
    };
    let openings =
        hidden.map(|(field, value)| Opening { field: field.into(), salt: entropy.hex(16), value });
    openings.iter().for_each(|opening| leaf.commit_to(opening));
    tx.append_to_ledger(&NewEntry {
        leaf: &leaf,
        openings: &openings,
        collegium: None,
        actor_id: Some(person),
        subject_id: Some(person),
    })
}
