use crate::harness::Sandbox;

#[test]
fn every_error_is_a_problem_document_with_a_stable_code() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let ada = format!("Bearer {}", sandbox.join("ada", Some("ada@example.org")));
    let long = format!(r#"{{"label": "{}"}}"#, "x".repeat(101));
    let cases = [
        ("GET", "/api/v1/standings", "", "", 401, "sign_in"),
        ("GET", "/api/v1/standings", &*ada, "", 403, "forbidden"),
        ("GET", "/api/v1/me", "Bearer wrong", "", 401, "bad_token"),
        ("GET", "/api/v1/people/bob@example.org", &ada, "", 404, "not_found"),
        ("GET", "/api/v1/people/%00", "", "", 404, "not_found"),
        ("GET", "/api/v1/disputes/one", "", "", 422, "bad_field"),
        ("GET", "/api/v1/disputes?cursor=x", "", "", 422, "bad_cursor"),
        ("GET", "/api/v1/disputes?state=guilty", "", "", 422, "unknown_field"),
        ("GET", "/api/v1/nothing", "", "", 404, "not_found"),
        ("PUT", "/api/v1/tokens", &ada, "", 405, "method_not_allowed"),
        ("POST", "/api/v1/tokens", &ada, "{", 422, "bad_json"),
        ("POST", "/api/v1/tokens", &ada, "{}", 422, "bad_field"),
        ("POST", "/api/v1/tokens", &ada, &long, 422, "text_too_long"),
    ];
    for (method, path, authorization, body, status, code) in cases {
        let headers = [("authorization", authorization)];
        let reply = server.request(
            method,
            path,
            if authorization.is_empty() { &[] } else { &headers },
            body,
        );
        assert_eq!(
            (reply.status, reply.json()["code"].as_str()),
            (status, Some(code)),
            "{method} {path}"
        );
        assert_eq!(reply.headers["content-type"], "application/problem+json");
    }
    assert_eq!(
        [
            server.get("/healthz").status,
            server.get("/readyz").status,
            server.get("/api/openapi.json").status
        ],
        [200; 3]
    );
}

#[test]
fn listings_page_by_cursor_and_writes_take_an_idempotency_key() {
    let (sandbox, _) = Sandbox::with_project();
    let server = sandbox.serve(&["serve"]);
    let operator = format!(
        "Bearer {}",
        sandbox.json(&["tokens", "create", "script"])["token"].as_str().unwrap()
    );
    let headers = [("authorization", &*operator), ("idempotency-key", "once")];
    let first = server.request("GET", "/api/v1/standings?limit=1", &headers, "").json();
    let second = server
        .request(
            "GET",
            &format!("/api/v1/standings?cursor={}", first["next_cursor"].as_str().unwrap()),
            &headers,
            "",
        )
        .json();
    assert_eq!(
        (&second["items"][0]["handle"], &second["next_cursor"]),
        (&"git:bob@example.org".into(), &().into())
    );

    let verify = || {
        server
            .request(
                "POST",
                "/api/v1/people/git:ada@example.org/verify",
                &headers,
                r#"{"reason": "Known."}"#,
            )
            .status
    };
    assert_eq!([verify(), verify()], [200, 200]);
    assert_eq!(sandbox.database.numbers("SELECT COUNT(*) FROM grants").unwrap(), [[1]]);
}
