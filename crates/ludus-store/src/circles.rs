//! Circles, and what they are found from in a repository.

use ludus_rules::ids::{ClusterId, CommunityId, DomainId, IdentityId, UserId};
use ludus_rules::offices::Belonging;
use ludus_rules::work::FileShare;
use serde::{Deserialize, Serialize};

use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CircleMembership {
    pub domain_id: DomainId,
    pub user_id: UserId,
    /// Where they are most active.
    pub community_id: CommunityId,
    pub circle: Option<u32>,
    pub helped: u32,
    pub crossings: u32,
}

/// Someone's review of, or comments on, another's pull request or issue.
#[derive(Deserialize)]
pub struct Exchange {
    pub community: CommunityId,
    pub from: IdentityId,
    pub to: IdentityId,
    pub is_review: bool,
}

impl Tx {
    /// In place of all that there were.
    pub fn replace_circles(&self, memberships: &[CircleMembership]) -> Result<()> {
        self.execute("DELETE FROM circle_memberships", args![])?;
        self.add_all("circle_memberships", memberships)
    }

    pub fn circle_of(&self, domain: DomainId, user: UserId) -> Result<Option<CircleMembership>> {
        self.find("circle_memberships WHERE domain_id = $1 AND user_id = $2", args![domain, user])
    }

    /// How many of the domain's people share each camp, community and circle.
    pub fn belongings(&self, domain: DomainId) -> Result<Vec<(Belonging, u64)>> {
        let sql = "SELECT k.cluster_id, m.community_id, m.circle, COUNT(*) FROM circle_memberships m
                   LEFT JOIN cluster_memberships k ON k.domain_id = m.domain_id AND k.user_id = m.user_id
                   WHERE m.domain_id = $1 GROUP BY k.cluster_id, m.community_id, m.circle";
        let rows: Vec<(Option<ClusterId>, CommunityId, Option<u32>, u64)> =
            self.rows(sql, args![domain])?;
        let belonging = |(camp, community, circle, people)| {
            (Belonging { camp, community: Some(community), circle }, people)
        };
        Ok(rows.into_iter().map(belonging).collect())
    }

    pub fn exchanges_on_forges(&self) -> Result<Vec<Exchange>> {
        let sql = "SELECT t.community_id, n.author_id, t.author_id, n.kind <> 'comment'
                   FROM forge_notes n JOIN forge_topics t ON t.id = n.topic_id WHERE t.author_id IS NOT NULL
                   GROUP BY t.id, t.community_id, n.author_id, t.author_id, n.kind <> 'comment'";
        self.rows(sql, args![])
    }

    /// Who changed which files, in the latest contributions.
    pub fn latest_changes(
        &self,
        limit: u32,
    ) -> Result<Vec<(CommunityId, IdentityId, Vec<FileShare>)>> {
        let sql = "SELECT c.community_id, c.author_identity_id, f.files_json
                   FROM contributions c JOIN contribution_files f ON f.contribution_id = c.id
                   ORDER BY c.at_ts DESC, c.id DESC LIMIT $1";
        self.rows(sql, args![limit])
    }
}
