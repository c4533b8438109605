//! Reviews of officials' acts, and their panels.

use ludus_rules::ids::{ActId, UserId};
pub use ludus_rules::offices::{ActReview, ReviewKind, ReviewSeat, Ruling};

use crate::{Result, Tx};

impl Tx {
    pub fn create_act_review(&self, review: &ActReview) -> Result<i64> {
        self.create("act_reviews", review, vec![])
    }

    pub fn save_act_review(&self, review: &ActReview) -> Result<()> {
        self.update("act_reviews", &["id"], review)
    }

    pub fn reviews_of_act(&self, act: ActId) -> Result<Vec<ActReview>> {
        self.select("act_reviews WHERE act_id = $1 ORDER BY id", args![act])
    }

    pub fn all_act_reviews(&self) -> Result<Vec<ActReview>> {
        self.select("act_reviews ORDER BY id", args![])
    }

    /// The open ones in which `user` has yet to rule.
    pub fn reviews_awaiting(&self, user: UserId) -> Result<Vec<ActReview>> {
        let from = "act_reviews WHERE decided_ts IS NULL
                    AND id IN (SELECT review_id FROM review_seats WHERE user_id = $1 AND vote IS NULL) ORDER BY id";
        self.select(from, args![user])
    }

    /// The open ones on which nobody sits.
    pub fn reviews_without_panel(&self) -> Result<Vec<ActReview>> {
        let from = "act_reviews WHERE decided_ts IS NULL AND id NOT IN (SELECT review_id FROM review_seats) ORDER BY id";
        self.select(from, args![])
    }

    pub fn create_review_seat(&self, seat: &ReviewSeat) -> Result<i64> {
        self.create("review_seats", seat, vec![])
    }

    pub fn save_review_seat(&self, seat: &ReviewSeat) -> Result<()> {
        self.update("review_seats", &["id"], seat)
    }

    pub fn review_seats(&self, review: i64) -> Result<Vec<ReviewSeat>> {
        self.select("review_seats WHERE review_id = $1 ORDER BY id", args![review])
    }

    /// The seats of every review that the act has had.
    pub fn review_seats_on(&self, act: ActId) -> Result<Vec<ReviewSeat>> {
        let from = "review_seats WHERE review_id IN (SELECT id FROM act_reviews WHERE act_id = $1) ORDER BY id";
        self.select(from, args![act])
    }

    /// One person's, or everyone's.
    pub fn review_seats_of(&self, user: Option<UserId>) -> Result<Vec<ReviewSeat>> {
        self.select(
            "review_seats WHERE user_id = $1 OR CAST($1 AS BIGINT) IS NULL ORDER BY id",
            args![user],
        )
    }
}
