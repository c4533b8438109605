//! `ludus action`: from a runner's environment to the Action, and back to its summary and outputs.

use std::io::Write;
use std::path::{Path, PathBuf};

use ludus_engine::check::Gate;
use ludus_engine::github::ShowGithubAccount;
use ludus_engine::github::action::{Action, AskStanding, Outcome};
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
    /// The payload of a pull_request or pull_request_target event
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
    /// When to close the pull request [default: never]
    #[arg(long, default_value = "", hide_default_value = true, value_name = "THRESHOLDS", value_parser = gates)]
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

fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

pub(crate) fn run(options: &Options, asked: &ActionArguments) -> Result<()> {
    let event: Value = read_json(&asked.event)?;
    let Some((repository, number)) =
        event["repository"]["full_name"].as_str().zip(event["pull_request"]["number"].as_i64())
    else {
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
        number,
        checkout: checkout.as_deref(),
        policy_file: given(&asked.policy),
        comment: asked.comment,
        label: given(&asked.label),
        label_on: &asked.label_on.0,
        close_on: &asked.close_on.0,
        standing: ask.as_ref().map(|ask| ask as &AskStanding),
    };
    match action.run() {
        Ok(outcome) => report(options, &outcome, &asked.fail_on.0),
        // An outage is not the contributor's fault.
        Err(error) if error.code().starts_with("github_") => not_judged(&error.to_string()),
        Err(error) => Err(error.into()),
    }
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
