//! Who may be given a rank or an office, and who may lose one.

use std::collections::BTreeSet;

use super::standing::Standing;
use super::{Position, Restriction, Theme, conflict};
use crate::Refusal;
use crate::ids::{DomainId, UserId};
use crate::people::PersonKind;
use crate::policy::Governance;
use crate::wording::count;

/// One position that someone holds now.
#[derive(Clone, Copy, Debug)]
pub struct Holding {
    pub user: UserId,
    pub position: Position,
    pub domain: DomainId,
    /// The operator appointed them, and they did not earn it.
    pub is_seed: bool,
}

/// Someone who might take up a position in a domain.
pub struct Candidate {
    pub user: UserId,
    pub position: Position,
    pub domain: DomainId,
    pub has_joined: bool,
    /// Their standing in that domain.
    pub standing: Standing,
    pub is_governance_earned: bool,
    /// Every position that anyone holds, in any domain.
    pub holdings: Vec<Holding>,
}

impl Candidate {
    /// Why they cannot take up the position, however well they meet its requirements.
    pub fn bar(&self, policy: &Governance, theme: Theme) -> Option<String> {
        let position = self.position;
        let held_here =
            self.own().filter(|held| held.domain == self.domain).map(|held| held.position);
        let sanctions = [Restriction::Quarantine, Restriction::Silence];
        if !self.has_joined {
            Some("only a member can hold it, so invite them first".into())
        } else if let Some(other) = conflict(position, held_here) {
            Some(format!("it cannot be held together with {} in one domain", theme.title(other)))
        } else if position.needs_earned_governance() && !self.is_governance_earned {
            Some("governance has not been earned in this domain yet".into())
        } else if self.other_domains() >= policy.most_domains as usize {
            Some(format!("nobody holds it in more than {}", count(policy.most_domains, "domain")))
        } else if position.is_admin()
            && self.rivals(Position::is_admin) >= policy.most_admins as usize
        {
            Some(format!("the domain has its {}", count(policy.most_admins, "admin")))
        } else if position == Position::Witchfinder && self.rivals(|other| other == position) > 0 {
            Some("a domain has only one".into())
        } else if self.standing.is_excluded()
            || sanctions.into_iter().any(|sanction| self.standing.is_under(sanction))
        {
            Some("a sanction is in force".into())
        } else {
            None
        }
    }

    /// The same for a promotion, which is no way to become a moderator while the operator seats those.
    pub fn bar_to_promotion(&self, policy: &Governance, theme: Theme) -> Option<String> {
        if self.position == Position::Moderator && !self.is_governance_earned {
            return Some("the operator seats moderators until governance is earned here".into());
        }
        self.bar(policy, theme)
    }

    fn own(&self) -> impl Iterator<Item = &Holding> {
        self.holdings.iter().filter(|held| held.user == self.user)
    }

    fn here(&self) -> impl Iterator<Item = &Holding> {
        self.holdings.iter().filter(|held| held.domain == self.domain)
    }

    /// In how many other domains they are already an admin, or an Auditor, if that is what they would become here.
    fn other_domains(&self) -> usize {
        let is_alike = |other: Position| {
            (self.position.is_admin() && other.is_admin())
                || (self.position.audits() && other.audits())
        };
        let elsewhere =
            self.own().filter(|held| held.domain != self.domain && is_alike(held.position));
        elsewhere.map(|held| held.domain).collect::<BTreeSet<_>>().len()
    }

    /// How many other people hold such a position in the domain.
    fn rivals(&self, is_such: impl Fn(Position) -> bool) -> usize {
        let rivals = self.here().filter(|held| held.user != self.user && is_such(held.position));
        rivals.map(|held| held.user).collect::<BTreeSet<_>>().len()
    }

    fn may_hold(&self, policy: &Governance, theme: Theme) -> Result<(), Refusal> {
        match self.bar(policy, theme) {
            Some(why) => Err(Refusal::conflict("not_eligible", why)),
            None => Ok(()),
        }
    }
}

pub fn may_appoint_seed(
    policy: &Governance,
    theme: Theme,
    candidate: &Candidate,
) -> Result<(), Refusal> {
    if !Position::SEEDED.contains(&candidate.position) {
        let message = "a seed is a curator, lexicant, chronicler, auditor or high_auditor";
        let hint = "A moderator is seated with `ludus offices appoint DOMAIN NAME moderator`.";
        return Err(Refusal::invalid("bad_position", message).hint(hint));
    }
    // Once governance is earned, the operator only refills what could otherwise never sign again.
    let most = match (candidate.is_governance_earned, candidate.position) {
        (true, Position::Curator) => 3,
        (true, _) | (_, Position::HighAuditor) => 1,
        (false, _) => policy.most_seeds as usize,
    };
    let holders = || candidate.here().filter(|held| held.position == candidate.position);
    // A seed can be renewed until enough others have earned the position.
    let is_renewal = holders().any(|held| held.user == candidate.user && held.is_seed);
    let counted = holders().filter(|held| !is_renewal || !held.is_seed);
    if counted.map(|held| held.user).collect::<BTreeSet<_>>().len() >= most {
        let message =
            format!("the operator appoints these only while the domain has fewer than {most}");
        return Err(Refusal::conflict("too_many", message));
    }
    candidate.may_hold(policy, theme)
}

pub fn may_seat_moderator(
    policy: &Governance,
    theme: Theme,
    candidate: &Candidate,
) -> Result<(), Refusal> {
    if candidate.is_governance_earned {
        let message = "this domain has earned its governance, so its moderators are elected";
        let hint = "They can ask to be nominated with `ludus offices stand DOMAIN moderator`.";
        return Err(Refusal::conflict("is_earned", message).hint(hint));
    }
    candidate.may_hold(policy, theme)
}

/// The operator takes back only what the operator gave. `appointments` counts those of `handle` that hold.
pub fn may_revoke(handle: &str, appointments: usize) -> Result<(), Refusal> {
    if appointments > 0 {
        return Ok(());
    }
    let message = format!("{handle} does not hold that here as a seed or a seated moderator");
    let hint = "A position that was earned ends by `ludus acts remove`, which others sign.";
    Err(Refusal::conflict("not_held", message).hint(hint))
}

/// `missing` is what the domain still lacks for earned governance, in sentences.
pub fn may_seat_first_admin(
    policy: &Governance,
    theme: Theme,
    candidate: &Candidate,
    missing: &[String],
) -> Result<(), Refusal> {
    if !candidate.position.is_admin() {
        let message = "an admin is an editorial_admin, an enforcement_admin or a policy_admin";
        return Err(Refusal::invalid("bad_position", message));
    }
    if !candidate.is_governance_earned {
        let message = format!("governance has not been earned here yet. {}", missing.join(" "));
        return Err(Refusal::conflict("not_earned", message));
    }
    if candidate.here().any(|held| held.position.is_admin()) {
        let message = "this domain has an admin, so the next one is promoted";
        return Err(Refusal::conflict("has_admin", message));
    }
    if !candidate.standing.holds(Position::Curator) {
        let message = "the first admin must be one of the domain's curators";
        return Err(Refusal::conflict("not_eligible", message));
    }
    candidate.may_hold(policy, theme)
}

/// A bot has no prospects to show.
pub fn may_have_prospects(handle: &str, kind: PersonKind) -> Result<(), Refusal> {
    if kind == PersonKind::Bot {
        return Err(Refusal::invalid("is_bot", format!("{handle} is a bot")));
    }
    Ok(())
}

pub fn may_propose_removal(
    handle: &str,
    standing: &Standing,
    position: Position,
) -> Result<(), Refusal> {
    if standing.holds(position) {
        return Ok(());
    }
    Err(Refusal::conflict("not_held", format!("{handle} does not hold that here")))
}

pub fn may_resign(holds_it: bool, stands_for_it: bool) -> Result<(), Refusal> {
    if holds_it || stands_for_it {
        return Ok(());
    }
    Err(Refusal::conflict("not_held", "you neither hold that here nor stand for it"))
}
