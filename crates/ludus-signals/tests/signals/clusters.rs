use std::collections::BTreeSet;

use ludus_rules::forum::{Basis, Remark, Structure};
use ludus_signals::forum::Clustering;
use rand::Rng;

use crate::board::Board;

/// The pairs of a planted camp and a found cluster.
fn pairings(found: &Clustering, camps: i64) -> usize {
    found
        .members
        .iter()
        .map(|member| (member.user.0 % camps, member.cluster))
        .collect::<BTreeSet<_>>()
        .len()
}

#[test]
fn the_number_of_camps_comes_from_the_votes() {
    for camps in 2..=5 {
        let mut board = Board::new();
        board.poll(150, camps, 0.85);
        let found = board.survey().clusterings.remove(0);
        assert_eq!(
            (found.structure, found.remarks.len(), pairings(&found, camps)),
            (Structure::Clear, camps as usize, camps as usize)
        );
        for remarks in &found.remarks {
            let Remark::Stance { agree: [here, elsewhere], .. } = remarks[0] else {
                panic!("the first remark is not a stance")
            };
            assert!((here - elsewhere).abs() > 0.6);
        }
    }
}

#[test]
fn chance_is_no_structure_and_a_handful_is_too_little() {
    let found = |fill: &dyn Fn(&mut Board)| {
        let mut board = Board::new();
        fill(&mut board);
        let found = board.survey().clusterings.remove(0);
        (found.structure, found.members.len())
    };
    assert_eq!(found(&|board| board.poll(150, 2, 0.0)), (Structure::None, 0));
    assert_eq!(found(&|board| board.poll(4, 2, 1.0)), (Structure::TooLittle, 0));
    assert_eq!(
        found(&|board| drop(board.chatter(150, 10, |random, _| random.random_range(0..90)))),
        (Structure::None, 0)
    );
}

#[test]
fn someone_torn_between_camps_is_a_bridge_with_low_confidence() {
    let mut board = Board::new();
    board.poll(60, 2, 0.8);
    (0..24).for_each(|statement| board.vote(99, statement * 61, 0));
    let found = board.survey().clusterings.remove(0);
    let (torn, rest) = found.members.split_last().unwrap();
    assert!(
        torn.bridge
            && torn.confidence < 0.8
            && rest.iter().all(|member| !member.bridge && member.confidence > 0.9),
        "{torn:?}"
    );
}

#[test]
fn without_votes_camps_come_from_who_talks_with_whom() {
    let mut board = Board::new();
    board.chatter(180, 10, |random, day| {
        3 * random.random_range(0..25)
            + if random.random_bool(0.9) { day % 3 } else { random.random_range(0..3) }
    });
    board
        .rows
        .iter_mut()
        .filter(|(.., author)| author.unwrap().0 % 3 == 0)
        .for_each(|(activity, ..)| activity.text += " paraffin");
    let found = board.survey().clusterings.remove(0);
    assert_eq!(
        (found.basis, found.structure, found.members.len(), pairings(&found, 3)),
        (Basis::Discussion, Structure::Clear, 75, 3)
    );
    assert!(
        matches!(&found.remarks[found.members[0].cluster][0], Remark::Words { words } if words[0] == "paraffin")
    );
}
