//! What the actor may see. Members see what is found about members. Who wrote a text is for its author and
//! investigators, since it would tell which outside account is whose.

use ludus_kernel::domains::find_domain;
use ludus_kernel::powers::Power;
use ludus_kernel::{Audience, Context, Paging, Resource, Result, people};
use ludus_rules::Time;
use ludus_rules::ids::{ActivityId, DomainId, UserId};
use ludus_rules::people::{Handle, Provider};
use ludus_store::domains::Selection;
use ludus_store::forum::Cited;
use ludus_store::people::User;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const INVESTIGATE: &str = "investigate";
const EXCERPT_LENGTH: usize = 600;

#[derive(Clone, Copy)]
pub struct Sight {
    pub investigates: bool,
    pub own: Option<UserId>,
    pub audience: Audience,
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

    /// With what the actor's offices in that one domain let them see.
    pub fn within(cx: &Context, domain: DomainId) -> Result<Self> {
        let sight = Self::of(cx)?;
        Ok(Self {
            investigates: sight.investigates || cx.actor_has(Power::SeeFindings, domain)?,
            ..sight
        })
    }

    /// For a listing that may be kept to one domain.
    pub(crate) fn for_listing(cx: &Context, domain: Option<&str>) -> Result<Self> {
        domain.map_or_else(|| Self::of(cx), |name| Self::within(cx, find_domain(cx, name)?.id))
    }

    pub(crate) fn sees_all_of(&self, user: UserId) -> bool {
        self.investigates || self.own == Some(user)
    }

    /// A handle may hold an e-mail address.
    pub fn handle(&self, handle: &str) -> String {
        self.audience.text(handle)
    }

    pub fn author(&self, user: UserId, handle: &str) -> Option<String> {
        self.sees_all_of(user).then(|| self.handle(handle))
    }

    pub fn excerpt(&self, cited: Cited) -> Excerpt {
        let author = cited
            .user_id
            .zip(cited.handle.as_ref())
            .and_then(|(user, handle)| self.author(user, handle));
        let shortened: String = cited
            .text
            .chars()
            .take(EXCERPT_LENGTH)
            .chain(cited.text.chars().nth(EXCERPT_LENGTH).map(|_| '…'))
            .collect();
        Excerpt {
            id: cited.id,
            at: cited.at(),
            url: permalink(&cited).filter(|_| author.is_some()),
            author,
            text: self.audience.text(&shortened),
            community: cited.community,
            reference: cited.reference,
        }
    }

    /// Of texts by `user`. None for those who may not know that they are.
    pub(crate) fn excerpts(
        &self,
        cx: &Context,
        user: UserId,
        ids: &[ActivityId],
    ) -> Result<Vec<Excerpt>> {
        Ok(cx
            .tx
            .cited(if self.sees_all_of(user) { ids } else { &[] })?
            .into_iter()
            .map(|cited| self.excerpt(cited))
            .collect())
    }

    /// For an investigator. None if there is no such account.
    pub fn holder(&self, cx: &Context, handle: &Handle) -> Result<Option<UserId>> {
        let known =
            if handle.name.contains('@') { None } else { cx.tx.identity_by_handle(handle)? };
        let account = known.map_or_else(
            || people::find_account(cx, &handle.to_string()),
            |known| Ok(Some(known)),
        )?;
        Ok(account.map(|account| account.user_id))
    }

    pub fn find(&self, cx: &Context, typed: &str) -> Result<User> {
        let outside =
            Handle::parse(typed).filter(|handle| self.investigates && !handle.name.contains('@'));
        match outside.map(|handle| cx.tx.identity_by_handle(&handle)).transpose()?.flatten() {
            Some(account) => Ok(cx.tx.user(account.user_id)?),
            None => people::find(cx, typed),
        }
    }

    pub(crate) fn select(
        &self,
        cx: &Context,
        handle: Option<&str>,
        domain: Option<&str>,
        paging: &Paging,
    ) -> Result<Selection> {
        Ok(Selection {
            domain: domain.map(|name| find_domain(cx, name)).transpose()?.map(|domain| domain.id),
            user: handle.map(|handle| self.find(cx, handle)).transpose()?.map(|user| user.id),
            members_only: !self.investigates,
            after: paging.position([0, 0])?,
            limit: paging.rows_to_fetch(),
        })
    }
}

fn permalink(cited: &Cited) -> Option<String> {
    let id = |name: &str| {
        name.get(3..)
            .filter(|id| {
                cited.provider == Provider::Reddit
                    && id.bytes().all(|byte| byte.is_ascii_alphanumeric())
            })
            .map(str::to_owned)
    };
    let path = match &cited.thread {
        Some(thread) => format!("{}/_/{}", id(thread)?, id(&cited.reference)?),
        None => id(&cited.reference)?,
    };
    Some(format!("https://www.reddit.com/comments/{path}"))
}
