//! Why a claim reaches as far as it does.

use ludus_kernel::Context;
use ludus_rules::claims::{Claim, Factor};
use ludus_rules::offices::Standing;

/// Everything that multiplies a claim's reach, except for its age.
pub(super) fn factors(cx: &Context, claim: &Claim, author: Option<&Standing>) -> Vec<Factor> {
    let policy = cx.policy();
    let nobody = Standing::default();
    let rank = match author {
        Some(author) => format!("Its author has rank {}.", author.rank()),
        None => "It has no author here.".into(),
    };
    let standing = author.unwrap_or(&nobody);
    let reach = standing.reach(&policy.reach);
    let unsanctioned = Standing { restrictions: Vec::new(), ..standing.clone() };
    let full_reach = unsanctioned.reach(&policy.reach);

    let mut factors = vec![Factor { times: full_reach, why: rank }];
    if reach < full_reach {
        let why = "Its author is under a sanction.".into();
        factors.push(Factor { times: reach / full_reach, why });
    }
    factors.extend(claim.factors(&policy.claims));
    factors
}
