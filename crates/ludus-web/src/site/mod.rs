//! The site: pages rendered on the server, which need no JavaScript.

mod account;
mod acts;
mod arenas;
mod ballot;
mod boards;
mod challenge;
mod chart;
mod claims;
mod collegia;
mod companion;
mod components;
mod copies;
mod corrections;
mod delivery;
mod desk;
mod diff;
mod dispute;
mod docket;
mod domains;
mod draw;
pub(crate) mod errors;
mod finding;
mod flags;
mod forms;
mod github;
mod governance;
mod honours;
mod inbox;
mod jurors;
mod labels;
mod layout;
mod ledger;
mod lumens;
mod markdown;
mod narratives;
mod notices;
mod plots;
mod profile;
mod quests;
mod queue;
mod reputation;
mod reward;
mod rulebook;
mod sanctioning;
mod simulation;
mod texts;
mod transparency;
mod trust;
mod views;
mod visit;

pub(crate) use copies::side_by_side;
pub(crate) use simulation::charts;
pub(crate) use transparency::dashboard;

use axum::http::header;
use axum::response::Redirect;
use axum::routing::get;
use ludus_engine::access::{CreateToken, Invite, RevokeKey, RevokeToken};
use ludus_engine::collegia::{
    FoundCollegium, InviteToCollegium, JoinCollegium, LeaveCollegium, RemoveFromCollegium,
    SetCollegiumLog,
};
use ludus_engine::companions::{BuyCosmetic, NameCompanion, WearCosmetic};
use ludus_engine::contests::{CancelArena, CreateArena, EnterArena, LeaveArena, SetQuest};
use ludus_engine::court::{
    AddNonce, AppealDispute, CastVote, Defend, DisputeView, FileDispute, OpenNames, Recuse,
    WithdrawDispute,
};
use ludus_engine::demo::SkipDay;
use ludus_engine::forum::{ClaimRedditAccount, ContestLabel, DecideLabel, MapCommunity};
use ludus_engine::inbox::{
    AddWebhook, ConfirmEmail, MarkRead, RemoveWebhook, SetEmail, StopEmail, TestWebhook,
};
use ludus_engine::ledger::Erase;
use ludus_engine::malice::{AppealFlag, ConfirmFlag, DismissFlag, EscalateFlag, FlagView};
use ludus_engine::people::{
    Appoint, DismissLink, ErasePerson, ExportData, LinkAccount, PublishView, Verify, Vouch,
    WithdrawVouch,
};
use ludus_engine::rewards::{Disown, Reweigh};
use ludus_engine::simulation::Simulate;
use ludus_engine::stellar::ReviewWork;
use ludus_engine::trade::SendLumens;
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
        .route(
            "/assets/suggest.js",
            asset("text/javascript; charset=utf-8", include_str!("../../assets/suggest.js")),
        )
        .merge(governance::routes())
        .merge(desk::routes())
        .merge(notices::routes())
        .merge(claims::routes())
        .route("/leaderboard", page(boards::leaderboard))
        .route("/standings", page(boards::standings))
        .route("/queue", page(queue::show))
        .route("/queue/comparison", page(queue::comparison))
        .route("/queue/clearings", submit::<ludus_engine::queue::ClearRecord>(back))
        .route("/areas", page(views::areas))
        .route("/credits", page(views::credits))
        .route("/views/{view}", submit::<PublishView>(back))
        .route("/links", page(corrections::links).merge(submit::<LinkAccount>(back)))
        .route("/links/dismiss", submit::<DismissLink>(back))
        .route("/reweighing", submit::<Reweigh>(corrections::reweighed))
        .route("/people/{handle}", page(profile::show))
        .route(
            "/people/{handle}/data",
            page(|visit| {
                visit::download(
                    "application/json",
                    None,
                    serde_json::json!(visit.ask::<ExportData>()?).to_string(),
                )
            }),
        )
        .route(
            "/people/{handle}/erasure",
            submit::<ErasePerson>(|visit, _| visit.sign_in("", 0, "/")),
        )
        .route("/people/{handle}/verify", submit::<Verify>(back))
        .route("/people/{handle}/appoint", submit::<Appoint>(back))
        .route("/people/{handle}/vouch", submit::<Vouch>(back))
        .route("/people/{handle}/vouch/withdraw", submit::<WithdrawVouch>(back))
        .route("/people/{handle}/stellar", page(trust::stellar))
        .route("/people/{handle}/challenge", page(challenge::show))
        .route("/people/{handle}/companion.svg", page(companion::badge))
        .route("/contributions/{contribution}/reviews", submit::<ReviewWork>(back))
        .route("/companion", page(companion::show).merge(submit::<NameCompanion>(back)))
        .route("/cosmetics/{item}/buy", submit::<BuyCosmetic>(back))
        .route("/cosmetics/{item}/wear", submit::<WearCosmetic>(back))
        .route(
            "/lumens",
            page(lumens::show).merge(submit::<SendLumens>(|_, _| visit::redirect("/lumens"))),
        )
        .route("/collegia", page(collegia::list).merge(submit::<FoundCollegium>(collegia::founded)))
        .route("/collegia/{name}", page(collegia::show))
        .route("/collegia/{name}/invite", submit::<InviteToCollegium>(back))
        .route("/collegia/{name}/join", submit::<JoinCollegium>(back))
        .route("/collegia/{name}/leave", submit::<LeaveCollegium>(back))
        .route("/collegia/{name}/remove", submit::<RemoveFromCollegium>(back))
        .route("/collegia/{name}/log", submit::<SetCollegiumLog>(back))
        .route("/arenas", page(arenas::list).merge(submit::<CreateArena>(arenas::created)))
        .route("/arenas/{name}", page(arenas::show))
        .route("/arenas/{name}/results.csv", page(arenas::export))
        .route("/arenas/{name}/enter", submit::<EnterArena>(back))
        .route("/arenas/{name}/leave", submit::<LeaveArena>(back))
        .route("/arenas/{name}/cancel", submit::<CancelArena>(back))
        .route("/quests", page(quests::list).merge(submit::<SetQuest>(quests::set)))
        .route("/quests/{id}", page(quests::show))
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
        .route("/jurors", page(jurors::show))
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
        .route("/flags/{id}/confirm", submit::<ConfirmFlag>(to_flag))
        .route("/domains", page(domains::list).merge(submit::<MapCommunity>(back)))
        .route("/domains/{domain}", page(domains::show))
        .route("/narratives", page(narratives::list))
        .route("/narratives/{id}", page(narratives::show))
        .route("/narrative-trace", page(narratives::trace))
        .route("/people/{handle}/reputation", page(reputation::show))
        .route("/labels", page(labels::list))
        .route("/labels/{id}/contest", submit::<ContestLabel>(back))
        .route("/labels/{id}/decision", submit::<DecideLabel>(back))
        .route("/reddit/claim", submit::<ClaimRedditAccount>(account::show_code))
        .route("/appointments", page(rulebook::appointments))
        .route("/policy", page(rulebook::policy))
        .route("/simulation", page(simulation::ask).merge(submit::<Simulate>(simulation::answer)))
        .route("/inbox", page(inbox::show))
        .route("/inbox/read", submit::<MarkRead>(back))
        .route("/account", page(account::show))
        .route("/email", submit::<SetEmail>(back))
        .route("/email/stop", submit::<StopEmail>(back))
        .route(
            "/email/confirm/{code}",
            page(delivery::ask_to_confirm).merge(submit::<ConfirmEmail>(delivery::confirmed)),
        )
        .route("/webhooks", submit::<AddWebhook>(delivery::show_secret))
        .route("/webhooks/{id}/test", submit::<TestWebhook>(back))
        .route("/webhooks/{id}/remove", submit::<RemoveWebhook>(back))
        .route("/tokens", submit::<CreateToken>(account::show_token))
        .route("/tokens/{id}/revoke", submit::<RevokeToken>(back))
        .route("/join/{invitation}", page(account::invitation).merge(action(account::join)))
        .route("/auth/github", page(github::begin))
        .route("/auth/github/callback", page(github::finish))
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
