//! The subcommands for governance.

use std::path::PathBuf;

use ludus_engine::offices::{self, ExportTransparency, ShowTransparency, WithEvidence};

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::output::Render;
use crate::session::Session;
use crate::show::{fresh, list, show, subcommands};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Can(offices::Can),
    Welcome(offices::ShowGlossary),
    /// See who governs a domain, endorse, stand for office, or appoint moderators and seeds
    #[command(subcommand)]
    Offices(Offices),
    /// List officials' acts, make one, or sign, appeal and review one
    Acts {
        #[command(flatten)]
        list: offices::ListActs,
        #[command(subcommand)]
        command: Option<Acts>,
    },
    /// Export sanctions for other platforms
    #[command(subcommand)]
    Export(Export),
    /// Show how much officials act, how often they are appealed and overturned, and on whom sanctions fall
    Transparency {
        #[command(flatten)]
        asked: ShowTransparency,
        /// Print CSV
        #[arg(long)]
        csv: bool,
        /// Also write a report that needs no server
        #[arg(long, value_name = "FILE", conflicts_with = "csv")]
        html: Option<PathBuf>,
    },
}

subcommands!(Offices {
    Show(offices::ShowGovernance),
    Of(offices::ShowHonours),
    Eligibility(offices::ShowEligibility),
    Endorse(offices::Endorse),
    Unendorse(offices::WithdrawEndorsement),
    Stand(offices::Stand),
    Resign(offices::Resign),
    Appoint(offices::AppointOfficial),
    Revoke(offices::RevokeAppointment),
    Seed(offices::AppointSeed),
    FirstAdmin(offices::SeatFirstAdmin),
});

subcommands!(Acts {
    Show(offices::ShowAct),
    Sign(offices::SignAct),
    Withdraw(offices::WithdrawAct),
    Lift(offices::LiftAct),
    Report(offices::ReportOnAct),
    Answer(offices::AnswerAct),
    Notice(offices::ShowNotice),
    AnswerNotice(offices::AnswerNotice),
    Appeal(offices::AppealAct),
    Refer(offices::ReferAct),
    Rule(offices::RuleOnAct),
    Sanction(WithEvidence<offices::Sanction>),
    Ban(WithEvidence<offices::Ban>),
    Strike(WithEvidence<offices::IssueStrike>),
    ReportAbuse(offices::ReportAbuse),
    Investigate(offices::Investigate),
    DeepReview(offices::TagForReview),
    DemandSources(offices::DemandSources),
    Correlate(offices::Correlate),
    Trace(offices::TraceAmplification),
    Freeze(offices::Freeze),
    Remove(offices::ProposeRemoval),
    Taxonomy(offices::SetTaxonomy),
    Annotate(offices::AnnotateMap),
    Advise(offices::Advise),
    Tune(offices::Tune),
});

subcommands!(Export {
    Automoderator(offices::ExportAutomoderator),
    Statements(offices::ExportStatements),
});

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Can(asked) => show(options, &asked),
        Command::Welcome(asked) => show(options, &asked),
        Command::Offices(command) => fresh(options).and_then(|_| command.run(options)),
        Command::Acts { list: asked, command } => {
            command.map_or_else(|| list(options, &asked), |command| command.run(options))
        }
        Command::Export(command) => command.run(options),
        Command::Transparency { asked, csv: true, .. } => {
            show(options, &ExportTransparency { asked })
        }
        Command::Transparency { asked, html, .. } => {
            let figures = Session::open(options)?.run(&asked)?;
            html.map_or(Ok(()), |file| {
                std::fs::write(&file, ludus_web::transparency_report(&figures))
                    .map_err(|error| Failure::from(error).in_file(&file))
            })?;
            figures.print(options.json)
        }
    }
}
