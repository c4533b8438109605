//! What the client of any platform needs: a secret to show, and a way to wait.

use ludus_rules::{Duration, Time};

/// Has no `Debug` or `Display`, so that it cannot slip into a message.
#[derive(Clone)]
pub struct Secret(String);

impl Secret {
    /// None if it is blank.
    pub fn new(text: &str) -> Option<Self> {
        Some(Self(text.trim().to_owned())).filter(|secret| !secret.0.is_empty())
    }

    pub(crate) fn expose(&self) -> &str {
        &self.0
    }
}

/// The time, and what to do while a platform asks for patience.
pub trait Pace {
    fn now(&self) -> Time;

    /// Returns false to give up instead. A routine pause has no `why`.
    fn wait(&self, duration: Duration, why: &str) -> bool;
}
