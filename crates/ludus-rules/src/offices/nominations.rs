//! Whom the weekly nominations consider, and for what.

use super::Position;
use super::acts::{Act, ActKind, ActStatus};
use super::standing::Standing;
use crate::Time;
use crate::policy::Governance;

/// One person and one position in one domain.
pub struct Nominee<'a> {
    pub position: Position,
    pub standing: &'a Standing,
    /// They have asked to be nominated for it.
    pub stands_for_it: bool,
    /// The acts about this person and this position in the domain.
    pub earlier: Vec<&'a Act>,
}

impl Nominee<'_> {
    /// Whether they are nominated now, provided that they meet the position's requirements.
    pub fn is_considered(&self, policy: &Governance, now: Time) -> bool {
        let standing = self.standing;
        let has_long_left = standing.positions.iter().any(|held| {
            held.what == self.position && !held.is_seed && held.until > Some(now + policy.renewal)
        });
        if has_long_left || self.earlier.iter().any(|act| act.awaits_signatures(now)) {
            return false;
        }
        let was_refused_lately = self.earlier.iter().any(|act| {
            let was_refused = act.kind == ActKind::Removal || act.status != ActStatus::Enacted;
            was_refused && now < act.deadline_ts + policy.renomination
        });
        let is_due =
            standing.holds(self.position) || self.position.is_next_rank_after(standing.rank());
        self.stands_for_it || (is_due && !was_refused_lately)
    }
}
