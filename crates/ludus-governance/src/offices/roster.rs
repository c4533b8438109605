//! Who holds what.

use std::collections::hash_map::{Entry, HashMap};

use ludus_kernel::powers::{State, standing};
use ludus_kernel::{Context, Result};
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::{Act, Candidate, Holding, Position, Restriction, scope};

pub fn holders(
    cx: &Context,
    domain: DomainId,
    wanted: impl Fn(Position) -> bool,
) -> Result<Vec<UserId>> {
    Ok(Roster::load(cx)?.holders(Some(domain), wanted))
}

pub(super) struct Seat {
    pub(super) position: Position,
    pub(super) domain: DomainId,
    pub(super) grant: Grant,
}

/// Every position that is held now, leaving out those that a ban or a suspension suspends.
pub(super) struct Roster(pub(super) Vec<Seat>);

impl Roster {
    pub(super) fn load(cx: &Context) -> Result<Self> {
        let mut seats = Vec::new();
        let mut bans_by_domain = HashMap::new();
        for grant in cx.tx.positions_held(cx.now)? {
            let Some((position, domain)) = grant.scoped() else { continue };
            let bans = match bans_by_domain.entry(domain) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let mut bans = Vec::new();
                    for restriction in Restriction::EXCLUDING {
                        bans.extend(cx.tx.grants_in_scope(
                            GrantKind::Restriction,
                            &scope(restriction, domain),
                        )?);
                    }
                    place.insert(bans)
                }
            };
            let is_banned =
                bans.iter().any(|ban| ban.user_id == grant.user_id && ban.holds_at(cx.now));
            if !is_banned {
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

    /// The positions of each official, in one domain or in all.
    pub(super) fn positions_by_person(&self, domain: Option<DomainId>) -> Vec<Vec<Position>> {
        let positions_of = |user| {
            let is_theirs = |seat: &&Seat| {
                seat.grant.user_id == user && domain.is_none_or(|domain| domain == seat.domain)
            };
            self.0.iter().filter(is_theirs).map(|seat| seat.position).collect()
        };
        self.holders(domain, |_| true).into_iter().map(positions_of).collect()
    }

    /// Gathers what the rules need to know of `user` as a candidate for `position`.
    pub(super) fn candidate(
        &self,
        cx: &Context,
        user: UserId,
        position: Position,
        domain: DomainId,
    ) -> Result<Candidate> {
        let holding = |seat: &Seat| Holding {
            user: seat.grant.user_id,
            position: seat.position,
            domain: seat.domain,
            is_seed: seat.grant.kind == GrantKind::Seed,
        };
        Ok(Candidate {
            user,
            position,
            domain,
            has_joined: cx.tx.user(user)?.joined_ts.is_some(),
            standing: standing(cx, user, domain)?,
            is_governance_earned: State::of(cx, domain)?.earned,
            holdings: self.0.iter().map(holding).collect(),
        })
    }
}
