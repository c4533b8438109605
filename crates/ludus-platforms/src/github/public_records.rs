//! What became of the pull requests that a newcomer has opened in other people's repositories.

use ludus_kernel::{Actor, Kernel, Result};
use ludus_rules::platforms::Platform;
use ludus_sources::github::{Api, Credentials};
use ludus_store::queue::PublicRecord;
use ludus_work::queue::authors_to_look_up;

use super::connection::settings;

/// GitHub allows 30 searches a minute. The others are looked up by later syncs.
const MOST_PER_SYNC: usize = 20;

/// Returns a warning if GitHub stopped answering. A sync is whole without these.
pub(super) fn fetch(kernel: &Kernel, api: &Api, platform: &Platform) -> Result<Option<String>> {
    if matches!(settings(kernel).credentials, Credentials::Anonymous) {
        return Ok(None);
    }
    let authors = kernel.read(Actor::System, |cx| authors_to_look_up(cx, platform))?;
    for author in authors.iter().take(MOST_PER_SYNC) {
        let pulls_json = match api.public_pulls(&author.name) {
            Ok(pulls) => pulls,
            Err(error) => {
                return Ok(Some(format!("some authors' public records were not read: {error}")));
            }
        };
        kernel.write(Actor::System, |cx| {
            let record = PublicRecord {
                identity_id: author.id,
                fetched_ts: cx.now,
                pulls_json: pulls_json.clone(),
            };
            Ok(cx.tx.save_public_record(&record)?)
        })?;
    }
    Ok(None)
}
