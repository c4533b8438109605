//! What reviews and issues pay: by their substance, and once for each person and topic.

use ludus_kernel::{Context, Result};
use ludus_rules::activity::ContributionKind;
use ludus_rules::forge::{TopicState, prose_work};
use ludus_rules::ids::IdentityId;
use ludus_rules::work::Weight;
use ludus_rules::{Time, Work};
use ludus_store::forge::StoredTopic;

use super::paying::Due;

fn prose<'a>(
    cx: &Context,
    topic: &'a StoredTopic,
    kind: ContributionKind,
    (author, at): (IdentityId, Time),
    text: String,
) -> Due<'a> {
    let weight = Weight { work: prose_work(&cx.policy().rewards, &text), ..Weight::default() };
    Due {
        topic,
        kind,
        author,
        at,
        text,
        weight,
        cancelled: Work::ZERO,
        quality: Default::default(),
        built: None,
    }
}

pub(super) fn pay_issue(cx: &Context, topic: &StoredTopic) -> Result<()> {
    let facts = &topic.facts_json;
    let Some(opening) = topic.author_id.zip(facts.opened.map(|opened| opened.min(cx.now))) else {
        return Ok(());
    };
    let text =
        [&facts.title, &facts.body].into_iter().flatten().cloned().collect::<Vec<_>>().join("\n\n");
    let due = prose(cx, topic, ContributionKind::Issue, opening, text);
    let cancelled = if facts.state == TopicState::Discarded { due.weight.work } else { Work::ZERO };
    let contribution_id = Due { cancelled, ..due }.pay(cx, true)?;
    if topic.contribution_id != contribution_id {
        cx.tx.save_topic(&StoredTopic { contribution_id, ..topic.clone() })?;
    }
    Ok(())
}

/// `built` is when the pull request got a verified build.
pub(super) fn pay_reviews(cx: &Context, pull: &StoredTopic, built: Option<Time>) -> Result<()> {
    // Until its author is known, any review might be their own.
    let Some(author) = pull.author_id.map(|author| cx.tx.identity(author)).transpose()? else {
        return Ok(());
    };
    for notes in cx.tx.review_notes(pull.id)?.chunk_by(|a, b| a.author_id == b.author_id) {
        let reviewer = notes[0].author_id;
        let at = notes[0].at_ts;
        // Otherwise every old pull request would be there to farm.
        let in_time = notes
            .iter()
            .filter(|note| pull.facts_json.closed.is_none_or(|closed| note.at_ts <= closed));
        let texts: Vec<_> = in_time.map(|note| note.body.as_str()).collect();
        let counts = !texts.is_empty() && cx.tx.identity(reviewer)?.user_id != author.user_id;
        let due = prose(
            cx,
            pull,
            ContributionKind::Review,
            (reviewer, at),
            texts.join("\n\n").trim().to_owned(),
        );
        Due { cancelled: if counts { Work::ZERO } else { due.weight.work }, built, ..due }
            .pay(cx, counts)?;
    }
    Ok(())
}
