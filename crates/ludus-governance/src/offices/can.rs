//! May this person do this now, with what reach, and why? Other platforms ask it.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::{domain_id, subreddit};
use ludus_kernel::powers::{Power, State, decide, standing};
use ludus_kernel::{Actor, Admitted, Context, Glance, Operation, Result, Spec};
use ludus_rules::Time;
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{ActKind, Class, Details, Knob, Restriction, Standing};
use ludus_rules::people::Handle;
use ludus_rules::policy::Policy;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::private_links::private_link;

/// Someone is deep inside a cluster from this confidence on.
const ENCLAVE: f64 = 0.9;

/// Say whether someone may do something in a domain now, with what reach, and why
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Can {
    /// Who; `me` is you
    #[arg(value_name = "WHO")]
    pub handle: String,
    /// Such as post, post_widely, vote, flag or sanction
    pub action: Power,
    /// The domain
    #[arg(value_name = "SCOPE")]
    pub domain: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Answer {
    pub allowed: bool,
    pub reasons: Vec<String>,
    #[serde(flatten)]
    pub limits: Limits,
    /// Each with its end, and the act that says why and can be appealed.
    pub restrictions: Vec<(Restriction, Option<Time>, ActId)>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Limits {
    pub rank: u8,
    /// An `initiate` is to be shielded from pile-ons.
    pub class: Class,
    /// How far a post should carry, and how much a vote or flag should weigh, from 0 to 1.
    pub reach: f64,
    pub weight: f64,
    pub posts_per_hour: u32,
    /// How much of their feed should be from other clusters.
    pub cross_cluster_share: f64,
}

pub(super) fn class(cx: &Context, user: UserId, domain: DomainId) -> Result<Class> {
    let active = cx
        .tx
        .presences_of(user)?
        .into_iter()
        .find(|(its_domain, ..)| *its_domain == domain)
        .map(|(_, first, last)| (first, last));
    let class = |has_strikes| Class::of(&cx.policy().reach, active, has_strikes, cx.now);
    Ok(class(
        class(false) != class(true)
            && cx.tx.strikes_of(user)?.iter().any(|strike| strike.holds_at(cx.now)),
    ))
}

/// How officials have tuned a domain's feed and rate limits.
#[derive(Default)]
struct Tuning {
    crisis: Option<f64>,
    exposure: Option<f64>,
    /// It applies only to someone deep inside a cluster.
    mixing: Option<f64>,
}

impl Tuning {
    /// `tunings` are the details of those that hold, oldest first. The latest setting of each knob counts.
    fn of<'a>(tunings: impl Iterator<Item = &'a Details>) -> Self {
        let mut tuning = Self::default();
        for details in tunings {
            match details.knob {
                Some(Knob::Crisis) => tuning.crisis = details.value,
                Some(Knob::Exposure) => tuning.exposure = details.value,
                Some(Knob::Mixing) => tuning.mixing = details.value,
                None => {}
            }
        }
        tuning
    }

    fn load(cx: &Context, user: Option<UserId>, domain: DomainId) -> Result<Self> {
        let acts = cx.tx.acts_holding(ActKind::Tuning, Some(domain), cx.now)?;
        let tuning = Self::of(acts.iter().map(|act| &act.details_json));
        if tuning.mixing.is_some()
            && let Some(user) = user
            && cx.tx.cluster_of(domain, user)?.is_some_and(|place| place.confidence >= ENCLAVE)
        {
            return Ok(tuning);
        }
        Ok(Self { mixing: None, ..tuning })
    }
}

impl Limits {
    /// With no `user`, for someone who has never been seen.
    pub fn of(
        cx: &Context,
        user: Option<UserId>,
        standing: &Standing,
        domain: DomainId,
    ) -> Result<Self> {
        let class = user.map_or(Ok(Class::Initiate), |user| class(cx, user, domain))?;
        Ok(Self::new(cx.policy(), standing, class, &Tuning::load(cx, user, domain)?))
    }

    fn new(policy: &Policy, standing: &Standing, class: Class, tuning: &Tuning) -> Self {
        let policy = &policy.reach;
        let exposure = tuning.exposure.unwrap_or(policy.cross_cluster);
        Self {
            rank: standing.rank(),
            class,
            reach: (1000.0 * standing.reach(policy)).round() / 1000.0,
            weight: standing.weight(policy),
            posts_per_hour: standing.posts_per_hour(policy, class, tuning.crisis.unwrap_or(1.0)),
            cross_cluster_share: exposure + tuning.mixing.unwrap_or(0.0),
        }
    }
}

impl Can {
    /// All of the answer but the sanctions.
    fn answer(
        &self,
        policy: &Policy,
        standing: &Standing,
        state: State,
        limits: Limits,
    ) -> Result<Answer> {
        let (allowed, why) = decide(standing, state, self.action)?;
        let verdict = if allowed { "Allowed" } else { "Refused" };
        let mut reasons = vec![
            format!("{verdict}: {why}."),
            format!("Rank {}, {}.", limits.rank, policy.theme.title(limits.class)),
        ];
        for held in &standing.positions {
            let title = policy.theme.title(held.what);
            let as_seed = if held.is_seed { ", as a seed," } else { "" };
            reasons.push(format!("{title}{as_seed} {}.", until(held.until)));
        }
        Ok(Answer { allowed, reasons, limits, restrictions: Vec::new() })
    }
}

fn until(end: Option<Time>) -> String {
    end.map_or("with no end date".into(), |end| format!("until {}", end.minute()))
}

impl Operation for Can {
    type Output = Answer;
    const SPEC: Spec = Spec::query("can", "/can").quick();

    /// Serves a platform that asks, with the operator's token, about someone who never held an office or had a sanction.
    fn glance(&self, glance: &Glance) -> Result<Option<Answer>> {
        let (Some(token), Some(account)) = (glance.token_hash(), Handle::parse(&self.handle))
        else {
            return Ok(None);
        };
        let Some(outline) = glance.tx.outline(&token, subreddit(&self.domain), &account)? else {
            return Ok(None);
        };
        let Some(Admitted { now, policy_file }) = glance.admit(&Self::SPEC, &outline.caller)?
        else {
            return Ok(None);
        };
        let holding = || outline.acts.iter().filter(|act| act.until_ts.is_none_or(|end| now < end));
        let holds = |kind| holding().any(|act| act.kind == kind);
        let tunings = holding().filter(|act| act.kind == ActKind::Tuning);
        let tuning = Tuning::of(tunings.map(|act| &act.details));
        let is_stale = outline.stale_ts.is_some_and(|stale| stale <= now);
        if outline.has_scoped_grants || outline.has_strikes || is_stale || tuning.mixing.is_some() {
            return Ok(None);
        }
        let policy = &policy_file.policy;
        let standing = Standing::plain(outline.tier);
        let state = State { earned: holds(ActKind::Unlock), frozen: holds(ActKind::Freeze) };
        let class = Class::of(&policy.reach, outline.active, false, now);
        let limits = Limits::new(policy, &standing, class, &tuning);
        self.answer(policy, &standing, state, limits).map(Some)
    }

    fn run(&self, cx: &Context) -> Result<Answer> {
        let domain = domain_id(cx, &self.domain)?;
        let sight = Sight::within(cx, domain)?;
        let user = match Handle::parse(&self.handle).filter(|_| sight.investigates) {
            // A platform asks about accounts that no import has seen yet.
            Some(handle) => sight.holder(cx, &handle)?,
            None => Some(sight.find(cx, &self.handle)?.id),
        };
        let standing = user.map_or(Ok(Standing::default()), |user| standing(cx, user, domain))?;
        let limits = Limits::of(cx, user, &standing, domain)?;
        let mut answer = self.answer(cx.policy(), &standing, State::of(cx, domain)?, limits)?;
        for held in &standing.restrictions {
            let act = cx.tx.act_behind(held.grant)?;
            let term = cx.policy().theme.term(held.what);
            // A platform shows this to the person, who needs their private link if they have not joined.
            let private = private_link(cx, &act)?.filter(|_| cx.actor == Actor::Operator);
            let page =
                private.unwrap_or_else(|| format!("{}/acts/{}", cx.instance.public_url, act.id));
            answer.reasons.push(format!(
                "{} {}. {} See {page}, where it can be appealed.",
                term.title,
                until(held.until),
                term.meaning,
            ));
            answer.restrictions.push((held.what, held.until, act.id));
        }
        Ok(answer)
    }
}
