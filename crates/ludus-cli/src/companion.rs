//! Your companion. With --server it is the one that the community knows; without, it lives on this
//! machine and follows the repository that you are in.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Subcommand;
use ludus_engine::Clock;
use ludus_engine::companions::{
    BuyCosmetic, CompanionView, ListCosmetics, NameCompanion, ShowCompanion, WearCosmetic, offline,
};
use ludus_engine::people::ShowStatus;
use ludus_rules::companion::companion_name;

use crate::failure::{Failure, Result};
use crate::home::{Account, home, read_json, write_json};
use crate::options::Options;
use crate::output::{Render, print_json, warn};
use crate::remote::{Remote, UNREACHABLE};
use crate::render::OfflineStatus;
use crate::session::Session;
use crate::show::show;

const ME: &str = "me";
const UNNAMED: &str = "no_companion";

#[derive(Subcommand)]
pub(crate) enum Command {
    Show(ShowCompanion),
    Name(NameCompanion),
    Shop(ListCosmetics),
    Buy(BuyCosmetic),
    Wear(WearCosmetic),
    /// Print a companion as an SVG badge for a README
    Badge(ShowCompanion),
}

pub(crate) fn run(options: &Options, command: Option<Command>) -> Result<()> {
    match command.unwrap_or(Command::Show(ShowCompanion { handle: ME.into() })) {
        Command::Show(asked) if is_local(options, &asked.handle) => local()?.print(options.json),
        Command::Show(asked) => show(options, &asked),
        Command::Name(asked) => name(options, &asked),
        Command::Shop(asked) => show(options, &asked),
        Command::Buy(asked) => show(options, &asked),
        Command::Wear(asked) => show(options, &asked),
        Command::Badge(asked) => badge(options, asked),
    }
}

fn is_local(options: &Options, handle: &str) -> bool {
    options.server.is_none() && handle == ME
}

fn file() -> Result<PathBuf> {
    Ok(home()?.join("companion.json"))
}

/// None too where there is no home folder.
pub(crate) fn local_name() -> Result<Option<String>> {
    let kept = file().map_or(Ok(None), |file| read_json::<NameCompanion>(&file))?;
    Ok(kept.map(|kept| kept.name))
}

fn local() -> Result<CompanionView> {
    let name = local_name()?.ok_or_else(|| {
        Failure::new(UNNAMED, "you have no companion yet")
            .hint("Name one with `ludus companion name NAME`.")
    })?;
    Ok(offline(name, Path::new("."), Clock::default().now())?)
}

fn name(options: &Options, asked: &NameCompanion) -> Result<()> {
    let checked =
        NameCompanion { name: companion_name(&asked.name).map_err(ludus_engine::Error::from)? };
    if options.server.is_none() {
        write_json(&file()?, &checked)?;
        return local()?.print(options.json);
    }
    let view = Session::open(options)?.run(&checked)?;
    file().map_or(Ok(()), |file| write_json(&file, &checked))?;
    view.print(options.json)
}

/// Gives this machine's companion to each community of yours that knows none. What cannot be done
/// now is tried again by the next `login` or `sync`.
pub(crate) fn introduce() {
    let Ok(Some(name)) = local_name() else { return };
    for remote in Account::all().unwrap_or_default().iter().flat_map(Remote::signing) {
        if remote
            .run(&ShowCompanion { handle: ME.into() })
            .is_err_and(|failure| failure.code == UNNAMED)
            && let Err(failure) = remote.run(&NameCompanion { name: name.clone() })
        {
            let _ =
                warn(&format!("your companion has not reached {}: {}", remote.url, failure.detail));
        }
    }
}

/// With no standing to show for `me`, a companion on this machine still greets its owner.
pub(crate) fn status(options: &Options, asked: &ShowStatus) -> Result<()> {
    if is_local(options, &asked.handle) && local_name()?.is_some() {
        return OfflineStatus { companion: local()? }.print(options.json);
    }
    show(options, asked).map_err(|failure| {
        if failure.code == UNREACHABLE && asked.handle == ME {
            failure.hint("Check --server. Without it, `ludus status` shows your companion offline.")
        } else {
            failure
        }
    })
}

fn badge(options: &Options, asked: ShowCompanion) -> Result<()> {
    let svg = if is_local(options, &asked.handle) {
        ludus_web::companion_badge(&local()?, "a Ludus companion")
    } else {
        let session = Session::open(options)?;
        ludus_web::companion_badge(
            &session.run(&asked)?,
            &session.run(&ShowStatus { handle: asked.handle })?.in_brief(),
        )
    };
    if options.json {
        print_json(&serde_json::json!({ "svg": svg }))
    } else {
        Ok(writeln!(std::io::stdout(), "{svg}")?)
    }
}
