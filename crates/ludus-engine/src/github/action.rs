//! The GitHub Action: judges a pull request, and does to it only what it is asked to.

use std::path::Path;

use ludus_kernel::{Clock, Result};
use ludus_rules::Duration;
use ludus_sources::github::{Api, Credentials, payloads};
use ludus_work::check::{Check, Gate, escaped, markdown};

use super::effects::{Effects, Label, has_comment_on};
use super::{Impatient, PullCheck};
use crate::people::Status;

/// A workflow's token allows 1,000 requests an hour, and one check takes about 25.
const MOST_PER_ROUND: usize = 15;

pub type AskStanding<'a> = dyn Fn(i64) -> std::result::Result<Option<Status>, String> + 'a;

#[derive(Clone)]
pub struct Action<'a> {
    pub api_url: &'a str,
    pub credentials: Credentials,
    /// `owner/name`
    pub repository: &'a str,
    pub number: i64,
    pub checkout: Option<&'a Path>,
    pub policy_file: Option<&'a str>,
    pub comment: bool,
    pub label: Option<&'a str>,
    pub label_on: &'a [Gate],
    pub close_on: &'a [Gate],
    /// From an account's number to its standing. None where there is no server.
    pub standing: Option<&'a AskStanding<'a>>,
}

/// What an [`Action`] can be told besides.
#[derive(Default)]
pub struct Extras<'a> {
    pub duplicate_label: Option<&'a str>,
    pub risk_label: Option<&'a str>,
    /// The branch under the pull request's stack, if the event names that.
    pub stack_base: Option<&'a str>,
}

pub struct Outcome {
    pub check: Check,
    pub standing: Option<Status>,
    /// Markdown.
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Action<'_> {
    pub fn run(self) -> Result<Outcome> {
        self.run_with(&Extras::default())
    }

    /// An error means that nothing was changed.
    pub fn run_with(self, extras: &Extras) -> Result<Outcome> {
        let pace = Impatient(Clock::default());
        let api = Api::new(self.api_url, self.credentials.clone(), &pace);
        let Self { repository, number, checkout, policy_file, .. } = self;
        let stack_base = extras.stack_base;
        let check =
            PullCheck { repository, number, community: None, checkout, policy_file, stack_base };
        let judged = check.run(&api)?;
        let author = payloads::account(&judged.pull["user"]);
        let standing = self.standing.zip(author).map(|(ask, author)| ask(author.id)).transpose();
        let mut summary = markdown(&judged.check);
        summary.extend(standing.iter().flatten().map(|standing| in_words(standing.as_ref())));

        // Where others could not be compared, an earlier run may have known better.
        let duplicate_label =
            extras.duplicate_label.filter(|_| judged.check.neighbourhood.similar.is_some());
        let labels = [
            (self.label, self.label_on),
            (duplicate_label, &[Gate::Duplicate]),
            (extras.risk_label, &[Gate::Risk]),
        ];
        let effects = Effects {
            api: &api,
            repository,
            number,
            comment: self.comment,
            labels: Label::gather(&labels),
            close_on: self.close_on,
        };
        let warning = match &standing {
            Ok(_) => effects.apply(&judged, &summary).err().map(|error| error.to_string()),
            Err(why) => Some(format!("{why}. The pull request is left alone.")),
        };
        Ok(Outcome {
            check: judged.check,
            standing: standing.ok().flatten().flatten(),
            summary,
            warnings: warning.into_iter().collect(),
        })
    }

    /// For a run that no pull request set off: the numbers of the open ones that have changed within `look_back`, and
    /// have no comment on their latest commit. Those that changed first come first, since they drop out first.
    pub fn waiting(&self, look_back: Duration) -> Result<Vec<i64>> {
        let pace = Impatient(Clock::default());
        let api = Api::new(self.api_url, self.credentials.clone(), &pace);
        let since = Clock::default().now() - look_back;
        let path =
            format!("/repos/{}/pulls?state=open&sort=updated&direction=desc", self.repository);
        let mut waiting = Vec::new();
        for pull in api.first(&path, 100)?.iter().rev() {
            let is_recent =
                pull["state"] == "open" && payloads::time(&pull["updated_at"]) >= Some(since);
            if is_recent
                && waiting.len() < MOST_PER_ROUND
                && !has_comment_on(&api, self.repository, pull)?
            {
                waiting.extend(pull["number"].as_i64());
            }
        }
        Ok(waiting)
    }
}

fn in_words(standing: Option<&Status>) -> String {
    let Some(status) = standing else {
        return "\n**Standing**\n\nThe author has not joined the community, which says nothing against them.\n".into();
    };
    let suppressed = status.suppression.as_ref().map(|suppression| {
        format!(" Their rewards are suppressed until {}.", suppression.until.date())
    });
    let contributions = ludus_rules::wording::count(status.contributions, "contribution");
    format!(
        "\n**Standing**\n\n{} is {}, at level {}, with {contributions}.{}\n",
        escaped(&status.name),
        status.tier.name(),
        status.level.level,
        suppressed.unwrap_or_default()
    )
}
