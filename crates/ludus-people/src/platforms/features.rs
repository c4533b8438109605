//! What can differ between two kinds of platform.

/// What people do there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    /// They write commits, under any name that they like.
    History,
    /// They open and review pull requests and issues.
    Forge,
    /// They post, comment, vote and forecast.
    Forum,
}

/// How many hosts of this kind there can be, and whether a handle names its host.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hosts {
    /// `reddit:ada`
    One,
    /// `gitea:codeberg.org/ada`
    AlwaysNamed,
    /// Handles of a community's first host leave the host out. Until the community has one, it is `public`.
    FirstUnnamed { public: &'static str },
}

/// From the id of a text's thread, if it is a reply, and its own id, to the text's web address.
type Permalink = fn(Option<&str>, &str) -> Option<String>;

#[derive(Clone, Copy)]
pub(super) struct Features {
    /// How a sentence names it.
    pub(super) title: &'static str,
    pub(super) medium: Medium,
    pub(super) hosts: Hosts,
    /// With `users.noreply.`, the address `12+ada@users.noreply.HOST` belongs to account 12 of that host.
    pub(super) private_mail_prefix: Option<&'static str>,
    /// A member can prove that an account is theirs by posting a code with it.
    pub(super) takes_posted_codes: bool,
    /// It enforces a sanction by the account's name.
    pub(super) enforces_by_name: bool,
    pub(super) permalink: Option<Permalink>,
}

impl Features {
    /// A platform with one host, and nothing special.
    pub(super) const fn plain(title: &'static str, medium: Medium) -> Self {
        Self {
            title,
            medium,
            hosts: Hosts::One,
            private_mail_prefix: None,
            takes_posted_codes: false,
            enforces_by_name: false,
            permalink: None,
        }
    }
}
