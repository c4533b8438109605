//! Synthetic tables for the domain `town`, in which `p0` to `p39` form four camps, by their number modulo 4.

use std::ops::Range;

use ludus_rules::{Duration, Time};

pub(crate) const HEADER: &str = "id,person,kind,at,community,thread,target,value,text\n";

pub(crate) fn poll(people: Range<usize>, at: Time) -> String {
    let vote = |person: usize, statement: usize| {
        format!(
            "v{person}-{statement},p{person},vote,{at},town,,s{statement},{},\n",
            if person % 4 == statement % 4 { 1 } else { -1 }
        )
    };
    people.flat_map(|person| (0..16).map(move |statement| vote(person, statement))).collect()
}

/// A civil comment from each, every ten days of `days` before `now`.
pub(crate) fn comments(people: Range<usize>, now: Time, days: i64) -> String {
    let comment = |person: usize, at: Time| {
        format!("c{person}-{at},p{person},comment,{at},town,t{person}-{at},,,Thank you.\n")
    };
    people
        .flat_map(|person| {
            (0..=days).step_by(10).map(move |ago| comment(person, now - Duration::days(ago)))
        })
        .collect()
}

/// A whole table, in which `person` says 95% and is right as often, while `p39` has no idea.
pub(crate) fn forecasts(person: &str, now: Time) -> String {
    let rows = (0..60).map(|day| {
        format!(
            "{person},town,q{day},0.95,{at},{outcome}\np39,town,q{day},0.5,{at},{outcome}\n",
            at = now - Duration::days(day),
            outcome = u8::from(day % 20 > 0)
        )
    });
    format!("person,domain,claim,probability,at,outcome\n{}", rows.collect::<String>())
}
