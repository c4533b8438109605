//! Filing a dispute, and giving the accused notice of it.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Actor, Context, Error, Operation, Record, Result, Spec, flags};
use ludus_ledger::sha256;
use ludus_rules::court::{
    Charge, Dispute, Ending, Filing, PanelRules, Status, file_dispute, may_name_work,
};
use ludus_rules::ids::{DisputeId, IdentityId, UserId};
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::rewards::Reward;
use ludus_store::forge::StoredTopic;
use ludus_store::jobs::JobKind;
use ludus_store::people::Identity;
use ludus_work::rewards;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::bench::Candidates;
use super::evidence::{Evidence, VotingEvidence};
use super::proceedings::{advance, end_early};
use super::records::{note, tell, timer};
use super::strength::Bench;
use super::views::DisputeView;

/// Charge a contribution with malice
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct FileDispute {
    /// A commit's hash or OWNER/REPO#NUMBER, which accuses its author, or a reward's number, which accuses its owner
    pub contribution: String,
    /// `plagiarism`, `spam` (empty or generated in bulk) or `tampering`
    #[arg(long)]
    #[schemars(extend("enum" = Charge::OF_WORK))]
    pub charge: String,
    /// What happened, with what a juror can check; it is public
    #[arg(long)]
    pub statement: String,
}

impl Operation for FileDispute {
    type Output = DisputeView;
    const SPEC: Spec = Spec::command("file_dispute", "/disputes")
        .denial("only members who are Linked or above can file a dispute");

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        let accuser = cx.member()?;
        let charge = Charge::parse(&self.charge)?;
        let statement = cx.text(&self.statement, "statement")?;
        let reward = rewards::find_rewards(cx, &self.contribution)?.swap_remove(0);
        let is_a_name = rewards::is_a_name(cx, &self.contribution)?;
        let author_has_joined = cx.tx.user(reward.user_id)?.joined_ts.is_some();
        may_name_work(&self.contribution, is_a_name, author_has_joined)?;
        let reward = settle_before_filing(cx, accuser, reward)?;
        DisputeView::load(cx, open_dispute(cx, Some(accuser), &reward, charge, statement)?)
    }
}

/// Whether a dispute may be filed depends on other disputes and on the work's flag, whose deadlines may have passed.
/// Returns the reward as it is once those are settled.
fn settle_before_filing(cx: &Context, accuser: UserId, reward: Reward) -> Result<Reward> {
    let mut others = cx.tx.disputes_about(reward.contribution_id)?;
    others.extend(cx.tx.disputes_involving(accuser)?);
    for other in others.iter().filter(|other| other.is_open()) {
        timer(other.id).settle(cx)?;
    }
    if let Some(flag) = reward.flag_id {
        flags::load_settled(cx, flag)?;
    }
    Ok(cx.tx.reward(reward.id)?.unwrap_or(reward))
}

/// With no `accuser`, a flag opens it.
pub(crate) fn open_dispute(
    cx: &Context,
    accuser: Option<UserId>,
    reward: &Reward,
    charge: Charge,
    statement: String,
) -> Result<DisputeId> {
    may_file(cx, accuser, reward)?;

    let evidence = Evidence::gather(cx, reward)?;
    let dispute = Dispute {
        accuser_id: accuser,
        contribution_id: Some(reward.contribution_id),
        malice_score: evidence.malice_score,
        ..new_dispute(cx, (reward.user_id, reward.identity_id), charge, statement)
    };
    let dispute = enter(cx, dispute, &evidence)?;
    let id = dispute.id;
    if let Some(accuser) = accuser {
        let work = cx.tx.contribution(reward.contribution_id)?;
        let domain = cx.tx.community(work.community_id)?.domain_id;
        cx.tx.note_activity(domain, accuser, cx.now, cx.now)?;
    }
    if let Some(flag) = reward.flag_id {
        flags::enter_court(cx, flag, id)?;
    }
    give_notice(cx, dispute)?;
    Ok(id)
}

/// Opens a case about how a member has voted, unless one is open.
pub(crate) fn refer_juror(
    cx: &Context,
    juror: UserId,
    charge: Charge,
    evidence: &VotingEvidence,
) -> Result<()> {
    let is_referred = cx
        .tx
        .disputes_involving(juror)?
        .iter()
        .any(|other| other.contribution_id.is_none() && other.is_open());
    let account = cx
        .tx
        .identities_of(juror)?
        .into_iter()
        .find(|account| account.provider == Provider::Member);
    let Some(account) = account.filter(|_| !is_referred) else { return Ok(()) };
    let statement = "Opened by the review of jurors' records. Its figures are evidence, and no verdict. Honest dissent is no offence.";
    give_notice(
        cx,
        enter(cx, new_dispute(cx, (juror, account.id), charge, statement.into()), evidence)?,
    )
}

fn new_dispute(
    cx: &Context,
    (accused_id, accused_identity_id): (UserId, IdentityId),
    charge: Charge,
    statement: String,
) -> Dispute {
    Dispute {
        id: DisputeId(0),
        accused_id,
        accused_identity_id,
        accuser_id: None,
        contribution_id: None,
        policy_snapshot_id: cx.policy_version,
        charge,
        statement,
        malice_score: None,
        status: Status::Pending,
        draw_secret: cx.random_hex(32),
        name_key: cx.random_hex(32),
        filed_ts: cx.now,
        notice_ts: None,
        defence_deadline_ts: None,
        defence: None,
        defence_ts: None,
        waiting_since_ts: None,
        waiting_reason: None,
        penalty_json: None,
        penalty_applied: false,
        appeal_deadline_ts: None,
        ending: None,
        ended_ts: None,
    }
}

/// Stores it, and freezes its evidence and its pool.
fn enter(cx: &Context, mut dispute: Dispute, evidence: &impl Serialize) -> Result<Dispute> {
    dispute.id = cx.tx.create_dispute(&dispute, evidence)?;
    let record = Record::new("dispute_filed")
        .fact("charge", dispute.charge)
        .fact("rules", PanelRules::of(&cx.policy().court))
        .fact("draw_secret_sha256", sha256(&dispute.draw_secret))
        .fact("name_key_sha256", sha256(&dispute.name_key))
        .hide("evidence", sha256(serde_json::to_vec(evidence).map_err(Error::internal)?))
        .hide("statement", &dispute.statement)
        .hide(ludus_ledger::fields::STATE, super::records::dispute_state(&dispute));
    note(
        cx,
        &dispute,
        record,
        &format!(
            "The dispute was filed on a charge of {}, and the evidence was frozen.",
            dispute.charge.in_words()
        ),
    )?;
    Candidates::load(cx, &dispute)?.fill_pool()?;
    Ok(dispute)
}

/// The pull request or issue that it is about.
pub fn disputed_topic(cx: &Context, dispute: &Dispute) -> Result<Option<StoredTopic>> {
    Ok(dispute.contribution_id.map(|id| cx.tx.topic_paid_as(id)).transpose()?.flatten())
}

fn may_file(cx: &Context, accuser: Option<UserId>, reward: &Reward) -> Result<()> {
    let mut by_accuser =
        accuser.map(|accuser| cx.tx.disputes_involving(accuser)).transpose()?.unwrap_or_default();
    by_accuser.retain(|dispute| dispute.accuser_id == accuser && dispute.is_open());
    let filing = Filing {
        accuser,
        accused: reward.user_id,
        accused_is_bot: cx.tx.user(reward.user_id)?.kind == PersonKind::Bot,
        disowned: reward.disowned_ts.is_some(),
        earlier: &cx.tx.disputes_about(reward.contribution_id)?,
        by_accuser: &by_accuser,
    };
    Ok(file_dispute(&cx.policy().court, &filing)?)
}

/// A member has notice once it is in their inbox. Anyone else is invited, and has it on joining.
fn give_notice(cx: &Context, mut dispute: Dispute) -> Result<()> {
    let cx = &cx.acting_as(Actor::System);
    let accused = cx.tx.user(dispute.accused_id)?;
    if accused.joined_ts.is_none() {
        let body = format!(
            "{0} is accused and has not joined, so no clock runs. A server with mail set up invites them by itself. \
             Otherwise, send them the link from `ludus members invite {0}`.",
            accused.handle,
        );
        cx.send(
            None,
            About::Dispute(dispute.id),
            &format!("Dispute {}: the accused needs an invitation", dispute.id),
            &body,
        )?;
        if disputed_topic(cx, &dispute)?.is_some() {
            cx.tx.schedule(JobKind::CommentNotice, dispute.id.0, cx.now)?;
        }
        return Ok(cx.tx.schedule(JobKind::MailInvitation, dispute.id.0, cx.now)?);
    }
    for invitation in [JobKind::CommentNotice, JobKind::MailInvitation] {
        cx.tx.finish_job(invitation, dispute.id.0)?;
    }
    dispute.serve_notice(&cx.policy_at(dispute.policy_snapshot_id)?.policy.court, cx.now);
    let deadline = dispute.defence_deadline_ts.unwrap_or(cx.now).minute();
    note(
        cx,
        &dispute,
        Record::new("notice_served"),
        &format!("The accused was given notice, and time to answer until {deadline}."),
    )?;
    let accuser = dispute.accuser_id.map(|accuser| Person::load(cx, accuser)).transpose()?;
    let accuser = accuser.map_or("An automatic finding".into(), |accuser| accuser.name);
    let (subject, matter, way_out) = match dispute.contribution_id {
        Some(id) => (
            "your contribution is disputed",
            format!("your contribution {:.10}", cx.tx.contribution(id)?.reference),
            " If the work is not yours, you can disown it.",
        ),
        None => ("your record as a juror is questioned", "you".into(), ""),
    };
    let body = format!(
        "{accuser} charges {matter} with {}. Nothing has been decided. You can give a defence until {deadline}.{way_out} \
         You can also add a nonce, so that the server alone does not decide who sits.",
        dispute.charge.in_words(),
    );
    tell(cx, accused.id, &dispute, subject, &body)?;
    if !Bench::of(cx)?.can_hear {
        let body = format!(
            "Appoint reviewers or Masters with `ludus members appoint`. A panel is due on {deadline}."
        );
        cx.send(
            None,
            About::Dispute(dispute.id),
            &format!("Dispute {}: there is no court to hear it", dispute.id),
            &body,
        )?;
    }
    advance(cx, dispute)
}

/// Starts the disputes that were waiting for this person to join.
pub fn serve_notices(cx: &Context, user: UserId) -> Result<()> {
    let mut waiting = cx.tx.disputes_involving(user)?;
    waiting.retain(|dispute| {
        dispute.accused_id == user && dispute.is_open() && dispute.notice_ts.is_none()
    });
    waiting.into_iter().try_for_each(|dispute| give_notice(cx, dispute))
}

/// Open disputes about an account's work pass to its new owner.
pub fn follow_account(cx: &Context, account: &Identity, owner: UserId) -> Result<()> {
    let mut disputes = cx.tx.disputes_involving(account.user_id)?;
    disputes.retain(|dispute| dispute.accused_identity_id == account.id && dispute.is_open());
    for dispute in disputes {
        if dispute.accuser_id == Some(owner) {
            end_early(cx, dispute, Ending::Withdrawn)?;
        } else {
            let dispute = Dispute { accused_id: owner, ..dispute };
            cx.tx.save_dispute(&dispute)?;
            give_notice(cx, dispute)?;
        }
    }
    Ok(())
}
