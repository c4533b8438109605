//! A GitHub that serves one repository, `acme/widgets`, over HTTP.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};

use super::description::{Exchange, problems};
use super::objects::World;
use super::routes;

pub(super) const TOKEN: &str = "ghp_fictional0token0for0tests";
/// Small, so that every listing has pages.
const PAGE: usize = 2;

#[derive(Clone)]
pub(super) struct Request {
    pub(super) method: String,
    pub(super) path: String,
    /// With a form's fields too.
    pub(super) query: BTreeMap<String, String>,
    pub(super) headers: BTreeMap<String, String>,
    pub(super) body: Value,
}

/// What the next request whose path ends in `path` gets, in place of its answer.
pub(super) struct Fault {
    pub(super) path: &'static str,
    /// With 0 it is never answered.
    pub(super) status: u16,
    pub(super) headers: Vec<(&'static str, String)>,
    pub(super) message: String,
}

impl Fault {
    pub(super) fn on(path: &'static str, status: u16) -> Self {
        Self { path, status, headers: Vec::new(), message: "It went wrong".into() }
    }
}

#[derive(Default)]
pub(super) struct State {
    pub(super) world: World,
    pub(super) faults: Vec<Fault>,
    /// `STATUS METHOD PATH`
    pub(super) log: Vec<String>,
    exchanges: Vec<Exchange>,
    unanswered: Vec<TcpStream>,
}

pub(super) struct Fake {
    pub(super) url: String,
    state: Arc<Mutex<State>>,
}

impl Fake {
    pub(super) fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let fake = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            state: Arc::default(),
        };
        let state = Arc::downgrade(&fake.state);
        let url = fake.url.clone();
        std::thread::spawn(move || {
            while let (Ok((stream, _)), Some(state)) = (listener.accept(), state.upgrade()) {
                read(&stream)
                    .into_iter()
                    .for_each(|request| state.lock().unwrap().serve(&url, &request, &stream));
            }
        });
        fake
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// Since the last time that this was asked.
    pub(super) fn log(&self) -> Vec<String> {
        std::mem::take(&mut self.state().log)
    }
}

impl Drop for Fake {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let found = problems(std::mem::take(&mut self.state().exchanges)).unwrap_or_default();
            assert!(found.is_empty(), "the fake is unlike GitHub: {}", found[0]);
        }
    }
}

fn read(stream: &TcpStream) -> Option<Request> {
    let mut reader = BufReader::new(stream);
    let lines: Vec<_> =
        reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let [method, target, _] = lines.first()?.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    let headers: BTreeMap<_, _> = lines[1..]
        .iter()
        .filter_map(|line| line.split_once(": "))
        .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        .collect();
    let mut body =
        vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
    reader.read_exact(&mut body).ok()?;
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let form = if path.starts_with("/login/") { &body[..] } else { &[] };
    let query = form_urlencoded::parse(query.as_bytes())
        .chain(form_urlencoded::parse(form))
        .map(|(name, value)| (name.into(), value.into()))
        .collect();
    Some(Request {
        method: method.into(),
        path: path.into(),
        query,
        headers,
        body: serde_json::from_slice(&body).unwrap_or_default(),
    })
}

impl State {
    fn serve(&mut self, url: &str, request: &Request, mut stream: &TcpStream) {
        let fault = self
            .faults
            .iter()
            .position(|fault| request.path.ends_with(fault.path))
            .map(|at| self.faults.remove(at));
        let (status, headers, body) = match fault {
            Some(fault) => (fault.status, fault.headers, json!({ "message": fault.message })),
            None => self.answer(url, request),
        };
        self.log.push(format!("{status} {} {}", request.method, request.path));
        if status == 0 {
            return self.unanswered.push(stream.try_clone().unwrap());
        }
        let body = if body.is_null() { String::new() } else { body.to_string() };
        let headers: String =
            headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        // The client may have been killed.
        let _ = stream.write_all(
            format!(
                "HTTP/1.1 {status} Fake\r\n\
            {headers}connection: close\r\ncontent-length: {}\r\n\r\n{body}",
                body.len()
            )
            .as_bytes(),
        );
    }

    fn answer(
        &mut self,
        url: &str,
        request: &Request,
    ) -> (u16, Vec<(&'static str, String)>, Value) {
        let (route, status, mut body) = match routes::answer(&mut self.world, request) {
            Ok(answer) => answer,
            Err((status, message)) => return (status, Vec::new(), json!({ "message": message })),
        };
        let mut headers = Vec::new();
        let page = request.query.get("page").map_or(1, |page| page.parse().unwrap());
        if let Some(items) = body.as_array_mut().filter(|_| request.method == "GET") {
            let size = if items.len() > 100 { 100 } else { PAGE };
            if items.len() > page * size {
                let kept = request.query.iter().filter(|(name, _)| *name != "page");
                let query =
                    form_urlencoded::Serializer::new(String::new()).extend_pairs(kept).finish();
                let link = |page| format!("<{url}{}?{query}&page={page}>", request.path);
                let links = format!("{}; rel=\"first\", {}; rel=\"next\"", link(1), link(page + 1));
                headers.push(("link", links));
            }
            *items = items.drain(..).skip((page - 1) * size).take(size).collect();
        }
        let etag = format!("W/\"{}\"", ludus_ledger::sha256(body.to_string()));
        if request.headers.get("if-none-match") == Some(&etag) {
            return (304, Vec::new(), Value::Null);
        }
        headers.push(("etag", etag));
        if !route.starts_with("/login/") {
            self.exchanges.push(Exchange {
                method: request.method.clone(),
                route,
                request: request.body.clone(),
                status,
                reply: body.clone(),
            });
        }
        (status, headers, body)
    }
}
