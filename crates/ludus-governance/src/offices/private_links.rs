//! The private link with which someone who never joined reads an act against them.
//!
//! Its secret follows from the community's own, so nothing is stored, and nobody can replace or revoke a link.

use ludus_kernel::{Context, Result};
use ludus_ledger::sha256;
use ludus_rules::ids::ActId;
use ludus_rules::offices::Act;
use ludus_rules::{Refusal, RefusalKind};

use super::act_records::subject_of;

const SECRET_LENGTH: usize = 32;

fn code(cx: &Context, act: ActId) -> String {
    let digest = sha256(format!("private link\n{}\n{act}", cx.instance.ledger_seed));
    format!("{act}-{}", &digest[..SECRET_LENGTH])
}

fn has_link(act: &Act) -> bool {
    act.kind.is_adverse() && act.subject_id.is_some() && act.is_known_to_subject()
}

/// None unless the act is against someone who has not joined, and they are to know of it.
pub(super) fn private_link(cx: &Context, act: &Act) -> Result<Option<String>> {
    let Some(subject) = subject_of(cx, act)?.filter(|_| has_link(act)) else { return Ok(None) };
    if cx.tx.user(subject)?.joined_ts.is_some() {
        return Ok(None);
    }
    Ok(Some(format!("{}/notices/{}", cx.instance.public_url, code(cx, act.id))))
}

/// The act behind a link, or behind its last part.
pub(super) fn act_behind_link(cx: &Context, link: &str) -> Result<Act> {
    let typed = link.trim().rsplit('/').next().unwrap_or_default();
    let id = typed.split('-').next().and_then(|number| number.parse().ok());
    // Comparing digests takes the same time however much of a guess is right.
    let id = id.filter(|id| sha256(code(cx, *id)) == sha256(typed));
    let act = id.map(|id| cx.tx.act(id)).transpose()?.flatten().filter(has_link);
    let unknown = || {
        Refusal::new(RefusalKind::NotFound, "bad_link", "this link leads to no act")
            .hint("Check that all of it was copied.")
    };
    Ok(act.ok_or_else(unknown)?)
}
