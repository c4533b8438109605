//! Removing a person from the tables that the ledger does not commit to, and remembering not to import them again.

use std::collections::HashSet;

use ludus_rules::ids::{ContributionId, IdentityId, UserId};
use ludus_rules::people::{Handle, Provider};

use crate::people::{ACCOUNTS, Identity, SELVES};
use crate::{Result, Tx};

const ERASED_ACCOUNTS: &str = "(SELECT identity_id FROM erased_accounts)";

/// Columns that Ludus wrote or copied, and that can name anyone.
const MENTIONS: [(&str, &str, &str); 7] = [
    ("notifications", "id", "subject"),
    ("notifications", "id", "body"),
    ("dispute_events", "id", "text"),
    ("flags", "id", "reasons_json"),
    ("contributions", "id", "message"),
    ("corpus_documents", "id", "authors_json"),
    ("contribution_copies", "contribution_id", "copies_json"),
];

pub struct ErasedAccounts {
    salt: String,
    digests: HashSet<String>,
}

fn digest(salt: &str, handle: &Handle) -> String {
    ludus_ledger::sha256(format!("erased account\n{salt}\n{handle}"))
}

impl ErasedAccounts {
    pub fn has(&self, handle: &Handle) -> bool {
        !self.digests.is_empty() && self.digests.contains(&digest(&self.salt, handle))
    }

    pub fn is_empty(&self) -> bool {
        self.digests.is_empty()
    }
}

impl Tx {
    fn salt(&self) -> Result<String> {
        self.scalar("SELECT ledger_seed FROM instance", args![])
    }

    pub fn erased_accounts(&self) -> Result<ErasedAccounts> {
        Ok(ErasedAccounts {
            salt: self.salt()?,
            digests: self
                .column("SELECT digest FROM erased_accounts", args![])?
                .into_iter()
                .collect(),
        })
    }

    pub fn erased_account(&self, handle: &Handle) -> Result<Option<Identity>> {
        self.find(
            "identities WHERE id = (SELECT identity_id FROM erased_accounts WHERE digest = $1)",
            args![digest(&self.salt()?, handle)],
        )
    }

    pub fn erased_people(&self) -> Result<Vec<UserId>> {
        self.column(
            &format!("SELECT DISTINCT user_id FROM identities WHERE id IN {ERASED_ACCOUNTS}"),
            args![],
        )
    }

    pub fn is_erased(&self, user: UserId) -> Result<bool> {
        self.scalar(
            &format!(
                "SELECT EXISTS (SELECT 1 FROM erased_accounts WHERE identity_id IN {ACCOUNTS})"
            ),
            args![user],
        )
    }

    pub fn mark_erased(&self, handle: &Handle, account: IdentityId) -> Result<()> {
        let sql = "INSERT INTO erased_accounts (digest, identity_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, args![digest(&self.salt()?, handle), account])?;
        self.execute(
            "UPDATE contributions SET committer = NULL WHERE committer = $1",
            args![handle.to_string()],
        )?;
        self.execute(
            "UPDATE processed_events SET merged_by = NULL WHERE merged_by = $1",
            args![handle.to_string()],
        )?;
        self.execute("DELETE FROM cleared_records WHERE handle = $1", args![handle.to_string()])?;
        // The activity of every imported table is in a community of the kind `member`.
        let forums =
            if handle.provider == Provider::Table { Provider::Member } else { handle.provider };
        let as_written = Handle { provider: forums, name: handle.name.clone() };
        let sql =
            "UPDATE activities SET target = NULL WHERE kind = 'vote' AND LOWER(target) IN ($1, $2)
                   AND community_id IN (SELECT id FROM communities WHERE provider = $3)";
        self.execute(sql, args![as_written.to_string(), handle.name, forums])
    }

    /// What they wrote on forums stays as a deleted author's, with no text.
    pub fn erase_personal_rows(&self, user: UserId, handle: &str) -> Result<()> {
        self.erase_from_moderation(user)?;
        let own = [
            "companions",
            "account_claims",
            "candidacies",
            "collegium_invitations",
            "reputation_signals",
            "cluster_memberships",
            "circle_memberships",
            "claim_votes",
            "notifications",
            "mail_addresses",
            "tokens",
        ];
        let statements = [
            "DELETE FROM deliveries WHERE notification_id IN (SELECT id FROM notifications WHERE user_id = $1)
             OR address_id IN (SELECT id FROM mail_addresses WHERE user_id = $1)".into(),
            format!("DELETE FROM forecasts WHERE identity_id IN {ACCOUNTS}"),
            format!("DELETE FROM vouch_listings WHERE identity_id IN {ACCOUNTS} AND NOT denounced"),
            format!("UPDATE activities SET text = '', identity_id = NULL WHERE identity_id IN {ACCOUNTS}"),
            "UPDATE labels SET likelihood_json = NULL, reasons_json = '[]', examples_json = '[]' WHERE user_id = $1".into(),
            "UPDATE signing_keys SET label = '' WHERE user_id = $1".into(),
        ];
        statements
            .into_iter()
            .chain(own.map(|table| format!("DELETE FROM {table} WHERE user_id = $1")))
            .try_for_each(|sql| self.execute(&sql, args![user]))?;
        self.execute("UPDATE idempotency_keys SET reply = NULL WHERE reply IS NOT NULL", args![])?;
        let sql = format!(
            "UPDATE users SET handle = $2, display_name = '', joined_ts = NULL WHERE id IN {SELVES}"
        );
        self.execute(&sql, args![user, handle])
    }

    /// Each entry and field in which someone else has repeated their words: in a statement from Polis, a rewrite, a split or a quotation.
    pub fn copies_of_their_words(&self, user: UserId) -> Result<Vec<(u64, String)>> {
        let own = format!(
            "(SELECT id FROM claims WHERE author_id = $1
             OR (imported AND source_id IN (SELECT id FROM activities WHERE identity_id IN {ACCOUNTS})))"
        );
        let copies = [
            (
                "claim_posted",
                "text",
                format!(
                    "'claim:' || id FROM claims WHERE author_id IS NULL AND (id IN {own} OR parent_id IN {own})"
                ),
            ),
            (
                "edit_proposed",
                "text",
                format!(
                    "'edit:' || id FROM edits WHERE kind IN ('rewrite', 'split') AND claim_id IN {own}"
                ),
            ),
            (
                "note_added",
                "reference",
                format!(
                    "'note:' || id FROM claim_notes WHERE kind = 'annotation' AND claim_id IN {own}"
                ),
            ),
        ];
        let selects = copies.map(|(code, field, records)| {
            format!(
                "SELECT position, '{field}' FROM ledger_entries
            WHERE reason_code = '{code}' AND evidence IN (SELECT {records})"
            )
        });
        self.rows(&selects.join(" UNION ALL "), args![user])
    }

    /// The words and diffs of whatever erased people have contributed, also since.
    pub fn erase_their_work(&self, replacement: &str) -> Result<()> {
        let sql = format!(
            "SELECT id FROM contributions WHERE author_identity_id IN {ERASED_ACCOUNTS} AND title <> $1"
        );
        self.column::<ContributionId>(&sql, args![replacement])?
            .into_iter()
            .try_for_each(|id| self.erase_content(id, replacement))?;
        self.execute(&format!("UPDATE forge_notes SET body = '' WHERE author_id IN {ERASED_ACCOUNTS} AND body <> ''"), args![])?;
        self.execute(
            &format!("DELETE FROM public_records WHERE identity_id IN {ERASED_ACCOUNTS}"),
            args![],
        )?;
        for table in ["pull_readings", "pull_patches"] {
            let theirs =
                format!("(SELECT id FROM forge_topics WHERE author_id IN {ERASED_ACCOUNTS})");
            self.execute(&format!("DELETE FROM {table} WHERE topic_id IN {theirs}"), args![])?;
        }
        for id in self.column(
            &format!("SELECT id FROM forge_topics WHERE author_id IN {ERASED_ACCOUNTS}"),
            args![],
        )? {
            let mut topic = self.topic(id)?;
            if topic.facts_json.title.take().or(topic.facts_json.body.take()).is_some() {
                self.save_topic(&topic)?;
                self.execute("UPDATE forge_commits SET title = '' WHERE topic_id = $1", args![id])?;
            }
        }
        Ok(())
    }

    /// Passes each text that may hold the address or handle through `replace`.
    pub fn replace_mentions(&self, address: &str, replace: impl Fn(&str) -> String) -> Result<()> {
        // Any other character becomes a wildcard, so that the two databases need not agree on its case.
        let pattern: String = address
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' })
            .collect();
        MENTIONS.iter().try_for_each(|place| {
            self.replace_texts(
                place,
                &format!("LOWER({}) LIKE $1", place.2),
                args![format!("%{pattern}%")],
                &replace,
            )
        })
    }

    /// A bare name may be a common word, so it is looked for only in the notices of what they did, or what was done to them.
    pub fn replace_in_notices(&self, user: UserId, replace: impl Fn(&str) -> String) -> Result<()> {
        let then =
            "sent_ts IN (SELECT at_ts FROM ledger_entries WHERE actor_id = $1 OR subject_id = $1)";
        MENTIONS[..2]
            .iter()
            .try_for_each(|place| self.replace_texts(place, then, args![user], &replace))
    }

    fn replace_texts(
        &self,
        (table, key, column): &(&str, &str, &str),
        filter: &str,
        arguments: &[crate::database::Value],
        replace: impl Fn(&str) -> String,
    ) -> Result<()> {
        for (id, text) in self.rows::<(i64, String)>(
            &format!("SELECT {key}, {column} FROM {table} WHERE {filter}"),
            arguments,
        )? {
            self.execute(
                &format!("UPDATE {table} SET {column} = $2 WHERE {key} = $1"),
                args![id, replace(&text)],
            )?;
        }
        Ok(())
    }
}
