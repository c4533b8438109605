//! An event page's timeline: a line for each moment, such as `2026-03-01 The cable failed. [claim 4] [evidence 9]`.

use crate::ids::{ClaimId, NoteId};
use crate::{Refusal, Time};

const MOST_MOMENTS: usize = 100;

#[derive(Debug, PartialEq)]
pub struct Moment {
    pub at: Time,
    pub text: String,
    pub claims: Vec<ClaimId>,
    pub evidence: Vec<NoteId>,
}

/// The earliest first.
pub fn timeline(text: &str) -> Result<Vec<Moment>, Refusal> {
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let read = |(number, line)| {
        moment(line).map_err(|why| {
            Refusal::invalid("bad_timeline", format!("line {number} of the timeline: {why}"))
                .hint("A line reads like `2026-03-01 The cable failed. [claim 4] [evidence 9]`.")
        })
    };
    let mut moments = lines.map(read).collect::<Result<Vec<_>, _>>()?;
    if moments.len() > MOST_MOMENTS {
        return Err(Refusal::invalid(
            "too_many",
            format!("a timeline has at most {MOST_MOMENTS} lines"),
        ));
    }
    moments.sort_by_key(|moment| moment.at);
    Ok(moments)
}

fn moment(line: &str) -> Result<Moment, String> {
    let (date, mut text) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let at = Time::typed(date.trim_end_matches(':')).map_err(|refusal| refusal.message)?;
    let mut claims = Vec::new();
    let mut evidence = Vec::new();
    while let Some((before, citation)) =
        text.trim_end().strip_suffix(']').and_then(|rest| rest.rsplit_once('['))
    {
        match citation.to_lowercase().split_once(' ') {
            Some(("claim", number)) => claims.insert(0, number.trim().parse()?),
            Some(("evidence", number)) => evidence.insert(0, number.trim().parse()?),
            _ => break,
        }
        text = before;
    }
    if text.trim().is_empty() {
        Err("it does not say what happened".into())
    } else {
        Ok(Moment { at, text: text.trim().into(), claims, evidence })
    }
}
