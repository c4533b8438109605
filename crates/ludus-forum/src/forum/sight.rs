//! What the actor may see. Members see what is found about members. Who wrote a text is for its author and
//! investigators, since it would tell which outside account is whose.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Audience, Context, Error, Paging, Resource, Result, people};
use ludus_rules::ids::{ActivityId, DomainId, UserId};
use ludus_rules::people::Handle;
use ludus_rules::{RefusalKind, Time};
use ludus_store::domains::Selection;
use ludus_store::forum::Cited;
use ludus_store::people::User;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const INVESTIGATE: &str = "investigate";
const EXCERPT_LENGTH: usize = 600;

/// How much of the forums' findings the actor may see.
#[derive(Clone, Copy)]
pub struct Sight {
    pub investigates: bool,
    pub own: Option<UserId>,
    pub audience: Audience,
}

/// The domains in which the actor may see who wrote what, and the people who never joined.
pub struct Range {
    /// None for the operator and the community's Auditors, who see all of them.
    domains: Option<Vec<DomainId>>,
}

impl Range {
    pub fn of(cx: &Context) -> Result<Self> {
        let sees_all = Sight::of(cx)?.investigates;
        Ok(Self {
            domains: if sees_all { None } else { Some(cx.domains_with(Power::SeeFindings)?) },
        })
    }

    /// One domain, whoever the actor is. It serves to look up a name, and never to show anything.
    pub fn only(domain: DomainId) -> Self {
        Self { domains: Some(vec![domain]) }
    }

    pub fn domains(&self) -> Option<&[DomainId]> {
        self.domains.as_deref()
    }

    pub fn covers(&self, domain: DomainId) -> bool {
        self.domains().is_none_or(|domains| domains.contains(&domain))
    }

    pub fn is_empty(&self) -> bool {
        self.domains().is_some_and(<[_]>::is_empty)
    }

    /// Finds a member, or by an outside account anyone who is active in one of these domains.
    pub fn find(&self, cx: &Context, typed: &str) -> Result<User> {
        let sight = Sight::of(cx)?;
        if !self.is_empty()
            && let Ok(user) = (Sight { investigates: true, ..sight }).find(cx, typed)
            && cx.tx.takes_part_in(user.id, self.domains())?
        {
            return Ok(user);
        }
        sight.find(cx, typed)
    }
}

/// A post or a comment, as evidence.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Excerpt {
    pub id: ActivityId,
    pub at: Time,
    pub community: String,
    /// Its id at the source.
    pub reference: String,
    /// Where it is on Reddit, if you may see its author.
    pub url: Option<String>,
    pub author: Option<String>,
    pub text: String,
}

impl Sight {
    pub fn of(cx: &Context) -> Result<Self> {
        Ok(Self {
            investigates: cx.may(INVESTIGATE, &Resource::Community)?,
            own: cx.actor.member(),
            audience: cx.audience(&[]),
        })
    }

    /// The actor's sight in one domain, where an office may let them see more than elsewhere.
    pub fn within(cx: &Context, domain: DomainId) -> Result<Self> {
        let sight = Self::of(cx)?;
        Ok(Self {
            investigates: sight.investigates || cx.actor_has(Power::SeeFindings, domain)?,
            ..sight
        })
    }

    /// The actor's sight for a listing, which covers either the named domain or all of them.
    pub(crate) fn for_listing(cx: &Context, domain: Option<&str>) -> Result<Self> {
        match domain {
            Some(name) => Self::within(cx, find_domain(cx, name)?.id),
            None => Self::of(cx),
        }
    }

    pub(crate) fn sees_all_of(&self, user: UserId) -> bool {
        self.investigates || self.own == Some(user)
    }

    /// A handle as the actor may read it. It is filtered because it may hold an e-mail address.
    pub fn handle(&self, handle: &str) -> String {
        self.audience.text(handle)
    }

    /// The handle of a text's author, if the actor may know who wrote it.
    pub fn author(&self, user: UserId, handle: &str) -> Option<String> {
        self.sees_all_of(user).then(|| self.handle(handle))
    }

    /// The handle of whoever wrote `cited`, if it has an author and the actor may know them.
    pub(crate) fn author_of(&self, cited: &Cited) -> Option<String> {
        self.author(cited.user_id?, cited.handle.as_ref()?)
    }

    pub fn excerpt(&self, cited: Cited) -> Excerpt {
        let author = self.author_of(&cited);
        let mut shortened: String = cited.text.chars().take(EXCERPT_LENGTH).collect();
        if shortened.len() < cited.text.len() {
            shortened.push('…');
        }
        Excerpt {
            id: cited.id,
            at: cited.at(),
            url: cited
                .provider
                .permalink(cited.thread.as_deref(), &cited.reference)
                .filter(|_| author.is_some()),
            author,
            text: self.audience.text(&shortened),
            community: cited.community,
            reference: cited.reference,
        }
    }

    /// Quotes texts that `user` wrote. An actor who may not know who wrote them gets none.
    pub(crate) fn excerpts(
        &self,
        cx: &Context,
        user: UserId,
        ids: &[ActivityId],
    ) -> Result<Vec<Excerpt>> {
        if !self.sees_all_of(user) {
            return Ok(Vec::new());
        }
        let texts = cx.tx.cited(ids)?;
        Ok(texts.into_iter().map(|cited| self.excerpt(cited)).collect())
    }

    /// Tells an investigator who holds an account, if there is such an account.
    pub fn holder(&self, cx: &Context, handle: &Handle) -> Result<Option<UserId>> {
        if let Some(holder) = holder_of_outside_account(cx, &handle.to_string())? {
            return Ok(Some(holder));
        }
        let account = people::find_account(cx, &handle.to_string())?;
        Ok(account.map(|account| account.user_id))
    }

    /// Finds a person by a typed name. An investigator can also name them by an outside account.
    pub fn find(&self, cx: &Context, typed: &str) -> Result<User> {
        match people::find(cx, typed) {
            Err(Error::Refused(refusal))
                if self.investigates && refusal.kind == RefusalKind::NotFound =>
            {
                let holder = holder_of_outside_account(cx, typed)?.ok_or(refusal)?;
                Ok(cx.tx.user(holder)?)
            }
            found => found,
        }
    }

    /// Turns a listing's typed filters into a selection of the rows that the actor may see.
    pub(crate) fn select(
        &self,
        cx: &Context,
        handle: Option<&str>,
        domain: Option<&str>,
        paging: &Paging,
    ) -> Result<Selection> {
        let domain = domain.map(|name| find_domain(cx, name)).transpose()?;
        let user = handle.map(|handle| self.find(cx, handle)).transpose()?;
        Ok(Selection {
            domain: domain.map(|domain| domain.id),
            user: user.map(|user| user.id),
            members_only: !self.investigates,
            after: paging.position([0, 0])?,
            limit: paging.rows_to_fetch(),
        })
    }
}

/// Finds an account as the operator would, by its handle or its bare name. Never by an e-mail address, since that would tell whose it is.
fn holder_of_outside_account(cx: &Context, typed: &str) -> Result<Option<UserId>> {
    if typed.contains('@') {
        return Ok(None);
    }
    if let Some(account) =
        Handle::parse(typed).map(|handle| cx.tx.identity_by_handle(&handle)).transpose()?.flatten()
    {
        return Ok(Some(account.user_id));
    }
    let Some(account) = people::find_account(&cx.acting_as(Actor::Operator), typed)? else {
        return Ok(None);
    };
    Ok((!cx.tx.is_erased(account.user_id)?).then_some(account.user_id))
}
