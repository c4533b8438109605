//! Disputes, their panels and their ballots.

use ludus_rules::Time;
use ludus_rules::court::{Ballot, Dispute, Panel, Pick, Seat, Stage, Status};
use ludus_rules::ids::{ContributionId, DisputeId, PanelId, UserId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::database::value;
use crate::{Result, Tx};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Appeal {
    pub dispute_id: DisputeId,
    pub appellant_id: UserId,
    pub statement: String,
    pub filed_ts: Time,
}

/// Which disputes a docket shows.
pub struct Docket {
    pub status: Option<Status>,
    /// Also those against people who never joined.
    pub everything: bool,
    /// Whose own accusations are shown in any case.
    pub viewer: Option<UserId>,
}

impl Tx {
    /// The evidence is written here and nowhere else.
    pub fn create_dispute(
        &self,
        dispute: &Dispute,
        evidence: &impl Serialize,
    ) -> Result<DisputeId> {
        self.create("disputes", dispute, vec![("evidence_json", value(evidence))])
    }

    pub fn dispute(&self, id: DisputeId) -> Result<Option<Dispute>> {
        self.find("disputes WHERE id = $1", args![id])
    }

    pub fn evidence<T: DeserializeOwned>(&self, id: DisputeId) -> Result<T> {
        self.scalar("SELECT evidence_json FROM disputes WHERE id = $1", args![id])
    }

    pub fn save_dispute(&self, dispute: &Dispute) -> Result<()> {
        self.update("disputes", &["id"], dispute)
    }

    pub fn disputes_about(&self, contribution: ContributionId) -> Result<Vec<Dispute>> {
        self.select(
            &format!("disputes WHERE {} ORDER BY id", crate::forge::IT_OR_ITS_COMMITS),
            args![contribution],
        )
    }

    pub fn disputes_involving(&self, user: UserId) -> Result<Vec<Dispute>> {
        self.select("disputes WHERE accused_id = $1 OR accuser_id = $1 ORDER BY id", args![user])
    }

    pub fn waiting_disputes(&self) -> Result<Vec<DisputeId>> {
        self.column("SELECT id FROM disputes WHERE ending IS NULL AND waiting_reason IS NOT NULL ORDER BY id", args![])
    }

    /// The newest first.
    pub fn docket(&self, docket: &Docket, before: i64, limit: u32) -> Result<Vec<Dispute>> {
        let from = "disputes WHERE id < $1 AND (status = $2 OR CAST($2 AS TEXT) IS NULL)
                    AND ($3 OR notice_ts IS NOT NULL OR accuser_id = $4) ORDER BY id DESC LIMIT $5";
        self.select(from, args![before, docket.status, docket.everything, docket.viewer, limit])
    }

    pub fn add_to_timeline(&self, dispute: DisputeId, at: Time, text: &str) -> Result<()> {
        self.execute(
            "INSERT INTO dispute_events (dispute_id, at_ts, text) VALUES ($1, $2, $3)",
            args![dispute, at, text],
        )
    }

    pub fn timeline(&self, dispute: DisputeId) -> Result<Vec<(Time, String)>> {
        self.rows(
            "SELECT at_ts, text FROM dispute_events WHERE dispute_id = $1 ORDER BY id",
            args![dispute],
        )
    }

    pub fn add_to_pool(
        &self,
        dispute: DisputeId,
        stage: Stage,
        user: UserId,
        now: Time,
    ) -> Result<()> {
        let sql = "INSERT INTO dispute_pool (dispute_id, stage, user_id, frozen_ts) VALUES ($1, $2, $3, $4)";
        self.execute(sql, args![dispute, stage, user, now])
    }

    pub fn pool(&self, dispute: DisputeId, stage: Stage) -> Result<Vec<UserId>> {
        self.column("SELECT user_id FROM dispute_pool WHERE dispute_id = $1 AND stage = $2 ORDER BY user_id", args![dispute, stage])
    }

    pub fn save_groups(
        &self,
        dispute: DisputeId,
        stage: Stage,
        groups: &[Vec<UserId>],
    ) -> Result<()> {
        let sql = "INSERT INTO dispute_groups (dispute_id, stage, groups_json) VALUES ($1, $2, $3)
                   ON CONFLICT (dispute_id, stage) DO UPDATE SET groups_json = $3";
        self.execute(sql, args![dispute, stage, groups])
    }

    pub fn groups(&self, dispute: DisputeId, stage: Stage) -> Result<Vec<Vec<UserId>>> {
        let sql = "SELECT groups_json FROM dispute_groups WHERE dispute_id = $1 AND stage = $2";
        Ok(self.column(sql, args![dispute, stage])?.pop().unwrap_or_default())
    }

    pub fn add_nonce(
        &self,
        dispute: DisputeId,
        stage: Stage,
        party: UserId,
        nonce: &str,
    ) -> Result<()> {
        let sql = "INSERT INTO dispute_nonces (dispute_id, stage, user_id, nonce) VALUES ($1, $2, $3, $4)";
        self.execute(sql, args![dispute, stage, party, nonce])
    }

    /// In the order given, each with its party.
    pub fn nonces(&self, dispute: DisputeId) -> Result<Vec<(UserId, String)>> {
        self.rows(
            "SELECT user_id, nonce FROM dispute_nonces WHERE dispute_id = $1 ORDER BY id",
            args![dispute],
        )
    }

    pub fn add_pick(&self, panel: PanelId, pick: &Pick) -> Result<()> {
        self.execute(
            "INSERT INTO dispute_picks (panel_id, pick_json) VALUES ($1, $2)",
            args![panel, pick],
        )
    }

    pub fn picks(&self, panel: PanelId) -> Result<Vec<Pick>> {
        self.column(
            "SELECT pick_json FROM dispute_picks WHERE panel_id = $1 ORDER BY id",
            args![panel],
        )
    }

    pub fn create_panel(&self, panel: &Panel) -> Result<PanelId> {
        self.create("dispute_panels", panel, vec![])
    }

    pub fn save_panel(&self, panel: &Panel) -> Result<()> {
        self.update("dispute_panels", &["id"], panel)
    }

    pub fn panels(&self, dispute: DisputeId) -> Result<Vec<Panel>> {
        self.select("dispute_panels WHERE dispute_id = $1 ORDER BY id", args![dispute])
    }

    pub fn add_seat(&self, seat: &Seat) -> Result<()> {
        self.insert("dispute_jury", seat)
    }

    pub fn save_seat(&self, seat: &Seat) -> Result<()> {
        self.update("dispute_jury", &["panel_id", "user_id"], seat)
    }

    /// On all of the dispute's panels.
    pub fn seats(&self, dispute: DisputeId) -> Result<Vec<Seat>> {
        self.select(
            "dispute_jury WHERE dispute_id = $1 ORDER BY panel_id, seat, replacement",
            args![dispute],
        )
    }

    pub fn seats_awaiting(&self, user: UserId) -> Result<Vec<Seat>> {
        self.select(
            "dispute_jury WHERE user_id = $1 AND state = 'seated' ORDER BY deadline_ts, dispute_id",
            args![user],
        )
    }

    pub fn add_ballot(&self, ballot: &Ballot) -> Result<()> {
        self.insert("dispute_votes", ballot)
    }

    pub fn ballots(&self, panel: PanelId) -> Result<Vec<Ballot>> {
        self.select("dispute_votes WHERE panel_id = $1 ORDER BY seat", args![panel])
    }

    pub fn add_appeal(&self, appeal: &Appeal) -> Result<()> {
        self.insert("appeals", appeal)
    }

    pub fn appeal(&self, dispute: DisputeId) -> Result<Option<Appeal>> {
        self.find("appeals WHERE dispute_id = $1", args![dispute])
    }
}
