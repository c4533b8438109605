//! The tables' side of the draws for reviews and trials: each stored draw, with those who really sit by it.

use std::collections::HashMap;

use ludus_kernel::{Context, Result, panels};
use ludus_ledger::audit::Records;
use ludus_rules::claims::Step;
use ludus_rules::ids::UserId;
use ludus_rules::panel::Ticket;

pub(super) fn records(cx: &Context) -> Result<Records> {
    let mut seated = seated_by_matter(cx)?;
    let mut records = Records::default();
    for draw in cx.tx.all_draws()? {
        let people = seated.remove(&draw.matter).unwrap_or_default();
        let by_this_draw = people.into_iter().skip(draw.seated_before as usize);
        let tickets: Vec<_> =
            by_this_draw.map(|person| Ticket::of(&draw.name_key, person)).collect();
        records.draw(draw.id, &panels::draw_record(&draw), &tickets);
    }
    Ok(records)
}

/// Who has been seated on each review and on each step of a trial, in order.
fn seated_by_matter(cx: &Context) -> Result<HashMap<String, Vec<UserId>>> {
    let mut by_review = HashMap::<i64, Vec<UserId>>::new();
    for seat in cx.tx.review_seats_of(None)? {
        by_review.entry(seat.review_id).or_default().push(seat.user_id);
    }
    let mut seated = HashMap::new();
    for review in cx.tx.all_act_reviews()? {
        seated.insert(review.matter(), by_review.remove(&review.id).unwrap_or_default());
    }
    for trial in cx.tx.all_trials()? {
        for &step in Step::ALL {
            seated.insert(trial.matter(step), trial.called_to(step));
        }
    }
    Ok(seated)
}
