//! Telling the hosts of one kind apart. Two hosts give the same numbers and logins to different people.

use serde::{Deserialize, Serialize};

use super::provider::Provider;

/// One place with accounts and numbers of its own: a kind and a host.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Platform {
    pub provider: Provider,
    /// The host as handles name it. It is empty where they name none: for a kind that has only one host, and for a
    /// community's first host of a kind with a [public host](Provider::public_host).
    pub host: String,
}

/// A host that the community has been connected to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Host {
    pub id: i64,
    pub provider: Provider,
    /// As in [`Platform::host`].
    pub host: String,
    pub api_url: String,
}

impl Host {
    pub fn platform(&self) -> Platform {
        Platform::new(self.provider, &self.host)
    }
}

/// The platform whose handles name no host.
impl From<Provider> for Platform {
    fn from(provider: Provider) -> Self {
        Self::new(provider, "")
    }
}

impl From<&Platform> for Platform {
    fn from(platform: &Platform) -> Self {
        platform.clone()
    }
}

impl Platform {
    pub fn new(provider: Provider, host: &str) -> Self {
        Self { provider, host: host.to_owned() }
    }

    /// The name of an account or a repository, after the host if that is named: `codeberg.org/ada`.
    pub fn qualify(&self, name: &str) -> String {
        if self.host.is_empty() { name.to_owned() } else { format!("{}/{name}", self.host) }
    }

    /// The same platform as the community stores it. People may spell out a first host, which is stored without a name.
    pub fn as_stored(self, known: &[Host]) -> Self {
        if first_host(self.provider, known).as_ref() == Some(&self.host) {
            self.provider.into()
        } else {
            self
        }
    }

    /// The platform whose private mail addresses end in `mail_host`. A host that is not known is taken for the first.
    pub fn with_mail_host(provider: Provider, mail_host: &str, known: &[Host]) -> Self {
        let has_it =
            |one: &&Host| one.provider == provider && one.host.split(':').next() == Some(mail_host);
        known.iter().find(has_it).map_or(provider.into(), Host::platform)
    }
}

/// The name of the host that handles mean by naming none.
fn first_host(provider: Provider, known: &[Host]) -> Option<String> {
    let public = provider.public_host()?;
    let first = known.iter().find(|one| one.platform() == provider.into());
    Some(first.map_or(public.to_owned(), |first| host_in(&first.api_url)))
}

/// The host that a browser shows for an API's address: `example.org` for `https://api.example.org/v1`.
pub fn host_in(api_url: &str) -> String {
    let after_scheme = api_url.split_once("://").map_or(api_url, |(_, rest)| rest);
    let host = after_scheme.split('/').next().unwrap_or_default().to_lowercase();
    host.strip_prefix("api.").unwrap_or(&host).to_owned()
}

/// Which platform answers at `api_url`.
///
/// An unknown address may be that of the first host, which has moved, or that of a further host. To take one for the other
/// would mix people up or pay work twice, so it is a further host only if the operator says so with `is_another`.
pub fn choose_host(
    provider: Provider,
    known: &[Host],
    api_url: &str,
    is_another: bool,
) -> Platform {
    let name = host_in(api_url);
    let is_there =
        |one: &&Host| one.provider == provider && (one.api_url == api_url || one.host == name);
    match known.iter().find(is_there) {
        Some(host) => host.platform(),
        None if is_another || provider.public_host().is_none() => {
            Platform::new(provider, &name).as_stored(known)
        }
        None => provider.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn known() -> [Host; 2] {
        let host = |id, host: &str, api_url: &str| Host {
            id,
            provider: Provider::Github,
            host: host.into(),
            api_url: api_url.into(),
        };
        [
            host(1, "", "https://api.example.org"),
            host(2, "code.example.org", "https://code.example.org/api/v3"),
        ]
    }

    #[test]
    fn an_unknown_address_is_a_further_host_only_if_the_operator_says_so() {
        let host = |url, is_another| choose_host(Provider::Github, &known(), url, is_another).host;
        assert_eq!(host("https://code.example.org/api/v3", false), "code.example.org");
        assert_eq!(host("https://New.example.org/api/v3", false), "");
        assert_eq!(host("https://New.example.org/api/v3", true), "new.example.org");
        assert_eq!(host("http://example.org/api/v3", true), "");
    }

    #[test]
    fn a_kind_with_no_public_host_names_every_host() {
        assert_eq!(
            choose_host(Provider::Gitea, &known(), "https://example.org/api/v1", false).host,
            "example.org"
        );
    }

    #[test]
    fn a_private_address_belongs_to_the_host_that_it_names() {
        let host = |mail_host| Platform::with_mail_host(Provider::Github, mail_host, &known()).host;
        assert_eq!([host("code.example.org"), host("example.org")], ["code.example.org", ""]);
    }
}
