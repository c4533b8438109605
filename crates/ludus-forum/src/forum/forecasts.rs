//! Members' stances on tried claims, as forecasts that count toward their reputation.

use std::collections::{BTreeMap, HashMap};

use ludus_kernel::{Context, Result};
use ludus_rules::claims::{Outcome, Stance, held};
use ludus_rules::forum::Resolved;
use ludus_rules::ids::{DomainId, UserId};

/// Turns these people's stances on settled claims into forecasts, for each domain and person.
/// They are read afresh each time, so that a re-check or an undone merge shows at once.
pub(super) fn forecasts(
    cx: &Context,
    users: &[UserId],
) -> Result<HashMap<(DomainId, UserId), Vec<Resolved>>> {
    let mut stances = BTreeMap::<_, Vec<Stance>>::new();
    let mut claim_ids = Vec::new();
    for (tried, stance) in cx.tx.scored_stances(users)? {
        // The two differ where the stance was taken on a claim that was later merged.
        claim_ids.extend([tried, stance.claim_id]);
        stances.entry((tried, stance.user_id)).or_default().push(stance);
    }
    claim_ids.sort_unstable();
    claim_ids.dedup();
    let claims: HashMap<_, _> =
        cx.tx.claims(&claim_ids)?.into_iter().map(|claim| (claim.id, claim)).collect();

    let mut forecasts = HashMap::<_, Vec<_>>::new();
    for ((tried, user), mut own) in stances {
        own.sort_by_key(|stance| stance.id);
        let tried = &claims[&tried];
        let Some([first, last]) = held(&own) else { continue };
        let corrected = own
            .iter()
            .map(|stance| &claims[&stance.claim_id])
            .filter(|claim| claim.author_id == Some(user))
            .find_map(|claim| claim.corrected_ts);
        let probability = (first.probability + last.probability) / 2.0;
        let outcome = tried.outcome == Some(Outcome::Upheld);
        forecasts.entry((tried.domain_id, user)).or_default().push(Resolved {
            at: last.at_ts,
            probability,
            outcome,
            corrected,
        });
    }
    Ok(forecasts)
}
