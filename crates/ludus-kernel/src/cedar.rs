//! Evaluates Cedar policies. A ruling follows from the facts alone, so it is remembered by them and cannot go stale.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, PoisonError, RwLock};

use cedar_policy::{
    Decision, Entities, Entity, EntityUid, PolicySet, Request, RestrictedExpression, Schema,
};
use ludus_rules::ids::UserId;
use rustc_hash::FxHashMap;

use crate::{Error, Result};

const REMEMBERED_RULINGS: usize = 8192;

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Fact {
    Truth(bool),
    Number(i64),
    Names(Vec<&'static str>),
    Member(UserId),
    Members(Vec<UserId>),
}

impl From<bool> for Fact {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl Fact {
    fn expression(&self) -> Result<RestrictedExpression> {
        use RestrictedExpression as Value;
        let member = |user: &UserId| uid("Member", &user.to_string()).map(Value::new_entity_uid);
        Ok(match self {
            Self::Truth(truth) => Value::new_bool(*truth),
            Self::Number(number) => Value::new_long(*number),
            Self::Names(names) => {
                Value::new_set(names.iter().map(|name| Value::new_string((*name).into())))
            }
            Self::Member(user) => member(user)?,
            Self::Members(users) => {
                Value::new_set(users.iter().map(member).collect::<Result<Vec<_>>>()?)
            }
        })
    }
}

/// A principal or a resource. Only members are told apart by who they are.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Facts {
    kind: &'static str,
    id: UserId,
    attributes: Vec<(&'static str, Fact)>,
}

impl Facts {
    pub(crate) fn new<const N: usize>(
        kind: &'static str,
        attributes: [(&'static str, Fact); N],
    ) -> Self {
        Self { kind, id: UserId(0), attributes: attributes.into() }
    }

    pub(crate) fn member<const N: usize>(
        id: UserId,
        attributes: [(&'static str, Fact); N],
    ) -> Self {
        Self { id, ..Self::new("Member", attributes) }
    }

    fn entity(&self) -> Result<Entity> {
        let attributes =
            self.attributes.iter().map(|(name, fact)| Ok(((*name).to_owned(), fact.expression()?)));
        Entity::new(
            uid(self.kind, &self.id.to_string())?,
            attributes.collect::<Result<HashMap<_, _>>>()?,
            HashSet::new(),
        )
        .map_err(Error::internal)
    }
}

fn uid(kind: &str, id: &str) -> Result<EntityUid> {
    Ok(EntityUid::from_type_name_and_id(
        kind.parse().map_err(Error::internal)?,
        cedar_policy::EntityId::new(id),
    ))
}

pub(crate) struct Ruling {
    pub(crate) allowed: bool,
    /// Of the policies that decided it, in their order.
    annotations: Vec<(String, String)>,
}

impl Ruling {
    pub(crate) fn annotation(&self, wanted: &str) -> Option<&str> {
        self.annotations.iter().find(|(key, _)| key == wanted).map(|(_, text)| text.as_str())
    }
}

type Question = (Facts, &'static str, Facts);

pub(crate) struct Authorizer {
    schema: Schema,
    policies: PolicySet,
    actions: Entities,
    rulings: RwLock<FxHashMap<Question, Arc<Ruling>>>,
}

impl Authorizer {
    /// The policies are compiled in, so a test validates them against the schema. Doing so here would slow every command.
    pub(crate) fn from_text(schema: &str, policies: &str) -> Result<Self> {
        let (schema, _) = Schema::from_cedarschema_str(schema).map_err(Error::internal)?;
        let policies: PolicySet = policies.parse().map_err(Error::internal)?;
        Ok(Self {
            actions: schema.action_entities().map_err(Error::internal)?,
            schema,
            policies,
            rulings: RwLock::default(),
        })
    }

    pub(crate) fn decide(
        &self,
        principal: Facts,
        action: &'static str,
        resource: Facts,
    ) -> Result<Arc<Ruling>> {
        let question = (principal, action, resource);
        if let Some(ruling) =
            self.rulings.read().unwrap_or_else(PoisonError::into_inner).get(&question)
        {
            return Ok(ruling.clone());
        }
        let ruling = Arc::new(self.evaluate(&question)?);
        let mut rulings = self.rulings.write().unwrap_or_else(PoisonError::into_inner);
        if rulings.len() >= REMEMBERED_RULINGS {
            rulings.clear();
        }
        rulings.insert(question, ruling.clone());
        Ok(ruling)
    }

    fn evaluate(&self, (principal, action, resource): &Question) -> Result<Ruling> {
        let principal = principal.entity()?;
        let action = uid("Action", action)?;
        let resource = resource.entity()?;
        let request = Request::new(
            principal.uid(),
            action.clone(),
            resource.uid(),
            cedar_policy::Context::empty(),
            Some(&self.schema),
        )
        .map_err(Error::internal)?;
        // An action knows its groups, so the others need not be copied.
        let entities = [principal, resource].into_iter().chain(self.actions.get(&action).cloned());
        let entities = Entities::from_entities(entities, None).map_err(Error::internal)?;
        let response =
            cedar_policy::Authorizer::new().is_authorized(&request, &self.policies, &entities);
        // Cedar passes over a policy that fails to evaluate, and that policy might have forbidden.
        let allowed = response.decision() == Decision::Allow
            && response.diagnostics().errors().next().is_none();
        let mut reasons: Vec<_> = response.diagnostics().reason().collect();
        reasons.sort();
        let annotations = reasons
            .into_iter()
            .filter_map(|id| self.policies.policy(id))
            .flat_map(|policy| policy.annotations());
        Ok(Ruling {
            allowed,
            annotations: annotations.map(|(key, text)| (key.into(), text.into())).collect(),
        })
    }

    /// The actions that the schema declares, leaving out the groups of actions.
    pub(crate) fn action_names(&self) -> HashSet<String> {
        let groups: HashSet<_> = self.schema.action_groups().collect();
        self.schema
            .actions()
            .filter(|action| !groups.contains(action))
            .map(|action| action.id().unescaped().to_owned())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use cedar_policy::{ValidationMode, Validator};
    use ludus_rules::people::Privilege;

    use super::*;

    const SCHEMA: &str = include_str!("authorization/ludus.cedarschema");
    const POLICIES: &str = include_str!("authorization/policies.cedar");

    fn misfits(schema: &str, policies: &str) -> Vec<String> {
        let Authorizer { schema, policies, .. } = Authorizer::from_text(schema, policies).unwrap();
        let validation = Validator::new(schema).validate(&policies, ValidationMode::Strict);
        validation.validation_errors().map(ToString::to_string).collect()
    }

    #[test]
    fn every_policy_fits_its_schema() {
        assert_eq!(misfits(SCHEMA, POLICIES), [""; 0]);
        let powers = include_str!("powers/powers.cedar");
        assert_eq!(misfits(include_str!("powers/powers.cedarschema"), powers), [""; 0]);

        let unknown_fact =
            "permit (principal is Member, action, resource) when { principal.rank > 1 };";
        assert_ne!(misfits(SCHEMA, unknown_fact), [""; 0]);
    }

    /// The pages ask the rules which forms to offer, so the two must agree.
    #[test]
    fn each_privilege_takes_the_tier_that_the_rules_say() {
        for privilege in Privilege::ALL {
            let action = format!("Action::\"{privilege}\"");
            let condition =
                format!("when {{ principal.tier >= {} }}", i64::from(privilege.lowest_tier()));
            let agrees = |policy: &str| policy.contains(&action) && policy.ends_with(&condition);
            assert!(POLICIES.split(';').any(agrees), "{privilege}");
        }
    }

    #[test]
    fn an_evaluation_error_denies() {
        let overflowing = "permit (principal, action, resource);
            forbid (principal is Member, action, resource) when { principal.tier + 9223372036854775807 < 0 };";
        let authorizer = Authorizer::from_text(SCHEMA, overflowing).unwrap();
        let allowed = |tier| {
            let member = Facts::member(UserId(1), [("tier", Fact::Number(tier))]);
            authorizer.decide(member, "vouch", Facts::new("Community", [])).unwrap().allowed
        };
        assert_eq!([0, 1, 0, 1].map(allowed), [true, false, true, false]);
    }
}
