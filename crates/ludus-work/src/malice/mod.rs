//! Finding malice, and what happens to a finding. It withholds a reward and asks a person to look.

mod bursts;
mod copies;
mod corpus;
mod examine;
mod library;
mod raising;
mod reference;
mod suspect;
mod unmerged;

pub use bursts::{judge_all_bursts, judge_bursts};
pub(crate) use copies::find_copies;
pub use copies::{CopiedCode, MarkedLine, excerpt};
pub use corpus::{CorpusView, ListCorpora, RemoveCorpus, add_corpus};
pub use examine::{Analysis, Scope, examine, withdraw_unfounded};
pub(crate) use library::{Library, author_keys, compress, projects};
pub use library::{pack_prints, stored_diff};
pub use raising::release_rewards;
pub(crate) use raising::report_tampering;
pub use reference::Reference;
pub(crate) use suspect::Suspect;
pub use unmerged::remember_pull;
pub(crate) use unmerged::remember_unmerged;
