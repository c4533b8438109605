//! Signing in with GitHub in a browser.

use ludus_engine::github::GithubSignIn;
use ludus_rules::Refusal;
use ludus_rules::platforms::github::sign_in_failed;

use super::account::start_session;
use super::visit::{Reply, Visit};

const STATE_COOKIE: &str = "ludus_github_state";

pub(super) fn begin(visit: &Visit) -> Reply {
    let (url, state) = visit.engine.begin_github_sign_in()?;
    visit.set_cookie((STATE_COOKIE, &state), 600, &url)
}

pub(super) fn finish(visit: &Visit) -> Reply {
    let query = visit.request.query();
    let given = |wanted: &str| {
        query
            .iter()
            .find(|(name, _)| name == wanted)
            .map(|(_, value)| value.as_str())
            .filter(|value| !value.is_empty())
    };
    // Otherwise a link could sign this browser in to a stranger's account, or connect that account to its member.
    if given("state").is_none() || given("state") != visit.request.cookie(STATE_COOKIE) {
        return Err(Refusal::forbidden(
            "bad_state",
            "this sign-in did not begin in this browser, or took too long",
        )
        .hint("Begin it again.")
        .into());
    }
    let code = given("code").ok_or_else(|| sign_in_failed("access_denied"))?;
    start_session(visit, &visit.run(&GithubSignIn { code: code.into() })?)
}
