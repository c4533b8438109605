//! Who may vouch for whom.

use crate::Refusal;
use crate::ids::UserId;
use crate::policy::Vouches;

pub struct Vouching<'a> {
    pub voucher: UserId,
    pub person: UserId,
    /// Whom the voucher's open vouches are for.
    pub vouched: &'a [UserId],
    /// Either of them is a party to a dispute that is not over.
    pub in_court: bool,
}

pub fn may_vouch(policy: &Vouches, vouching: &Vouching) -> Result<(), Refusal> {
    if vouching.voucher == vouching.person {
        return Err(Refusal::invalid("vouch_for_self", "nobody can vouch for themselves"));
    }
    // A vouch is a conflict of interest, so a party could otherwise use one to unseat a juror.
    if vouching.in_court {
        let message = "no vouch can be given by or to a party to an open dispute";
        return Err(Refusal::conflict("party_to_open_dispute", message));
    }
    let renewal = vouching.vouched.contains(&vouching.person);
    if !renewal && vouching.vouched.len() >= policy.open_per_master as usize {
        let message = format!("you already have {} open vouches", policy.open_per_master);
        return Err(Refusal::conflict("too_many_vouches", message).hint("Withdraw one first."));
    }
    Ok(())
}

/// A voucher answers for the person whom they vouch for, and cannot step back once that person is in court.
pub fn may_withdraw_vouch(is_in_court: bool) -> Result<(), Refusal> {
    if is_in_court {
        let message = "a vouch for a party to an open dispute cannot be withdrawn";
        return Err(Refusal::conflict("party_to_open_dispute", message));
    }
    Ok(())
}
