//! A small team's first day, in a real browser. Nobody in these stories types a number.

use ludus_rules::Time;
use serde_json::{Value, json};

use crate::accessibility::problems;
use crate::browser::Browser;
use crate::campus;
use crate::harness::{Sandbox, Server};

struct Team<'a> {
    sandbox: &'a Sandbox,
    server: &'a Server,
    browser: Browser,
    domain: &'a str,
}

impl Team<'_> {
    async fn open(&self, path: &str) {
        self.browser.open(&format!("{}{path}", self.server.url)).await;
    }

    /// They join, if they have not.
    async fn desk_of(&self, name: &str) {
        self.browser.sign_in(&self.sandbox.invite(name, None)).await;
        self.browser.follow("nav a[href='/desk']").await;
    }

    /// The operator seats `moderators` on the domain's page, and names the outside reviewer `otto`.
    async fn form(&self, moderators: &[&str]) {
        for name in moderators.iter().chain(&["otto"]) {
            self.desk_of(name).await;
        }
        self.browser.sign_in(self.sandbox.json(&["sign-in"])["link"].as_str().unwrap()).await;
        let governance = format!("/domains/{}/governance", self.domain.replace('/', "%2F"));
        for name in moderators {
            self.open(&governance).await;
            self.browser
                .fill("#appoint_official", &[("handle", name), ("reason", "They moderate here.")])
                .await;
        }
        assert!(
            self.browser.text(".warning").await.contains("An appeal that nobody hears succeeds.")
        );
        self.sandbox.json(&[
            "members",
            "appoint",
            "otto",
            "reviewer",
            "--reason",
            "From a sister project.",
        ]);
        self.open(&governance).await;
        assert!(!self.browser.has(".warning").await);
    }

    async fn report(&self, handle: &str, ground: &str, about: &str) {
        self.desk_of("vera").await;
        self.browser.follow("a[href='/reports']").await;
        if self.browser.has("#where").await {
            self.browser.fill("#where", &[("domain", self.domain)]).await;
        }
        let fields = [
            ("handle", handle),
            ("ground", ground),
            ("statement", "Please look <b>now</b>."),
            ("about", about),
        ];
        self.browser.fill("#file_report", &fields).await;
        assert_eq!(self.browser.text("#status").await, "Open");
    }

    async fn cosign(&self, name: &str) {
        self.desk_of(name).await;
        self.browser.follow("#desk .signature a").await;
        self.audit().await;
        self.browser.follow("#sign_act button").await;
        assert!(!self.browser.has("#slots").await);
    }

    /// The person appeals with no account, and `judges` overturn it.
    async fn win_appeal(&self, link: &str, judges: [&str; 2]) {
        self.open("/account").await;
        self.browser.follow("form[action='/sign-out'] button").await;
        self.browser.open(link).await;
        assert!(self.browser.text("#state").await.contains("It is in force until"));
        self.audit().await;
        self.browser.submit("#answer_notice", "It was not what it looks like.").await;
        for judge in judges {
            self.desk_of(judge).await;
            self.browser.follow("#desk .appeal a").await;
            assert!(self.browser.has("#evidence a").await);
            self.browser
                .fill("#rule_on_act", &[("ruling", "overturn"), ("rationale", "We believe them.")])
                .await;
        }
        self.browser.open(link).await;
        assert!(self.browser.text("#state").await.contains("It was overturned"));
    }

    fn can_post(&self, handle: &str) -> bool {
        self.sandbox.json(&["can", handle, "post_widely", self.domain])["allowed"] == true
    }

    async fn audit(&self) {
        assert_eq!(problems(&self.browser).await, json!([]), "{}", self.browser.text("h1").await);
    }
}

fn first_day(sandbox: &Sandbox, domain: &str, story: impl AsyncFnOnce(&Team)) {
    let server = sandbox.serve(&["serve"]);
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        story(&Team {
            sandbox,
            server: &server,
            browser: Browser::with_scripts(true).await,
            domain,
        })
        .await;
    });
    assert_eq!(sandbox.json(&["verify"])["ok"], true);
}

#[test]
#[ignore = "needs Chromium, ChromeDriver and axe-core"]
fn three_moderators_take_a_report_silence_a_ring_and_see_one_appeal_succeed() {
    let sandbox = Sandbox::new();
    let domain = campus::domain();
    for dump in campus::dumps(&sandbox.path("dump"), Time(1_750_000_000)) {
        sandbox.json(&["import", dump.to_str().unwrap()]);
    }
    let flags = sandbox.json(&["flags"]);
    let is_ring_here =
        |flag: &&Value| flag["title"] == format!("a possible copy-paste ring in {domain}");
    let ring = flags.as_array().unwrap().iter().find(is_ring_here).unwrap();
    let people: Vec<_> =
        ring["people"].as_array().unwrap().iter().map(|handle| handle.as_str().unwrap()).collect();
    let texts = sandbox.json(&["history", people[0]])["texts"].take();
    let pasted = texts.as_array().unwrap().iter().find(|text| text["domain"] == domain).unwrap();

    first_day(&sandbox, &domain, async |team| {
        let browser = &team.browser;
        team.form(&["ann", "ben", "cat"]).await;
        team.report(people[0], "spam", pasted["url"].as_str().unwrap()).await;

        team.desk_of("ann").await;
        team.audit().await;
        browser.follow("#desk .report a").await;
        assert!(browser.text("main").await.contains("Please look <b>now</b>."));
        team.audit().await;
        browser.follow("#text a").await;
        team.audit().await;
        browser.follow("#wanted a.person").await;
        team.audit().await;
        browser.follow(&format!("#person a[href='/flags/{}']", ring["id"])).await;
        browser
            .fill(
                "#sanction",
                &[("sanction", "silence"), ("ground", "spam"), ("reason", "One advert, pasted.")],
            )
            .await;
        assert!(people.iter().all(|handle| !team.can_post(handle)));
        let link = browser.text("#parts li:nth-child(2) .private-link").await;
        team.open(&format!("/domains/{domain}/governance")).await;
        assert!(browser.text("#proposed").await.contains("for spam"));

        team.cosign("ben").await;
        team.win_appeal(&link, ["cat", "otto"]).await;
        let free: Vec<_> = people.iter().filter(|handle| team.can_post(handle)).collect();
        assert_eq!(free, [&people[1]]);
        team.desk_of("vera").await;
        team.open("/inbox").await;
        assert!(browser.text("main").await.contains("The moderators have acted"));
    });
}

#[test]
#[ignore = "needs Chromium, ChromeDriver and axe-core"]
fn a_maintainer_does_the_same_for_a_harassing_review_comment() {
    let sandbox = Sandbox::new();
    let at = "2026-03-01T10:00:00Z";
    let insult = "Only a brainless barnacle would write this. Stop coding.";
    let delivery = json!({
        "action": "created",
        "repository": { "id": 1, "full_name": "acme/widgets" },
        "sender": { "id": 2, "login": "gruff-gannet" },
        "pull_request": {
            "number": 7, "state": "open", "title": "Polish the lamp", "created_at": at, "updated_at": at,
            "user": { "id": 1, "login": "little-limpet" },
        },
        "comment": { "id": 45, "body": insult, "created_at": at, "updated_at": at, "user": { "id": 2, "login": "gruff-gannet" } },
    });
    std::fs::write(sandbox.path("delivery.json"), delivery.to_string()).unwrap();
    sandbox.json(&["import", "delivery.json"]);

    first_day(&sandbox, "acme/widgets", async |team| {
        let browser = &team.browser;
        team.form(&["ann", "ben", "cat"]).await;
        team.report(
            "github:gruff-gannet",
            "harassment",
            "https://github.com/acme/widgets/pull/7#discussion_r45",
        )
        .await;

        team.desk_of("ann").await;
        team.open("/people/github:gruff-gannet").await;
        assert!(browser.text("#texts").await.contains(insult));
        team.open("/search?words=barnacle").await;
        assert!(browser.text("#found").await.contains(insult));
        team.audit().await;
        team.open("/desk").await;
        browser.follow("#desk .report a").await;
        browser
            .fill(
                "#sanction",
                &[("sanction", "silence"), ("reason", "They insulted a new contributor.")],
            )
            .await;
        assert!(!team.can_post("github:gruff-gannet"));
        let link = browser.text(".private-link").await;
        let act = link.rsplit('/').next().unwrap().split('-').next().unwrap();
        assert!(!team.server.get(&format!("/acts/{act}")).body.contains("barnacle"));

        team.cosign("ben").await;
        team.win_appeal(&link, ["cat", "otto"]).await;
        assert!(team.can_post("github:gruff-gannet"));
    });
}

#[test]
#[ignore = "needs Chromium and ChromeDriver"]
fn pressing_enter_decides_nothing_about_a_label() {
    const ENTER: char = '\u{e007}';
    let sandbox = Sandbox::with_demo();
    let server = sandbox.serve(&["serve"]);
    // PostgreSQL's driver cannot be used on a thread that runs the browser's async code.
    let count = || sandbox.count("labels WHERE status = 'removed'");
    let removed = || std::thread::scope(|scope| scope.spawn(count).join().unwrap());
    let before = removed();
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let browser = Browser::launch().await;
        browser.sign_in(sandbox.json(&["sign-in"])["link"].as_str().unwrap()).await;
        browser.open(&format!("{}/labels", server.url)).await;
        browser.click("details:has(form[action$='/decision']) > summary").await;
        let form = "form[action$='/decision']";
        browser
            .find(&format!("{form} [name=reason]"))
            .await
            .send_keys(&format!("Hm{ENTER}"))
            .await
            .unwrap();
        browser.find(&format!("{form} select")).await.select_by_value("remove").await.unwrap();
        assert_eq!(removed(), before);
        browser.follow(&format!("{form} button")).await;
        assert_eq!(removed(), before + 1);
    });
}
