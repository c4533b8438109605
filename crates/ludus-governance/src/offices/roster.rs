//! Who holds what.

use ludus_kernel::powers::{State, standing};
use ludus_kernel::{Context, Result};
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{Act, Position, Restriction, conflict};
use ludus_rules::wording::count;

pub fn holders(
    cx: &Context,
    domain: DomainId,
    wanted: impl Fn(Position) -> bool,
) -> Result<Vec<UserId>> {
    Ok(Roster::load(cx)?.holders(Some(domain), wanted))
}

pub(super) fn subject_of(cx: &Context, act: &Act) -> Result<Option<UserId>> {
    Ok(act.subject_id.map(|user| cx.tx.successor(user)).transpose()?)
}

pub(super) struct Seat {
    pub(super) position: Position,
    pub(super) domain: DomainId,
    pub(super) grant: Grant,
}

/// Every position that is held now, leaving out those that a ban suspends.
pub(super) struct Roster(pub(super) Vec<Seat>);

impl Roster {
    pub(super) fn load(cx: &Context) -> Result<Self> {
        let mut seats = Vec::new();
        let mut bans = std::collections::HashMap::new();
        for grant in cx.tx.positions_held(cx.now)? {
            let Some((position, domain)) = grant.scoped() else { continue };
            if let std::collections::hash_map::Entry::Vacant(place) = bans.entry(domain) {
                place.insert(cx.tx.grants_in_scope(
                    GrantKind::Restriction,
                    &ludus_rules::offices::scope(Restriction::Ban, domain),
                )?);
            }
            if !bans[&domain].iter().any(|ban| ban.user_id == grant.user_id && ban.holds_at(cx.now))
            {
                seats.push(Seat { position, domain, grant });
            }
        }
        Ok(Self(seats))
    }

    /// In one domain, or in any. Each is listed once.
    pub(super) fn holders(
        &self,
        domain: Option<DomainId>,
        wanted: impl Fn(Position) -> bool,
    ) -> Vec<UserId> {
        let mut holders: Vec<_> = self
            .0
            .iter()
            .filter(|seat| {
                domain.is_none_or(|domain| domain == seat.domain) && wanted(seat.position)
            })
            .map(|seat| seat.grant.user_id)
            .collect();
        holders.sort_unstable();
        holders.dedup();
        holders
    }

    /// Those with which `user` can sign `act`. A seed signs nothing that punishes.
    pub(super) fn signing_positions(&self, user: UserId, act: &Act) -> Vec<Position> {
        let counts = |seat: &&Seat| {
            seat.grant.user_id == user
                && act.domain_id.is_none_or(|domain| domain == seat.domain)
                && !(act.kind.punishes() && seat.grant.kind == GrantKind::Seed)
        };
        self.0.iter().filter(counts).map(|seat| seat.position).collect()
    }

    /// Why `user` cannot take up `position`, however well they meet its requirements.
    pub(super) fn bar(
        &self,
        cx: &Context,
        user: UserId,
        position: Position,
        domain: DomainId,
    ) -> Result<Option<String>> {
        let policy = &cx.policy().governance;
        let theme = cx.policy().theme;
        let own = || self.0.iter().filter(|seat| seat.grant.user_id == user);
        let alike = |other: Position| {
            (position.is_admin() && other.is_admin()) || (position.audits() && other.audits())
        };
        let elsewhere: std::collections::BTreeSet<_> = own()
            .filter(|seat| seat.domain != domain && alike(seat.position))
            .map(|seat| seat.domain)
            .collect();
        let others = |wanted: &dyn Fn(Position) -> bool| {
            self.holders(Some(domain), wanted).iter().filter(|holder| **holder != user).count()
        };
        Ok(
            match conflict(
                position,
                own().filter(|seat| seat.domain == domain).map(|seat| seat.position),
            ) {
                _ if cx.tx.user(user)?.joined_ts.is_none() => {
                    Some("only a member can hold it, so invite them first".into())
                }
                Some(other) => Some(format!(
                    "it cannot be held together with {} in one domain",
                    theme.title(other)
                )),
                _ if position.needs_earned_governance() && !State::of(cx, domain)?.earned => {
                    Some("governance has not been earned in this domain yet".into())
                }
                _ if elsewhere.len() >= policy.most_domains as usize => Some(format!(
                    "nobody holds it in more than {}",
                    count(policy.most_domains, "domain")
                )),
                _ if position.is_admin()
                    && others(&Position::is_admin) >= policy.most_admins as usize =>
                {
                    Some(format!("the domain has its {}", count(policy.most_admins, "admin")))
                }
                _ if position == Position::Witchfinder
                    && others(&|other| other == position) > 0 =>
                {
                    Some("a domain has only one".into())
                }
                _ if standing(cx, user, domain)?.restrictions.iter().any(|held| {
                    matches!(
                        held.what,
                        Restriction::Ban | Restriction::Quarantine | Restriction::Silence
                    )
                }) =>
                {
                    Some("a sanction is in force".into())
                }
                _ => None,
            },
        )
    }
}
