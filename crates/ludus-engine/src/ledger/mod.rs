//! The ledger. Verifying and erasing reach into every feature, so they are here and not in the kernel.

mod books;
mod draws;
mod erasure;

pub(crate) use books::verify;
pub use books::{Disclosed, ShowOpenings, ShowSnapshot};
pub use erasure::Erase;
pub(crate) use erasure::erase_opening;
pub use ludus_kernel::ledger::*;
