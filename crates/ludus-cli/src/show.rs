//! Runs one operation and prints its result, which is all that most subcommands do.

use ludus_engine::{Operation, Page};

use crate::failure::Result;
use crate::options::Options;
use crate::output::Render;
use crate::session::Session;

/// Declares subcommands that each run one operation and print its result.
macro_rules! subcommands {
    ($name:ident { $($variant:ident($operation:ty),)+ }) => {
        #[derive(clap::Subcommand)]
        pub(crate) enum $name {
            $($variant($operation),)+
        }

        impl $name {
            fn run(self, options: &$crate::options::Options) -> $crate::failure::Result<()> {
                match self {
                    $(Self::$variant(asked) => $crate::show::show(options, &asked),)+
                }
            }
        }
    };
}
pub(crate) use subcommands;

pub(crate) fn show<O: Operation<Output: Render>>(options: &Options, operation: &O) -> Result<()> {
    Session::open(options)?.run(operation)?.print(options.json)
}

pub(crate) fn list<T, O: Operation<Output = Page<T>>>(
    options: &Options,
    operation: &O,
) -> Result<()>
where
    Vec<T>: Render,
{
    Session::open(options)?.list(operation)?.print(options.json)
}

/// A session whose analysis of the forums is up to date. A server sees to that by itself.
pub(crate) fn fresh(options: &Options) -> Result<Session> {
    let session = Session::open(options)?;
    if let Session::Local(engine) = &session {
        engine.analyze_forums_if_asked(true)?;
    }
    Ok(session)
}

pub(crate) fn show_fresh<O: Operation<Output: Render>>(
    options: &Options,
    operation: &O,
) -> Result<()> {
    fresh(options)?.run(operation)?.print(options.json)
}

pub(crate) fn list_fresh<T, O: Operation<Output = Page<T>>>(
    options: &Options,
    operation: &O,
) -> Result<()>
where
    Vec<T>: Render,
{
    fresh(options)?.list(operation)?.print(options.json)
}
