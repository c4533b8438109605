//! Divides a graph into parts with more edges inside than chance would give, by the Louvain method (Blondel et al., 2008).

use std::collections::BTreeMap;

const MOST_PASSES: usize = 8;
/// A smaller part joins the one that it is most tied to. So a handful of friends cannot make themselves a circle.
const LEAST_PEOPLE: usize = 3;
const LEAST_SHARE: f64 = 0.05;
const MOST_CIRCLES: usize = 8;

pub(super) struct Graph {
    /// For each node, its neighbours with the weight of the edge. Each edge is listed at both its ends.
    neighbours: Vec<Vec<(usize, f64)>>,
    /// How many people each node stands for.
    people: Vec<usize>,
}

impl Graph {
    /// The first `people` of the `nodes` are people.
    pub(super) fn new(people: usize, nodes: usize, edges: &[(usize, usize, f64)]) -> Self {
        let mut neighbours = vec![Vec::new(); nodes];
        for &(from, to, weight) in edges {
            neighbours[from].push((to, weight));
            neighbours[to].push((from, weight));
        }
        Self { neighbours, people: (0..nodes).map(|node| usize::from(node < people)).collect() }
    }

    /// The circle of each node, numbered from the largest. None for a node in a small part that is tied to no other.
    pub(super) fn divide(mut self) -> Vec<Option<u32>> {
        let mut part_of: Vec<_> = (0..self.people.len()).collect();
        let everyone: usize = self.people.iter().sum();
        let least = LEAST_PEOPLE.max((LEAST_SHARE * everyone as f64) as usize);
        while let Some(moves) = self.better_parts().or_else(|| self.absorb_smallest(least)) {
            let (merged, numbers) = self.merge(&moves);
            self = merged;
            for part in &mut part_of {
                *part = numbers[*part];
            }
        }
        let mut circles: Vec<_> =
            (0..self.people.len()).filter(|part| self.people[*part] >= least).collect();
        circles.sort_by_key(|part| std::cmp::Reverse(self.people[*part]));
        let number =
            |part| circles.iter().position(|circle| *circle == part).map(|place| place as u32);
        part_of.into_iter().map(number).collect()
    }

    fn degree(&self, node: usize) -> f64 {
        self.neighbours[node].iter().map(|(_, weight)| weight).sum()
    }

    /// Moves each node to the part that it is most tied to beyond chance. None if no node moves.
    fn better_parts(&self) -> Option<Vec<usize>> {
        let nodes = self.people.len();
        let degrees: Vec<_> = (0..nodes).map(|node| self.degree(node)).collect();
        let total: f64 = degrees.iter().sum();
        let mut parts: Vec<_> = (0..nodes).collect();
        let mut part_degrees = degrees.clone();
        // The weight of one node's edges into each part. It is cleared after each node.
        let mut ties = vec![0.0; nodes];
        let mut has_moved = false;
        for _ in 0..MOST_PASSES {
            let mut moved_now = false;
            for (node, neighbours) in self.neighbours.iter().enumerate() {
                for &(other, weight) in neighbours.iter().filter(|(other, _)| *other != node) {
                    ties[parts[other]] += weight;
                }
                let own = parts[node];
                part_degrees[own] -= degrees[node];
                let gain = |part: usize| ties[part] - part_degrees[part] * degrees[node] / total;
                let mut best = own;
                for (other, _) in neighbours {
                    if gain(parts[*other]) > gain(best) + 1e-9 {
                        best = parts[*other];
                    }
                }
                for (other, _) in neighbours {
                    ties[parts[*other]] = 0.0;
                }
                part_degrees[best] += degrees[node];
                parts[node] = best;
                moved_now |= best != own;
            }
            if !moved_now {
                break;
            }
            has_moved = true;
        }
        has_moved.then_some(parts)
    }

    /// Moves the smallest node that is too small, or is one too many, to the one that it is most tied to for that one's size.
    fn absorb_smallest(&self, least: usize) -> Option<Vec<usize>> {
        let others =
            |node: usize| self.neighbours[node].iter().filter(move |(other, _)| *other != node);
        let tied: Vec<_> =
            (0..self.people.len()).filter(|node| others(*node).next().is_some()).collect();
        let smallest = *tied.iter().min_by_key(|node| self.people[**node])?;
        if self.people[smallest] >= least && tied.len() <= MOST_CIRCLES {
            return None;
        }
        let pull = |(other, weight): &&(usize, f64)| weight / self.degree(*other);
        let (nearest, _) = others(smallest).max_by(|a, b| pull(a).total_cmp(&pull(b)))?;
        let mut parts: Vec<_> = (0..self.people.len()).collect();
        parts[smallest] = *nearest;
        Some(parts)
    }

    /// The graph with one node for each of `parts`, and for each node here its number there.
    fn merge(&self, parts: &[usize]) -> (Self, Vec<usize>) {
        let mut numbers_of_parts = BTreeMap::new();
        let mut numbers = Vec::new();
        for part in parts {
            let next = numbers_of_parts.len();
            numbers.push(*numbers_of_parts.entry(part).or_insert(next));
        }
        let mut people = vec![0; numbers_of_parts.len()];
        let mut weights = vec![BTreeMap::<usize, f64>::new(); people.len()];
        for (node, neighbours) in self.neighbours.iter().enumerate() {
            people[numbers[node]] += self.people[node];
            for (other, weight) in neighbours {
                *weights[numbers[node]].entry(numbers[*other]).or_default() += weight;
            }
        }
        (Self { neighbours: weights.into_iter().map(Vec::from_iter).collect(), people }, numbers)
    }
}
