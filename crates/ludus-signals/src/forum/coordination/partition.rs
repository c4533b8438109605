//! The connected parts of a graph.

use crate::forum::{distinct, grouped};

/// Each is sorted. Something with no edge is in none.
pub(super) fn components<T: Ord + Copy>(edges: &[(T, T)]) -> Vec<Vec<T>> {
    let nodes = distinct(edges.iter().flat_map(|(a, b)| [*a, *b]));
    let mut parents: Vec<_> = (0..nodes.len()).collect();
    let root = |parents: &mut [usize], node: &T| {
        let mut at = nodes.partition_point(|other| other < node);
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    };
    for (a, b) in edges {
        let a = root(&mut parents, a);
        let b = root(&mut parents, b);
        parents[a.max(b)] = a.min(b);
    }
    grouped(nodes.iter().map(|node| (root(&mut parents, node), *node)).collect())
        .into_iter()
        .map(|(_, members)| members)
        .collect()
}
