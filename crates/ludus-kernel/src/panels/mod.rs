//! Seating panels: finding who is free of ties, and keeping draws where an outsider can redo them.
//! The draw itself is in [`ludus_rules::panel`].
//!
//! A jury's draw is kept with its dispute, because nothing about it may be published until the vote has closed.
//! Every other panel is drawn with [`convene`], which publishes the pool, the seed and the picks at once.

mod draws;
mod ties;

pub use draws::{Convening, Refill, Seated, convene, draw_record, refill};
pub use ties::Ties;
