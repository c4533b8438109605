//! The job queue. There is at most one job for each kind and subject.

use ludus_rules::{Time, named_enum};
use serde::{Deserialize, Serialize};

use crate::database::{placeholders, value};
use crate::{Result, Tx};

named_enum! {
    pub enum JobKind {
        /// The subject is a dispute with a deadline.
        AdvanceDispute = "advance_dispute",
        /// The subject is a dispute whose accused has not joined.
        MailInvitation = "mail_invitation",
        /// The subject is a flag that has been appealed.
        LapseFlag = "lapse_flag",
        /// The subject is a label that is contested.
        LapseLabel = "lapse_label",
        /// The subject is a person whose pull requests may be worth something else now, or 0 for everyone.
        SettleForgeWork = "settle_forge_work",
        ProcessDelivery = "process_delivery",
        /// The subject is a pull request that a webhook told of.
        FetchPull = "fetch_pull",
        /// The subject is a dispute whose accused has not joined.
        CommentNotice = "comment_notice",
        /// The subject is a host whose targets are synced.
        SyncHost = "sync_host",
        RefreshStellar = "refresh_stellar",
        /// Pays the jurors, and reviews their records.
        ReviewJurors = "review_jurors",
        /// The subject is a dispute with ballots outstanding.
        RemindJurors = "remind_jurors",
        AdvanceArena = "advance_arena",
        AdvanceQuest = "advance_quest",
        AnalyzeForums = "analyze_forums",
        /// The first stage of an analysis that workers share. The subject is a domain.
        ClusterDomain = "cluster_domain",
        /// Its second stage, across domains.
        SurveyForums = "survey_forums",
        Nominate = "nominate",
        /// The subject is an act with a deadline, a term or a review.
        AdvanceAct = "advance_act",
        /// The subject is a claim that is on trial.
        AdvanceTrial = "advance_trial",
        /// The subject is an accepted edit.
        SettleEdit = "settle_edit",
        /// The subject is an erased person whose names were kept for a sanction.
        FinishErasure = "finish_erasure",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub kind: JobKind,
    pub subject: i64,
    pub due_ts: Time,
    /// Later than `due_ts` once it has been put off.
    pub run_ts: Time,
    pub attempts: u32,
    pub last_error: Option<String>,
}

impl Tx {
    /// Adds the job, or moves it to `at`.
    pub fn schedule(&self, kind: JobKind, subject: i64, at: Time) -> Result<()> {
        let sql = "INSERT INTO jobs (kind, subject, due_ts, run_ts, attempts) VALUES ($1, $2, $3, $3, 0)
                   ON CONFLICT (kind, subject) DO UPDATE SET due_ts = $3, run_ts = $3, attempts = 0, last_error = NULL";
        self.execute(sql, args![kind, subject, at])
    }

    /// Adds the job, or moves it to `at` if that is sooner.
    pub fn schedule_by(&self, kind: JobKind, subject: i64, at: Time) -> Result<()> {
        match self.job(kind, subject)? {
            Some(job) if job.run_ts <= at => Ok(()),
            _ => self.schedule(kind, subject, at),
        }
    }

    pub fn job(&self, kind: JobKind, subject: i64) -> Result<Option<Job>> {
        self.find("jobs WHERE kind = $1 AND subject = $2", args![kind, subject])
    }

    pub fn due_job(&self, kinds: &[JobKind], now: Time) -> Result<Option<Job>> {
        let from = format!(
            "jobs WHERE run_ts <= $1 AND kind IN ({}) ORDER BY run_ts, kind, subject LIMIT 1",
            placeholders(2, kinds.len())
        );
        self.find(
            &from,
            &[value(&now)].into_iter().chain(kinds.iter().map(value)).collect::<Vec<_>>(),
        )
    }

    pub fn jobs_of(&self, kind: JobKind) -> Result<Vec<Job>> {
        self.select("jobs WHERE kind = $1 ORDER BY subject", args![kind])
    }

    /// A job of any kind, or a stale profile.
    pub fn is_anything_due(&self, now: Time) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM jobs WHERE run_ts <= $1) OR EXISTS (SELECT 1 FROM profiles WHERE stale_ts <= $1)";
        self.scalar(sql, args![now])
    }

    pub fn failing_jobs(&self) -> Result<Vec<Job>> {
        self.select("jobs WHERE last_error IS NOT NULL ORDER BY run_ts", args![])
    }

    /// How many are due, and how many have failed or are under way.
    pub fn count_jobs(&self, now: Time) -> Result<[u64; 2]> {
        Ok([
            self.scalar("SELECT COUNT(*) FROM jobs WHERE run_ts <= $1", args![now])?,
            self.scalar("SELECT COUNT(*) FROM jobs WHERE last_error IS NOT NULL", args![])?,
        ])
    }

    /// Takes it or prolongs it, unless someone else holds it.
    pub fn take_lease(&self, name: &str, holder: &str, now: Time, until: Time) -> Result<bool> {
        let sql = "INSERT INTO leases (name, holder, until_ts) VALUES ($1, $2, $4)
        ON CONFLICT (name) DO UPDATE SET holder = $2, until_ts = $4 WHERE leases.holder = $2 OR leases.until_ts <= $3 RETURNING until_ts";
        Ok(!self.column::<Time>(sql, args![name, holder, now, until])?.is_empty())
    }

    pub fn end_lease(&self, name: &str, holder: &str) -> Result<()> {
        self.execute("DELETE FROM leases WHERE name = $1 AND holder = $2", args![name, holder])
    }

    pub fn save_job(&self, job: &Job) -> Result<()> {
        self.update("jobs", &["kind", "subject"], job)
    }

    pub fn finish_job(&self, kind: JobKind, subject: i64) -> Result<()> {
        self.execute("DELETE FROM jobs WHERE kind = $1 AND subject = $2", args![kind, subject])
    }
}
