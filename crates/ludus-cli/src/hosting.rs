//! The operator's commands that create, fill and serve a community.

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use ludus_engine::access::{Mailer, SignInLink};
use ludus_engine::community::{Configure, WhoAmI};
use ludus_engine::github::Settings;
use ludus_engine::import::{ImportOptions, ImportReport, Sources};
use ludus_engine::people::{Standings, SuggestLinks};
use ludus_engine::{Credential, Done, Engine, Environment, Paging};
use ludus_rules::wording::grouped;
use ludus_web::{Duties, Proxies};

use crate::digest::Digest;
use crate::failure::{Failure, Result};
use crate::forums::Reading;
use crate::github::settings::{ServerArguments, with_github};
use crate::options::Options;
use crate::output::{Render, warn};
use crate::render::{Served, Started};
use crate::session::{found_community, open_at, open_engine, prepare_location, refuse_server};

const STANDINGS_SHOWN: u32 = 20;

#[derive(Args)]
pub(crate) struct Serving {
    /// The address to serve on
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7700", value_parser = socket_address)]
    pub(crate) listen: SocketAddr,
    /// Proxies whose X-Forwarded-For is believed: addresses or networks, with commas between
    #[arg(long, env = "LUDUS_TRUSTED_PROXY", hide_env_values = true, value_name = "LIST")]
    pub(crate) trusted_proxy: Option<ludus_web::Proxies>,
    #[command(flatten)]
    pub(crate) working: Working,
}

#[derive(Args)]
pub(crate) struct Working {
    /// How to log to standard error; `json` includes each request
    #[arg(
        long,
        env = "LUDUS_LOG",
        hide_env_values = true,
        value_name = "FORMAT",
        default_value = "text"
    )]
    pub(crate) log: Log,
    /// A mail server for invitations and notifications, such as smtps://user:password@mail.example.org
    #[arg(
        long,
        env = "LUDUS_SMTP_URL",
        hide_env_values = true,
        value_name = "URL",
        requires = "mail_from"
    )]
    pub(crate) smtp: Option<String>,
    /// The sender of that mail
    #[arg(long, env = "LUDUS_MAIL_FROM", hide_env_values = true, value_name = "ADDRESS")]
    pub(crate) mail_from: Option<String>,
    #[command(flatten)]
    pub(crate) feeds: crate::forums::Following,
    #[command(flatten)]
    pub(crate) github: ServerArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Log {
    Text,
    Json,
}

fn socket_address(text: &str) -> std::result::Result<SocketAddr, &'static str> {
    let text = if text.parse::<u16>().is_ok() {
        format!("127.0.0.1:{text}")
    } else {
        text.replacen("localhost:", "127.0.0.1:", 1)
    };
    text.parse().map_err(|_| "expected a port, or an address such as 127.0.0.1:7700")
}

fn import_into_community(
    options: &Options,
    sources: &[PathBuf],
    forum: &Reading,
    how: ImportOptions,
) -> Result<(Engine, ImportReport)> {
    let progress = ProgressBar::new_spinner().with_message("Reading the history");
    progress.enable_steady_tick(std::time::Duration::from_millis(100));
    let progress = progress.with_finish(indicatif::ProgressFinish::AndClear);
    let sources = Sources::with_hints(sources, forum.hints())?;
    let engine = found_community(options, sources.name())?;

    let template = match sources.commits() {
        Some(commits) => {
            progress.set_length(commits);
            "Weighing {bar:30} {human_pos} of {human_len} commits"
        }
        None => "{spinner} Read {human_pos} records",
    };
    progress.set_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let report =
        engine.import(sources, ImportOptions { filter: forum.filter(), ..how }, &|commits| {
            progress.inc(commits)
        })?;
    progress.finish_and_clear();
    for problem in report.warnings.iter().chain(&report.problems) {
        warn(problem)?;
    }
    let unlisted = report.rejected - report.problems.len() as u64;
    if unlisted > 0 {
        warn(&format!("and {} more like these", grouped(unlisted as i64)))?;
    }
    Ok((engine, report))
}

fn require_whole(report: &ImportReport) -> Result<()> {
    let what = match report.rejected {
        0 => return Ok(()),
        _ if report.truncated => "a file is cut short or damaged",
        _ if report.has_events => "some records could not be read",
        _ => "some commits could not be read",
    };
    Err(Failure::new("rejected", what)
        .hint("The rest is kept. Mend the source and import it again."))
}

pub(crate) fn import(
    options: &Options,
    sources: &[PathBuf],
    forum: &Reading,
    how: ImportOptions,
) -> Result<()> {
    refuse_server(options)?;
    let (_, report) = import_into_community(options, sources, forum, how)?;
    report.print(options.json)?;
    require_whole(&report)
}

pub(crate) fn start(
    options: &Options,
    sources: &[PathBuf],
    forum: &Reading,
    serving: Option<&Serving>,
) -> Result<()> {
    refuse_server(options)?;
    // The port is bound first, so that a busy port is not found out only after a long import.
    let server = serving.map(Server::bind).transpose()?;
    let (engine, import) =
        import_into_community(options, sources, forum, ImportOptions::default())?;
    let whole = if import.truncated { require_whole(&import) } else { Ok(()) };
    engine.analyze_forums_if_asked(true)?;
    let standings = engine.run(
        &Credential::Operator,
        &Standings {
            paging: Paging { limit: Some(STANDINGS_SHOWN), cursor: None },
            ..Standings::default()
        },
    )?;
    let mut split_at_the_top = engine.run(&Credential::Operator, &SuggestLinks {})?;
    split_at_the_top.retain(|link| link.rank <= u64::from(STANDINGS_SHOWN));
    let served = server.as_ref().map(|server| server.announce(&engine, true)).transpose()?;
    Started {
        import,
        more: standings.next_cursor.is_some(),
        standings: standings.items,
        suggested_links: split_at_the_top,
        digest: Digest::of(&engine)?,
        served,
    }
    .print(options.json)?;
    server.map_or(whole, |server| server.run(engine))
}

pub(crate) fn serve(options: &Options, serving: &Serving) -> Result<()> {
    refuse_server(options)?;
    let engine = open_engine(options)?;
    let server = Server::bind(serving)?;
    server.announce(&engine, false)?.print(options.json)?;
    server.run(engine)
}

pub(crate) fn demo(options: &Options, serving: Option<&Serving>) -> Result<()> {
    refuse_server(options)?;
    let server = serving.map(Server::bind).transpose()?;
    let scratch = || tempfile::Builder::new().prefix("ludus-demo-").tempdir();
    let mut temporary =
        (options.data.is_none() && options.database.is_none()).then(scratch).transpose()?;
    let data = options.data.clone().or(temporary.as_ref().map(|folder| folder.path().to_owned()));
    if let Some(folder) = data
        .as_ref()
        .filter(|folder| folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()))
    {
        return Err(Failure::new("not_empty", format!("{} is not empty", folder.display()))
            .hint("A demo needs an empty folder."));
    }
    let options = &Options { data: data.clone(), ..options.clone() };
    let location = prepare_location(options)?;
    ludus_engine::demo::build(&location, scratch()?.path(), Environment::default())?;

    let Some(server) = server else {
        if let Some(folder) = &mut temporary {
            folder.disable_cleanup(true);
        }
        return crate::render::DemoCreated { data }.print(options.json);
    };
    let engine = open_at(options, &location)?;
    server.announce(&engine, false)?.print(options.json)?;
    server.run(engine)
}

pub(crate) fn work(options: &Options, working: &Working) -> Result<()> {
    refuse_server(options)?;
    let engine = open_engine(options)?;
    let Workers { github, duties } = Workers::of(working)?;
    engine.run(&Credential::Operator, &WhoAmI {})?;
    let engine = with_github(engine, github)?;
    Done { message: "Working. Press Ctrl-C to stop.".into() }.print(options.json)?;
    Ok(ludus_web::work(engine, duties)?)
}

struct Workers {
    github: Settings,
    duties: Duties,
}

impl Workers {
    fn of(working: &Working) -> Result<Self> {
        let mailer = working
            .smtp
            .as_ref()
            .zip(working.mail_from.as_ref())
            .map(|(url, from)| Mailer::new(url, from))
            .transpose()?;
        Ok(Self {
            github: working.github.settings()?,
            duties: Duties { mailer, feeds: working.feeds.feeds()? },
        })
    }
}

struct Server {
    listener: TcpListener,
    proxies: Proxies,
    workers: Workers,
}

impl Server {
    fn bind(serving: &Serving) -> Result<Self> {
        let workers = Workers::of(&serving.working)?;
        let listener = TcpListener::bind(serving.listen).map_err(|error| {
            Failure::new("cannot_listen", format!("cannot listen on {}: {error}", serving.listen))
                .hint("Choose another address with --listen.")
        })?;
        Ok(Self { listener, proxies: serving.trusted_proxy.clone().unwrap_or_default(), workers })
    }

    /// Points links at this server, unless the operator has set a public address.
    fn announce(&self, engine: &Engine, with_link: bool) -> Result<Served> {
        let bound = self.listener.local_addr()?;
        let address = if bound.ip().is_unspecified() {
            SocketAddr::from((Ipv4Addr::LOCALHOST, bound.port()))
        } else {
            bound
        };
        let url = format!("http://{address}");
        let known = engine.run(&Credential::Operator, &WhoAmI {})?.url;
        if known != url && (known.starts_with("http://127.") || known.starts_with("http://[::1]")) {
            engine.run(&Credential::Operator, &Configure { name: None, url: Some(url.clone()) })?;
        }
        let link =
            with_link.then(|| engine.run(&Credential::Operator, &SignInLink {})).transpose()?;
        Ok(Served { url, operator_link: link.map(|link| link.link) })
    }

    fn run(self, engine: Engine) -> Result<()> {
        Ok(ludus_web::serve(
            with_github(engine, self.workers.github)?,
            self.listener,
            self.proxies,
            self.workers.duties,
        )?)
    }
}
