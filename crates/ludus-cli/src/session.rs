//! Where commands run: on the database as the operator, or on a server as a member.

use std::path::{Path, PathBuf};

use ludus_engine::community::WhoAmI;
use ludus_engine::{Credential, Engine, Environment, Location, Operation, Page, Paging};
use ludus_rules::policy::integrity::Client;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::remote::Remote;

const FOLDER: &str = ".ludus";
const DATABASE: &str = "ludus.db";
pub(crate) const NO_COMMUNITY: &str = "no_community";

pub(crate) enum Session {
    Local(Box<Engine>),
    Remote(Remote),
}

impl Session {
    pub(crate) fn open(options: &Options) -> Result<Self> {
        match &options.server {
            Some(url) => Ok(Self::Remote(Remote::new(url, options.token.clone())?)),
            None => Ok(Self::Local(Box::new(open_engine(options)?))),
        }
    }

    pub(crate) fn run<O: Operation>(&self, operation: &O) -> Result<O::Output> {
        match self {
            Self::Local(engine) => {
                let output = engine.run(&Credential::Operator, operation)?;
                publish_or_warn(engine)?;
                Ok(output)
            }
            Self::Remote(remote) => remote.run(operation),
        }
    }

    pub(crate) fn list<T, O: Operation<Output = Page<T>>>(&self, operation: &O) -> Result<Vec<T>> {
        list_all(operation, |page| self.run(page))
    }
}

/// No server may be running to publish the ledger. The command has succeeded even if this fails.
fn publish_or_warn(engine: &Engine) -> Result<()> {
    match engine.publish() {
        Ok(_) => Ok(()),
        Err(error) => crate::output::warn(&error.to_string()),
    }
}

/// Every page of a listing, or as many items as its `limit` asks for.
pub(crate) fn list_all<T, O: Operation<Output = Page<T>>>(
    operation: &O,
    run: impl Fn(&O) -> Result<Page<T>>,
) -> Result<Vec<T>> {
    let mut fields = serde_json::to_value(operation)?;
    let wanted = fields["limit"].as_u64().map_or(usize::MAX, |limit| limit as usize);
    let mut items = Vec::new();
    loop {
        fields["limit"] = json!((wanted - items.len()).min(Paging::LARGEST as usize));
        let page = run(&serde_json::from_value(fields.clone())?)?;
        items.extend(page.items);
        match page.next_cursor {
            Some(cursor) if items.len() < wanted => fields["cursor"] = json!(cursor),
            _ => return Ok(items),
        }
    }
}

/// For the commands that work on the database itself.
pub(crate) fn refuse_server(options: &Options) -> Result<()> {
    match options.server {
        Some(_) => Err(Failure::usage(
            "this command works on the database itself, and not through --server",
        )
        .hint("Run it where the server runs, without --server or LUDUS_SERVER.")),
        None => Ok(()),
    }
}

pub(crate) fn data_folder(options: &Options) -> PathBuf {
    let nearest = || {
        std::env::current_dir()
            .ok()?
            .ancestors()
            .map(|folder| folder.join(FOLDER))
            .find(|folder| folder.is_dir())
    };
    options.data.clone().or_else(nearest).unwrap_or_else(|| FOLDER.into())
}

pub(crate) fn model_folder(options: &Options) -> PathBuf {
    data_folder(options).join("model")
}

pub(crate) fn open_at(options: &Options, location: &Location) -> Result<Engine> {
    Ok(Engine::open(location, Environment::default())?.with_model_folder(model_folder(options)))
}

fn location(options: &Options) -> Result<Location> {
    match &options.database {
        Some(url) => url.parse().map_err(Failure::usage),
        None => Ok(Location::Sqlite(data_folder(options).join(DATABASE))),
    }
}

pub(crate) fn open_engine(options: &Options) -> Result<Engine> {
    refuse_altered_binary()?;
    open_engine_as_is(options)
}

/// For the commands that need no community, but use the one that is here.
pub(crate) fn community_if_any(options: &Options) -> Result<Option<Engine>> {
    if options.server.is_some() {
        return Ok(None);
    }
    // A PostgreSQL database can exist and still be empty, which only a question shows.
    let answering = open_engine(options).and_then(|engine| {
        engine.run(&Credential::Operator, &WhoAmI {})?;
        Ok(engine)
    });
    match answering {
        Ok(engine) => Ok(Some(engine)),
        Err(failure) if failure.code == NO_COMMUNITY => Ok(None),
        Err(failure) => Err(failure),
    }
}

/// A binary whose reward constants were altered would pay amounts that no policy file shows.
fn refuse_altered_binary() -> Result<()> {
    if Client::this().is_as_built() {
        Ok(())
    } else {
        Err(Failure::new(
            "altered_binary",
            "this binary's reward constants have changed since it was built",
        )
        .hint("Install Ludus again."))
    }
}

pub(crate) fn open_engine_as_is(options: &Options) -> Result<Engine> {
    match location(options)? {
        Location::Sqlite(file) if !file.exists() => {
            Err(Failure::new(NO_COMMUNITY, format!("there is no community at {}", file.display()))
                .hint("Create one with `ludus start .`, or point to one with --data or --server."))
        }
        location => open_at(options, &location),
    }
}

/// Creates the data folder if the database is to be in it.
pub(crate) fn prepare_location(options: &Options) -> Result<Location> {
    refuse_altered_binary()?;
    let location = location(options)?;
    if options.database.is_none() {
        let folder = data_folder(options);
        create_data_folder(&folder).map_err(|error| Failure::from(error).in_file(&folder))?;
    }
    Ok(location)
}

pub(crate) fn create_data_folder(folder: &Path) -> std::io::Result<()> {
    crate::home::create_private_folder(folder)?;
    // A folder that holds other things is not ours to hide from git.
    if folder.read_dir()?.next().is_none() {
        std::fs::write(folder.join(".gitignore"), "*\n")?;
    }
    Ok(())
}

/// Opens the community, creating it if there is none.
pub(crate) fn found_community(options: &Options, name: Option<&str>) -> Result<Engine> {
    let engine = open_at(options, &prepare_location(options)?)?;
    engine.found(name.unwrap_or("Ludus"))?;
    Ok(engine)
}
