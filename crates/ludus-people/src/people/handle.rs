//! Handles: `provider:name`, or `provider:host/name` on a host that has to be named. They are in lower case.

use std::fmt;

use super::composed;
use crate::Refusal;
use crate::platforms::{Platform, Provider};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle {
    pub provider: Provider,
    /// With the host before it, if that is named.
    pub name: String,
}

impl Handle {
    pub fn new(provider: Provider, name: &str) -> Self {
        Self { provider, name: composed(name.trim().to_lowercase()) }
    }

    pub fn on(platform: &Platform, name: &str) -> Self {
        Self::new(platform.provider, &platform.qualify(name))
    }

    /// The platform, and the name that the account has there.
    pub fn split(&self) -> (Platform, &str) {
        match self.name.split_once('/') {
            Some((host, name)) if self.provider.has_hosts() => {
                (Platform::new(self.provider, host), name)
            }
            _ => (self.provider.into(), &self.name),
        }
    }

    /// None for a bare name, which only a look-up can place.
    pub fn parse(text: &str) -> Option<Self> {
        let (provider, name) = text.split_once(':')?;
        Some(Self::new(provider.parse().ok()?, name))
    }
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.provider, self.name)
    }
}

/// Checks a member's public name. It cannot be an e-mail address, or pass for the system.
pub fn member_name(typed: &str) -> Result<String, Refusal> {
    let lower = typed.trim().to_lowercase();
    let name = public_name(lower.strip_prefix("member:").unwrap_or(typed), "a member")?;
    if ["operator", "system", "ludus", "me"].contains(&name.as_str()) {
        return Err(Refusal::invalid("bad_name", format!("the name `{name}` is reserved")));
    }
    Ok(name)
}

/// Checks a name that goes into addresses and commands. `owner` says of what, as in "an arena".
pub fn public_name(typed: &str, owner: &str) -> Result<String, Refusal> {
    let name = typed.trim().to_lowercase();
    let allowed = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    if name.len() > 39
        || !name.starts_with(|c: char| c.is_ascii_alphanumeric())
        || !name.chars().all(allowed)
    {
        return Err(Refusal::invalid("bad_name", format!("`{typed}` cannot be {owner}'s name"))
            .hint("Use up to 39 letters, digits, `-`, `_` or `.`. The name is public."));
    }
    Ok(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_kind_with_hosts_has_one_in_its_handles() {
        let hosted = Handle::parse("gitea:Example.org:3000/Ada").unwrap();
        assert_eq!(hosted.split(), (Platform::new(Provider::Gitea, "example.org:3000"), "ada"));
        assert_eq!(Handle::on(&hosted.split().0, "Ada"), hosted);
        assert_eq!(
            Handle::parse("polis:talk/7").unwrap().split(),
            (Provider::Polis.into(), "talk/7")
        );
    }

    #[test]
    fn an_accent_is_the_same_however_it_is_saved() {
        assert_eq!(Handle::parse("member:Zoe\u{308}"), Handle::parse("member:zo\u{eb}"));
    }

    #[test]
    fn case_is_ignored() {
        assert_eq!(
            Handle::parse("GIT:Ada@Example.org").unwrap().to_string(),
            "git:ada@example.org"
        );
        assert_eq!(Handle::parse("ada"), None);
        assert_eq!(member_name("Member:Ada").unwrap(), "ada");
    }

    #[test]
    fn a_member_name_is_never_an_address() {
        for wrong in ["ada@example.org", "", "..", "a b", "Operator", "<b>"] {
            assert_eq!(member_name(wrong).unwrap_err().code, "bad_name", "{wrong}");
        }
    }
}
