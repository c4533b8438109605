//! Links, tokens, keys and the inbox.

use ludus_engine::access::Key;
use ludus_engine::access::{Link, NewToken, TokenView};
use ludus_engine::community::Viewer;
use ludus_engine::inbox::Message;
use ludus_rules::Time;
use ludus_rules::wording::count;
use serde::Serialize;

use super::listing;
use crate::output::{DIM, Render, Text};

impl Render for Link {
    fn render(&self, out: &mut Text) {
        let until = self.expires_at.map(Time::date).unwrap_or_default();
        out.line(&format!("A link for {}. It works once, until {until}:", self.handle))
            .line(&self.link);
    }
}

impl Render for NewToken {
    fn render(&self, out: &mut Text) {
        out.line(&format!("Token {} for {}. It is not shown again:", self.id, self.handle))
            .line(&self.token);
    }
}

#[derive(Serialize)]
pub(crate) struct Joined {
    #[serde(flatten)]
    pub(crate) token: NewToken,
    pub(crate) server: Option<String>,
}

impl Render for Joined {
    fn render(&self, out: &mut Text) {
        out.line(&format!(
            "You are {}. Keep this token, which is not shown again:",
            self.token.handle
        ));
        self.server
            .iter()
            .fold(&mut *out, |out, server| out.line(&format!("export LUDUS_SERVER={server}")));
        out.line(&format!("export LUDUS_TOKEN={}", self.token.token));
    }
}

impl Render for Vec<TokenView> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No tokens.", [">ID", "KIND", "LABEL", "CREATED", "EXPIRES"], |token| {
            let expires = token.expires_at.map_or("never".into(), Time::date);
            [
                token.id.to_string(),
                token.kind.to_string(),
                token.label.clone(),
                token.created_at.date(),
                expires,
            ]
        });
    }
}

impl Render for Vec<Key> {
    fn render(&self, out: &mut Text) {
        listing(out, self, "No keys.", ["FINGERPRINT", "HOLDER", "ADDED", "REVOKED"], |key| {
            [
                key.fingerprint.clone(),
                key.holder.clone(),
                key.added_at.date(),
                key.revoked_at.map(Time::date).unwrap_or_default(),
            ]
        });
    }
}

impl Render for Key {
    fn render(&self, out: &mut Text) {
        out.line(&format!("{} is registered for {}.", self.fingerprint, self.holder));
    }
}

impl Render for crate::home::Account {
    fn render(&self, out: &mut Text) {
        out.line(&format!(
            "You are {}. Your commands are signed with {}, from {}.",
            self.handle,
            self.fingerprint,
            self.key.display()
        ))
        .line("To send them there without --server:")
        .line(&format!("export LUDUS_SERVER={}", self.server));
    }
}

impl Render for Viewer {
    fn render(&self, out: &mut Text) {
        if let Some(suppression) = &self.suppression {
            suppression.render(out);
        }
        let who = self.member.as_ref().map_or_else(
            || self.role.to_string(),
            |member| format!("{}, {}", member.name, member.tier.name()),
        );
        out.line(&format!("{} at {}", self.community, self.url))
            .line(&format!("You: {who}, with {}.", count(self.unread, "unread message")));
        for dispute in &self.ballots_due {
            out.line(&format!("Your ballot is needed in dispute {dispute}."));
        }
    }
}

impl Render for Vec<Message> {
    fn render(&self, out: &mut Text) {
        if self.is_empty() {
            out.line("Your inbox is empty.");
        }
        for message in self {
            let mark = if message.read { "" } else { " (new)" };
            out.heading(&format!("{}{mark}", message.subject))
                .styled(DIM, &message.sent_at.minute())
                .block("", &message.body);
            if let Some(id) = message.dispute {
                out.styled(DIM, &format!("See it with `ludus disputes status {id}`."));
            }
        }
    }
}
