//! The limit on how many seats of a panel one collegium or bloc may hold.

/// The groups in a pool, which may overlap, and how many seats each may hold.
pub struct Groups<'a, T> {
    pub members: &'a [Vec<T>],
    pub most_seats: usize,
}

impl<T: PartialEq + Clone> Groups<'_, T> {
    pub fn has_room(&self, entrant: &T, seated: &[T]) -> bool {
        let mut own = self.members.iter().filter(|group| group.contains(entrant));
        own.all(|group| {
            seated.iter().filter(|juror| group.contains(juror)).count() < self.most_seats
        })
    }

    /// The first in `order` whose groups have room, up to `seats` of them.
    pub fn seat(&self, order: &[T], seats: u32) -> Vec<T> {
        let mut seated = Vec::new();
        for entrant in order {
            if seated.len() == seats as usize {
                break;
            }
            if self.has_room(entrant, &seated) {
                seated.push(entrant.clone());
            }
        }
        seated
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn someone_in_two_groups_needs_room_in_both() {
        let groups = Groups { members: &[vec![1, 2, 3], vec![3, 4, 5, 6]], most_seats: 2 };
        assert_eq!(groups.seat(&[1, 2, 3, 4, 5, 6, 7, 8], 5), [1, 2, 4, 5, 7]);
        assert_eq!(groups.seat(&[3, 4, 5, 1, 2, 6], 5), [3, 4, 1]);
    }
}
