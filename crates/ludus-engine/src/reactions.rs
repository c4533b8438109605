//! Who reacts to each event, and who does each job. This is the only place where a low crate reaches a high one.

use ludus_claims::claims;
use ludus_court::{court, jurors, stellar};
use ludus_forum::forum;
use ludus_governance::offices;
use ludus_kernel::{Context, Error, Event, Result, Wiring, flags};
use ludus_moderation as moderation;
use ludus_platforms::{connectors, forge};
use ludus_play::{contests, trade};
use ludus_rules::Duration;
use ludus_rules::court::Dispute;
use ludus_rules::ids::{
    ActId, ArenaId, ClaimId, DisputeId, EditId, FlagId, LabelId, QuestId, UserId,
};
use ludus_rules::rewards::Cause;
use ludus_store::jobs::{Job, JobKind};
use ludus_store::people::{Identity, User};
use ludus_work::rewards::{self, Occasion};
use ludus_work::{attribution, malice};

use crate::people;

pub(crate) const WIRING: Wiring =
    Wiring { react, local_jobs: LOCAL_JOBS, record_jobs: RECORD_JOBS, run_job };

fn react(cx: &Context, event: Event) -> Result<()> {
    match event {
        Event::StandingChanged => {
            cx.tx.schedule_by(JobKind::RefreshStellar, 0, cx.now)?;
            contests::wake(cx)
        }
        Event::JudgeAvailable => seat_waiting_panels(cx),
        Event::Joined(user) => {
            court::serve_notices(cx, user)?;
            seat_waiting_panels(cx)
        }
        Event::KeyAdded { user, fingerprint } => attribution::follow_new_key(cx, user, fingerprint),
        Event::AccountMoved { account, owner } => account_moved(cx, account, owner),
        Event::KindCorrected(user) => kind_corrected(cx, user),
        Event::ListingChanged(user) => forge::note_person_change(cx, user),
        Event::CommitsImported => forge::note_person_change(cx, None),
        Event::ContributionSettled(contribution) => forge::note_commit_change(cx, contribution),
        Event::WorkDisowned { user, contribution, lumens } => {
            court::end_disowned(cx, user, contribution)?;
            trade::recall(cx, user, lumens, contribution, None)
        }
        Event::FlagWarrantsDispute { flag, reward, response } => {
            court::open_by_itself(cx, flag, reward, response)
        }
        Event::FlagDismissed(flag) => malice::release_rewards(cx, flag),
        Event::DisputeEnded(dispute) => dispute_ended(cx, dispute),
        Event::ChallengerStruck { strike, dispute, domain, reason } => {
            offices::strike_challenger(cx, strike, dispute, domain, reason)
        }
        Event::ActEnacted(act) => moderation::answer_reports(cx, act),
        Event::ActOverturned(act) => {
            moderation::tell_of_overturning(cx, act)?;
            claims::overturn(cx, act)
        }
        Event::ForumsSurveyed => claims::follow_analysis(cx),
    }
}

fn seat_waiting_panels(cx: &Context) -> Result<()> {
    offices::convene_waiting_reviews(cx)?;
    court::wake_waiting(cx)
}

/// Everything that the account has earned, and has to answer for, goes with it.
fn account_moved(cx: &Context, account: &Identity, owner: UserId) -> Result<()> {
    rewards::move_rewards(cx, account, owner)?;
    attribution::verify_signed_work(cx, owner)?;
    attribution::honour_waiting(cx)?;
    forge::note_person_change(cx, account.user_id)?;
    forge::note_person_change(cx, owner)?;
    forum::follow_account(cx, account, owner)?;
    court::follow_account(cx, account, owner)
}

/// A bot earns nothing, takes no share of joint work, and is left out of the analysis.
fn kind_corrected(cx: &Context, user: &User) -> Result<()> {
    rewards::recount_sharers(cx, user.id)?;
    if !user.handle.starts_with("git") {
        forum::request_analysis(cx, Duration(0))?;
    }
    rewards::settle_all(cx, user.id, Occasion::of(Cause::Correction))
}

fn dispute_ended(cx: &Context, dispute: &Dispute) -> Result<()> {
    let file = cx.policy_at(dispute.policy_snapshot_id)?;
    if dispute.is_final_conviction() {
        stellar::hold_liable(cx, &file.policy, dispute)?;
    }
    trade::recall_for(cx, dispute)?;
    jurors::owe(cx, &file.policy, dispute)?;
    contests::wake(cx)
}

const LOCAL_JOBS: &[JobKind] = &[
    JobKind::FinishErasure,
    JobKind::AdvanceTrial,
    JobKind::SettleEdit,
    JobKind::Nominate,
    JobKind::AdvanceAct,
    JobKind::RefreshStellar,
    JobKind::ReviewJurors,
    JobKind::RemindJurors,
    JobKind::AdvanceArena,
    JobKind::AdvanceQuest,
    JobKind::AdvanceDispute,
    JobKind::LapseFlag,
    JobKind::LapseLabel,
    JobKind::SettleForgeWork,
    JobKind::ProcessDelivery,
];

const RECORD_JOBS: &[(&str, JobKind)] = &[
    ("/disputes/{id}/", JobKind::AdvanceDispute),
    ("/acts/{id}/", JobKind::AdvanceAct),
    ("/flags/{id}/", JobKind::LapseFlag),
    ("/labels/{id}/", JobKind::LapseLabel),
    ("/claims/{id}/", JobKind::AdvanceTrial),
    ("/edits/{id}/", JobKind::SettleEdit),
];

fn run_job(cx: &Context, job: &Job) -> Result<()> {
    match job.kind {
        JobKind::RefreshStellar => stellar::refresh(cx),
        JobKind::FinishErasure => people::forget_names(cx, UserId(job.subject)),
        JobKind::Nominate => offices::nominate(cx),
        JobKind::AdvanceAct => offices::advance_act(cx, ActId(job.subject)),
        JobKind::AdvanceTrial => claims::advance_trial(cx, ClaimId(job.subject)),
        JobKind::SettleEdit => claims::settle_edit(cx, EditId(job.subject)),
        JobKind::ReviewJurors => jurors::pay_and_review(cx),
        JobKind::RemindJurors => court::remind(cx, DisputeId(job.subject)),
        JobKind::AdvanceArena => contests::advance_arena(cx, ArenaId(job.subject)),
        JobKind::AdvanceQuest => contests::advance_quest(cx, QuestId(job.subject)),
        JobKind::LapseFlag => flags::lapse(cx, FlagId(job.subject)),
        JobKind::LapseLabel => forum::lapse_label(cx, LabelId(job.subject)),
        JobKind::SettleForgeWork => forge::settle_forge_work(cx, job.subject),
        JobKind::ProcessDelivery => connectors::process_delivery(cx, job.subject),
        JobKind::AdvanceDispute => court::advance_by_id(cx, DisputeId(job.subject)),
        other => Err(Error::Internal(format!("{other} is left to a worker"))),
    }
}
