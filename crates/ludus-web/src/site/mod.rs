//! The site: pages rendered on the server, which need no JavaScript.

mod account;
mod ballot;
mod boards;
mod chart;
mod components;
mod copies;
mod diff;
mod dispute;
mod docket;
mod draw;
mod errors;
mod flags;
mod inbox;
mod layout;
mod ledger;
mod profile;
mod reward;
mod rulebook;
mod visit;

pub(crate) use copies::side_by_side;

use axum::http::header;
use axum::response::Redirect;
use axum::routing::get;
use ludus_engine::access::{CreateToken, Invite, RevokeKey, RevokeToken};
use ludus_engine::court::{
    AddNonce, AppealDispute, CastVote, Defend, DisputeView, FileDispute, OpenNames, Recuse,
    WithdrawDispute,
};
use ludus_engine::demo::SkipDay;
use ludus_engine::inbox::MarkRead;
use ludus_engine::ledger::Erase;
use ludus_engine::malice::{AppealFlag, DismissFlag, EscalateFlag, FlagView};
use ludus_engine::people::{Appoint, Verify};
use ludus_engine::rewards::Disown;
use ludus_rules::Refusal;

use crate::request::{Routes, blocking};
use visit::{Reply, Visit, action, back, page, submit};

pub(crate) const STYLES: &str = include_str!("../../assets/ludus.css");

pub(crate) fn routes() -> Routes {
    let asset = |kind, body: &'static str| {
        get(async move || {
            ([(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, "max-age=3600")], body)
        })
    };
    Routes::new()
        .route("/", get(async || Redirect::to("/leaderboard")))
        .route("/assets/ludus.css", asset("text/css; charset=utf-8", STYLES))
        .route("/assets/mark.svg", asset("image/svg+xml", include_str!("../../assets/mark.svg")))
        .route("/leaderboard", page(boards::leaderboard))
        .route("/standings", page(boards::standings))
        .route("/people/{handle}", page(profile::show))
        .route("/people/{handle}/verify", submit::<Verify>(back))
        .route("/people/{handle}/appoint", submit::<Appoint>(back))
        .route("/invitations", submit::<Invite>(account::show_link))
        .route("/rewards/{id}", page(reward::show))
        .route("/contributions/{contribution}/disown", submit::<Disown>(back))
        .route("/disputes", page(docket::list).merge(submit::<FileDispute>(to_dispute)))
        .route("/disputes/new", page(docket::file))
        .route("/disputes/{id}", page(dispute::show))
        .route("/disputes/{id}/ballot", page(ballot::show).merge(submit::<CastVote>(to_dispute)))
        .route("/disputes/{id}/defend", submit::<Defend>(to_dispute))
        .route("/disputes/{id}/recuse", submit::<Recuse>(to_dispute))
        .route("/disputes/{id}/appeal", submit::<AppealDispute>(to_dispute))
        .route("/disputes/{id}/withdraw", submit::<WithdrawDispute>(to_dispute))
        .route("/disputes/{id}/nonce", submit::<AddNonce>(to_dispute))
        .route("/disputes/{id}/my-ballot", page(draw::own_ballot))
        .route("/disputes/{id}/open-names", submit::<OpenNames>(draw::names))
        .route("/ledger", page(ledger::list))
        .route("/ledger/entries/{position}", page(ledger::entry))
        .route("/ledger/entries/{position}/receipt", page(ledger::receipt))
        .route("/ledger/entries/{position}/erase", submit::<Erase>(back))
        .route("/keys/revoke", submit::<RevokeKey>(back))
        .route("/flags", page(flags::list))
        .route("/flags/{id}", page(flags::show))
        .route("/flags/{id}/appeal", submit::<AppealFlag>(to_flag))
        .route("/flags/{id}/dismiss", submit::<DismissFlag>(to_flag))
        .route("/flags/{id}/escalate", submit::<EscalateFlag>(to_flag))
        .route("/appointments", page(rulebook::appointments))
        .route("/policy", page(rulebook::policy))
        .route("/inbox", page(inbox::show))
        .route("/inbox/read", submit::<MarkRead>(back))
        .route("/account", page(account::show))
        .route("/tokens", submit::<CreateToken>(account::show_token))
        .route("/tokens/{id}/revoke", submit::<RevokeToken>(back))
        .route("/join/{invitation}", page(account::invitation).merge(action(account::join)))
        .route("/auth/github", page(account::to_github))
        .route("/auth/github/callback", page(account::from_github))
        .route("/sign-out", action(account::sign_out))
        .route("/demo/persona", action(account::switch_persona))
        .route("/demo/skip-day", submit::<SkipDay>(back))
        .fallback(blocking(|engine, request| {
            visit::respond(engine, request, |_| Err(Refusal::not_found("this page").into()))
        }))
}

fn to_flag(_: &Visit, flag: FlagView) -> Reply {
    visit::redirect(&format!("/flags/{}", flag.id))
}

fn to_dispute(_: &Visit, dispute: DisputeView) -> Reply {
    visit::redirect(&format!("/disputes/{}", dispute.summary.id))
}
