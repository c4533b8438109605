//! The order of the queue.

use std::collections::HashMap;

use ludus_rules::queue::Stage;

use super::entries::QueuedPull;

/// A pull request's place in the queue. The lowest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    stage: Stage,
    /// How many of the same author's are ahead of it in this stage.
    turn: usize,
    /// In tenths, since a small difference means nothing.
    doubt: i64,
    age: i64,
}

/// Within a stage, authors take turns, so that nobody's fifty pull requests bury everyone else's. In each turn the least
/// doubted come first, and then the newest. Among newcomers it is whoever has waited longest.
fn own_places(pulls: &mut [QueuedPull]) -> Vec<Place> {
    let age = |pull: &QueuedPull| {
        if pull.stage == Stage::Welcome { pull.opened.0 } else { -pull.opened.0 }
    };
    pulls.sort_by_key(age);
    let mut turns: HashMap<_, usize> = HashMap::new();
    let mut places = Vec::new();
    for pull in pulls.iter() {
        let turn = turns.entry((pull.stage, &pull.author_name)).or_default();
        let place = Place {
            stage: pull.stage,
            turn: *turn,
            doubt: (10.0 * pull.doubt).round() as i64,
            age: age(pull),
        };
        places.push(if pull.stage == Stage::Closed {
            Place { turn: 0, doubt: 0, ..place }
        } else {
            place
        });
        *turn += 1;
    }
    places
}

/// Those that make the same change stay together, by number, at the place of the best of them.
pub(super) fn in_order(mut pulls: Vec<QueuedPull>) -> Vec<QueuedPull> {
    let places = own_places(&mut pulls);
    let group_of = |pull: &QueuedPull| {
        let is_waiting = matches!(pull.stage, Stage::Ready | Stage::Doubted);
        let earliest = pull.group.first().filter(|_| is_waiting).unwrap_or(&pull.number);
        (pull.repository.clone(), is_waiting, *earliest)
    };
    let mut best_places = HashMap::new();
    for (pull, place) in pulls.iter().zip(places) {
        let best = best_places.entry(group_of(pull)).or_insert(place);
        *best = place.min(*best);
    }
    pulls.sort_by_cached_key(|pull| (best_places[&group_of(pull)], group_of(pull), pull.number));
    for pull in &mut pulls {
        pull.stage = best_places[&group_of(pull)].stage;
    }
    pulls
}
