//! The whole process in headless Chromium, with JavaScript off.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use fantoccini::elements::Element;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

use crate::harness::{Sandbox, stop};

pub(crate) struct Browser {
    driver: Child,
    port: u16,
    client: Client,
}

impl Browser {
    pub(crate) async fn launch() -> Self {
        Self::with_scripts(false).await
    }

    pub(crate) async fn with_scripts(scripts: bool) -> Self {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver is on PATH");
        let mut lines =
            BufReader::new(driver.stdout.as_mut().unwrap()).lines().map_while(Result::ok);
        let port: u16 = lines
            .find_map(|line| {
                line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
            })
            .unwrap();
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update \
                     --disable-sync --disable-dev-shm-usage --no-proxy-server --window-size=1200,2000";
        // Chromium does not start as root with its sandbox on.
        let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
        let flags: Vec<_> = flags.split(' ').chain(is_root.then_some("--no-sandbox")).collect();
        let options = json!({
            "args": flags,
            "prefs": { "profile.managed_default_content_settings.javascript": if scripts { 1 } else { 2 } },
        });
        let capabilities = [("goog:chromeOptions".to_owned(), options)].into_iter().collect();
        let client = ClientBuilder::new(HttpConnector::new())
            .capabilities(capabilities)
            .connect(&format!("http://127.0.0.1:{port}"))
            .await;
        Self { driver, port, client: client.unwrap() }
    }

    pub(crate) async fn open(&self, url: &str) {
        self.client.goto(url).await.unwrap();
    }

    /// The script ends by calling its last argument with its result.
    pub(crate) async fn evaluate(&self, script: &str) -> serde_json::Value {
        self.client.execute_async(script, Vec::new()).await.unwrap()
    }

    pub(crate) async fn find(&self, selector: &str) -> Element {
        match self.client.wait().for_element(Locator::Css(selector)).await {
            Ok(element) => element,
            Err(_) => panic!("no {selector} in {}", self.client.source().await.unwrap()),
        }
    }

    pub(crate) async fn text(&self, selector: &str) -> String {
        self.find(selector).await.text().await.unwrap()
    }

    pub(crate) async fn click(&self, selector: &str) {
        self.find(selector).await.click().await.unwrap();
    }

    /// Clicks, and waits for the page to be replaced.
    pub(crate) async fn follow(&self, selector: &str) {
        let element = self.find(selector).await;
        element.click().await.unwrap();
        for _ in 0..600 {
            if element.tag_name().await.is_err() {
                return;
            }
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
        panic!("{selector} led nowhere");
    }

    pub(crate) async fn submit(&self, form: &str, text: &str) {
        self.find(&format!("{form} textarea")).await.send_keys(text).await.unwrap();
        self.follow(&format!("{form} button.primary")).await;
    }

    /// Unfolds the form in `place`, fills it in and sends it.
    pub(crate) async fn fill(&self, place: &str, fields: &[(&str, &str)]) {
        if let Ok(fold) = self
            .client
            .find(Locator::Css(&format!("details:not([open]):has(:is({place})) > summary")))
            .await
        {
            fold.click().await.unwrap();
        }
        for (name, value) in fields {
            let field = self.find(&format!("{place} [name={name}]")).await;
            if field.tag_name().await.unwrap() == "select" {
                field.select_by_value(value).await.unwrap();
            } else {
                field.send_keys(value).await.unwrap();
            }
        }
        self.follow(&format!("{place} button.primary")).await;
    }

    pub(crate) async fn sign_in(&self, link: &str) {
        self.open(link).await;
        self.follow("#join button").await;
    }

    pub(crate) async fn has(&self, selector: &str) -> bool {
        self.client.find(Locator::Css(selector)).await.is_ok()
    }

    async fn balances(&self, profile: &str) -> [String; 3] {
        self.open(profile).await;
        [self.text("#xp").await, self.text("#crystals").await, self.text("#lumens").await]
    }

    /// Each of `masters` signs in, and votes if summoned. Returns those who were.
    async fn vote(&self, sandbox: &Sandbox, masters: &[String], verdict: &str) -> Vec<String> {
        let mut jurors = Vec::new();
        for master in masters {
            self.sign_in(&sandbox.invite(master, None)).await;
            if self.text("main").await.contains("Your ballot is needed in dispute 1") {
                self.follow(".call a").await;
                assert!(self.text(".diff .added").await.contains("price(item_0, 0)"));
                self.click(&format!("input[value={verdict}]")).await;
                self.submit("#vote", "I have read the diff.").await;
                self.find("#voted").await;
                jurors.push(master.clone());
            }
        }
        jurors
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Asking the driver to shut down closes Chromium too, even after a failed test.
        let _ = ureq::get(format!("http://127.0.0.1:{}/shutdown", self.port))
            .config()
            .proxy(None)
            .build()
            .call();
        stop(&mut self.driver);
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_dispute_is_filed_defended_decided_appealed_and_undone() {
    // Made outside the runtime, because the PostgreSQL driver has one of its own.
    let (sandbox, hash) = Sandbox::with_project();
    tokio::runtime::Runtime::new().unwrap().block_on(go_through_the_process(&sandbox, &hash));
}

async fn go_through_the_process(sandbox: &Sandbox, hash: &str) {
    let server = sandbox.serve(&["serve"]);
    let masters: Vec<_> = (1..=16).map(|number| format!("master{number}")).collect();
    for master in &masters {
        sandbox.join(master, None);
        sandbox.json(&["members", "appoint", master, "master", "--reason", "Trusted."]);
    }
    sandbox.script(&format!(
        "git clone -q project.git work; git -C work checkout -q {hash}; \
        ssh-keygen -q -t ed25519 -N '' -f ci"
    ));
    sandbox.json(&["builders", "add", "ci", "ci.pub"]);
    let attest = ["--server", &server.url, "attest", "--key", "../ci", "--", "true"];
    assert!(
        sandbox
            .at_home("ci", &attest)
            .current_dir(sandbox.path("work"))
            .output()
            .unwrap()
            .status
            .success()
    );
    let profile = format!("{}/people/ada", server.url);
    let case = format!("{}/disputes/1", server.url);
    let browser = Browser::launch().await;

    browser.sign_in(&sandbox.invite("ada", Some("ada@example.org"))).await;
    let original = browser.balances(&profile).await;
    assert_eq!(original, ["30", "3", "2"]);

    browser.sign_in(&sandbox.invite("bob", None)).await;
    sandbox.json(&["members", "verify", "bob", "--reason", "Known."]);
    browser.open(&profile).await;
    browser.follow(".rows .title").await;
    browser.follow("#challenge").await;
    browser.click("input[value=plagiarism]").await;
    browser.submit("main form", "This is copied from elsewhere.").await;
    assert_eq!(browser.text("#status").await, "Pending");

    browser.sign_in(&sandbox.invite("ada", None)).await;
    browser.follow("a.title").await;
    browser.find("#nonce input").await.send_keys("gulls at dawn").await.unwrap();
    browser.follow("#nonce button").await;
    browser.click("input[name=rest]").await;
    browser.submit("#defend", "I wrote every line.").await;
    assert_eq!(browser.text("#status").await, "Under review");

    let jury = browser.vote(sandbox, &masters, "guilty").await;
    browser.sign_in(&sandbox.invite("ada", None)).await;
    assert_eq!(browser.balances(&profile).await, ["-30", "0", "-2"]);
    let banner = browser.find(".banner").await;
    assert_eq!(banner.css_value("background-color").await.unwrap(), "rgba(179, 38, 30, 1)");
    let words = banner.text().await.unwrap();
    assert!(
        ["suppressed until", "verdict of plagiarism", "can be appealed until"]
            .iter()
            .all(|part| words.contains(part)),
        "{words}"
    );
    browser.follow(".banner a").await;
    browser.submit("#appeal", "The other copy is mine too.").await;
    assert_eq!(browser.text("#status").await, "Appealed");

    let appeal_jury = browser.vote(sandbox, &masters, "innocent").await;
    assert!(
        jury.len() == 5
            && appeal_jury.len() == 11
            && jury.iter().all(|juror| !appeal_jury.contains(juror))
    );
    browser.open(&case).await;
    assert_eq!(browser.text("#status").await, "Innocent");
    assert_eq!(browser.balances(&profile).await, original);
    assert!(!browser.text("main").await.contains("suppressed"));

    browser.open(&case).await;
    browser.follow("#draw a").await;
    browser.follow(".rows .title").await;
    assert!(
        browser.text("h1").await == "Dispute ended"
            && browser.text("#proof").await.contains("Included")
    );
    assert!(
        sandbox
            .by("outsider", &["--server", &server.url, "verify"])
            .contains("Recomputed: 2 draws and 2 counts.")
    );
}
