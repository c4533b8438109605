//! The connection to a mail server.

use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{Message, SmtpTransport, Transport};
use ludus_rules::Refusal;

use crate::{Error, Result};

pub struct Mailer {
    transport: SmtpTransport,
    from: Mailbox,
}

impl Mailer {
    pub fn new(smtp_url: &str, from: &str) -> Result<Self> {
        let transport = SmtpTransport::from_url(smtp_url).map_err(|_| {
            Refusal::invalid("bad_smtp_url", "the SMTP URL cannot be read")
                .hint("Write it like smtps://user:password@mail.example.org")
        })?;
        let from = from.parse().map_err(|_| {
            Refusal::invalid("bad_sender", format!("`{from}` is not an e-mail address"))
        })?;
        Ok(Self {
            transport: transport.timeout(Some(std::time::Duration::from_secs(20))).build(),
            from,
        })
    }

    pub fn compose(&self, to: lettre::Address, subject: &str, body: String) -> Result<Message> {
        let message = Message::builder()
            .from(self.from.clone())
            .to(to.into())
            .subject(subject.replace(char::is_control, " "));
        message.header(ContentType::TEXT_PLAIN).body(body).map_err(Error::internal)
    }

    pub fn send(
        &self,
        message: &Message,
    ) -> std::result::Result<(), lettre::transport::smtp::Error> {
        self.transport.send(message).map(drop)
    }
}

/// Reads an e-mail address. One that is valid and yet cannot stand in a header, such as `a@[192.0.2.1]`, gives None
/// too.
pub fn mailbox(text: &str) -> Option<lettre::Address> {
    let address: lettre::Address = text.parse().ok()?;
    let message = Message::builder()
        .from(address.clone().into())
        .to(address.clone().into())
        .body(String::new());
    message.is_ok().then_some(address)
}
