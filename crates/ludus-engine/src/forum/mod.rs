//! Forums, and the sources that a server follows.

mod feeds;

pub use feeds::{Feeds, Watch};
pub use ludus_forum::forum::*;
pub use ludus_kernel::domains::subreddit;
pub use ludus_platforms::reddit::Polling;
