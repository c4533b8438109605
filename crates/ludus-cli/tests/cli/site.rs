//! The site over plain HTTP.

use std::collections::BTreeSet;

use crate::harness::{Sandbox, Server};

pub(crate) fn session(server: &Server, link: &str) -> String {
    let reply = server.request("POST", link.strip_prefix(&server.url).unwrap(), &[], "");
    reply.headers["set-cookie"].to_str().unwrap().to_owned()
}

#[test]
fn no_public_page_shows_an_address_or_someone_who_never_joined() {
    let sandbox = Sandbox::with_demo();
    let server = sandbox.serve(&["serve"]);
    let mut seen = BTreeSet::new();
    let mut pending = vec!["/leaderboard".to_owned()];
    while let Some(path) = pending.pop() {
        let reply = server.get(&path);
        assert_eq!(reply.status, 200, "{path}");
        assert!(
            !["passing-petrel", "tidewatch", "@lighthouse"]
                .iter()
                .any(|secret| reply.body.contains(secret)),
            "{path}"
        );
        let links =
            reply.body.split("href=\"").skip(1).filter_map(|rest| rest.split(['"', '#']).next());
        // The pages of rewards and of entries are all alike, so a tenth of them will do.
        let followed = links.filter(|link| {
            link.len() > 1
                && link.starts_with('/')
                && (!["/rewards/", "/ledger/entries/"].iter().any(|alike| link.starts_with(alike))
                    || link.trim_end_matches("/receipt").ends_with('0'))
        });
        pending.extend(followed.filter(|link| seen.insert((*link).to_owned())).map(str::to_owned));
    }
    assert!(
        ["/disputes/26", "/people/member:sly-stoat", "/appointments", "/rewards/100"]
            .iter()
            .all(|path| seen.contains(*path))
    );

    let before = server.get("/api/v1/disputes/30").json()["status"].clone();
    (0..3).for_each(|_| drop(server.request("POST", "/demo/skip-day", &[], "")));
    assert_eq!(
        [before, server.get("/api/v1/disputes/30").json()["status"].clone()],
        ["pending", "under_review"]
    );
}

#[test]
fn a_refused_form_keeps_its_text_and_markup_stays_text() {
    let (sandbox, hash) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    sandbox.join("ada", Some("ada@example.org"));
    let cookie = session(&server, &sandbox.invite("bob", None));
    sandbox.json(&["members", "verify", "bob", "--reason", "Known."]);
    let file = |contribution: &str, origin: &str| {
        let form = format!(
            "contribution={contribution}&charge=spam&statement=%3Cscript%3Emy+long+account"
        );
        server.request("POST", "/disputes", &[("cookie", &cookie), ("origin", origin)], &form)
    };
    let refused = file("0000000", &server.url);
    assert!(
        refused.status == 404 && refused.body.contains("&lt;script&gt;my long account</textarea>")
    );
    let forged = file(&hash, "https://elsewhere.example");
    assert!(forged.status == 403 && !forged.body.contains("my long account"));

    // The page for an unknown address must not offer another site's fields for sending either.
    let astray = server.request("POST", "//host/lumens", &[("cookie", &cookie)], "note=planted");
    assert!(astray.status == 404 && !astray.body.contains("planted"));
    assert_eq!(file(&hash, &server.url).headers["location"], "/disputes/1");
    let page = server.get("/disputes/1");
    assert!(
        page.body.contains("&lt;script&gt;my long")
            && page.body.contains("Add &lt;b&gt;prices")
            && !page.body.contains("<script")
    );
    assert!(
        page.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'")
    );
    assert!(
        !page.body.contains("/demo/")
            && server.request("POST", "/demo/persona", &[], "name=operator").status == 403
    );
}

#[test]
fn signing_out_ends_the_session_on_the_server() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let cookie = session(&server, &sandbox.invite("ada", None));
    assert!(cookie.contains("HttpOnly; SameSite=Lax"));
    let status = |method, path| server.request(method, path, &[("cookie", &cookie)], "").status;
    assert_eq!(
        [
            status("GET", "/inbox"),
            status("GET", "/api/v1/inbox"),
            status("POST", "/sign-out"),
            status("GET", "/inbox")
        ],
        [200, 401, 303, 401]
    );
}

#[test]
fn a_form_that_is_sent_again_returns_to_its_page_which_says_what_was_done() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    sandbox.join("ada", Some("ada@example.org"));
    let cookie = session(&server, sandbox.json(&["sign-in"])["link"].as_str().unwrap());
    let headers = [("cookie", &*cookie), ("referer", "http://host/standings")];
    let refused = server.request("POST", "/people/ada/verify", &headers, "reason=");
    let again = "/people/ada/verify?return_to=%2Fstandings";
    assert!(refused.status == 422 && refused.body.contains(again), "{}", refused.body);
    let done = server.request("POST", again, &headers[..1], "reason=Known.");
    assert_eq!(done.headers["location"], "/standings");
    let notice = done.headers["set-cookie"].to_str().unwrap();
    let page = server.request("GET", "/leaderboard", &[("cookie", notice)], "");
    assert!(
        page.body.contains("role=\"status\"")
            && page.headers["set-cookie"].to_str().unwrap().contains("Max-Age=0")
    );
    let away =
        server.request("POST", "/inbox/read?return_to=//elsewhere.example", &headers[..1], "");
    assert_eq!(away.headers["location"], "/");
}
