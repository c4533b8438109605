//! Domains, and the clusters in them.

use ludus_rules::Time;
use ludus_rules::forum::{Basis, Remark, Structure};
use ludus_rules::ids::{ClusterId, DomainId, UserId};
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Domain {
    pub id: DomainId,
    pub name: String,
    pub archive_lag: i64,
    pub survey_json: Option<Survey>,
}

impl Domain {
    /// What its evidence ages towards.
    pub fn as_of(&self, now: Time) -> Time {
        Time(now.0 - self.archive_lag)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Survey {
    pub people: u64,
    pub texts: u64,
    pub votes: u64,
    pub forecasts: u64,
    /// How many people have an imported forecast that others made too.
    #[serde(default)]
    pub forecasters: u64,
    pub basis: Basis,
    pub structure: Structure,
    pub fault_lines: Vec<([ClusterId; 2], Vec<Remark>)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cluster {
    pub id: ClusterId,
    pub domain_id: DomainId,
    pub remarks_json: Vec<Remark>,
    pub found_ts: Time,
    pub dissolved_ts: Option<Time>,
    /// How many it had when it was last found.
    pub people: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Membership {
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub cluster_id: ClusterId,
    pub confidence: f64,
    pub x: f64,
    pub y: f64,
    pub bridge: bool,
}

#[derive(Deserialize)]
pub struct NamedMembership {
    pub domain_id: DomainId,
    pub user_id: UserId,
    pub handle: String,
    pub cluster_id: ClusterId,
    pub confidence: f64,
    pub bridge: bool,
}

/// Which rows a listing by domain and person takes.
#[derive(Clone, Copy)]
pub struct Selection {
    pub domain: Option<DomainId>,
    pub user: Option<UserId>,
    pub members_only: bool,
    /// A domain and a person.
    pub after: [i64; 2],
    pub limit: u32,
}

impl Selection {
    /// For a table that is called `m`, joined with `users`.
    pub(crate) fn clause(&self) -> String {
        let Self { members_only, after: [domain, user], limit, .. } = *self;
        let mut clause = "WHERE merged_into IS NULL AND kind = 'person'".to_owned();
        clause.extend(members_only.then_some(" AND joined_ts IS NOT NULL"));
        clause.extend(self.domain.map(|id| format!(" AND m.domain_id = {id}")));
        clause.extend(self.user.map(|id| format!(" AND m.user_id = {id}")));
        format!(
            "{clause} AND (m.domain_id, m.user_id) > ({domain}, {user}) ORDER BY m.domain_id, m.user_id LIMIT {limit}"
        )
    }
}

impl Tx {
    pub fn domain(&self, id: DomainId) -> Result<Domain> {
        self.get("domains WHERE id = $1", args![id])
    }

    /// Ignores case only in ASCII, where the two databases agree.
    pub fn domain_named(&self, name: &str) -> Result<Option<Domain>> {
        self.find(
            "domains WHERE name = $1 OR LOWER(name) = $2 ORDER BY id",
            args![name, name.to_ascii_lowercase()],
        )
    }

    /// Of exactly this name.
    pub fn domain_id(&self, name: &str) -> Result<Option<DomainId>> {
        Ok(self.column("SELECT id FROM domains WHERE name = $1", args![name])?.pop())
    }

    /// Those in which something was found, whether or not a community still belongs to them.
    pub fn surveyed_domains(&self) -> Result<Vec<DomainId>> {
        self.column("SELECT id FROM domains WHERE survey_json IS NOT NULL ORDER BY id", args![])
    }

    pub fn ensure_domain(&self, name: &str) -> Result<Domain> {
        let new = Domain { id: DomainId(0), name: name.into(), archive_lag: 0, survey_json: None };
        self.domain_named(name)?.map_or_else(
            || Ok(Domain { id: self.create("domains", &new, vec![])?, ..new.clone() }),
            Ok,
        )
    }

    /// Those that a community belongs to.
    pub fn domains(&self) -> Result<Vec<Domain>> {
        self.select("domains WHERE id IN (SELECT domain_id FROM communities) ORDER BY id", args![])
    }

    pub fn save_domain(&self, domain: &Domain) -> Result<()> {
        self.update("domains", &["id"], domain)
    }

    pub fn clusters(&self, domain: DomainId) -> Result<Vec<Cluster>> {
        self.select(
            "meme_clusters WHERE domain_id = $1 AND dissolved_ts IS NULL ORDER BY id",
            args![domain],
        )
    }

    /// With those that have dissolved.
    pub fn all_clusters(&self, domain: DomainId) -> Result<Vec<Cluster>> {
        self.select("meme_clusters WHERE domain_id = $1 ORDER BY id", args![domain])
    }

    pub fn create_cluster(&self, cluster: &Cluster) -> Result<ClusterId> {
        self.create("meme_clusters", cluster, vec![])
    }

    pub fn save_cluster(&self, cluster: &Cluster) -> Result<()> {
        self.update("meme_clusters", &["id"], cluster)
    }

    pub fn cluster_memberships(&self, domain: DomainId) -> Result<Vec<Membership>> {
        self.select("cluster_memberships WHERE domain_id = $1 ORDER BY user_id", args![domain])
    }

    pub fn cluster_of(&self, domain: DomainId, user: UserId) -> Result<Option<Membership>> {
        self.find("cluster_memberships WHERE domain_id = $1 AND user_id = $2", args![domain, user])
    }

    pub fn named_memberships(&self, selection: &Selection) -> Result<Vec<NamedMembership>> {
        self.select(
            &format!("cluster_memberships m JOIN users ON id = user_id {}", selection.clause()),
            args![],
        )
    }

    pub fn replace_cluster_memberships(
        &self,
        domain: DomainId,
        memberships: &[Membership],
    ) -> Result<()> {
        self.execute("DELETE FROM cluster_memberships WHERE domain_id = $1", args![domain])?;
        self.add_all("cluster_memberships", memberships)
    }
}
