//! Anything that someone wrote, in one shape: on a forum, on a forge, or in Ludus's own claims.

use ludus_rules::Time;
use ludus_rules::forge::Topic;
use ludus_rules::ids::{CommunityId, DomainId, UserId};
use ludus_rules::people::Provider;
use serde::Deserialize;

use crate::database::Value;
use crate::people::User;
use crate::{Result, StoreError, Tx};

/// Where a kind of text is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shelf {
    Forum,
    /// Pull requests and issues.
    Topics,
    ForgeNotes,
    Claims,
    ClaimNotes,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Writing {
    /// What people type to name it: `12` on a forum, `owner/name#3` and `owner/name#3-45` on a forge, `claim:6` and `claim:6-7`.
    pub id: String,
    pub kind: String,
    pub domain_id: DomainId,
    /// None for a claim and its notes.
    pub community_id: Option<CommunityId>,
    pub provider: Option<Provider>,
    pub community: String,
    pub user_id: Option<UserId>,
    pub handle: Option<String>,
    pub at_ms: i64,
    pub text: String,
    /// Its name at the source. The next two hold such names.
    pub reference: String,
    pub thread: Option<String>,
    pub parent: Option<String>,
}

impl Writing {
    pub fn at(&self) -> Time {
        Time(self.at_ms.div_euclid(1000))
    }
}

const FORGE_NAME: &str = "CASE WHEN c.host = '' THEN c.name ELSE c.host || '/' || c.name END";
const AUTHOR: &str = "LEFT JOIN users u ON u.id = i.user_id";

impl Shelf {
    pub const ALL: [Self; 5] =
        [Self::Forum, Self::Topics, Self::ForgeNotes, Self::Claims, Self::ClaimNotes];

    /// A query with a column for each field of [`Writing`].
    fn query(self) -> String {
        let no_text = "CAST(NULL AS TEXT)";
        let no_community = format!(
            "CAST(NULL AS BIGINT) AS community_id, {no_text} AS provider, d.name AS community"
        );
        let community = "c.domain_id, c.id AS community_id, c.provider, c.name AS community, u.id AS user_id, u.handle";
        match self {
            Self::Forum => format!(
                "SELECT a.id AS row_id, CAST(a.id AS TEXT) AS id, a.kind, {community}, a.at_ms, a.text, a.reference, a.thread, a.parent
                 FROM activities a JOIN communities c ON c.id = a.community_id
                 LEFT JOIN identities i ON i.id = a.identity_id {AUTHOR} WHERE a.kind <> 'vote'"
            ),
            // A topic's kind, time and text are inside its facts, which stand in the place of its text here.
            Self::Topics => format!(
                "SELECT t.number AS row_id, {FORGE_NAME} || '#' || t.number AS id, 'topic' AS kind, {community},
                    CAST(0 AS BIGINT) AS at_ms, t.facts_json AS text, CAST(t.number AS TEXT) AS reference,
                    CAST(t.number AS TEXT) AS thread, {no_text} AS parent
                 FROM forge_topics t JOIN communities c ON c.id = t.community_id
                 LEFT JOIN identities i ON i.id = t.author_id {AUTHOR}"
            ),
            Self::ForgeNotes => format!(
                "SELECT n.forge_id AS row_id, {FORGE_NAME} || '#' || t.number || '-' || n.forge_id AS id, n.kind, {community},
                    n.at_ts * 1000 AS at_ms, n.body AS text, t.number || '-' || n.forge_id AS reference,
                    CAST(t.number AS TEXT) AS thread, CAST(t.number AS TEXT) AS parent
                 FROM forge_notes n JOIN forge_topics t ON t.id = n.topic_id JOIN communities c ON c.id = t.community_id
                 JOIN identities i ON i.id = n.author_id {AUTHOR} WHERE n.body <> ''"
            ),
            Self::Claims => format!(
                "SELECT k.id AS row_id, 'claim:' || k.id AS id, 'claim' AS kind, k.domain_id, {no_community}, u.id AS user_id, u.handle,
                    k.posted_ts * 1000 AS at_ms, k.text || COALESCE(' ' || k.body, '') AS text,
                    CAST(k.id AS TEXT) AS reference, CAST(k.id AS TEXT) AS thread, {no_text} AS parent
                 FROM claims k JOIN domains d ON d.id = k.domain_id JOIN users u ON u.id = k.author_id"
            ),
            // Who flagged a claim is confidential.
            Self::ClaimNotes => format!(
                "SELECT n.id AS row_id, 'claim:' || k.id || '-' || n.id AS id, n.kind, k.domain_id, {no_community}, u.id AS user_id,
                    u.handle, n.at_ts * 1000 AS at_ms, n.text, k.id || '-' || n.id AS reference, CAST(k.id AS TEXT) AS thread,
                    COALESCE(k.id || '-' || n.parent_id, CAST(k.id AS TEXT)) AS parent
                 FROM claim_notes n JOIN claims k ON k.id = n.claim_id JOIN domains d ON d.id = k.domain_id
                 JOIN users u ON u.id = n.author_id WHERE n.kind <> 'flag'"
            ),
        }
    }
}

/// Takes a topic's kind, time and text out of its facts.
fn unpack_topic(writing: Writing) -> Result<Writing> {
    let topic: Topic = serde_json::from_str(&writing.text)
        .map_err(|error| StoreError::Failed(error.to_string()))?;
    let parts: Vec<_> = [topic.title, topic.body].into_iter().flatten().collect();
    Ok(Writing {
        kind: if topic.is_pull { "pull_request" } else { "issue" }.into(),
        at_ms: 1000 * topic.opened.unwrap_or(topic.as_of).0,
        text: parts.join("\n\n"),
        ..writing
    })
}

/// For `LIKE` on a text in lower case. It can match more than `word` does, so the caller checks each match.
///
/// The databases agree only on the case of ASCII, so any other letter that has a case becomes a wildcard.
fn pattern(word: &str) -> String {
    let letter = |c: char| {
        let has_case = c.is_lowercase() || c.is_uppercase();
        let is_safe = c.is_ascii_alphanumeric() || (c.is_alphanumeric() && !has_case);
        if is_safe { c.to_ascii_lowercase() } else { '_' }
    };
    format!("%{}%", word.chars().map(letter).collect::<String>())
}

/// None stands for all domains.
fn within(domains: Option<&[DomainId]>) -> String {
    let Some(domains) = domains else { return "TRUE".into() };
    let ids: Vec<_> = domains.iter().map(DomainId::to_string).chain(["0".into()]).collect();
    format!("domain_id IN ({})", ids.join(", "))
}

/// The condition that the person `id` takes part in one of `domains`. On a forge, opening something or commenting is enough.
fn takes_part(domains: Option<&[DomainId]>) -> String {
    if domains.is_none() {
        return "TRUE".into();
    }
    let here = within(domains);
    let topics = format!("forge_topics t JOIN communities c ON c.id = t.community_id AND {here}");
    format!(
        "id IN (SELECT user_id FROM domain_memberships WHERE {here}
            UNION SELECT i.user_id FROM {topics} JOIN identities i ON i.id = t.author_id
            UNION SELECT i.user_id FROM {topics} JOIN forge_notes n ON n.topic_id = t.id JOIN identities i ON i.id = n.author_id)"
    )
}

impl Tx {
    pub fn takes_part_in(&self, user: UserId, domains: Option<&[DomainId]>) -> Result<bool> {
        self.scalar(
            &format!(
                "SELECT EXISTS (SELECT 1 FROM users WHERE id = $1 AND {})",
                takes_part(domains)
            ),
            args![user],
        )
    }

    fn writings(&self, shelf: Shelf, filter: &str, arguments: &[Value]) -> Result<Vec<Writing>> {
        let found = self.select(&format!("({}) AS w WHERE {filter}", shelf.query()), arguments)?;
        if shelf == Shelf::Topics {
            found.into_iter().map(unpack_topic).collect()
        } else {
            Ok(found)
        }
    }

    /// On a forge `number` is the one that the forge gave it, so several repositories can have it.
    pub fn writings_numbered(&self, shelf: Shelf, number: i64) -> Result<Vec<Writing>> {
        self.writings(shelf, "row_id = $1", args![number])
    }

    /// The forum texts that have this id at their source, with or without the prefix that Reddit gives it.
    pub fn writings_called(&self, reference: &str) -> Result<Vec<Writing>> {
        let filter = "community_id IN (SELECT id FROM communities) AND reference IN ($1, 't1_' || $1, 't3_' || $1)";
        self.writings(Shelf::Forum, filter, args![reference])
    }

    /// The texts of one thread that are nearest in time to `near`: up to `each_way` before it, and as many from it on.
    pub fn writings_in_thread(
        &self,
        shelf: Shelf,
        near: &Writing,
        each_way: u32,
    ) -> Result<Vec<Writing>> {
        let thread = near.thread.as_ref().unwrap_or(&near.reference);
        let place = near.community_id.map_or("TRUE".into(), |id| format!("community_id = {id}"));
        let in_thread = format!("{place} AND (thread = $1 OR reference = $1 OR parent = $2)");
        let mut found = Vec::new();
        for side in ["at_ms < $3 ORDER BY at_ms DESC", "at_ms >= $3 ORDER BY at_ms"] {
            let filter = format!("{in_thread} AND {side} LIMIT $4");
            found.extend(self.writings(
                shelf,
                &filter,
                args![thread, near.reference, near.at_ms, each_way],
            )?);
        }
        Ok(found)
    }

    /// The latest first.
    pub fn writings_by(
        &self,
        shelf: Shelf,
        user: UserId,
        domains: Option<&[DomainId]>,
    ) -> Result<Vec<Writing>> {
        self.writings(
            shelf,
            &format!("user_id = $1 AND {} ORDER BY at_ms DESC", within(domains)),
            args![user],
        )
    }

    /// One page of the texts that may hold all of `words`, the last imported first.
    pub fn writings_with(
        &self,
        shelf: Shelf,
        words: &[String],
        domains: Option<&[DomainId]>,
        [skip, limit]: [u32; 2],
    ) -> Result<Vec<Writing>> {
        let mut filter = within(domains);
        let mut patterns = Vec::new();
        for word in words {
            patterns.extend_from_slice(args![pattern(word)]);
            filter += &format!(" AND LOWER(text) LIKE ${}", patterns.len());
        }
        self.writings(
            shelf,
            &format!("{filter} ORDER BY row_id DESC, id LIMIT {limit} OFFSET {skip}"),
            &patterns,
        )
    }

    /// The people who may have `word` in one of their names, and are members or active in one of `domains`.
    pub fn people_named_like(
        &self,
        word: &str,
        domains: Option<&[DomainId]>,
        limit: u32,
    ) -> Result<Vec<User>> {
        let is_in_sight = takes_part(domains);
        let has_account = "id IN (SELECT user_id FROM identities WHERE provider <> 'git' AND LOWER(name) LIKE $1)";
        let from = format!(
            "users WHERE merged_into IS NULL AND ((joined_ts IS NOT NULL AND LOWER(SUBSTR(handle, 8)) LIKE $1)
                OR ({is_in_sight} AND (LOWER(display_name) LIKE $1 OR {has_account})))
             ORDER BY LENGTH(handle), id LIMIT $2"
        );
        self.select(&from, args![pattern(word), limit])
    }
}
