//! What Reddit can do, and what it takes for a name.

use super::features::{Features, Medium};
use crate::Refusal;

pub(super) const FEATURES: Features = Features {
    takes_posted_codes: true,
    enforces_by_name: true,
    permalink: Some(permalink),
    ..Features::plain("Reddit", Medium::Forum)
};

fn permalink(thread: Option<&str>, reference: &str) -> Option<String> {
    let path = match thread {
        Some(thread) => format!("{}/_/{}", bare_id(thread)?, bare_id(reference)?),
        None => bare_id(reference)?.to_owned(),
    };
    Some(format!("https://www.reddit.com/comments/{path}"))
}

/// `abc` for `t3_abc`.
fn bare_id(full_name: &str) -> Option<&str> {
    full_name.get(3..).filter(|id| id.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

pub fn check_subreddit(name: &str) -> Result<(), Refusal> {
    if !name.is_empty()
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))
    {
        return Ok(());
    }
    Err(Refusal::invalid("bad_name", format!("`{name}` cannot be a subreddit's name")))
}
