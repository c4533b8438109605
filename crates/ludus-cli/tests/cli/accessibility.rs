//! Each kind of page against axe-core, in both colour schemes, with everything unfolded.

use std::collections::BTreeSet;

use crate::browser::Browser;
use crate::harness::Sandbox;

const AUDIT: &str = r#"
    const done = arguments[0];
    (async () => {
        document.querySelectorAll("details").forEach(fold => fold.open = true);
        const problems = [];
        for (const scheme of ["light", "dark"]) {
            document.documentElement.style.colorScheme = scheme;
            const runOnly = scheme == "dark" ? ["color-contrast", "link-in-text-block"] : undefined;
            const { violations } = await axe.run({ resultTypes: ["violations"], runOnly });
            problems.push(...violations.map(rule => `${scheme}: ${rule.id} at ${rule.nodes[0].html.slice(0, 120)}`));
        }
        const links = [...document.querySelectorAll("a[href^='/']:not([download])")].map(link => link.getAttribute("href"));
        done([problems, links]);
    })();"#;

/// Pages that differ only in a number, a name or a query are of one kind.
fn kind(path: &str) -> String {
    let parts = path.split(['?', '#']).next().unwrap().split('/').enumerate();
    parts
        .filter(|(place, part)| {
            (*place != 2 || *part == "new") && part.parse::<u64>().is_err() && !part.contains(':')
        })
        .map(|(place, part)| format!("{place}{part}"))
        .collect::<String>()
        + &path.matches('/').count().to_string()
}

fn axe() -> String {
    let file =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../ludus-web/node_modules/axe-core/axe.min.js");
    std::fs::read_to_string(file).expect("`npm install` has run in crates/ludus-web")
}

/// Follows links from `first`, and passes over the kinds that are `seen`.
async fn audit(
    browser: &Browser,
    url: &str,
    first: &[&str],
    seen: &mut BTreeSet<String>,
) -> Vec<String> {
    let axe = axe();
    let mut pending: Vec<_> = first.iter().map(|path| (*path).to_owned()).collect();
    let mut found = Vec::new();
    seen.extend(first.iter().map(|path| kind(path)));
    while let Some(path) = pending.pop() {
        browser.open(&format!("{url}{path}")).await;
        let [problems, links]: [Vec<String>; 2] =
            serde_json::from_value(browser.evaluate(&format!("{axe};{AUDIT}")).await).unwrap();
        found.extend(problems.iter().map(|problem| format!("{path}, {problem}")));
        let is_page = |link: &String| {
            ![
                "/api/",
                ".csv",
                ".svg",
                "/receipt",
                "/checkpoint",
                "/ledger/key",
                "/automoderator",
                "/statements",
            ]
            .iter()
            .any(|file| link.contains(file))
        };
        pending.extend(links.into_iter().filter(|link| is_page(link) && seen.insert(kind(link))));
    }
    found
}

/// What axe finds on the page that is open.
pub(crate) async fn problems(browser: &Browser) -> serde_json::Value {
    browser.evaluate(&format!("{};{AUDIT}", axe())).await[0].take()
}

#[test]
#[ignore = "needs Chromium, ChromeDriver and axe-core"]
fn every_kind_of_page_passes_axe() {
    let sandbox = Sandbox::with_demo();
    let server = sandbox.serve(&["serve"]);
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let browser = Browser::with_scripts(true).await;
        let mut seen = BTreeSet::new();
        let mut problems = audit(&browser, &server.url, &["/account", "/nowhere"], &mut seen).await;
        browser.sign_in(&sandbox.invite("oracle-otter", None)).await;
        let members = [
            "/account",
            "/inbox",
            "/disputes/27/ballot",
            "/disputes/26",
            "/flags/1",
            "/flags/4",
            "/claims/1",
            "/events/1",
            "/domains/lamp",
            "/domains/lamp/feed",
            "/domains/lamp/governance",
            "/people/me",
        ];
        problems.extend(audit(&browser, &server.url, &members, &mut seen).await);
        browser.sign_in(sandbox.json(&["sign-in"])["link"].as_str().unwrap()).await;
        problems.extend(
            audit(
                &browser,
                &server.url,
                &["/account", "/standings", "/policy", "/jurors"],
                &mut seen,
            )
            .await,
        );
        println!("{} kinds of page were audited.", seen.len());
        assert!(problems.is_empty() && seen.len() > 40, "{}\n{seen:?}", problems.join("\n"));
    });
}

#[test]
#[ignore = "needs git, Chromium, ChromeDriver and axe-core"]
fn the_queue_and_its_comparison_pass_axe_and_keep_titles_as_text() {
    let sandbox = Sandbox::new();
    crate::queue::farm(&sandbox);
    sandbox.json(&["import", "farm"]);
    let server = sandbox.serve(&["serve"]);
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let browser = Browser::with_scripts(true).await;
        browser.sign_in(sandbox.json(&["sign-in"])["link"].as_str().unwrap()).await;
        for (path, shown) in [("/queue", "latches <b>"), ("/queue/comparison?a=1&b=4", "is_rusted")]
        {
            browser.open(&format!("{}{path}", server.url)).await;
            assert_eq!(problems(&browser).await, serde_json::json!([]), "{path}");
            let text = browser.evaluate("arguments[0](document.body.innerText)").await;
            assert!(text.as_str().unwrap().contains(shown), "{path}: {text}");
        }
    });
}
