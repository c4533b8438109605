//! What the Action does to a pull request: a comment, labels, and closing it. It undoes nothing that a person did.

use ludus_kernel::Result;
use ludus_sources::github::pulls::escaped;
use ludus_sources::github::{Api, Trouble, unless_forbidden};
use ludus_work::check::{Check, Gate};
use serde_json::{Value, json};

use super::{Judged, own_comment};

const MARKER: &str = "<!-- ludus check -->";

pub(super) struct Label<'a> {
    name: &'a str,
    /// It is set while any of these is met.
    gates: Vec<Gate>,
}

impl<'a> Label<'a> {
    /// One name may be given for several purposes.
    pub(super) fn gather(asked: &[(Option<&'a str>, &[Gate])]) -> Vec<Self> {
        let mut labels: Vec<Self> = Vec::new();
        for (name, gates) in asked.iter().filter_map(|(name, gates)| Some(((*name)?, *gates))) {
            match labels.iter_mut().find(|label| label.name.eq_ignore_ascii_case(name)) {
                Some(label) => label.gates.extend(gates),
                None => labels.push(Self { name, gates: gates.to_vec() }),
            }
        }
        labels
    }

    fn is(&self, label: &Value) -> bool {
        label["name"].as_str().is_some_and(|name| name.eq_ignore_ascii_case(self.name))
    }
}

pub(super) struct Effects<'a> {
    pub(super) api: &'a Api<'a>,
    pub(super) repository: &'a str,
    pub(super) number: i64,
    pub(super) comment: bool,
    pub(super) labels: Vec<Label<'a>>,
    pub(super) close_on: &'a [Gate],
}

fn why_met(gates: &[Gate], check: &Check) -> Option<String> {
    gates.iter().find_map(|gate| gate.stops(check))
}

fn is_by_bot(event: &Value) -> bool {
    event["actor"]["type"] == "Bot"
}

/// The last line of a comment, which says what commit it is about.
fn stamp(pull: &Value) -> String {
    format!("<!-- {} -->", pull["head"]["sha"].as_str().unwrap_or_default())
}

/// Anyone can write the marker, so only a bot's or our own comment is taken for ours.
fn our_comment(api: &Api, repository: &str, number: &Value) -> Result<Option<Value>> {
    let us = unless_forbidden(api.find("/user"))?.map(|user| user["id"].clone());
    let is_ours = |comment: &Value| {
        let author = &comment["user"];
        comment["body"].as_str().is_some_and(|body| body.starts_with(MARKER))
            && us.as_ref().map_or(author["type"] == "Bot", |id| author["id"] == *id)
    };
    own_comment(api, &format!("/repos/{repository}/issues/{number}/comments"), is_ours)
}

/// Whether the Action has commented on the pull request as it is now.
pub(super) fn has_comment_on(api: &Api, repository: &str, pull: &Value) -> Result<bool> {
    let comment = our_comment(api, repository, &pull["number"])?.unwrap_or_default();
    Ok(comment["body"].as_str().is_some_and(|body| body.trim_end().ends_with(&stamp(pull))))
}

impl Effects<'_> {
    /// Everything is read before anything is written.
    pub(super) fn apply(&self, judged: &Judged, summary: &str) -> Result<()> {
        if !self.comment && self.labels.is_empty() && self.close_on.is_empty() {
            return Ok(());
        }
        let hidden = "GitHub does not show what was done to the pull request, so it is left alone";
        let events = self.api.list(&format!("{}/events", self.issue()))?;
        let events = events.ok_or_else(|| Trouble::Refused.saying(hidden))?;
        // An author can reopen only what they closed themselves, which decides nothing.
        let was_reopened = events.iter().any(|event| {
            event["event"] == "reopened"
                && !is_by_bot(event)
                && event["actor"]["id"] != judged.pull["user"]["id"]
        });
        let comment = our_comment(self.api, self.repository, &self.number.into())?;
        let closing = if was_reopened { None } else { self.why_to_close(judged)? };

        // Nobody's pull request is closed without a word.
        if self.comment || closing.is_some() {
            self.write_comment(comment, judged, summary, closing.as_deref())?;
        }
        for label in &self.labels {
            self.update_label(label, judged, &events, was_reopened)?;
        }
        if closing.is_some() {
            let pull = format!("/repos/{}/pulls/{}", self.repository, self.number);
            self.api.send("PATCH", &pull, Some(&json!({ "state": "closed" })))?;
        }
        Ok(())
    }

    fn issue(&self) -> String {
        format!("/repos/{}/issues/{}", self.repository, self.number)
    }

    fn why_to_close(&self, judged: &Judged) -> Result<Option<String>> {
        let Judged { pull, check, complete, .. } = judged;
        let is_vouched = check.vouch.as_ref().is_some_and(|vouch| !vouch.denounced);
        let is_insider = ["OWNER", "MEMBER", "COLLABORATOR"]
            .iter()
            .any(|role| pull["author_association"] == *role);
        let may_close = *complete && pull["state"] == "open" && !is_vouched && !is_insider;
        let gates: Vec<_> = self.close_on.iter().copied().filter(|gate| gate.may_close()).collect();
        let Some(why) = why_met(&gates, check).filter(|_| may_close) else { return Ok(None) };
        // A workflow's token does not see private members of an organisation as members.
        let can_push =
            pull["user"]["login"].as_str().map(|login| self.api.can_push(self.repository, login));
        Ok((can_push.transpose()? != Some(true)).then_some(why))
    }

    fn write_comment(
        &self,
        old: Option<Value>,
        judged: &Judged,
        summary: &str,
        closing: Option<&str>,
    ) -> Result<()> {
        let why = closing.map(|why| {
            format!(
                "\nThis project closes a pull request when {why}. \
                 If that is a mistake, say so here: once it is reopened, it stays open.\n"
            )
        });
        let text =
            format!("{MARKER}\n{summary}{}\n{}", why.unwrap_or_default(), stamp(&judged.pull));
        let (method, path) = match old {
            Some(old) if old["body"] == text => return Ok(()),
            Some(old) => {
                ("PATCH", format!("/repos/{}/issues/comments/{}", self.repository, old["id"]))
            }
            None => ("POST", format!("{}/comments", self.issue())),
        };
        self.api.send(method, &path, Some(&json!({ "body": text })))?;
        Ok(())
    }

    fn update_label(
        &self,
        label: &Label,
        judged: &Judged,
        events: &[Value],
        was_reopened: bool,
    ) -> Result<()> {
        let of_kind = |kind: &'static str| {
            events.iter().filter(move |event| event["event"] == kind && label.is(&event["label"]))
        };
        let was_overruled = was_reopened || of_kind("unlabeled").any(|event| !is_by_bot(event));
        let is_ours = of_kind("labeled").next_back().is_some_and(is_by_bot);
        let is_set =
            judged.pull["labels"].as_array().into_iter().flatten().any(|set| label.is(set));
        let is_due = why_met(&label.gates, &judged.check).is_some();
        let labels = format!("{}/labels", self.issue());
        if is_due && !is_set && !was_overruled {
            self.api.send("POST", &labels, Some(&json!({ "labels": [label.name] })))?;
        } else if !is_due && is_set && is_ours {
            self.api.send("DELETE", &format!("{labels}/{}", escaped(label.name)), None)?;
        }
        Ok(())
    }
}
