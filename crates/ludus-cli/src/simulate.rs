//! `ludus simulate`, which runs on this machine whatever policy it tries.

use std::path::PathBuf;

use clap::Args;
use ludus_engine::policy::ShowPolicy;
use ludus_engine::simulation::Scenario;
use ludus_rules::policy::Policy;

use crate::failure::{Failure, Result};
use crate::input::read_policy;
use crate::options::Options;
use crate::output::Render;
use crate::session::{NO_COMMUNITY, Session};

#[derive(Args)]
pub(crate) struct SimulateArguments {
    /// The policy to try [default: the community's, or else the default one]
    #[arg(long, value_name = "FILE")]
    policy: Option<PathBuf>,
    #[command(flatten)]
    scenario: Scenario,
    /// Also write the charts as a page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(crate) fn simulate(options: &Options, asked: &SimulateArguments) -> Result<()> {
    let policy = match &asked.policy {
        Some(file) => read_policy(file)?.1.policy,
        None => {
            match Session::open(options).and_then(|session| session.run(&ShowPolicy::default())) {
                Err(failure) if failure.code == NO_COMMUNITY => Policy::default(),
                shown => shown?.policy,
            }
        }
    };
    let simulation =
        asked.scenario.run(&policy).map_err(|error| Failure::usage(error.to_string()))?;
    simulation.print(options.json)?;
    let Some(file) = &asked.html else { return Ok(()) };
    std::fs::write(file, ludus_web::simulation_report(&simulation))
        .map_err(|error| Failure::from(error).in_file(file))
}
