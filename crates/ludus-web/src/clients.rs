//! Where a request comes from, and how often that place may fail to sign in.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use axum::extract::{ConnectInfo, MatchedPath, Request, State};
use axum::http::HeaderMap;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use ipnet::IpNet;
use ludus_engine::{Engine, Error};

use crate::Problem;

/// The routes that take a one-time secret, or have the server ask GitHub for a stranger.
const SIGN_IN: [&str; 10] = [
    "/join/{invitation}",
    "/email/confirm/{code}",
    "/api/v1/join",
    "/api/v1/login",
    "/api/v1/invitations/{invitation}",
    "/api/v1/email/confirm",
    "/auth/github/callback",
    "/api/v1/github/sign-in",
    "/api/v1/github/login",
    DEVICE_FLOW,
];

/// Each use counts, since it cannot fail.
const DEVICE_FLOW: &str = "/api/v1/github/device";
/// The device flow is still waiting, which is no failure.
const WAITING: [&str; 2] = ["authorization_pending", "slow_down"];

/// The networks whose `X-Forwarded-For` is believed.
#[derive(Clone, Default)]
pub struct Proxies(Vec<IpNet>);

impl std::str::FromStr for Proxies {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let network = |text: &str| {
            text.parse()
                .or_else(|_| text.parse::<IpAddr>().map(IpNet::from))
                .map_err(|_| format!("`{text}` is no address, and no network such as 10.0.0.0/8"))
        };
        list.split(',')
            .map(str::trim)
            .filter(|text| !text.is_empty())
            .map(network)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

impl Proxies {
    fn contains(&self, address: IpAddr) -> bool {
        self.0.iter().any(|network| network.contains(&address.to_canonical()))
    }

    /// Each proxy appends its peer, so only the hops after the last stranger can be believed.
    fn client(&self, peer: IpAddr, headers: &HeaderMap) -> IpAddr {
        let values = headers.get_all("x-forwarded-for").into_iter().rev();
        let mut hops = values
            .flat_map(|value| value.to_str().unwrap_or_default().rsplit(','))
            .map(|hop| hop.trim().parse::<IpAddr>());
        let mut client = peer.to_canonical();
        while self.contains(client)
            && let Some(Ok(hop)) = hops.next()
        {
            client = hop.to_canonical();
        }
        client
    }
}

/// It came from this machine, and through no proxy.
#[derive(Clone, Copy)]
pub(crate) struct Local;

async fn ask(
    engine: &Arc<Engine>,
    client: IpAddr,
    call: fn(&Engine, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    // One subscriber has a whole /64.
    let engine = engine.clone();
    let network = IpNet::new_assert(client, if client.is_ipv4() { 32 } else { 64 }).trunc();
    tokio::task::spawn_blocking(move || call(&engine, &network.to_string()))
        .await
        .unwrap_or_else(|panic| Err(Error::Internal(panic.to_string())))
}

pub(crate) async fn guard(
    State((engine, proxies)): State<(Arc<Engine>, Arc<Proxies>)>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    if peer.ip().to_canonical().is_loopback()
        && !proxies.contains(peer.ip())
        && ["x-forwarded-for", "forwarded", "x-real-ip"]
            .iter()
            .all(|name| !request.headers().contains_key(*name))
    {
        request.extensions_mut().insert(Local);
    }
    if !request
        .extensions()
        .get::<MatchedPath>()
        .is_some_and(|route| SIGN_IN.contains(&route.as_str()))
    {
        return next.run(request).await;
    }
    let client = proxies.client(peer.ip(), request.headers());
    if let Err(error) = ask(&engine, client, Engine::allow_sign_in).await {
        return Problem::from(error).into_response();
    }
    let always_counts = request.uri().path() == DEVICE_FLOW;
    let response = next.run(request).await;
    let is_waiting = response
        .extensions()
        .get::<Problem>()
        .is_some_and(|problem| WAITING.contains(&&*problem.code));
    if (always_counts || response.status().is_client_error() && !is_waiting)
        && let Err(error) = ask(&engine, client, Engine::note_failed_sign_in).await
    {
        tracing::error!("a failed sign-in could not be counted: {error}");
    }
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_trusted_proxies_say_who_the_client_is() {
        let proxies: Proxies = "10.0.0.0/8, ::1".parse().unwrap();
        let client = |peer: &str, forwarded: &str| {
            let headers = HeaderMap::from_iter([(
                "x-forwarded-for".parse().unwrap(),
                forwarded.parse().unwrap(),
            )]);
            proxies.client(peer.parse().unwrap(), &headers).to_string()
        };
        assert_eq!(client("192.0.2.1", "192.0.2.9"), "192.0.2.1");
        assert_eq!(client("::ffff:10.0.0.1", "192.0.2.7, 192.0.2.9, 10.0.0.2"), "192.0.2.9");
        assert_eq!(client("::1", "192.0.2.7, nonsense"), "::1");
    }
}
