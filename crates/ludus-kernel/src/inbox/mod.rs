//! Notifications: nothing is done to a person silently. Each goes to an inbox, and from there to
//! any mail address and webhook target that is set up.

mod addresses;
mod mailer;
mod mailing;
mod posting;
mod reading;
mod retries;
mod targets;

pub use addresses::{ConfirmEmail, EmailView, SetEmail, ShowEmail, StopEmail};
pub use mailer::{Mailer, mailbox};
pub use reading::{MarkRead, Message, ShowInbox};
pub use targets::{AddWebhook, ListWebhooks, RemoveWebhook, TestWebhook, WebhookView};
