//! The subcommands for reputation, guilds, contests and trade. Each is one operation of the engine.

use clap::Subcommand;
use ludus_engine::{collegia, contests, court, jurors, stellar, trade};

use crate::failure::Result;
use crate::options::Options;
use crate::show::{list, show};

#[derive(Subcommand)]
pub(crate) enum Command {
    Stellar(stellar::ShowStellar),
    Challenge(court::ListChallengeable),
    /// Review a contribution, or list its reviews
    #[command(subcommand)]
    Reviews(Reviews),
    /// Show jurors' records and pay
    #[command(subcommand)]
    Jurors(Jurors),
    /// Found, join and follow guilds
    #[command(subcommand)]
    Collegia(Collegia),
    /// Create, enter and follow contests
    #[command(subcommand)]
    Arenas(Arenas),
    /// Set and follow quests
    #[command(subcommand)]
    Quests(Quests),
    /// Send lumens, and see where they went
    #[command(subcommand)]
    Lumens(Lumens),
}

#[derive(Subcommand)]
pub(crate) enum Reviews {
    Add(stellar::ReviewWork),
    List(stellar::ListReviews),
}

#[derive(Subcommand)]
pub(crate) enum Jurors {
    Me(jurors::ShowJuror),
    List(jurors::ListJurors),
}

#[derive(Subcommand)]
pub(crate) enum Collegia {
    List(collegia::ListCollegia),
    Show(collegia::ShowCollegium),
    Log(collegia::ShowCollegiumLog),
    Create(collegia::FoundCollegium),
    Invite(collegia::InviteToCollegium),
    Join(collegia::JoinCollegium),
    Leave(collegia::LeaveCollegium),
    Remove(collegia::RemoveFromCollegium),
    SetLog(collegia::SetCollegiumLog),
}

#[derive(Subcommand)]
pub(crate) enum Arenas {
    List(contests::ListArenas),
    Show(contests::ShowArena),
    Export(contests::ExportArena),
    Create(contests::CreateArena),
    Cancel(contests::CancelArena),
    Enter(contests::EnterArena),
    Leave(contests::LeaveArena),
}

#[derive(Subcommand)]
pub(crate) enum Quests {
    List(contests::ListQuests),
    Show(contests::ShowQuest),
    Set(contests::SetQuest),
}

#[derive(Subcommand)]
pub(crate) enum Lumens {
    Send(trade::SendLumens),
    Transfers(trade::ListTransfers),
    Supply(trade::ShowSupply),
}

pub(crate) fn run(options: &Options, command: Command) -> Result<()> {
    match command {
        Command::Stellar(asked) => show(options, &asked),
        Command::Challenge(asked) => list(options, &asked),
        Command::Reviews(Reviews::Add(asked)) => show(options, &asked),
        Command::Reviews(Reviews::List(asked)) => show(options, &asked),
        Command::Jurors(Jurors::Me(asked)) => show(options, &asked),
        Command::Jurors(Jurors::List(asked)) => show(options, &asked),
        Command::Collegia(Collegia::List(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Show(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Log(asked)) => list(options, &asked),
        Command::Collegia(Collegia::Create(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Invite(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Join(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Leave(asked)) => show(options, &asked),
        Command::Collegia(Collegia::Remove(asked)) => show(options, &asked),
        Command::Collegia(Collegia::SetLog(asked)) => show(options, &asked),
        Command::Arenas(Arenas::List(asked)) => list(options, &asked),
        Command::Arenas(Arenas::Show(asked)) => show(options, &asked),
        Command::Arenas(Arenas::Export(asked)) => show(options, &asked),
        Command::Arenas(Arenas::Create(asked)) => show(options, &asked),
        Command::Arenas(Arenas::Cancel(asked)) => show(options, &asked),
        Command::Arenas(Arenas::Enter(asked)) => show(options, &asked),
        Command::Arenas(Arenas::Leave(asked)) => show(options, &asked),
        Command::Quests(Quests::List(asked)) => list(options, &asked),
        Command::Quests(Quests::Show(asked)) => show(options, &asked),
        Command::Quests(Quests::Set(asked)) => show(options, &asked),
        Command::Lumens(Lumens::Send(asked)) => show(options, &asked),
        Command::Lumens(Lumens::Transfers(asked)) => list(options, &asked),
        Command::Lumens(Lumens::Supply(asked)) => show(options, &asked),
    }
}
