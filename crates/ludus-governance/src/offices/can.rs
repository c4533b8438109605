//! May this person do this now, with what reach, and why? Other platforms ask it.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::domain_id;
use ludus_kernel::powers::{Power, State, decide, standing};
use ludus_kernel::{Context, Operation, Result, Spec};
use ludus_rules::Time;
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{ActKind, Class, Knob, Restriction, Standing};
use ludus_rules::people::Handle;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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

impl Limits {
    /// With no `user`, for someone who has never been seen.
    pub fn of(
        cx: &Context,
        user: Option<UserId>,
        standing: &Standing,
        domain: DomainId,
    ) -> Result<Self> {
        let policy = &cx.policy().reach;
        let tunings = cx.tx.acts_holding(ActKind::Tuning, Some(domain), cx.now)?;
        let tuned = |knob| {
            tunings
                .iter()
                .rfind(|act| act.details_json.knob == Some(knob))
                .and_then(|act| act.details_json.value)
        };
        let class = user.map_or(Ok(Class::Initiate), |user| class(cx, user, domain))?;
        let cluster = user
            .filter(|_| tuned(Knob::Mixing).is_some())
            .map(|user| cx.tx.cluster_of(domain, user))
            .transpose()?
            .flatten();
        let mixing = tuned(Knob::Mixing)
            .filter(|_| cluster.is_some_and(|membership| membership.confidence >= ENCLAVE));
        Ok(Self {
            rank: standing.rank(),
            class,
            reach: (1000.0 * standing.reach(policy)).round() / 1000.0,
            weight: standing.weight(policy),
            posts_per_hour: standing.posts_per_hour(
                policy,
                class,
                tuned(Knob::Crisis).unwrap_or(1.0),
            ),
            cross_cluster_share: tuned(Knob::Exposure).unwrap_or(policy.cross_cluster)
                + mixing.unwrap_or(0.0),
        })
    }
}

impl Operation for Can {
    type Output = Answer;
    const SPEC: Spec = Spec::query("can", "/can").quick();

    fn run(&self, cx: &Context) -> Result<Answer> {
        let domain = domain_id(cx, &self.domain)?;
        let theme = cx.policy().theme;
        let sight = Sight::within(cx, domain)?;
        let user = match Handle::parse(&self.handle).filter(|_| sight.investigates) {
            // A platform asks about accounts that no import has seen yet.
            Some(handle) => sight.holder(cx, &handle)?,
            None => Some(sight.find(cx, &self.handle)?.id),
        };
        let standing = user.map_or(Ok(Standing::default()), |user| standing(cx, user, domain))?;
        let (allowed, why) = decide(&standing, State::of(cx, domain)?, self.action)?;
        let limits = Limits::of(cx, user, &standing, domain)?;
        let until = |until: Option<Time>| {
            until.map_or("with no end date".into(), |until| format!("until {}", until.minute()))
        };
        let mut reasons = vec![
            format!("{}: {why}.", if allowed { "Allowed" } else { "Refused" }),
            format!("Rank {}, {}.", limits.rank, theme.title(limits.class)),
        ];
        reasons.extend(standing.positions.iter().map(|held| {
            format!(
                "{}{} {}.",
                theme.title(held.what),
                if held.is_seed { ", as a seed," } else { "" },
                until(held.until)
            )
        }));
        let mut restrictions = Vec::new();
        for held in &standing.restrictions {
            let act = cx.tx.act_behind(held.grant)?.id;
            let term = theme.term(held.what);
            reasons.push(format!(
                "{} {}. {} See {}/acts/{act}, where it can be appealed.",
                term.title,
                until(held.until),
                term.meaning,
                cx.instance.public_url
            ));
            restrictions.push((held.what, held.until, act));
        }
        Ok(Answer { allowed, reasons, limits, restrictions })
    }
}
