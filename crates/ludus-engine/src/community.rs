//! Who is looking at the community, and what waits for them.

pub use ludus_kernel::community::*;

use ludus_court::court::FileDispute;
use ludus_forum::forum::{Range, Sight};
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Operation, Resource, Result, Spec};
use ludus_platforms::github;
use ludus_rules::ids::DisputeId;
use ludus_rules::work::View;
use ludus_rules::{Time, named_enum};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::people::Suppression;

/// Show which community this is, and who you are in it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct WhoAmI {}

named_enum! {
    pub enum Role {
        Operator = "operator",
        Member = "member",
        Visitor = "visitor",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Viewer {
    pub community: String,
    pub url: String,
    /// Names this community in signed commands and checkpoints.
    pub origin: String,
    /// Of the server.
    pub version: String,
    pub demo: bool,
    pub theme: ludus_rules::offices::Theme,
    pub now: Time,
    pub role: Role,
    pub member: Option<Person>,
    pub suppression: Option<Suppression>,
    /// The site offers signing in with GitHub.
    pub github_sign_in: bool,
    /// The views of people's work that anyone may see.
    #[serde(default)]
    pub published_views: Vec<View>,
    /// It has a code repository, and so a review queue.
    #[serde(default)]
    pub has_repositories: bool,
    pub can_file_disputes: bool,
    /// You see everyone's flags.
    pub is_auditor: bool,
    /// You see who wrote what on a forum, and what is found about people who never joined.
    pub investigates: bool,
    /// The domains in which you read reports and can sanction.
    #[serde(default)]
    pub moderates: Vec<String>,
    /// You can read threads and people's histories, at least in one domain.
    #[serde(default)]
    pub reads_texts: bool,
    pub unread: u64,
    /// The disputes in which your ballot is awaited.
    pub ballots_due: Vec<DisputeId>,
    /// Those in which you are accused, and have not answered yet.
    pub defences_due: Vec<DisputeId>,
}

impl Operation for WhoAmI {
    type Output = Viewer;
    const SPEC: Spec = Spec::query("who_am_i", "/me");

    fn run(&self, cx: &Context) -> Result<Viewer> {
        let member = cx.actor.member();
        let role = match cx.actor {
            Actor::Operator => Role::Operator,
            Actor::Member(_) => Role::Member,
            Actor::Visitor | Actor::System => Role::Visitor,
        };
        let seats = member.map(|user| cx.tx.seats_awaiting(user)).transpose()?;
        let mut unanswered =
            member.map(|user| cx.tx.disputes_involving(user)).transpose()?.unwrap_or_default();
        unanswered.retain(|dispute| {
            Some(dispute.accused_id) == member
                && dispute.defence.is_none()
                && dispute.may_defend(cx.now).is_ok()
        });
        let mut moderates = Vec::new();
        for domain in cx.domains_with(Power::HandleReports)? {
            moderates.push(cx.tx.domain(domain)?.name);
        }
        Ok(Viewer {
            moderates,
            reads_texts: !Range::of(cx)?.is_empty(),
            defences_due: unanswered.iter().map(|dispute| dispute.id).collect(),
            community: cx.instance.name.clone(),
            url: cx.instance.public_url.clone(),
            origin: cx.instance.origin.clone(),
            version: env!("CARGO_PKG_VERSION").into(),
            demo: cx.instance.demo,
            theme: cx.policy().theme,
            now: cx.now,
            role,
            member: member.map(|user| Person::load(cx, user)).transpose()?,
            suppression: member.map(|user| Suppression::of(cx, user)).transpose()?.flatten(),
            github_sign_in: github::settings(cx.kernel)
                .oauth
                .as_ref()
                .is_some_and(|client| client.secret.is_some()),
            published_views: cx.tx.published_views()?,
            has_repositories: cx.tx.communities()?.iter().any(|one| !one.provider.is_forum()),
            can_file_disputes: cx.may(FileDispute::SPEC.action, &Resource::Community)?,
            is_auditor: cx.is_auditor()?,
            investigates: Sight::of(cx)?.investigates,
            unread: if role == Role::Visitor { 0 } else { cx.tx.unread_notifications(member)? },
            ballots_due: seats.into_iter().flatten().map(|seat| seat.dispute_id).collect(),
        })
    }
}
