//! The kinds of platform. A new one gets a variant here, and a line in [`Provider::features`].

use super::features::{Features, Hosts, Medium};
use super::{github, reddit};
use crate::named_enum;

named_enum! {
    pub enum Provider {
        Git = "git",
        Github = "github",
        Reddit = "reddit",
        Polis = "polis",
        Member = "member",
        Gitea = "gitea",
        Table = "table",
    }
}

impl Provider {
    /// The forge that is meant where someone gives a bare login and there is no community to look it up in.
    pub const DEFAULT_FORGE: Self = Self::Github;

    fn features(self) -> Features {
        match self {
            Self::Git => Features::plain("git", Medium::History),
            Self::Github => github::FEATURES,
            Self::Gitea => {
                Features { hosts: Hosts::AlwaysNamed, ..Features::plain("Gitea", Medium::Forge) }
            }
            Self::Reddit => reddit::FEATURES,
            Self::Polis => Features::plain("Polis", Medium::Forum),
            // Members' own posts, and the people of imported tables.
            Self::Member => Features::plain("Ludus", Medium::Forum),
            // Someone in an imported table whose name a member had chosen before.
            Self::Table => Features::plain("an imported table", Medium::Forum),
        }
    }

    /// How a sentence names it.
    pub fn title(self) -> &'static str {
        self.features().title
    }

    /// Whether its activity is posts, votes and forecasts, which are analysed and never paid.
    pub fn is_forum(self) -> bool {
        self.features().medium == Medium::Forum
    }

    /// Whether it has pull requests, reviews and issues.
    pub fn is_forge(self) -> bool {
        self.features().medium == Medium::Forge
    }

    pub fn has_repositories(self) -> bool {
        matches!(self.features().medium, Medium::History | Medium::Forge)
    }

    /// Whether there can be several of it, each with accounts and numbers of its own.
    pub fn has_hosts(self) -> bool {
        self.features().hosts != Hosts::One
    }

    /// The host that a handle means by naming none, until the community has a first host. None if handles must name theirs.
    pub fn public_host(self) -> Option<&'static str> {
        match self.features().hosts {
            Hosts::FirstUnnamed { public } => Some(public),
            Hosts::One | Hosts::AlwaysNamed => None,
        }
    }

    /// Whether a member can prove that an account is theirs by posting a code with it.
    pub fn takes_posted_codes(self) -> bool {
        self.features().takes_posted_codes
    }

    /// Whether it needs an account's name to enforce a sanction.
    pub fn enforces_by_name(self) -> bool {
        self.features().enforces_by_name
    }

    /// Where a text can be read on the platform, if that is known. `thread` is given for a reply.
    pub fn permalink(self, thread: Option<&str>, reference: &str) -> Option<String> {
        self.features().permalink?(thread, reference)
    }

    /// What the domain of its accounts' private mail addresses begins with, if it gives them any.
    pub fn private_mail_prefix(self) -> Option<&'static str> {
        self.features().private_mail_prefix
    }
}

/// A mail address that a forge gives an account, so that its holder's commits need not show their own.
#[derive(Debug, PartialEq, Eq)]
pub struct PrivateAddress<'a> {
    pub provider: Provider,
    pub host: &'a str,
    /// The account's. Older addresses hold only the login.
    pub number: Option<i64>,
    pub login: &'a str,
}

impl<'a> PrivateAddress<'a> {
    pub fn parse(address: &'a str) -> Option<Self> {
        let (local, domain) = address.rsplit_once('@')?;
        let number = local.split_once('+').and_then(|(number, _)| number.parse().ok());
        let login = local.rsplit('+').next()?;
        Provider::ALL.iter().find_map(|&provider| {
            let host = domain.strip_prefix(provider.private_mail_prefix()?)?;
            Some(Self { provider, host, number, login })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_private_address_names_its_host_and_account() {
        let expected = PrivateAddress {
            provider: Provider::Github,
            host: "example.org",
            number: Some(12),
            login: "ada",
        };
        assert_eq!(PrivateAddress::parse("12+ada@users.noreply.example.org"), Some(expected));
        assert_eq!(PrivateAddress::parse("12@users.noreply.example.org").unwrap().number, None);
        assert_eq!(PrivateAddress::parse("12+ada@example.org"), None);
    }
}
