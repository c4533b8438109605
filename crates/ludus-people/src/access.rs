//! Who may join, which signatures and keys count, and how often someone may ask.

use crate::people::PersonKind;
use crate::policy::Limits;
use crate::{Refusal, RefusalKind, Time};

const NONCE_LENGTHS: std::ops::RangeInclusive<usize> = 16..=128;
const LONGEST_IDEMPOTENCY_KEY: usize = 200;
/// Each address that is set gets a mail, which must not become a way to pester a stranger.
const CONFIRMATIONS_A_DAY: u32 = 5;

fn too_often(message: String, hint: &str) -> Result<(), Refusal> {
    Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message).hint(hint))
}

/// `sent` counts the member's commands of this minute, this one included.
pub fn may_send_command(limits: &Limits, sent: u32) -> Result<(), Refusal> {
    let limit = limits.commands_per_minute;
    if sent <= limit {
        return Ok(());
    }
    too_often(format!("you have sent more than {limit} commands in a minute"), "Wait a minute.")
}

/// `failed` counts this minute's failed sign-ins from the client's address.
pub fn may_try_sign_in(limits: &Limits, failed: u32) -> Result<(), Refusal> {
    let limit = limits.failed_sign_ins_per_minute;
    if failed < limit {
        return Ok(());
    }
    let message =
        format!("{limit} sign-ins from your address have failed in a minute, which is the limit");
    too_often(message, "Wait a minute.")
}

/// `asked` counts the addresses that the person has set today, this one included.
pub fn may_set_address(asked: u32) -> Result<(), Refusal> {
    if asked <= CONFIRMATIONS_A_DAY {
        return Ok(());
    }
    too_often(
        format!("you have set an address {CONFIRMATIONS_A_DAY} times today"),
        "Try again tomorrow.",
    )
}

/// `waiting` counts the last day's reward claims and builds for unknown commits, this one included.
/// Without a limit, made-up hashes could fill the database.
pub fn may_leave_waiting(limits: &Limits, waiting: u32) -> Result<(), Refusal> {
    let limit = limits.waiting_per_day;
    if waiting <= limit {
        return Ok(());
    }
    let message =
        format!("you have sent {limit} claims and builds in a day that could not be honoured yet");
    too_often(message, "Send it once its commit is merged.")
}

/// Whether a command may be run under an idempotency key. `is_taken` says that another request has used the key.
pub fn may_use_idempotency_key(key: &str, is_taken: bool) -> Result<(), Refusal> {
    if key.len() > LONGEST_IDEMPOTENCY_KEY {
        let message =
            format!("an idempotency key has at most {LONGEST_IDEMPOTENCY_KEY} characters");
        return Err(Refusal::invalid("bad_idempotency_key", message));
    }
    if is_taken {
        let message = "this idempotency key was used for another request";
        return Err(Refusal::invalid("idempotency_key_reused", message));
    }
    Ok(())
}

/// What a signed command says of itself.
pub struct Signed<'a> {
    pub community: &'a str,
    pub at: Time,
    pub nonce: &'a str,
}

fn unauthenticated(code: &'static str, message: impl Into<String>) -> Refusal {
    Refusal::new(RefusalKind::Unauthenticated, code, message)
}

impl Signed<'_> {
    /// A signature counts only in the community that it names, and only for a short while.
    pub fn require_here_and_now(
        &self,
        limits: &Limits,
        origin: &str,
        now: Time,
    ) -> Result<(), Refusal> {
        if self.community != origin {
            let message = "this command was signed for another community";
            return Err(
                unauthenticated("wrong_community", message).hint("Run `ludus login` for this one.")
            );
        }
        let allowed = limits.signature_age;
        if self.at < now - allowed || self.at > now + allowed {
            let message = format!(
                "this command was signed at {}, which is over {} from the server's time of {now}",
                self.at,
                allowed.in_words()
            );
            return Err(unauthenticated("stale_command", message)
                .hint("Check your clock, and send it again."));
        }
        Ok(())
    }

    pub fn require_usable_nonce(&self) -> Result<(), Refusal> {
        if NONCE_LENGTHS.contains(&self.nonce.len()) {
            return Ok(());
        }
        Err(unauthenticated("bad_nonce", "a command's nonce has 16 to 128 characters"))
    }
}

/// Only a person can join, be verified or hold an office.
pub fn require_person(kind: PersonKind, handle: &str) -> Result<(), Refusal> {
    if kind != PersonKind::Bot {
        return Ok(());
    }
    let hint = "If that is wrong, correct it with `ludus members set-kind`.";
    Err(Refusal::invalid("is_bot", format!("{handle} is a bot")).hint(hint))
}

/// To call a member a bot would be a penalty without a process.
pub fn may_set_kind(has_joined: bool, handle: &str) -> Result<(), Refusal> {
    if has_joined {
        return Err(Refusal::conflict(
            "is_member",
            format!("{handle} has joined, and so is a person"),
        ));
    }
    Ok(())
}

/// An erased person's accounts cannot join or be linked again, or a penalty could be shed by erasure.
pub fn require_unerased(is_erased: bool) -> Result<(), Refusal> {
    if is_erased {
        return Err(Refusal::conflict("erased", "this account's holder has been erased"));
    }
    Ok(())
}
