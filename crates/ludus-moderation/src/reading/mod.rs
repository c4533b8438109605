//! Finding and reading what people wrote. An official reads only in the domains whose findings they may see.

mod record;
mod search;
mod texts;
mod thread;

pub use record::{PersonRecord, ShowRecord};
pub use search::{Found, FoundKind, Search};
pub use texts::TextView;
pub use thread::{ShowThread, Thread};
