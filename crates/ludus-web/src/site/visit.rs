//! One request to the site: who is asking, and how pages and forms reach the engine.

use std::sync::Arc;

use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get, post};
use ludus_engine::community::{Viewer, WhoAmI};
use ludus_engine::{Credential, Engine, Error, Operation};
use ludus_rules::Refusal;
use ludus_rules::people::Privilege;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Map, Value};

use super::errors;
use crate::request::{Pairs, Request, blocking};
use crate::{Problem, fields};

const COOKIE: &str = "ludus_session";
/// Carries a form's reply across the redirect.
pub(super) const NOTICE: &str = "ludus_notice";
const NOTICE_SECONDS: i64 = 30;
/// A form that is sent again still returns to the page that it first came from.
pub(super) const RETURN_TO: &str = "return_to";

pub(super) type Reply = Result<Response, Error>;
type Route = MethodRouter<Arc<Engine>>;

pub(super) struct Visit<'a> {
    pub(super) engine: &'a Engine,
    pub(super) request: &'a Request,
    pub(super) credential: Credential,
    pub(super) viewer: Viewer,
}

impl<'a> Visit<'a> {
    fn begin(engine: &'a Engine, request: &'a Request) -> Result<Self, Error> {
        let session = request.cookie(COOKIE);
        let visit = |credential| {
            Ok(Self { engine, request, viewer: engine.run(&credential, &WhoAmI {})?, credential })
        };
        match session.map(|secret| visit(Credential::Token(secret.to_owned()))) {
            // A session that has ended leaves a visitor.
            None | Some(Err(Error::Refused(_))) => visit(Credential::Anonymous),
            Some(visit) => visit,
        }
    }

    pub(super) fn run<O: Operation>(&self, operation: &O) -> Result<O::Output, Error> {
        self.engine.run(&self.credential, operation)
    }

    /// The operation that the path, the query and the form spell out.
    pub(super) fn operation<O: Operation>(&self) -> Result<O, Error> {
        Ok(fields::operation(Map::new(), self.pairs(&fields::schema::<O>()))?)
    }

    fn pairs(&self, schema: &Value) -> Pairs {
        // Links pick up tracking parameters, which are no reason to refuse a page.
        let mut query = self.request.query();
        query.retain(|(name, _)| schema["properties"].get(name).is_some());
        [query, self.request.form(), self.request.path.clone()].concat()
    }

    pub(super) fn ask<O: Operation>(&self) -> Result<O::Output, Error> {
        self.run(&self.operation::<O>()?)
    }

    /// Only for choosing which forms to offer. The engine decides what is allowed.
    pub(super) fn may(&self, privilege: Privilege) -> bool {
        self.viewer.member.as_ref().is_some_and(|member| member.tier.allows(privilege))
    }

    pub(super) fn is_newcomer(&self) -> bool {
        self.viewer.member.as_ref().is_none_or(|member| member.tier.is_lowest())
    }

    pub(super) fn is_own(&self, handle: Option<&String>) -> bool {
        self.viewer.member.as_ref().is_some_and(|member| member.handle.as_ref() == handle)
    }

    /// Redirects, and sets the session or with an empty `secret` clears it.
    pub(super) fn sign_in(&self, secret: &str, seconds: i64, then: &str) -> Reply {
        self.set_cookie((COOKIE, secret), seconds, then)
    }

    pub(super) fn set_cookie(
        &self,
        (name, secret): (&str, &str),
        seconds: i64,
        then: &str,
    ) -> Reply {
        let secure = if self.viewer.url.starts_with("https:") { "; Secure" } else { "" };
        let cookie =
            format!("{name}={secret}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
        let mut response = redirect(then)?;
        response
            .headers_mut()
            .extend(HeaderValue::try_from(cookie).map(|cookie| (header::SET_COOKIE, cookie)));
        Ok(response)
    }

    pub(super) fn notice(&self) -> Option<String> {
        Some(percent_decode_str(self.request.cookie(NOTICE)?).decode_utf8().ok()?.into_owned())
    }

    /// The page of this site that the request came from.
    pub(super) fn previous_page(&self) -> String {
        let after_host = || {
            self.request
                .header("referer")?
                .split_once("://")
                .and_then(|(_, rest)| Some(&rest[rest.find('/')?..]))
        };
        let given = self
            .request
            .query()
            .into_iter()
            .find(|(name, _)| name == RETURN_TO)
            .map(|(_, path)| path);
        let is_ours = |path: &String| {
            path.starts_with('/')
                && !path.starts_with("//")
                && path.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\')
        };
        given
            .or_else(|| after_host().map(str::to_owned))
            .filter(is_ours)
            .unwrap_or_else(|| "/".into())
    }

    /// Browsers say where a request comes from, and pages cannot forge that.
    fn refuse_other_sites(&self) -> Result<(), Error> {
        let same_site = match (self.request.header("sec-fetch-site"), self.request.header("origin"))
        {
            (Some(site), _) => matches!(site, "same-origin" | "none"),
            (None, Some(origin)) => {
                origin == self.viewer.url
                    || origin.split_once("://").map(|(_, host)| host) == self.request.header("host")
            }
            (None, None) => true,
        };
        if same_site {
            Ok(())
        } else {
            Err(Refusal::forbidden("cross_site", "this form was sent from another site").into())
        }
    }
}

pub(super) fn respond(
    engine: &Engine,
    request: &Request,
    reply: impl Fn(&Visit) -> Reply,
) -> Response {
    match Visit::begin(engine, request) {
        Ok(visit) => {
            reply(&visit).unwrap_or_else(|error| errors::page(&visit, &error.into(), None))
        }
        Err(error) => Problem::from(error).into_response(),
    }
}

pub(super) fn page(show: fn(&Visit) -> Reply) -> Route {
    get(blocking(move |engine, request| respond(engine, request, show)))
}

pub(super) fn action(act: impl Fn(&Visit) -> Reply + Send + Sync + 'static) -> Route {
    post_from_this_site(Box::new(act))
}

fn post_from_this_site(act: Box<dyn Fn(&Visit) -> Reply + Send + Sync>) -> Route {
    post(blocking(move |engine, request| {
        respond(engine, request, |visit| visit.refuse_other_sites().and_then(|()| act(visit)))
    }))
}

/// A form whose fields are those of `O`.
pub(super) fn submit<O: Operation>(then: fn(&Visit, O::Output) -> Reply) -> Route {
    action(move |visit| match visit.ask::<O>() {
        Ok(output) => then(visit, output),
        Err(error) => refused(visit, error, &fields::schema::<O>()),
    })
}

fn refused(visit: &Visit, error: Error, schema: &Value) -> Reply {
    Ok(errors::page(visit, &error.into(), super::forms::again(visit, schema)))
}

pub(super) fn redirect(to: &str) -> Reply {
    Ok(Redirect::to(to).into_response())
}

/// Returns to the form's page, which shows the reply's message if it has one.
pub(super) fn back<T: serde::Serialize>(visit: &Visit, reply: T) -> Reply {
    back_with_notice(visit, &serde_json::to_string(&reply).unwrap_or_default())
}

fn back_with_notice(visit: &Visit, reply: &str) -> Reply {
    let page = visit.previous_page();
    let reply: Value = serde_json::from_str(reply).unwrap_or_default();
    let Some(message) = reply["message"].as_str() else { return redirect(&page) };
    let notice = utf8_percent_encode(&format!("{message:.300}"), NON_ALPHANUMERIC).to_string();
    visit.set_cookie((NOTICE, &notice), NOTICE_SECONDS, &page)
}

/// With a `name`, the browser saves it.
pub(super) fn download(kind: &str, name: Option<&str>, text: String) -> Reply {
    let disposition = name
        .map(|name| [(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""))]);
    Ok(([(header::CONTENT_TYPE, format!("{kind}; charset=utf-8"))], disposition, text)
        .into_response())
}
