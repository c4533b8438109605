//! The options that every command takes.

use std::path::PathBuf;

use clap::Args;

#[derive(Args, Clone)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Options {
    /// The community's folder [default: .ludus, here or in a parent folder]
    #[arg(long, global = true, env = "LUDUS_DATA", hide_env_values = true, value_name = "DIR")]
    pub(crate) data: Option<PathBuf>,
    /// A postgres:// or sqlite: URL, in place of the database in that folder
    #[arg(
        long,
        global = true,
        env = "LUDUS_DATABASE_URL",
        hide_env_values = true,
        value_name = "URL"
    )]
    pub(crate) database: Option<String>,
    /// Act on this server as a member. Without it you are the operator
    #[arg(long, global = true, env = "LUDUS_SERVER", hide_env_values = true, value_name = "URL")]
    pub(crate) server: Option<String>,
    /// An API token for --server, for scripts; it is used in place of your key
    #[arg(long, global = true, env = "LUDUS_TOKEN", hide_env_values = true)]
    pub(crate) token: Option<String>,
    /// Print JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
}
