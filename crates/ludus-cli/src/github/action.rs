//! `ludus action`: from a runner's environment to the Action, and back to its summary and outputs.

use std::io::Write;
use std::path::{Path, PathBuf};

use ludus_engine::check::{Check, Gate};
use ludus_engine::github::ShowGithubAccount;
use ludus_engine::github::action::{Action, AskStanding, Extras, Outcome};
use ludus_rules::Duration;
use ludus_rules::wording::count;
use serde_json::Value;

use super::settings::Connection;
use crate::failure::{Failure, Result};
use crate::input::read_json;
use crate::options::Options;
use crate::output::{Render, Text};
use crate::remote::Remote;

/// An input that a workflow leaves out arrives as an empty text.
#[derive(clap::Args)]
pub(crate) struct ActionArguments {
    /// The payload of the event. On a schedule or by hand, it checks the open pull requests that have lately changed
    #[arg(long, env = "GITHUB_EVENT_PATH", hide_env_values = true, value_name = "FILE")]
    event: PathBuf,
    /// `true` keeps one comment up to date
    #[arg(long, default_value = "false", action = clap::ArgAction::Set, value_name = "BOOL")]
    comment: bool,
    /// The label to set
    #[arg(long, default_value = "", hide_default_value = true, value_name = "NAME")]
    label: String,
    /// When to set it: thresholds as for `check --fail-on`
    #[arg(long, default_value = "suspect", value_name = "THRESHOLDS", value_parser = gates)]
    label_on: Gates,
    /// A label for a pull request that seems to repeat an earlier one
    #[arg(long, default_value = "", hide_default_value = true, value_name = "NAME")]
    duplicate_label: String,
    /// A label for a pull request that has risk notes
    #[arg(long, default_value = "", hide_default_value = true, value_name = "NAME")]
    risk_label: String,
    /// How far back a scheduled run looks for changes
    #[arg(long, default_value = "3h", value_name = "DURATION", value_parser = duration)]
    look_back: Duration,
    /// When to close the pull request [default: never]
    #[arg(long, default_value = "", hide_default_value = true, value_name = "THRESHOLDS", value_parser = closing_gates)]
    close_on: Gates,
    /// When to exit with status 3 [default: never]
    #[arg(long, default_value = "", hide_default_value = true, value_name = "THRESHOLDS", value_parser = gates)]
    fail_on: Gates,
    /// The path of a policy on the base branch
    #[arg(long, default_value = "", hide_default_value = true, value_name = "PATH")]
    policy: String,
    #[command(flatten)]
    connection: Connection,
}

#[derive(Clone)]
struct Gates(Vec<Gate>);

fn gates(text: &str) -> std::result::Result<Gates, &'static str> {
    text.split(',')
        .map(str::trim)
        .filter(|gate| !gate.is_empty())
        .map(str::parse)
        .collect::<std::result::Result<_, _>>()
        .map(Gates)
}

fn closing_gates(text: &str) -> std::result::Result<Gates, &'static str> {
    let gates = gates(text)?;
    let may_close = gates.0.iter().all(|gate| gate.may_close());
    may_close
        .then_some(gates)
        .ok_or("`duplicate` and `risk` are notes for a reviewer, and close nothing")
}

fn duration(text: &str) -> std::result::Result<Duration, String> {
    Duration::try_from(text.to_owned())
}

/// Whether the run is for all pull requests, and has the repository's own rights whoever opened them.
fn is_a_round() -> bool {
    let event = std::env::var("GITHUB_EVENT_NAME").unwrap_or_default();
    ["schedule", "workflow_dispatch", "workflow_run"].contains(&event.as_str())
}

fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

pub(crate) fn run(options: &Options, asked: &ActionArguments) -> Result<()> {
    let event: Value = read_json(&asked.event)?;
    let number = event["pull_request"]["number"].as_i64();
    let from_runner = std::env::var("GITHUB_REPOSITORY").ok();
    let repository = event["repository"]["full_name"].as_str().or(from_runner.as_deref());
    let Some(repository) = repository.filter(|_| number.is_some() || is_a_round()) else {
        return not_judged("this event is about no pull request");
    };
    let settings = asked.connection.settings()?;
    let server = options.server.as_deref().and_then(given).map(Remote::anonymous).transpose()?;
    let ask = server.map(|server| {
        move |id| {
            server.run(&ShowGithubAccount { id }).map(Some).or_else(|failure| {
                if failure.code == "not_found" { Ok(None) } else { Err(failure.detail) }
            })
        }
    });
    let checkout = std::env::var_os("GITHUB_WORKSPACE")
        .map(PathBuf::from)
        .filter(|folder| folder.join(".git").exists());
    let action = Action {
        api_url: settings.url.as_deref().ok_or_else(|| {
            Failure::usage("GITHUB_API_URL is not set, so this is no GitHub Actions run")
        })?,
        credentials: settings.credentials.clone(),
        repository,
        number: number.unwrap_or_default(),
        checkout: checkout.as_deref(),
        policy_file: given(&asked.policy),
        comment: asked.comment,
        label: given(&asked.label),
        label_on: &asked.label_on.0,
        close_on: &asked.close_on.0,
        standing: ask.as_ref().map(|ask| ask as &AskStanding),
    };
    let extras = Extras {
        duplicate_label: given(&asked.duplicate_label),
        risk_label: given(&asked.risk_label),
        stack_base: event["pull_request"]["stack"]["base"]["ref"].as_str(),
    };
    if number.is_none() {
        return make_a_round(&action, &extras, asked.look_back);
    }
    match action.run_with(&extras) {
        Ok(outcome) => report(options, &outcome, &asked.fail_on.0),
        Err(error) => unless_outage(error),
    }
}

/// An outage is not the contributor's fault.
fn unless_outage(error: ludus_engine::Error) -> Result<()> {
    if error.code().starts_with("github_") {
        not_judged(&error.to_string())
    } else {
        Err(error.into())
    }
}

fn make_a_round(action: &Action, extras: &Extras, look_back: Duration) -> Result<()> {
    let waiting = match action.waiting(look_back) {
        Ok(waiting) => waiting,
        Err(error) => return unless_outage(error),
    };
    let mut checked = 0;
    for number in waiting {
        match (Action { number, ..action.clone() }).run_with(extras) {
            Ok(outcome) => {
                append("GITHUB_STEP_SUMMARY", &format!("## #{number}\n\n{}\n", outcome.summary))?;
                outcome.warnings.iter().try_for_each(|warning| annotate(warning))?;
                checked += 1;
            }
            // One pull request must not keep the others from being checked.
            Err(error) => annotate(&format!("#{number} was not judged: {error}"))?,
        }
    }
    Text::default().line(&format!("Checked {}.", count(checked, "pull request"))).print()
}

fn report(options: &Options, outcome: &Outcome, fail_on: &[Gate]) -> Result<()> {
    let check = &outcome.check;
    let vouch = check
        .vouch
        .as_ref()
        .map_or("unknown", |vouch| if vouch.denounced { "denounced" } else { "vouched" });
    let tier = outcome
        .standing
        .as_ref()
        .map(|standing| i64::from(standing.tier).to_string())
        .unwrap_or_default();
    let scores = format!(
        "work={}\nspam-score={}\nmalice-score={}",
        check.weight.work.value(),
        check.spam_score,
        check.malice_score
    );
    append(
        "GITHUB_OUTPUT",
        &format!("verdict={}\n{scores}\nvouch={vouch}\ntier={tier}\n", check.verdict),
    )?;
    append("GITHUB_OUTPUT", &for_reviewers(check))?;
    append("GITHUB_STEP_SUMMARY", &outcome.summary)?;
    outcome.warnings.iter().try_for_each(|warning| annotate(warning))?;
    // Not the whole result: a runner obeys commands in its log, and paths are the contributor's text.
    if options.json {
        check.print(true)?
    } else {
        Text::default()
            .line(&format!("The verdict is {}. The job summary says why.", check.verdict))
            .print()?
    }
    fail_on.iter().find_map(|gate| gate.stops(check)).map_or(Ok(()), |why| Err(Failure::gate(why)))
}

/// These outputs hold only numbers, fixed words and logins, so a later step can use them safely.
fn for_reviewers(check: &Check) -> String {
    let found = &check.neighbourhood;
    let duplicate_of = found.duplicate_of.map(|number| number.to_string()).unwrap_or_default();
    let mut kinds: Vec<_> = check.risks.iter().map(|risk| risk.kind.as_str()).collect();
    kinds.dedup();
    let reviewers = found.reviewer_names.join(",");
    format!("duplicate-of={duplicate_of}\nrisks={}\nreviewers={reviewers}\n", kinds.join(","))
}

fn not_judged(why: &str) -> Result<()> {
    append("GITHUB_OUTPUT", "verdict=unknown\n")?;
    append(
        "GITHUB_STEP_SUMMARY",
        "### Not judged\n\nThe pull request is left alone. The log says why.\n",
    )?;
    annotate(&format!("{why}, so nothing was judged or changed"))
}

fn annotate(warning: &str) -> Result<()> {
    Text::default().line(&format!("::warning::{}", warning.replace('%', "%25"))).warn()
}

/// To the file that `variable` names, if it is set.
fn append(variable: &str, text: &str) -> Result<()> {
    let Some(file) = std::env::var_os(variable) else { return Ok(()) };
    let written = std::fs::OpenOptions::new()
        .append(true)
        .create(true)
        .open(&file)
        .and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| Failure::from(error).in_file(Path::new(&file)))
}
