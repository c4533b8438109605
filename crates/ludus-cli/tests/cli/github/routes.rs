//! The fake GitHub's routes, named as its OpenAPI description names them.

use aws_lc_rs::signature::{RSA_PKCS1_2048_8192_SHA256, UnparsedPublicKey};
use base64::prelude::*;
use serde_json::{Value, json};

use super::fake::{Request, TOKEN};
use super::objects::{ACTIONS_BOT, LONG_AGO, REPOSITORY, Topic, World, address, joined, linked};

pub(super) const CLIENT_SECRET: &str = "fictional0client0secret";
pub(super) const INSTALLATION_TOKEN: &str = "ghs_fictional0installation";
pub(super) const USER_TOKEN: &str = "gho_fictional0user";
const NOT_FOUND: (u16, &str) = (404, "Not Found");

/// The route, the status and the body.
type Answer = Result<(&'static str, u16, Value), (u16, &'static str)>;

fn ok(route: &'static str, body: impl Into<Value>) -> Answer {
    Ok((route, 200, body.into()))
}

fn each(count: usize, item: impl Fn(usize) -> Value) -> Value {
    (0..count).map(item).collect()
}

pub(super) fn answer(world: &mut World, request: &Request) -> Answer {
    let token =
        request.headers.get("authorization").and_then(|header| header.strip_prefix("Bearer "));
    let parts: Vec<_> = request.path.split('/').skip(1).collect();
    match parts[..] {
        ["login", ..] => sign_in(world, request),
        ["app", ..] => app(world, &parts, token.unwrap_or_default()),
        _ if world.is_revoked
            || token.is_some_and(|token| {
                ![TOKEN, INSTALLATION_TOKEN].contains(&token) && !token.starts_with(USER_TOKEN)
            }) =>
        {
            Err((401, "Bad credentials"))
        }
        _ if world.is_read_only && request.method != "GET" => {
            Err((403, "Resource not accessible by integration"))
        }
        ["repos", "acme", "widgets", "pulls" | "issues", number, ..]
            if let Ok(number) = number.parse() =>
        {
            let mut topic = world.topics.get(&number).ok_or(NOT_FOUND)?.clone();
            let answer = of_topic(world, &mut topic, request, parts[3], &parts[5..]);
            world.topics.insert(number, topic);
            answer
        }
        ["repos", "acme", "widgets", ref rest @ ..] => of_repository(world, request, rest),
        _ => of_people(
            world,
            &parts,
            token.and_then(|token| token.strip_prefix(USER_TOKEN)?.parse().ok()),
            request,
        ),
    }
}

/// A code is the number of the account that it signs in.
fn sign_in(world: &mut World, request: &Request) -> Answer {
    let field = |name: &str| request.query.get(name).map(String::as_str);
    assert_eq!(
        (field("client_id"), request.headers["accept"].as_str()),
        (Some("fictional-client"), "application/json")
    );
    let reply = match (field("code"), field("device_code")) {
        (None, None) => {
            json!({
                "device_code": "1",
                "user_code": "WXYZ-1234",
                "verification_uri": "https://example.org/device",
                "interval": 1,
                "expires_in": 900,
            })
        }
        (Some(_), _) if field("client_secret") != Some(CLIENT_SECRET) => {
            json!({ "error": "incorrect_client_credentials" })
        }
        (None, Some(_)) if let Some(error) = world.device_errors.pop() => json!({ "error": error }),
        (Some(code), _) | (_, Some(code)) => {
            json!({ "access_token": format!("{USER_TOKEN}{code}") })
        }
    };
    ok("/login/", reply)
}

fn app(world: &World, parts: &[&str], assertion: &str) -> Answer {
    let (signed, signature) = assertion.rsplit_once('.').unwrap_or_default();
    let key = UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, &world.app_key);
    key.verify(signed.as_bytes(), &BASE64_URL_SAFE_NO_PAD.decode(signature).unwrap())
        .map_err(|_| (401, "A JSON web token could not be decoded"))?;
    let claims: Value = serde_json::from_slice(
        &BASE64_URL_SAFE_NO_PAD.decode(signed.split('.').nth(1).unwrap()).unwrap(),
    )
    .unwrap();
    assert!(
        claims["iss"] == "42"
            && claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap() <= 600
    );
    // The description wants the fields of a user and of an enterprise at once.
    let mut account = world.user(800);
    account["name"] = "Owner".into();
    account["slug"] = "owner".into();
    account["created_at"] = json!(LONG_AGO);
    account["updated_at"] = json!(LONG_AGO);
    let installation = json!({
        "id": 9,
        "account": account,
        "repository_selection": "all",
        "app_id": 42,
        "target_id": 800,
        "target_type": "Organization",
        "permissions": {},
        "events": [],
        "created_at": LONG_AGO,
        "updated_at": LONG_AGO,
        "single_file_name": null,
        "app_slug": "ludus",
        "suspended_by": null,
        "suspended_at": null,
    });
    match parts {
        ["app", "installations"] => {
            ok("/app/installations", [linked(installation, "access_tokens repositories")])
        }
        ["app", "installations", "9", "access_tokens"] => Ok((
            "/app/installations/{installation_id}/access_tokens",
            201,
            json!({ "token": INSTALLATION_TOKEN, "expires_at": "2100-01-01T00:00:00Z" }),
        )),
        _ => Err(NOT_FOUND),
    }
}

fn of_people(world: &World, parts: &[&str], signed_in: Option<i64>, request: &Request) -> Answer {
    let named = |login: &str| {
        world.users.iter().find(|(_, user)| user.login.eq_ignore_ascii_case(login)).ok_or(NOT_FOUND)
    };
    let keys = |login| {
        named(login).map(|(_, user)| {
            user.keys
                .iter()
                .map(|key| json!({ "id": 1, "key": key, "title": "", "created_at": LONG_AGO }))
                .collect::<Value>()
        })
    };
    match *parts {
        ["user"] => ok(
            "/user",
            world.profile(signed_in.ok_or((403, "Resource not accessible by integration"))?),
        ),
        ["user", "emails"] => {
            let email = |address, verified| {
                json!({
                    "email": address,
                    "verified": verified,
                    "primary": verified,
                    "visibility": null,
                })
            };
            ok(
                "/user/emails",
                [
                    email(address(signed_in.ok_or(NOT_FOUND)?), true),
                    email("bob@example.org".into(), false),
                ],
            )
        }
        ["user", id] => ok(
            "/user/{account_id}",
            world.profile(
                id.parse().ok().filter(|id| world.users.contains_key(id)).ok_or(NOT_FOUND)?,
            ),
        ),
        ["users", login] => ok("/users/{username}", world.profile(*named(login)?.0)),
        ["users", login, "repos"] => ok(
            "/users/{username}/repos",
            [joined(world.repository(), json!({ "stargazers_count": named(login)?.1.stars }))],
        ),
        ["users", _, "keys"] => ok("/users/{username}/keys", json!([])),
        ["users", login, "ssh_signing_keys"] => {
            ok("/users/{username}/ssh_signing_keys", keys(login)?)
        }
        ["orgs", "acme", "repos"] => ok(
            "/orgs/{org}/repos",
            [
                world.repository(),
                joined(
                    world.repository(),
                    json!({ "id": 78, "full_name": "acme/secrets", "private": true }),
                ),
            ],
        ),
        ["search", "issues"] => {
            let author = *named(request.query["q"].split([':', ' ']).nth(1).unwrap())?.0;
            let own = world.topics.values().filter(|topic| topic.is_pull && topic.author == author);
            let elsewhere = world.elsewhere.iter().filter(|(_, topic)| topic.author == author);
            let all = own
                .map(|topic| (REPOSITORY, topic))
                .chain(elsewhere.map(|(name, topic)| (*name, topic)));
            let item = |(name, topic)| {
                let home = format!("https://example.org/repos/{name}");
                joined(world.issue(topic), json!({ "score": 1, "repository_url": home }))
            };
            let items: Vec<_> = all.map(item).collect();
            ok(
                "/search/issues",
                json!({ "total_count": items.len(), "incomplete_results": false, "search_type": "lexical", "items": items }),
            )
        }
        _ => Err(NOT_FOUND),
    }
}

fn of_repository(world: &mut World, request: &Request, parts: &[&str]) -> Answer {
    let mut topics: Vec<_> = world.topics.values().cloned().collect();
    topics.sort_by_key(|topic| std::cmp::Reverse(topic.updated()));
    match *parts {
        [] => ok("/repos/{owner}/{repo}", world.repository()),
        ["pulls"] => ok(
            "/repos/{owner}/{repo}/pulls",
            topics
                .iter()
                .filter(|topic| topic.is_pull)
                .map(|topic| world.listed_pull(topic))
                .collect::<Value>(),
        ),
        ["issues"] => ok(
            "/repos/{owner}/{repo}/issues",
            topics.iter().map(|topic| world.issue(topic)).collect::<Value>(),
        ),
        ["issues", "comments"] => {
            let comments = topics.iter().flat_map(|topic| {
                (0..topic.comments.len()).map(|index| world.comment(topic, index))
            });
            ok("/repos/{owner}/{repo}/issues/comments", comments.collect::<Value>())
        }
        ["issues", "comments", id] => {
            let id: usize = id.parse().unwrap();
            world.topics.get_mut(&(id as i64 / 100)).unwrap().comments[id % 100].1 =
                request.body["body"].as_str().unwrap().into();
            ok(
                "/repos/{owner}/{repo}/issues/comments/{comment_id}",
                world.comment(&world.topics[&(id as i64 / 100)], id % 100),
            )
        }
        ["collaborators", login, "permission"] => {
            let permission = if world.pushers.contains(&login) { "write" } else { "read" };
            ok(
                "/repos/{owner}/{repo}/collaborators/{username}/permission",
                json!({ "permission": permission, "role_name": permission, "user": null }),
            )
        }
        ["rules", "branches", "trunk"] => {
            let parameters = json!({
                "required_status_checks": [{ "context": "test" }],
                "strict_required_status_checks_policy": false,
            });
            ok(
                "/repos/{owner}/{repo}/rules/branches/{branch}",
                [json!({ "type": "required_status_checks", "parameters": parameters })],
            )
        }
        ["commits"] => {
            let has_file =
                |topic: &&Topic| topic.files.iter().any(|(path, _)| *path == request.query["path"]);
            let merged =
                topics.iter().filter(has_file).filter(|topic| topic.merge_commit.is_some());
            let commits =
                merged.flat_map(|topic| &topic.commits).map(|commit| world.commit(commit));
            ok("/repos/{owner}/{repo}/commits", commits.collect::<Value>())
        }
        ["commits", hash, "check-runs"] => {
            let checks =
                topics.iter().filter(|topic| topic.head == hash).filter_map(|topic| topic.check);
            let runs: Vec<_> = checks
                .map(|check| {
                    World::check_run(
                        &"test".into(),
                        hash,
                        &json!(Some(check).filter(|check| *check != "running")),
                    )
                })
                .collect();
            ok(
                "/repos/{owner}/{repo}/commits/{ref}/check-runs",
                json!({ "total_count": runs.len(), "check_runs": runs }),
            )
        }
        ["commits", hash, "status"] => {
            let status = json!({
                "state": "pending",
                "statuses": [],
                "sha": hash,
                "total_count": 0,
                "repository": world.repository(),
            });
            ok("/repos/{owner}/{repo}/commits/{ref}/status", linked(status, "commit"))
        }
        ["check-runs"] if request.headers["authorization"].ends_with(INSTALLATION_TOKEN) => {
            let run = &request.body;
            world.check_runs.push(run.clone());
            Ok((
                "/repos/{owner}/{repo}/check-runs",
                201,
                World::check_run(
                    &run["name"],
                    run["head_sha"].as_str().unwrap(),
                    &run["conclusion"],
                ),
            ))
        }
        ["contents", ref path @ ..] if request.query["ref"] == "trunk" => {
            let path = path.join("/");
            let links = json!({ "git": null, "html": null, "self": "https://example.org/" });
            let content =
                BASE64_STANDARD.encode(world.files.get(path.as_str()).ok_or(NOT_FOUND)?) + "\n";
            let file = json!({
                "type": "file",
                "encoding": "base64",
                "size": 1,
                "name": path,
                "path": path,
                "content": content,
                "sha": "",
                "_links": links,
            });
            ok("/repos/{owner}/{repo}/contents/{path}", linked(file, "git download"))
        }
        _ => Err(NOT_FOUND),
    }
}

fn of_topic(
    world: &World,
    topic: &mut Topic,
    request: &Request,
    kind: &str,
    parts: &[&str],
) -> Answer {
    assert!(
        request.path.contains(REPOSITORY)
            && request.headers["x-github-api-version"] == "2022-11-28"
    );
    match (request.method.as_str(), kind, parts) {
        (method, "pulls", []) => {
            topic.closed =
                if method == "PATCH" { Some((topic.opened, ACTIONS_BOT)) } else { topic.closed };
            ok("/repos/{owner}/{repo}/pulls/{pull_number}", world.pull(topic))
        }
        (_, "pulls", ["files"]) => ok(
            "/repos/{owner}/{repo}/pulls/{pull_number}/files",
            topic.files.iter().take(3000).map(World::file).collect::<Value>(),
        ),
        (_, "pulls", ["commits"]) => ok(
            "/repos/{owner}/{repo}/pulls/{pull_number}/commits",
            topic.commits.iter().take(250).map(|commit| world.commit(commit)).collect::<Value>(),
        ),
        (_, "pulls", ["reviews"]) => ok(
            "/repos/{owner}/{repo}/pulls/{pull_number}/reviews",
            each(topic.reviews.len(), |index| world.review(topic, index)),
        ),
        (_, "pulls", ["comments"]) => ok(
            "/repos/{owner}/{repo}/pulls/{pull_number}/comments",
            each(topic.reviews.len(), |index| world.review_comment(topic, index)),
        ),
        (_, "issues", []) => ok("/repos/{owner}/{repo}/issues/{issue_number}", world.issue(topic)),
        ("GET", "issues", ["comments"]) => ok(
            "/repos/{owner}/{repo}/issues/{issue_number}/comments",
            each(topic.comments.len(), |index| world.comment(topic, index)),
        ),
        ("POST", "issues", ["comments"]) => {
            topic.comments.push((ACTIONS_BOT, request.body["body"].as_str().unwrap().into()));
            Ok((
                "/repos/{owner}/{repo}/issues/{issue_number}/comments",
                201,
                world.comment(topic, topic.comments.len() - 1),
            ))
        }
        ("POST", "issues", ["labels"]) => {
            topic.labels.push(request.body["labels"][0].as_str().unwrap().into());
            topic.events.push(("labeled", ACTIONS_BOT));
            ok("/repos/{owner}/{repo}/issues/{issue_number}/labels", world.labels(topic))
        }
        ("DELETE", "issues", ["labels", "needs%20a%20look"]) => {
            topic.labels.clear();
            topic.events.push(("unlabeled", ACTIONS_BOT));
            ok("/repos/{owner}/{repo}/issues/{issue_number}/labels/{name}", world.labels(topic))
        }
        (_, "issues", ["events"]) => {
            let event = |(event, actor): &(&str, i64)| {
                let label = json!({ "name": "needs a look", "color": "ff0000" });
                linked(
                    json!({
                        "id": 1,
                        "event": event,
                        "actor": world.user(*actor),
                        "label": label,
                        "commit_id": null,
                        "created_at": LONG_AGO,
                        "performed_via_github_app": null,
                    }),
                    "commit",
                )
            };
            ok(
                "/repos/{owner}/{repo}/issues/{issue_number}/events",
                topic.events.iter().map(event).collect::<Value>(),
            )
        }
        _ => Err(NOT_FOUND),
    }
}
