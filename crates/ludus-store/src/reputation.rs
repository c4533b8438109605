//! Who is active in which domain, and the evidence behind their reputation there.

use ludus_rules::Time;
use ludus_rules::forum::{Cause, Dimension, Record};
use ludus_rules::ids::{DomainId, UserId};
use serde::{Deserialize, Serialize};

use crate::domains::Selection;
use crate::{Result, Tx};

#[derive(Serialize)]
pub struct Presence {
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub first_active_ts: Time,
    pub last_active_ts: Time,
}

#[derive(Serialize)]
pub struct Signals {
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub record_json: Record,
    pub accuracy_low: Option<f64>,
    pub good_faith_low: Option<f64>,
}

#[derive(Deserialize)]
pub struct Standing {
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub handle: String,
    pub record: Option<Record>,
}

/// Everything outside forums that makes someone active in a community.
const OTHER_ACTIVITY: &str = "SELECT c.community_id, r.user_id, r.at_ts FROM rewards r JOIN contributions c ON c.id = r.contribution_id
    UNION ALL SELECT t.community_id, i.user_id, n.at_ts FROM forge_notes n JOIN forge_topics t ON t.id = n.topic_id
        JOIN identities i ON i.id = n.author_id
    UNION ALL SELECT c.community_id, d.accuser_id, d.filed_ts
        FROM disputes d JOIN contributions c ON c.id = d.contribution_id WHERE d.accuser_id IS NOT NULL";

impl Tx {
    /// In place of all that there were.
    pub fn replace_reputations(&self, presences: &[Presence], signals: &[Signals]) -> Result<()> {
        self.execute("DELETE FROM domain_memberships", args![])?;
        self.execute("DELETE FROM reputation_signals", args![])?;
        self.add_all("domain_memberships", presences)?;
        self.add_all("reputation_signals", signals)?;
        let sql = format!(
            "INSERT INTO domain_memberships AS m (domain_id, user_id, first_active_ts, last_active_ts)
            SELECT domain_id, user_id, MIN(at_ts), MAX(at_ts) FROM (
                SELECT domain_id, user_id, at_ts FROM ({OTHER_ACTIVITY}) AS a JOIN communities ON id = community_id
                UNION ALL SELECT domain_id, user_id, at_ts FROM reputation_events) AS everything
            WHERE TRUE GROUP BY domain_id, user_id ON CONFLICT (domain_id, user_id) DO UPDATE SET
            first_active_ts =
                CASE WHEN m.first_active_ts < excluded.first_active_ts THEN m.first_active_ts ELSE excluded.first_active_ts END,
            last_active_ts = CASE WHEN m.last_active_ts > excluded.last_active_ts THEN m.last_active_ts ELSE excluded.last_active_ts END"
        );
        self.execute(&sql, args![])
    }

    /// Gives `to` what the last analysis found about `from`, in each domain where it found nothing about `to`.
    pub fn pass_findings_of_analysis(&self, from: UserId, to: UserId) -> Result<()> {
        for (domain, first, last) in self.presences_of(from)? {
            self.note_activity(domain, to, first, last)?;
        }
        for table in ["reputation_signals", "cluster_memberships", "circle_memberships"] {
            let sql = format!(
                "UPDATE {table} SET user_id = $2
                 WHERE user_id = $1 AND domain_id NOT IN (SELECT domain_id FROM {table} WHERE user_id = $2)"
            );
            self.execute(&sql, args![from, to])?;
        }
        Ok(())
    }

    pub fn domain_standings(&self, selection: &Selection) -> Result<Vec<Standing>> {
        let sql = "SELECT m.domain_id, m.user_id, handle, record_json FROM domain_memberships m JOIN users ON id = m.user_id
            LEFT JOIN reputation_signals s ON s.domain_id = m.domain_id AND s.user_id = m.user_id";
        self.rows(&format!("{sql} {}", selection.clause()), args![])
    }

    /// By accuracy, or for any other `dimension` by good faith.
    pub fn most_reliable(
        &self,
        domain: DomainId,
        dimension: Dimension,
        members_only: bool,
        limit: u32,
    ) -> Result<Vec<Standing>> {
        let column =
            if dimension == Dimension::Accuracy { "accuracy_low" } else { "good_faith_low" };
        let sql = format!(
            "SELECT domain_id, user_id, handle, record_json FROM reputation_signals JOIN users ON id = user_id
            WHERE domain_id = $1 AND {column} IS NOT NULL AND (joined_ts IS NOT NULL OR NOT $2) ORDER BY {column} DESC, user_id LIMIT $3"
        );
        self.rows(&sql, args![domain, members_only, limit])
    }

    /// Once for each source and cause.
    pub fn add_reputation_event(
        &self,
        (domain, user): (DomainId, UserId),
        cause: Cause,
        source: &str,
        at: Time,
    ) -> Result<()> {
        let sql = "INSERT INTO reputation_events (domain_id, user_id, cause, source, at_ts, void)
                   VALUES ($1, $2, $3, $4, $5, FALSE) ON CONFLICT DO NOTHING";
        self.execute(sql, args![domain, user, cause, source, at])?;
        self.note_activity(domain, user, at, at)
    }

    pub fn void_reputation_events(&self, source: &str) -> Result<()> {
        self.execute("UPDATE reputation_events SET void = TRUE WHERE source = $1", args![source])
    }

    /// Each domain that they have been active in, with the first and the last time.
    pub fn presences_of(&self, user: UserId) -> Result<Vec<(DomainId, Time, Time)>> {
        let sql = "SELECT domain_id, first_active_ts, last_active_ts FROM domain_memberships WHERE user_id = $1 ORDER BY domain_id";
        self.rows(sql, args![user])
    }

    pub fn members_active_in(&self, domain: DomainId) -> Result<Vec<UserId>> {
        let sql = "SELECT id FROM users JOIN domain_memberships ON user_id = id WHERE domain_id = $1 AND joined_ts IS NOT NULL
                   ORDER BY id";
        self.column(sql, args![domain])
    }

    /// Each with their first and last activity there.
    pub fn presences_of_members(&self, domain: DomainId) -> Result<Vec<(UserId, Time, Time)>> {
        let sql = "SELECT id, first_active_ts, last_active_ts FROM users JOIN domain_memberships ON user_id = id
                   WHERE domain_id = $1 AND joined_ts IS NOT NULL ORDER BY id";
        self.rows(sql, args![domain])
    }

    pub fn people_active_in(&self, domain: DomainId) -> Result<u64> {
        self.scalar("SELECT COUNT(*) FROM domain_memberships WHERE domain_id = $1", args![domain])
    }

    /// When they contributed to the domain's repositories.
    pub fn work_times(&self, domain: DomainId, user: UserId) -> Result<Vec<Time>> {
        let sql =
            "SELECT r.counted_ts FROM rewards r JOIN contributions c ON c.id = r.contribution_id
                   JOIN communities m ON m.id = c.community_id
        WHERE r.user_id = $2 AND m.domain_id = $1 AND r.forfeited_by IS NULL";
        self.column(sql, args![domain, user])
    }

    /// What events here, findings and ended disputes say of `users`. An appealed finding counts as not yet reviewed.
    pub fn judgements(&self, users: &[UserId]) -> Result<Vec<(DomainId, UserId, Cause, Time)>> {
        let findings = "SELECT g.domain_id, i.user_id,
                CASE WHEN f.status = 'upheld' AND p.lapses_ts IS NULL THEN 'confirmed_finding' ELSE 'open_finding' END, g.last_ts
            FROM identities i JOIN flag_people p ON p.identity_id = i.id JOIN flags f ON f.id = p.flag_id
                JOIN flag_findings g ON g.flag_id = f.id
            WHERE NOT p.cleared AND f.status <> 'dismissed' AND i.user_id IN";
        let disputes = |party, cause, status| {
            format!(
                "SELECT m.domain_id, {party}, '{cause}', d.ended_ts FROM disputes d JOIN contributions c ON c.id = d.contribution_id
                JOIN communities m ON m.id = c.community_id WHERE d.ending IS NOT NULL AND d.status = '{status}' AND {party} IN"
            )
        };
        let events = "SELECT domain_id, user_id, cause, at_ts FROM reputation_events WHERE NOT void AND user_id IN";
        let queries = [
            findings.into(),
            events.into(),
            disputes("accused_id", Cause::Conviction, "guilty"),
            disputes("accuser_id", Cause::RightFlag, "guilty"),
            disputes("accuser_id", Cause::WrongFlag, "innocent"),
        ];
        Ok(queries
            .iter()
            .map(|sql| self.rows_in(sql, args![], users))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }
}
