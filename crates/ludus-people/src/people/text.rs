//! What people may type into a field.

use unicode_normalization::UnicodeNormalization;

use crate::Refusal;
use crate::policy::Limits;
use crate::wording::grouped;

/// Free text that must say something. `what` names the field in a refusal.
pub fn statement(typed: &str, what: &str, limits: &Limits) -> Result<String, Refusal> {
    bounded(typed.replace("\r\n", "\n").trim(), what, limits.statement_length as usize)
}

/// A short label on one line.
pub fn line(typed: &str, what: &str) -> Result<String, Refusal> {
    bounded(&typed.split_whitespace().collect::<Vec<_>>().join(" "), what, 100)
}

/// A longer text on one line.
pub fn sentence(typed: &str, what: &str) -> Result<String, Refusal> {
    bounded(&typed.split_whitespace().collect::<Vec<_>>().join(" "), what, 500)
}

/// One spelling for a name, since some systems save an accent apart from its letter.
pub fn composed(name: String) -> String {
    if name.is_ascii() { name } else { name.nfc().collect() }
}

fn bounded(text: &str, what: &str, limit: usize) -> Result<String, Refusal> {
    let length = text.chars().count();
    if length == 0 {
        return Err(Refusal::invalid("text_missing", format!("the {what} is empty")));
    }
    if length > limit {
        let length = grouped(length as i64);
        let limit = grouped(limit as i64);
        let message = format!("the {what} has {length} characters, and the limit is {limit}");
        return Err(Refusal::invalid("text_too_long", message));
    }
    if text.contains('\0') {
        return Err(Refusal::invalid("text_invalid", format!("the {what} holds a NUL character")));
    }
    Ok(text.to_owned())
}

/// The address that a community's links begin with: a scheme and a host, and no path.
pub fn site_address(typed: &str) -> Result<String, Refusal> {
    let url = typed.trim().trim_end_matches('/');
    let host =
        url.strip_prefix("https://").or_else(|| url.strip_prefix("http://")).unwrap_or_default();
    let is_plain = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-:[]".contains(c));
    if host.is_empty() || !is_plain {
        let hint = "Give a scheme and a host, with no path: https://ludus.example.org";
        return Err(
            Refusal::invalid("bad_url", format!("`{url}` cannot be the site's address")).hint(hint)
        );
    }
    Ok(url.to_owned())
}
