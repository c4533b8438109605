//! The texts that an act rests on. They are kept apart from its reason, which is public, so that an act never republishes abuse.

use ludus_forum::forum::{Quoted, citation, find_text};
use ludus_kernel::{Context, Record, Result};
use ludus_rules::Refusal;
use ludus_rules::ids::{ActId, DomainId, FlagId, UserId};
use ludus_rules::offices::{Act, may_publish};
use ludus_store::citations::Citation;
use ludus_store::writings::{Shelf, Writing};

use super::act_records::with_parts;

/// So many of a person's texts in a finding are copied, for them and for the panel that hears their appeal.
const FROM_A_FINDING: usize = 3;
const MOST_CITED: usize = 50;

/// The texts that `typed` names, with spaces or commas between. Each must be by one of `subjects`.
pub(super) fn named(
    cx: &Context,
    domain: DomainId,
    typed: &str,
    subjects: &[UserId],
) -> Result<Vec<Writing>> {
    let names: Vec<_> =
        typed.split([',', ' ', '\n', '\r']).filter(|name| !name.is_empty()).collect();
    if names.len() > MOST_CITED {
        return Err(Refusal::invalid(
            "too_many",
            format!("an act cites at most {MOST_CITED} texts"),
        )
        .into());
    }
    let mut texts = Vec::<Writing>::new();
    for name in names {
        let text = find_text(cx, name, |place| place == domain, subjects)?;
        if !text.user_id.is_some_and(|author| subjects.contains(&author)) {
            let message = format!("the text {} is not by anyone whom this act is against", text.id);
            return Err(Refusal::invalid("bad_evidence", message).into());
        }
        if texts.iter().all(|other| other.id != text.id) {
            texts.push(text);
        }
    }
    Ok(texts)
}

/// The first few texts of each of `subjects` in a finding.
pub(super) fn of_finding(cx: &Context, flag: FlagId, subjects: &[UserId]) -> Result<Vec<Writing>> {
    let Some(finding) = cx.tx.finding(flag)? else { return Ok(Vec::new()) };
    let all = cx.tx.cited(&finding.occasions_json.concat())?;
    let mut texts = Vec::new();
    for subject in subjects {
        for own in all.iter().filter(|text| text.user_id == Some(*subject)).take(FROM_A_FINDING) {
            texts.extend(cx.tx.writings_numbered(Shelf::Forum, own.id.0)?);
        }
    }
    Ok(texts)
}

/// Copies those of `texts` that `subject` wrote into the act against them.
pub(super) fn cite(cx: &Context, act: ActId, subject: UserId, texts: &[Writing]) -> Result<()> {
    for text in texts.iter().filter(|text| text.user_id == Some(subject)) {
        let mut copy = Citation { act_id: Some(act), ..citation(text) };
        copy.id = cx.tx.add_citation(&copy)?;
        cx.record(Record::new("text_cited").stating(&copy).fact("act", act))?;
    }
    Ok(())
}

/// With the evidence in each of its parts.
pub(super) fn of(cx: &Context, act: &Act) -> Result<Vec<Quoted>> {
    let mut quoted = Vec::new();
    for one in with_parts(cx, act)? {
        quoted.extend(cx.tx.citations_of_act(one.id)?.into_iter().map(Quoted::of));
    }
    Ok(quoted)
}

/// Refuses a public text about an act against abuse, if it repeats the evidence. `what` names the text.
pub(super) fn refuse_quotation(cx: &Context, act: &Act, what: &str, public: &str) -> Result<()> {
    if act.is_for_abuse() {
        for quoted in of(cx, act)? {
            may_publish(what, public, &quoted.text)?;
        }
    }
    Ok(())
}
