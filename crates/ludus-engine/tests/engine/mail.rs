use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use ludus_engine::access::{Join, Mailer};
use ludus_rules::Duration;

use crate::world::World;

/// Speaks SMTP for one connection, and returns everything that it was sent.
pub(crate) fn receive(listener: &TcpListener, greeting: &str) -> String {
    let (mut stream, _) = listener.accept().unwrap();
    let mut transcript = String::new();
    let mut in_message = false;
    write!(stream, "{greeting}\r\n").unwrap();
    for line in BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok) {
        transcript += &format!("{line}\n");
        in_message = (in_message || line == "DATA") && line != ".";
        let reply = match line.as_str() {
            "DATA" => "354 go on\r\n",
            _ if in_message => "",
            _ => "250 ok\r\n",
        };
        if stream.write_all(reply.as_bytes()).is_err() {
            break;
        }
    }
    transcript
}

#[test]
fn a_stranger_is_mailed_an_invitation_even_if_the_first_attempt_fails() {
    let mut world = World::with_court(0, 0);
    let hash = world.contribute("stranger", 20);
    let id = world.try_file("accuser", &hash).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mailer =
        Mailer::new(&format!("smtp://{}", listener.local_addr().unwrap()), "court@example.org")
            .unwrap();
    let attempt = |greeting| {
        std::thread::scope(|scope| {
            let server = scope.spawn(|| receive(&listener, greeting));
            world.engine.send_due_mail(&mailer).unwrap();
            server.join().unwrap()
        })
    };
    assert!(!attempt("421 try later").contains("RCPT"));
    world.pass(Duration(60));
    let mail = attempt("220 ready").replace("=\n", "");
    assert!(mail.contains("RCPT TO:<stranger@example.org>"), "{mail}");
    assert_eq!(
        (world.count("jobs WHERE kind = 'mail_invitation'"), world.dispute(id).defence_deadline),
        (0, None)
    );

    let link = mail.lines().find(|line| line.contains("/join/")).unwrap();
    world
        .visitor(&Join { invitation: link.into(), name: Some("stranger".into()), session: false })
        .unwrap();
    assert!(world.dispute(id).defence_deadline.is_some());
}
