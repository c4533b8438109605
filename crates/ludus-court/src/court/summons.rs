//! Mails an invitation to someone who is accused and has never joined.

use lettre::Message;
use ludus_kernel::access::issue_link;
use ludus_kernel::inbox::{Mailer, mailbox};
use ludus_kernel::{Actor, Context, Kernel, Result, jobs};
use ludus_rules::ids::DisputeId;
use ludus_rules::people::Provider;
use ludus_store::jobs::{Job, JobKind};

const ATTEMPTS: u32 = 12;

pub fn send_due_mail(kernel: &Kernel, mailer: &Mailer) -> Result<()> {
    let due = |cx: &Context| Ok(cx.tx.due_job(&[JobKind::MailInvitation], cx.now)?);
    while kernel.read(Actor::System, due)?.is_some() {
        // The job is put off before the attempt, so a rival skips it and a crash retries it.
        let prepared = kernel
            .write(Actor::System, |cx| due(cx)?.map_or(Ok(None), |job| prepare(cx, mailer, job)))?;
        let Some((job, message)) = prepared else { continue };
        match mailer.send(&message) {
            Ok(()) => kernel.write(Actor::System, |cx| {
                cx.tx.add_to_timeline(
                    DisputeId(job.subject),
                    cx.now,
                    "An invitation was mailed to the accused.",
                )?;
                Ok(cx.tx.finish_job(job.kind, job.subject)?)
            })?,
            Err(error) => {
                tracing::warn!(
                    "the invitation for dispute {} could not be mailed: {error}",
                    job.subject
                );
                kernel.write(Actor::System, |cx| jobs::postpone(cx, &job, &error.to_string()))?;
            }
        }
    }
    Ok(())
}

fn prepare(cx: &Context, mailer: &Mailer, job: Job) -> Result<Option<(Job, Message)>> {
    let dispute = super::records::load(cx, DisputeId(job.subject))?;
    let account = cx.tx.identity(dispute.accused_identity_id)?;
    let reachable = account.provider == Provider::Git && !account.name.contains("noreply");
    let needed = dispute.is_open() && dispute.notice_ts.is_none() && job.attempts < ATTEMPTS;
    let Some((to, contribution)) =
        mailbox(&account.name).filter(|_| reachable && needed).zip(dispute.contribution_id)
    else {
        cx.tx.finish_job(job.kind, job.subject)?;
        return Ok(None);
    };
    jobs::postpone(cx, &job, "being sent")?;
    let link = issue_link(cx, Some(&cx.tx.user(dispute.accused_id)?))?.link;
    let community = &cx.instance.name;
    let commit = cx.tx.contribution(contribution)?.reference;
    let body = format!(
        "A member of {community} has disputed commit {commit:.10}, which names this address as an author.\n\
         The charge is {}.\n\n\
         Nothing has been decided, the dispute is not public, and no deadline runs until you join.\n\
         Once you join, it becomes public and you have {} to answer. If the commit is not yours,\n\
         you can disown it, and the dispute ends with no penalty.\n\n\
         This link works once:\n{link}\n",
        dispute.charge,
        cx.policy_at(dispute.policy_snapshot_id)?.policy.court.defence_period.in_words(),
    );
    Ok(Some((
        job,
        mailer.compose(to, &format!("A dispute about your contribution to {community}"), body)?,
    )))
}
