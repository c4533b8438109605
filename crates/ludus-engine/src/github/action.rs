//! The GitHub Action: judges a pull request, and does to it only what it is asked to.

use std::path::Path;

use ludus_kernel::{Clock, Result};
use ludus_sources::github::{Api, Credentials, Trouble, payloads, unless_forbidden};
use ludus_work::check::{Check, Gate, escaped, markdown};
use serde_json::{Value, json};

use super::{Impatient, Judged, check_pull, own_comment};
use crate::people::Status;

const MARKER: &str = "<!-- ludus check -->";

pub type AskStanding<'a> = dyn Fn(i64) -> std::result::Result<Option<Status>, String> + 'a;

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

pub struct Outcome {
    pub check: Check,
    pub standing: Option<Status>,
    /// Markdown.
    pub summary: String,
    pub warnings: Vec<String>,
}

/// What people have done to the pull request, which the Action does not undo.
struct History {
    reopened: bool,
    label_removed: bool,
    label_is_ours: bool,
}

impl Action<'_> {
    /// An error means that nothing was changed.
    pub fn run(self) -> Result<Outcome> {
        let pace = Impatient(Clock::default());
        let api = Api::new(self.api_url, self.credentials.clone(), &pace);
        let judged =
            check_pull(&api, self.repository, self.number, None, self.checkout, self.policy_file)?;
        let author = payloads::account(&judged.pull["user"]);
        let standing = self.standing.zip(author).map(|(ask, author)| ask(author.id)).transpose();
        let mut summary = markdown(&judged.check);
        summary.extend(standing.iter().flatten().map(|standing| in_words(standing.as_ref())));
        let warning = match &standing {
            Ok(_) => self.act(&api, &judged, &summary).err().map(|error| error.to_string()),
            Err(why) => Some(format!("{why}. The pull request is left alone.")),
        };
        Ok(Outcome {
            check: judged.check,
            standing: standing.ok().flatten().flatten(),
            summary,
            warnings: warning.into_iter().collect(),
        })
    }

    /// Everything is read before anything is written.
    fn act(&self, api: &Api, judged: &Judged, summary: &str) -> Result<()> {
        if !self.comment && self.label.is_none() && self.close_on.is_empty() {
            return Ok(());
        }
        let issue = format!("/repos/{}/issues/{}", self.repository, self.number);
        let history = self.history(api, &issue, &judged.pull["user"]["id"])?;
        // Anyone can write the marker, so only a bot's or our own comment is taken for ours.
        let us = unless_forbidden(api.find("/user"))?.map(|user| user["id"].clone());
        let is_ours = |comment: &Value| {
            comment["body"].as_str().is_some_and(|body| body.starts_with(MARKER))
                && us
                    .as_ref()
                    .map_or(comment["user"]["type"] == "Bot", |id| comment["user"]["id"] == *id)
        };
        let comment = own_comment(api, &format!("{issue}/comments"), is_ours)?;

        let met = |gates: &[Gate]| gates.iter().find_map(|gate| gate.stops(&judged.check));
        let is_vouched = judged.check.vouch.as_ref().is_some_and(|vouch| !vouch.denounced);
        let is_insider = ["OWNER", "MEMBER", "COLLABORATOR"]
            .iter()
            .any(|role| judged.pull["author_association"] == *role);
        let may_close = judged.complete
            && judged.pull["state"] == "open"
            && !history.reopened
            && !is_vouched
            && !is_insider;
        let mut closing = met(self.close_on).filter(|_| may_close);
        // A workflow's token does not see private members of an organisation as members.
        if closing.is_some()
            && let Some(login) = judged.pull["user"]["login"].as_str()
            && api.can_push(self.repository, login)?
        {
            closing = None;
        }

        // Nobody's pull request is closed without a word.
        if self.comment || closing.is_some() {
            let why = closing.as_ref().map(|why| {
                format!(
                    "\nThis project closes a pull request when {why}. \
                If that is a mistake, say so here: once it is reopened, it stays open.\n"
                )
            });
            let body = json!({ "body": format!("{MARKER}\n{summary}{}", why.unwrap_or_default()) });
            match comment {
                Some(comment) if comment["body"] == body["body"] => Value::Null,
                Some(comment) => api.send(
                    "PATCH",
                    &format!("/repos/{}/issues/comments/{}", self.repository, comment["id"]),
                    Some(&body),
                )?,
                None => api.send("POST", &format!("{issue}/comments"), Some(&body))?,
            };
        }
        if let Some(label) = self.label {
            let has_it = judged.pull["labels"]
                .as_array()
                .into_iter()
                .flatten()
                .any(|set| is_named(set, label));
            match (met(self.label_on).is_some(), has_it) {
                (true, false) if !history.label_removed && !history.reopened => api.send(
                    "POST",
                    &format!("{issue}/labels"),
                    Some(&json!({ "labels": [label] })),
                )?,
                (false, true) if history.label_is_ours => api.send(
                    "DELETE",
                    &format!("{issue}/labels/{}", ludus_sources::github::pulls::escaped(label)),
                    None,
                )?,
                _ => Value::Null,
            };
        }
        closing
            .map(|_| {
                api.send(
                    "PATCH",
                    &format!("/repos/{}/pulls/{}", self.repository, self.number),
                    Some(&json!({ "state": "closed" })),
                )
            })
            .transpose()?;
        Ok(())
    }

    fn history(&self, api: &Api, issue: &str, author: &Value) -> Result<History> {
        let events = api.list(&format!("{issue}/events"))?.ok_or_else(|| {
            Trouble::Refused.saying(
                "GitHub does not show what was done to the pull request, so it is left alone",
            )
        })?;
        let of_label = |kind: &'static str| {
            events.iter().filter(move |event| {
                event["event"] == kind
                    && self.label.is_some_and(|label| is_named(&event["label"], label))
            })
        };
        let by_bot = |event: &Value| event["actor"]["type"] == "Bot";
        Ok(History {
            // An author can reopen only what they closed themselves, which decides nothing.
            reopened: events.iter().any(|event| {
                event["event"] == "reopened" && !by_bot(event) && event["actor"]["id"] != *author
            }),
            label_removed: of_label("unlabeled").any(|event| !by_bot(event)),
            label_is_ours: of_label("labeled").next_back().is_some_and(by_bot),
        })
    }
}

fn is_named(label: &Value, name: &str) -> bool {
    label["name"].as_str().is_some_and(|own| own.eq_ignore_ascii_case(name))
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
