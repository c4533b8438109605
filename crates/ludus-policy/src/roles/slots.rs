//! Whose signatures an approval needs. One person fills one slot.

use super::Position;
use crate::named_enum;

named_enum! {
    pub enum Slot {
        Curator = "curator",
        Admin = "admin",
        Auditor = "auditor",
        HighAuditor = "high_auditor",
        /// A Cartographer, or else a curator.
        Cartographer = "cartographer",
        /// A moderator, or an enforcement admin.
        Moderator = "moderator",
    }
}

impl Slot {
    pub fn takes(self, position: Position) -> bool {
        match self {
            Self::Curator => position.rank() >= 3,
            Self::Admin => position.is_admin(),
            Self::Auditor => position.audits(),
            Self::HighAuditor => position == Position::HighAuditor,
            Self::Cartographer => position == Position::Cartographer || position.rank() >= 3,
            Self::Moderator => position.moderates(),
        }
    }
}

/// The slots that are left when `signers`, each with their positions, are seated as well as they can be.
/// So the order in which people sign cannot waste a signature.
pub fn unfilled(slots: &[Slot], signers: &[Vec<Position>]) -> Vec<Slot> {
    fn seat(
        signer: usize,
        slots: &[Slot],
        signers: &[Vec<Position>],
        seated: &mut [Option<usize>],
        tried: &mut [bool],
    ) -> bool {
        (0..slots.len()).any(|slot| {
            let fits = signers[signer].iter().any(|position| slots[slot].takes(*position))
                && !std::mem::replace(&mut tried[slot], true);
            let is_free =
                fits && seated[slot].is_none_or(|other| seat(other, slots, signers, seated, tried));
            if is_free {
                seated[slot] = Some(signer);
            }
            is_free
        })
    }
    let mut seated = vec![None; slots.len()];
    for signer in 0..signers.len() {
        seat(signer, slots, signers, &mut seated, &mut vec![false; slots.len()]);
    }
    slots.iter().zip(seated).filter(|(_, signer)| signer.is_none()).map(|(slot, _)| *slot).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn someone_with_two_roles_fills_one_slot_and_moves_aside_for_another() {
        let slots = [Slot::Curator, Slot::Auditor];
        let both = vec![Position::Curator, Position::Auditor];
        assert_eq!(unfilled(&slots, std::slice::from_ref(&both)).len(), 1);
        assert_eq!(unfilled(&slots, &[both, vec![Position::Curator]]), []);
    }
}
