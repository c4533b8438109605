//! What an act's page lists: its reviews, its subject's answers and its parts.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::ids::ActId;
use ludus_rules::offices::{Act, ActReview, ActStatus, ReviewKind, Ruling};
use ludus_store::acts::Answer;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::act_log::subject_as_seen;
use super::private_links::private_link;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ActReviewView")]
pub struct ReviewView {
    pub kind: ReviewKind,
    /// Empty where it is not for the reader.
    pub statement: String,
    /// It came by the private link, so it need not be from the person themselves.
    #[serde(default)]
    pub by_link: bool,
    pub deadline: Time,
    pub seats: usize,
    pub decided_at: Option<Time>,
    pub outcome: Option<Ruling>,
    /// Empty until it has closed.
    pub rulings: Vec<(Person, Ruling, String)>,
}

impl ReviewView {
    /// What to show for a ruling's rationale, which is empty where it is not for the reader.
    pub fn rationale_in_words(rationale: &str) -> &str {
        if rationale.is_empty() {
            "The rationale is withheld until the person has joined."
        } else {
            rationale
        }
    }

    /// `shown` gives a text as the reader may see it.
    pub(super) fn of(
        cx: &Context,
        review: &ActReview,
        shows_statement: bool,
        shown: impl Fn(&str) -> String,
    ) -> Result<Self> {
        let seats = cx.tx.review_seats(review.id)?;
        let mut rulings = Vec::new();
        for seat in seats.iter().filter(|_| !review.is_open()) {
            if let (Some(vote), Some(rationale)) = (seat.vote, &seat.rationale) {
                rulings.push((Person::load(cx, seat.user_id)?, vote, shown(rationale)));
            }
        }
        Ok(Self {
            kind: review.kind,
            statement: if shows_statement { shown(&review.statement) } else { String::new() },
            by_link: review.is_by_link(),
            deadline: review.deadline_ts,
            seats: seats.len(),
            decided_at: review.decided_ts,
            outcome: review.outcome,
            rulings,
        })
    }

    pub fn in_words(&self) -> String {
        match (self.decided_at, self.outcome) {
            (None, _) if self.seats == 0 => {
                format!("it waits for a panel, at most until {}", self.deadline.date())
            }
            (None, _) => format!("a panel of {} rules by {}", self.seats, self.deadline.date()),
            (_, Some(Ruling::Uphold)) => "the act was upheld".into(),
            (_, Some(Ruling::Overturn)) if self.kind == ReviewKind::Sample => {
                "it was sent to a panel".into()
            }
            (_, Some(Ruling::Overturn)) => "the act was overturned".into(),
            (_, None) => "it ended undecided".into(),
        }
    }
}

/// What the person whom an act is against has said in private.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct AnswerView {
    pub at: Time,
    pub by_link: bool,
    pub text: String,
}

impl AnswerView {
    pub(super) fn of(answer: Answer) -> Self {
        Self { at: answer.at_ts, by_link: answer.by_link, text: answer.text }
    }
}

/// One person's part of an act against several.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PartView {
    pub id: ActId,
    pub subject: Option<Person>,
    pub status: ActStatus,
    pub in_force: bool,
    pub is_under_review: bool,
    /// As in the act itself.
    pub private_link: Option<String>,
}

impl PartView {
    pub(super) fn of(cx: &Context, part: &Act, shows_link: bool) -> Result<Self> {
        Ok(Self {
            id: part.id,
            subject: subject_as_seen(cx, part)?,
            status: part.status,
            in_force: part.holds_at(cx.now),
            is_under_review: cx.tx.reviews_of_act(part.id)?.iter().any(ActReview::is_open),
            private_link: private_link(cx, part)?.filter(|_| shows_link),
        })
    }

    pub fn state(&self) -> &str {
        match self.status {
            _ if self.is_under_review => "under review",
            ActStatus::Enacted if self.in_force => "in force",
            ActStatus::Enacted => "ended",
            status => status.as_str(),
        }
    }
}
