//! The subcommands for the policy and the promotion documents. Before there is a community they show the defaults.

use std::path::{Path, PathBuf};

use ludus_engine::Done;
use ludus_engine::offices::{
    ChangePolicy, ListPromotions, PromotionView, TestPromotion, check_promotion,
};
use ludus_engine::policy::{self, ApplyPolicy, PolicyView, ShowPolicy};
use ludus_rules::ids::PolicyVersion;
use ludus_rules::policy::promotion::Promotion;
use ludus_rules::policy::{PolicyFile, Preset};
use ludus_rules::wording::list;

use crate::failure::{Failure, Result};
use crate::input::read_text;
use crate::options::Options;
use crate::output::{Render, warn};
use crate::session::{NO_COMMUNITY, Session};
use crate::show::show;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Show(ShowPolicy),
    Promotions(ListPromotions),
    /// Say what is wrong with a policy file or a promotion document; needs no community
    Check {
        /// `-` reads standard input
        file: PathBuf,
    },
    /// Show whom a draft of a promotion document would promote or unseat
    Backtest {
        /// `-` reads standard input
        file: PathBuf,
        /// Only in this domain
        #[arg(long)]
        domain: Option<String>,
    },
    /// Put either in force, or where governance is earned ask for signatures. Keys that it leaves out take their defaults
    Apply {
        /// `-` reads standard input
        file: PathBuf,
        /// The one domain that a promotion document is for
        #[arg(long)]
        domain: Option<String>,
    },
    /// Print a ready policy, or put it in force
    Preset {
        /// `code`, or `forum`, where upheld claims and accepted edits earn tiers and lumens
        name: Preset,
        /// Put it in force, in place of the whole policy
        #[arg(long)]
        apply: bool,
    },
    /// As a policy admin, propose a promotion document for your domain
    Propose {
        /// The domain
        domain: String,
        /// `-` reads standard input
        file: PathBuf,
        /// Why; it is public
        #[arg(long)]
        reason: String,
    },
}

/// The file's text, once it is known to be valid, and what can be said of it.
fn read(file: &Path) -> Result<(String, String)> {
    let yaml = read_text(file)?;
    let verdict = if Promotion::is_meant_by(&yaml) {
        check_promotion(&yaml).map(|document| format!("The document {} is valid.", document.name))
    } else {
        policy::check(&yaml).map(|policy| {
            let changes = PolicyFile::default().changes(&policy);
            match &changes
                .iter()
                .map(|(key, _, value)| format!("{key} is {}", value.to_string().trim_matches('"')))
                .collect::<Vec<_>>()[..]
            {
                [] => "The policy is valid, and has only default values.".into(),
                changes => format!("The policy is valid. Unlike the default, {}.", list(changes)),
            }
        })
    };
    Ok((yaml, verdict.map_err(|error| Failure::from(error).in_file(file))?))
}

/// Says which domains cannot meet a promotion document, if there is a community to ask.
fn warn_if_unmeetable(options: &Options, yaml: &str, domain: Option<String>) -> Result<()> {
    let tried = Promotion::is_meant_by(yaml)
        .then(|| Session::open(options)?.run(&TestPromotion { yaml: yaml.into(), domain }));
    tried
        .into_iter()
        .flatten()
        .flat_map(|backtest| backtest.warnings)
        .try_for_each(|warning| warn(&warning))
}

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Show(query) => match show(options, &query) {
            Err(failure) if failure.code == NO_COMMUNITY && query.version.is_none() => {
                PolicyView::new(PolicyVersion(1), &PolicyFile::default()).print(options.json)
            }
            shown => shown,
        },
        Command::Promotions(query) => {
            let defaults = Promotion::defaults().iter().filter(|default| {
                query.position.is_none_or(|position| position.document() == default.name)
            });
            let views = match Session::open(options).and_then(|session| session.run(&query)) {
                Err(failure) if failure.code == NO_COMMUNITY => defaults
                    .map(|default| PromotionView {
                        name: default.name.clone(),
                        yaml: default.to_yaml(),
                        warnings: Vec::new(),
                    })
                    .collect(),
                views => views?,
            };
            views.iter().flat_map(|view| &view.warnings).try_for_each(|warning| warn(warning))?;
            views.print(options.json)
        }
        Command::Check { file } => {
            let (yaml, message) = read(&file)?;
            warn_if_unmeetable(options, &yaml, None)?;
            Done { message }.print(options.json)
        }
        Command::Backtest { file, domain } => {
            show(options, &TestPromotion { yaml: read(&file)?.0, domain })
        }
        Command::Apply { file, domain } => {
            let yaml = read(&file)?.0;
            warn_if_unmeetable(options, &yaml, domain.clone())?;
            show(options, &ApplyPolicy { yaml, domain })
        }
        Command::Preset { name, apply: true } => {
            show(options, &ApplyPolicy { yaml: name.yaml().into(), domain: None })
        }
        Command::Preset { name, apply: false } => {
            ludus_engine::offices::TextFile { text: name.yaml().into() }.print(options.json)
        }
        Command::Propose { domain, file, reason } => {
            show(options, &ChangePolicy { domain, yaml: read(&file)?.0, reason })
        }
    }
}
