//! Notifications by SMTP and by webhook, to servers on loopback.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;

use aws_lc_rs::hmac;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ludus_engine::access::Mailer;
use ludus_engine::inbox::{
    AddWebhook, ConfirmEmail, ListWebhooks, SetEmail, StopEmail, TestWebhook,
};
use ludus_rules::Duration;

use crate::mail::receive;
use crate::world::{World, refusal};

struct Post {
    headers: BTreeMap<String, String>,
    body: String,
}

struct Receiver {
    listener: TcpListener,
    secret: String,
}

impl Receiver {
    fn add(world: &World, with_jury: bool) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/hook", listener.local_addr().unwrap());
        listener.set_nonblocking(true).unwrap();
        Self {
            secret: world.operator(&AddWebhook { url, with_jury }).unwrap().secret.unwrap(),
            listener,
        }
    }

    /// Everything that one round of deliveries sends, each answered with `reply`.
    fn round(&self, world: &World, reply: &str) -> Vec<Post> {
        std::thread::scope(|scope| {
            let sender = scope.spawn(|| world.engine.post_notifications(&|| true).unwrap());
            let mut posts = Vec::new();
            while !sender.is_finished() {
                let Ok((stream, _)) = self.listener.accept() else {
                    std::thread::sleep(std::time::Duration::from_millis(5));
                    continue;
                };
                stream.set_nonblocking(false).unwrap();
                let mut reader = BufReader::new(&stream);
                let lines = reader
                    .by_ref()
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty());
                let headers: BTreeMap<_, _> = lines
                    .filter_map(|line| {
                        line.split_once(": ")
                            .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
                    })
                    .collect();
                let body = std::io::read_to_string(
                    reader.take(headers["content-length"].parse().unwrap()),
                )
                .unwrap();
                write!(
                    &stream,
                    "HTTP/1.1 {reply}\r\ncontent-length: 0\r\nconnection: close\r\n\r\n"
                )
                .unwrap();
                posts.push(Post { headers, body });
            }
            posts
        })
    }
}

#[test]
fn a_webhook_is_signed_and_retried_under_one_id_when_the_receiver_says() {
    let world = World::with_court(1, 0);
    let receiver = Receiver::add(&world, false);
    world.vouch("master1", "accused").unwrap();
    let first = receiver.round(&world, "503 Busy\r\nretry-after: 600").remove(0);
    world.pass(Duration(599));
    assert!(receiver.round(&world, "200 OK").is_empty());
    world.pass(Duration(1));
    let Post { headers, body } = receiver.round(&world, "204 No Content").remove(0);
    assert_eq!(
        (&headers["webhook-id"], &body, &headers["webhook-timestamp"]),
        (&first.headers["webhook-id"], &first.body, &world.clock.now().0.to_string())
    );

    let key = hmac::Key::new(
        hmac::HMAC_SHA256,
        &STANDARD.decode(receiver.secret.strip_prefix("whsec_").unwrap()).unwrap(),
    );
    let signed = [&*headers["webhook-id"], &headers["webhook-timestamp"], &body].join(".");
    hmac::verify(
        &key,
        signed.as_bytes(),
        &STANDARD.decode(headers["webhook-signature"].strip_prefix("v1,").unwrap()).unwrap(),
    )
    .unwrap();
    let event: serde_json::Value = serde_json::from_str(&body).unwrap();
    assert_eq!(
        [&event["data"]["recipient"], &event["data"]["subject"]],
        ["member:accused", "master1 vouches for you"]
    );
    assert_eq!(world.count("deliveries"), 0);
}

#[test]
fn a_target_that_is_gone_or_never_answers_is_disabled_until_it_is_tested() {
    for (reply, attempts) in [("410 Gone", 1), ("302 Found\r\nlocation: /other", 10)] {
        let world = World::with_court(1, 0);
        let receiver = Receiver::add(&world, false);
        world.vouch("master1", "accused").unwrap();
        let sent = (0..12).map(|_| {
            world.pass_days(2);
            receiver.round(&world, reply).len()
        });
        assert_eq!(sent.sum::<usize>(), attempts);
        assert!(world.operator(&ListWebhooks {}).unwrap()[0].disabled_at.is_some());
        world.operator(&TestWebhook { id: 1 }).unwrap();
        assert_eq!(receiver.round(&world, "200 OK").len(), 1);
    }
}

#[test]
fn only_the_operator_sets_a_target_and_it_learns_who_sits_only_if_asked() {
    for (with_jury, summonses) in [(false, 0), (true, 5)] {
        let mut world = World::with_court(5, 0);
        let add = |url: &str| AddWebhook { url: url.into(), with_jury };
        assert_eq!(
            [
                world.by("master1", &add("https://example.org")),
                world.operator(&add("file:///hook"))
            ]
            .map(refusal),
            ["forbidden", "bad_url"]
        );
        let receiver = Receiver::add(&world, with_jury);
        let theirs = world.contribute("stranger", 5);
        world.try_file("accuser", &theirs).unwrap();
        let id = world.trial();
        world.jurors(id);
        let posts = receiver.round(&world, "200 OK");
        assert!(posts.iter().any(|post| post.body.contains("your contribution is disputed")));
        assert!(posts.iter().all(|post| !post.body.contains("stranger")));
        assert_eq!(
            posts.iter().filter(|post| post.body.contains("member:master")).count(),
            summonses
        );
    }
}

#[test]
fn mail_goes_only_to_a_confirmed_address_and_is_retried() {
    let world = World::with_court(3, 0);
    let node = world.rival().with_mail(true);
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mailer =
        Mailer::new(&format!("smtp://{}", listener.local_addr().unwrap()), "court@example.org")
            .unwrap();
    let deliver = |greeting| {
        assert_eq!(world.count("deliveries"), 1);
        std::thread::scope(|scope| {
            let server = scope.spawn(|| receive(&listener, greeting));
            node.mail_notifications(&mailer, &|| true).unwrap();
            server.join().unwrap().replace("=\n", "")
        })
    };
    let set = |address: &str| SetEmail { address: address.into() };
    assert_eq!(
        [
            world.by("accused", &set("a@example.org")),
            node.run(&world.tokens["accused"], &set("a@example.org\r\nBcc: b@example.org"))
        ]
        .map(refusal),
        ["no_mail", "bad_address"]
    );
    assert_eq!(refusal(node.run(&world.tokens["accused"], &set("a@[192.0.2.1]"))), "bad_address");
    node.run(&world.tokens["accused"], &set("a@example.org")).unwrap();
    world.vouch("master1", "accused").unwrap();
    let code =
        deliver("220 ready").lines().find(|line| line.contains("/email/confirm/")).unwrap().into();
    world.visitor(&ConfirmEmail { code }).unwrap();

    world.vouch("master2", "accused").unwrap();
    assert!(!deliver("421 try later").contains("RCPT"));
    world.pass(Duration(6));
    let mail = deliver("220 ready");
    assert!(
        mail.contains("RCPT TO:<a@example.org>")
            && mail.contains("Subject: [Test] master2 vouches for you"),
        "{mail}"
    );
    world.by("accused", &StopEmail {}).unwrap();
    world.vouch("master3", "accused").unwrap();
    assert_eq!(world.count("deliveries"), 0);
}
