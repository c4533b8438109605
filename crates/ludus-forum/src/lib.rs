//! What discussion shows: importing forums, and their camps, reputations, labels and narratives.

pub mod forum;
