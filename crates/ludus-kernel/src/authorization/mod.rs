//! Asks the Cedar policies whether an actor may do something.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use ludus_rules::grants::GrantKind;
use ludus_rules::ids::UserId;
use ludus_rules::{Refusal, RefusalKind};

use crate::cedar::{Authorizer, Fact, Facts, Ruling};
use crate::powers::Power;
use crate::{Actor, Context, Error, Result, Spec, grants};

const SCHEMA: &str = include_str!("ludus.cedarschema");

/// What is acted on, with the facts that the policies ask about.
pub enum Resource {
    Community,
    Entry {
        public: bool,
        concerned: Vec<UserId>,
        collegium: Vec<UserId>,
    },
    /// The first of its `members` is its steward.
    Collegium {
        members: Vec<UserId>,
        public_log: bool,
    },
    /// A view of people's work, which the operator may have published.
    View {
        public: bool,
    },
    /// A flag or a label.
    Flag {
        name: String,
        subjects: Vec<UserId>,
        /// The actor sees the findings of its domain.
        in_sight: bool,
        /// An office in its domain lets the actor decide on it.
        decides: bool,
    },
    /// `name` is what the actor called it, for saying that it was not found.
    Person {
        name: String,
        public: bool,
    },
    Dispute {
        name: String,
        public: bool,
        accused: UserId,
        accuser: Option<UserId>,
        panel: Vec<UserId>,
    },
}

/// The policies are parsed when they are first asked.
fn policies() -> Result<&'static Authorizer> {
    static POLICIES: LazyLock<Result<Authorizer>> =
        LazyLock::new(|| Authorizer::from_text(SCHEMA, include_str!("policies.cedar")));
    POLICIES.as_ref().map_err(Error::internal)
}

/// Every action that the policies know.
pub fn action_names() -> Result<HashSet<String>> {
    Ok(policies()?.action_names())
}

impl Context<'_> {
    pub fn authorize(&self, spec: &Spec, resource: &Resource) -> Result<()> {
        let ruling = self.ruling(spec.action, resource)?;
        if ruling.allowed {
            return Ok(());
        }
        let refusal = match resource {
            // To say "forbidden" would confirm that it exists.
            Resource::Person { name, .. } | Resource::Dispute { name, .. }
                if !self.may("explain", resource)? =>
            {
                Refusal::not_found(name)
            }
            Resource::Flag { name, .. } if !self.may("show_flag", resource)? => {
                Refusal::not_found(name)
            }
            _ if self.actor == Actor::Visitor && ruling.annotation("denial").is_none() => {
                Refusal::new(RefusalKind::Unauthenticated, "sign_in", spec.denial).hint(
                    "Sign in on the site or with `ludus login`, or give an API token with --token.",
                )
            }
            _ => Refusal {
                hint: ruling.annotation("hint").map(str::to_owned),
                ..Refusal::forbidden(
                    "forbidden",
                    ruling.annotation("denial").unwrap_or(spec.denial),
                )
            },
        };
        Err(refusal.into())
    }

    pub fn may(&self, action: &'static str, resource: &Resource) -> Result<bool> {
        Ok(self.ruling(action, resource)?.allowed)
    }

    fn principal(&self) -> Result<Facts> {
        Ok(match self.actor {
            Actor::Operator => operator(),
            Actor::Member(user) => {
                let record = grants::track_record(self, user)?;
                Facts::member(
                    user,
                    [
                        (
                            "tier",
                            Fact::Number(record.tier_at(&self.policy().tiers, self.now).into()),
                        ),
                        ("reviewer", record.holds(GrantKind::ReviewGroup, self.now).into()),
                        ("auditor", record.holds(GrantKind::Auditor, self.now).into()),
                        ("signed", self.signed.into()),
                        ("reads_log", self.actor_has_anywhere(Power::ReadLog)?.into()),
                    ],
                )
            }
            Actor::Visitor | Actor::System => Facts::new("Visitor", []),
        })
    }

    fn ruling(&self, action: &'static str, resource: &Resource) -> Result<Arc<Ruling>> {
        let members = |users: &[UserId]| Fact::Members(users.to_vec());
        let resource = match resource {
            Resource::Community => community(self.instance.demo),
            Resource::Entry { public, concerned, collegium } => Facts::new(
                "Entry",
                [
                    ("public", Fact::Truth(*public)),
                    ("concerned", members(concerned)),
                    ("collegium", members(collegium)),
                ],
            ),
            Resource::Collegium { members: all, public_log } => Facts::new(
                "Collegium",
                [
                    ("members", members(all)),
                    ("stewards", members(&all[..all.len().min(1)])),
                    ("public_log", Fact::Truth(*public_log)),
                ],
            ),
            Resource::Flag { subjects, in_sight, decides, .. } => Facts::new(
                "Flag",
                [
                    ("subjects", members(subjects)),
                    ("in_sight", Fact::Truth(*in_sight)),
                    ("decides", Fact::Truth(*decides)),
                ],
            ),
            Resource::View { public } => Facts::new("View", [("public", Fact::Truth(*public))]),
            Resource::Person { public, .. } => {
                Facts::new("Person", [("public", Fact::Truth(*public))])
            }
            Resource::Dispute { public, accused, accuser, panel, .. } => Facts::new(
                "Dispute",
                [
                    ("public", Fact::Truth(*public)),
                    ("accused", Fact::Member(*accused)),
                    ("accusers", members(accuser.as_slice())),
                    ("panel", members(panel)),
                ],
            ),
        };
        policies()?.decide(self.principal()?, action, resource)
    }
}

/// The Cedar action of seeing other people's flags.
const AUDIT: &str = "audit";

impl Context<'_> {
    pub fn is_auditor(&self) -> Result<bool> {
        self.may(AUDIT, &Resource::Community)
    }
}

/// Whether the operator may do `action` to the community as a whole. It takes no facts from the database.
pub(crate) fn operator_may(action: &'static str, demo: bool) -> Result<bool> {
    Ok(policies()?.decide(operator(), action, community(demo))?.allowed)
}

fn operator() -> Facts {
    Facts::new("Operator", [])
}

fn community(demo: bool) -> Facts {
    Facts::new("Community", [("demo", demo.into())])
}
