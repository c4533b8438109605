//! Stores the labels that an analysis has found, and tells each person of theirs when it appears.

use std::collections::BTreeMap;

use ludus_kernel::flags::likelihood;
use ludus_kernel::notices::About;
use ludus_kernel::{Context, Result};
use ludus_rules::forum::{LabelStatus, may_return};
use ludus_signals::forum::Labelled;
use ludus_store::labels::StoredLabel;

/// Where a person finds their labels.
pub(super) const OWN_PAGE: About = About::Page("/people/me/reputation");

pub(super) fn store(cx: &Context, found: &[Labelled]) -> Result<()> {
    let mut known = BTreeMap::new();
    for label in cx.tx.labels(false)? {
        known.insert((label.user_id, label.domain_id, label.label), label);
    }
    for one in found {
        store_one(cx, one, known.remove(&(one.user, one.domain, one.label)))?;
    }
    // A label that was not found again keeps its row, so that a decision on it is remembered.
    for gone in known.into_values().filter(|gone| gone.likelihood_json.is_some()) {
        cx.tx.save_label(&StoredLabel { likelihood_json: None, ..gone })?;
    }
    Ok(())
}

fn store_one(cx: &Context, found: &Labelled, before: Option<StoredLabel>) -> Result<()> {
    let mut label = StoredLabel {
        id: before.as_ref().map(|before| before.id).unwrap_or_default(),
        domain_id: found.domain,
        user_id: found.user,
        label: found.label,
        likelihood_json: Some(found.likelihood),
        reasons_json: found.reasons.clone(),
        examples_json: found.examples.clone(),
        seen_ts: found.seen,
        status: LabelStatus::Given,
        decided_ts: None,
        lapses_ts: None,
    };
    match &before {
        Some(removed) if removed.status == LabelStatus::Removed => {
            let has_shown_again = found.seen > removed.seen_ts;
            if !may_return(&cx.policy().labels, removed.decided_ts, has_shown_again, cx.now) {
                return Ok(());
            }
        }
        Some(standing) => {
            label.status = standing.status;
            label.decided_ts = standing.decided_ts;
            label.lapses_ts = standing.lapses_ts;
        }
        None => {}
    }
    let domain = cx.tx.domain(found.domain)?;
    let is_shown = likelihood(cx, &label, &domain).is_some();
    let was_shown = before.as_ref().is_some_and(|before| likelihood(cx, before, &domain).is_some());
    if before.is_some() {
        cx.tx.save_label(&label)?;
    } else if is_shown {
        label.id = cx.tx.create_label(&label)?;
    }
    if is_shown && !was_shown {
        announce(cx, &label, &domain.name)?;
    }
    Ok(())
}

fn announce(cx: &Context, label: &StoredLabel, domain: &str) -> Result<()> {
    let (_, _, pattern) = label.label.meaning();
    let subject =
        format!("You have the label {} in {domain}", cx.policy().theme.title(label.label));
    let body = format!(
        "{pattern} {} It is a model's reading, fades with time, and takes no power from you. \
         You can contest it with `ludus labels contest {} --statement TEXT`.",
        label.reasons_json.join(" "),
        label.id,
    );
    cx.send(Some(label.user_id), OWN_PAGE, &subject, &body)
}
