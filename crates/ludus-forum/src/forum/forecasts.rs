//! Members' stances on tried claims, as forecasts that count toward their reputation.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ludus_kernel::{Context, Result};
use ludus_rules::claims::{Claim, Outcome, Stance, held};
use ludus_rules::forum::{Resolved, compare};
use ludus_rules::ids::{ClaimId, DomainId, UserId};

/// Turns these people's stances on settled claims into forecasts, for each domain and person.
/// They are read afresh each time, so that a re-check or an undone merge shows at once.
pub(super) fn forecasts(
    cx: &Context,
    users: &[UserId],
) -> Result<HashMap<(DomainId, UserId), Vec<Resolved>>> {
    let tried: BTreeSet<_> =
        cx.tx.scored_stances(users)?.into_iter().map(|(tried, _)| tried).collect();
    let mut forecasts = HashMap::<_, Vec<_>>::new();
    for claim in cx.tx.claims(&Vec::from_iter(tried))? {
        let mut everyones = on_claim(cx, &claim)?;
        compare(&mut everyones);
        for (user, forecast) in everyones.into_iter().filter(|(user, _)| users.contains(user)) {
            forecasts.entry((claim.domain_id, user)).or_default().push(forecast);
        }
    }
    Ok(forecasts)
}

/// One forecast for each person whose stances the outcome of `tried` scores.
fn on_claim(cx: &Context, tried: &Claim) -> Result<Vec<(UserId, Resolved)>> {
    let mut stances = BTreeMap::<UserId, Vec<Stance>>::new();
    // A stance may have been taken on a claim that was later merged into this one.
    let mut taken_on = BTreeSet::<ClaimId>::new();
    for stance in cx.tx.stances_on(tried.id)? {
        if Some(stance.id) <= tried.last_scored_stance {
            taken_on.insert(stance.claim_id);
            stances.entry(stance.user_id).or_default().push(stance);
        }
    }
    let claims = cx.tx.claims(&Vec::from_iter(taken_on))?;

    let mut forecasts = Vec::new();
    for (user, own) in stances {
        let Some([first, last]) = held(&own) else { continue };
        let is_their_claim = |claim: &&Claim| {
            claim.author_id == Some(user) && own.iter().any(|stance| stance.claim_id == claim.id)
        };
        let forecast = Resolved {
            at: last.at_ts,
            probability: (first.probability + last.probability) / 2.0,
            outcome: tried.outcome == Some(Outcome::Upheld),
            corrected: claims.iter().filter(is_their_claim).find_map(|claim| claim.corrected_ts),
            others: None,
        };
        forecasts.push((user, forecast));
    }
    Ok(forecasts)
}
