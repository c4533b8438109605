//! The form for a sanction, wherever a moderator meets someone: in a report, a finding, a thread or a history.

use ludus_engine::offices::{Sanction, WithEvidence};
use maud::{Markup, html};

use super::forms;
use super::visit::Visit;

/// It is empty for someone who does not moderate `domain`. `filled` is what the page knows already.
pub(super) fn form(visit: &Visit, domain: &str, title: &str, filled: &[(&str, &str)]) -> Markup {
    if !visit.viewer.moderates.iter().any(|own| own == domain) {
        return html! {};
    }
    // A finding's number is never typed: it comes from the finding's own page, or follows from the people.
    let flag = filled.iter().copied().find(|(name, _)| *name == "flag").unwrap_or(("flag", ""));
    forms::prefilled::<WithEvidence<Sanction>>(title, &[("domain", domain), flag], filled)
}
