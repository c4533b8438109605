//! What every flag has in common, whether it is about copied code or about accounts that act together.

mod appeals;
mod closing;
mod group_review;
mod in_court;
mod records;
mod scrutiny;

pub use appeals::{appeal, appellant, lapse};
pub use closing::dismiss;
pub use group_review::{clear, clear_account, confirm};
pub use in_court::{enter_court, leave_court};
pub use records::{load, load_settled, subjects};
pub use scrutiny::{effects, likelihood};
