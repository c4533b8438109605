//! What a moderator can do alone, what takes a colleague, and who may hear an appeal against them.

use super::acts::Act;
use super::measures::Measure;
use super::{Restriction, Slot};
use crate::ids::DomainId;
use crate::policy::Governance;
use crate::wording::count;
use crate::{Refusal, RefusalKind, Time};

/// The most people whom one act can be against.
const MOST_COVERED: usize = 200;
const ANSWERS_PER_HOUR: usize = 5;
/// A public text that shares a run of this many words with the evidence repeats it.
const QUOTED_WORDS: usize = 6;
/// A shorter piece of evidence is repeated if all of it is, unless it is so short that anyone might write it.
const LEAST_QUOTED_LETTERS: usize = 12;

impl Measure {
    /// The same sanction as a moderator takes it. `earlier` are all acts about the people whom it is against.
    ///
    /// A quarantine or a silence begins at once, unless a moderator has lately acted alone against one of them.
    pub fn by_moderator(
        mut self,
        policy: &Governance,
        domain: DomainId,
        earlier: &[Act],
        now: Time,
    ) -> Self {
        self.slots = vec![Slot::Moderator];
        let is_mild = matches!(
            self.details.restriction,
            Some(Restriction::Quarantine | Restriction::Silence)
        );
        if is_mild && !earlier.iter().any(|act| was_lately_alone(policy, domain, act, now)) {
            let longest = policy.moderators.alone;
            self.details.alone = self.details.duration.map(|duration| duration.min(longest));
        }
        self
    }
}

/// An act that a moderator began alone counts whatever became of it, or lifting one would allow another.
fn was_lately_alone(policy: &Governance, domain: DomainId, act: &Act, now: Time) -> bool {
    let again = act.proposed_ts + policy.moderators.alone_again_after;
    act.domain_id == Some(domain) && act.details_json.alone.is_some() && now < again
}

pub fn may_cover(people: usize, measure: &Measure) -> Result<(), Refusal> {
    let most = if measure.kind == super::ActKind::Sanction { MOST_COVERED } else { 1 };
    if (1..=most).contains(&people) {
        return Ok(());
    }
    let message = format!("name at least one person, and at most {}", count(most, "person"));
    Err(Refusal::invalid("bad_handle", message))
}

/// A text that will be public must not repeat the abuse that it is about. `what` names the text.
pub fn may_publish(what: &str, public: &str, evidence: &str) -> Result<(), Refusal> {
    let words = |text: &str| -> Vec<String> {
        let parts = text.split(|letter: char| !letter.is_alphanumeric());
        parts.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
    };
    let published = format!(" {} ", words(public).join(" "));
    let cited = words(evidence);
    let length = cited.len().clamp(1, QUOTED_WORDS);
    let mut runs = cited.windows(length).map(|run| format!(" {} ", run.join(" ")));
    if runs.any(|run| run.chars().count() > LEAST_QUOTED_LETTERS && published.contains(&run)) {
        let message = format!("the {what} is public, and it repeats words from the evidence");
        let hint =
            "Describe the conduct without quoting it. The person and the panel see the evidence.";
        return Err(Refusal::invalid("quotes_evidence", message).hint(hint));
    }
    Ok(())
}

/// What decides whether a member who holds no office can be drawn to hear an appeal against a moderator.
pub struct Bystander {
    /// Their first and last activity in the domain.
    pub active: (Time, Time),
    /// They have a strike, are under a sanction, or are in a standing finding of coordination.
    pub has_blemish: bool,
}

impl Bystander {
    pub fn is_of_long_standing(&self, policy: &Governance) -> bool {
        let (first, last) = self.active;
        first + policy.moderators.long_standing <= last && !self.has_blemish
    }
}

/// The warning for a team of moderators, if only `left` people could hear an appeal `when` something has happened.
pub fn too_few_to_hear(policy: &Governance, left: usize, when: &str) -> Option<String> {
    let quorum = policy.review.quorum;
    (left < quorum as usize).then(|| {
        format!(
            "{when}, {} would be left to hear an appeal, and it takes {quorum}. An appeal that nobody hears succeeds. \
             The operator can name outside reviewers with `ludus members appoint NAME reviewer`.",
            if left == 0 { "nobody".into() } else { format!("only {}", count(left, "person")) },
        )
    })
}

/// The person whom a suspension is against can answer until it begins.
pub fn may_answer(act: &Act, is_subject: bool) -> Result<(), Refusal> {
    if is_subject && act.begins().is_some() {
        return Ok(());
    }
    let message = "only the person whom a suspension is against can answer it, before it begins";
    Err(Refusal::forbidden("forbidden", message))
}

/// Anyone with a private link can answer, so answers are slowed. They are never stopped, or one reader could use them up.
pub fn may_add_answer(in_last_hour: usize) -> Result<(), Refusal> {
    if in_last_hour < ANSWERS_PER_HOUR {
        return Ok(());
    }
    let message =
        format!("an act takes {ANSWERS_PER_HOUR} answers in an hour, so send this one later");
    Err(Refusal::new(RefusalKind::RateLimited, "rate_limited", message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reason_may_describe_the_abuse_but_not_repeat_it() {
        let abuse = "Everyone, she lives at 12 Lantern Row, behind the old mill. Go and say hello.";
        let is_allowed = |reason, evidence| may_publish("reason", reason, evidence).is_ok();
        assert!(is_allowed("They posted where someone lives, and told others to go there.", abuse));
        assert!(!is_allowed("They wrote “She lives at 12 LANTERN row”.", abuse));
        assert!(!is_allowed("They called her a worthless maggot.", "Worthless maggot!"));
        assert!(is_allowed("There is no excuse for it.", "No."));
        assert!(is_allowed("It was a picture.", ""));
    }
}
