//! One text as an official sees it, wherever it was written.

use ludus_forum::forum::Range;
use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_store::writings::Writing;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TextView {
    /// `thread`, `--about` and `--evidence` take it.
    pub id: String,
    /// Such as `post`, `comment`, `pull_request` or `review_comment`.
    pub kind: String,
    pub domain: String,
    pub community: String,
    /// Null if the account is deleted, or you may not know.
    pub author: Option<String>,
    pub at: Time,
    pub text: String,
    /// Where it is on its platform.
    pub url: Option<String>,
    /// In a thread, how many answers deep it is.
    pub depth: usize,
}

impl TextView {
    pub(super) fn of(cx: &Context, range: &Range, writing: Writing) -> Result<Self> {
        let is_own = writing.user_id.is_some() && writing.user_id == cx.actor.member();
        let knows_author = is_own || range.covers(writing.domain_id);
        let url = writing
            .provider
            .and_then(|provider| provider.permalink(writing.thread.as_deref(), &writing.reference));
        Ok(Self {
            at: writing.at(),
            domain: cx.tx.domain(writing.domain_id)?.name,
            author: writing
                .handle
                .filter(|_| knows_author)
                .map(|handle| cx.audience(&[]).text(&handle)),
            url: url.filter(|_| knows_author),
            depth: 0,
            id: writing.id,
            kind: writing.kind,
            community: writing.community,
            text: writing.text,
        })
    }
}
