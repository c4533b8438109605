//! Which accounts are one person, as far as the queue can tell.

use std::collections::{HashMap, HashSet};

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::ids::UserId;
use ludus_rules::people::{Handle, Provider};
use ludus_store::ErasedAccounts;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum PersonKey {
    InCommunity(UserId),
    /// By their handle. Most authors of unmerged work are known to no community.
    Stranger(String),
}

/// Empty where there is no community.
#[derive(Default)]
pub(super) struct People {
    holders: HashMap<String, UserId>,
    erased: Option<ErasedAccounts>,
    erased_people: HashSet<UserId>,
    cleared: HashMap<PersonKey, Time>,
}

/// GitHub's own address for an account, in either of its two forms, stands for that account.
fn plain_name(handle: &Handle) -> String {
    let address = handle.name.strip_suffix("@users.noreply.github.com");
    match address.filter(|_| handle.provider == Provider::Git) {
        Some(local) => format!("github:{}", local.rsplit('+').next().unwrap_or(local)),
        None => handle.to_string(),
    }
}

impl People {
    pub(super) fn of(cx: Option<&Context>) -> Result<Self> {
        let Some(cx) = cx else { return Ok(Self::default()) };
        let mut people = Self { erased: Some(cx.tx.erased_accounts()?), ..Self::default() };
        people.erased_people = cx.tx.erased_people()?.into_iter().collect();
        for account in cx.tx.authors_of_code()? {
            people.holders.insert(account.handle().to_string(), account.user_id);
            people.holders.entry(plain_name(&account.handle())).or_insert(account.user_id);
        }
        for (handle, at) in cx.tx.cleared_records()? {
            let person = Handle::parse(&handle).and_then(|handle| people.key(&handle));
            people.cleared.extend(person.map(|person| (person, at)));
        }
        Ok(people)
    }

    /// None for someone who was erased.
    pub(super) fn key(&self, handle: &Handle) -> Option<PersonKey> {
        if self.erased.as_ref().is_some_and(|erased| erased.has(handle)) {
            return None;
        }
        let plain = plain_name(handle);
        let holder = self.holders.get(&handle.to_string()).or(self.holders.get(&plain));
        match holder {
            Some(user) if self.erased_people.contains(user) => None,
            Some(user) => Some(PersonKey::InCommunity(*user)),
            None => Some(PersonKey::Stranger(plain)),
        }
    }

    /// When a maintainer last cleared their record.
    pub(super) fn cleared(&self, person: &PersonKey) -> Option<Time> {
        self.cleared.get(person).copied()
    }
}
