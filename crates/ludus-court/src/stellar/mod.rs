//! Stellar scores: gathering what they flow along, and explaining them.

mod explain;
mod liabilities;
mod network;
mod reviews;

pub use explain::{LossView, ShowStellar, SourceView, StellarView};
pub use liabilities::hold_liable;
pub use network::refresh;
pub use reviews::{ListReviews, ReviewView, ReviewWork};
