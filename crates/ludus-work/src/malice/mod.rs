//! Finding malice, and what happens to a finding. It withholds a reward and asks a person to look.

mod bursts;
mod copies;
mod corpus;
mod examine;
mod library;
mod raising;
mod reference;
mod unmerged;

pub use bursts::judge_bursts;
pub use copies::{CopiedCode, MarkedLine, excerpt};
pub(crate) use copies::{Suspect, find_copies};
pub use corpus::{CorpusView, ListCorpora, RemoveCorpus, add_corpus};
pub use examine::{Analysis, Scope, examine};
pub(crate) use library::{Library, author_keys};
pub use library::{pack_prints, stored_diff};
pub use raising::release_rewards;
pub(crate) use raising::report_tampering;
pub use reference::Reference;
pub use unmerged::remember_pull;
pub(crate) use unmerged::remember_unmerged;
