//! Peer reviews that are given here, for work that no forge has seen. They pay the reviewer
//! nothing, so there is nothing to farm.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{Context, Done, Operation, Record, Resource, Result, Spec};
use ludus_rules::Time;
use ludus_rules::court::may_review;
use ludus_store::stellar::PeerReview;
use ludus_work::rewards::{find_rewards, visible_reward};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Say that you have read a contribution and found it sound, which gives its authors Stellar score
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ReviewWork {
    /// A commit's hash, OWNER/REPO#NUMBER, or a reward's number
    pub contribution: String,
    /// What you checked; it is public
    #[arg(long)]
    pub statement: String,
}

impl Operation for ReviewWork {
    type Output = Done;
    const SPEC: Spec = Spec::command("review_work", "/contributions/{contribution}/reviews")
        .denial("only members who are Linked or above can review");

    fn run(&self, cx: &Context) -> Result<Done> {
        // Refuses work that the reviewer may not see.
        visible_reward(cx, &self.contribution)?;
        let reviewer = cx.member()?;
        let contribution = find_rewards(cx, &self.contribution)?[0].contribution_id;
        let rewards = cx.tx.rewards_for(contribution)?;

        let earlier = cx.tx.peer_reviews(contribution)?;
        let reviewers: Vec<_> = earlier.iter().map(|review| review.reviewer_id).collect();
        may_review(reviewer, &rewards, &reviewers, &cx.tx.disputes_about(contribution)?)?;
        let statement = cx.text(&self.statement, "statement")?;
        let mut review = PeerReview {
            id: 0,
            contribution_id: contribution,
            reviewer_id: reviewer,
            statement,
            given_ts: cx.now,
        };
        review.id = cx.tx.create_peer_review(&review)?;
        let record = Record::new("work_reviewed")
            .stating(&review)
            .subject(rewards[0].user_id)
            .public()
            .hide("statement", &review.statement);
        cx.record(record)?;
        cx.note_standing_change();
        let subject = format!(
            "{} reviewed your contribution {:.10}",
            Person::load(cx, reviewer)?.name,
            cx.tx.contribution(contribution)?.reference
        );
        for reward in &rewards {
            let page = format!("/rewards/{}", reward.id);
            cx.send(Some(reward.user_id), About::Page(&page), &subject, &review.statement)?;
        }
        Done::saying("Your review is recorded. You will not be drawn to judge this contribution.")
    }
}

/// List the peer reviews that a contribution was given here
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListReviews {
    /// A commit's hash, OWNER/REPO#NUMBER, or a reward's number
    pub contribution: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ReviewView {
    pub reviewer: Person,
    pub at: Time,
    pub statement: String,
}

impl Operation for ListReviews {
    type Output = Vec<ReviewView>;
    const SPEC: Spec = Spec::query("list_reviews", "/contributions/{contribution}/reviews");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(visible_reward(cx, &self.contribution)?.1)
    }

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let contribution = find_rewards(cx, &self.contribution)?[0].contribution_id;
        let mut views = Vec::new();
        for review in cx.tx.peer_reviews(contribution)? {
            views.push(ReviewView {
                reviewer: Person::load(cx, review.reviewer_id)?,
                at: review.given_ts,
                statement: cx.audience(&[]).text(&review.statement),
            });
        }
        Ok(views)
    }
}
