//! Draws that are published as they are made.

use ludus_ledger::{DrawRecord, PANEL_DRAWN, SEAT_REFILLED, fields, sha256};
use ludus_rules::ids::UserId;
use ludus_rules::panel::{NamedDraw, NamedPool, Terms};
use ludus_store::draws::StoredDraw;

use crate::{Actor, Context, Record, Result};

/// A panel that is to be drawn.
pub struct Convening {
    /// What it is for, such as `act_review:3`. A matter is drawn for only once.
    pub matter: String,
    pub terms: Terms,
    /// How many people the matter has seated without a draw on record, as the first release did.
    pub seated_before: u32,
    /// Those who are free to sit, with the best suited first. See [`Ties::free_among`](super::Ties::free_among).
    pub ranks: Vec<Vec<UserId>>,
}

/// Those whom a draw has given seats.
pub struct Seated {
    /// The ledger entry that seats each of them must have this as its fact `draw`, or `verify` objects.
    pub draw: i64,
    pub people: Vec<UserId>,
}

/// Freezes the pool and fills the seats. Without a quorum it draws nobody, and can be tried again later.
pub fn convene(cx: &Context, convening: Convening) -> Result<Option<Seated>> {
    let Convening { matter, terms, seated_before, ranks } = convening;
    let pool = ranks.concat();
    if !terms.has_quorum(pool.len()) {
        return Ok(None);
    }
    let mut stored = StoredDraw {
        id: 0,
        matter,
        seed: cx.random_hex(32),
        name_key: cx.random_hex(32),
        terms_json: terms,
        seated_before,
        ranks_json: ranks,
        picks_json: Vec::new(),
    };
    let drawn = resume(&stored).fill(terms.seats, &pool);
    stored.picks_json = drawn.iter().map(|one| one.pick.clone()).collect();
    let draw = cx.tx.create_draw(&stored)?;

    let record = draw_record(&stored);
    let entry = Record::new(PANEL_DRAWN)
        .evidence("draw", draw)
        .fact("matter", record.matter)
        .fact("seed", record.seed)
        .fact("name_key_sha256", record.name_key_sha256)
        .fact("terms", record.terms)
        .fact("seated_before", record.seated_before)
        .hide_json(fields::POOL, record.ranks)
        .hide_json(fields::PICKS, record.picks);
    cx.acting_as(Actor::System).record(entry)?;
    Ok(Some(Seated { draw, people: drawn.iter().filter_map(|one| one.person).collect() }))
}

/// What came of offering a vacated seat to the next in turn.
pub struct Refill {
    /// None if the pool has nobody left, or the panel's terms leave the seat empty.
    pub seated: Option<Seated>,
    /// Those who are passed over for the first time. Tell them, since only they can know if it was without cause.
    pub passed_over: Vec<UserId>,
}

/// Gives `seat` to the next in the frozen pool who is still among the `able`.
pub fn refill(cx: &Context, mut stored: StoredDraw, seat: u32, able: &[UserId]) -> Result<Refill> {
    let times_picked = stored.picks_json.iter().filter(|pick| pick.seat == seat).count();
    if !stored.terms_json.refills.allow(times_picked.saturating_sub(1)) {
        return Ok(Refill { seated: None, passed_over: Vec::new() });
    }
    let drawn = resume(&stored).pick(seat, able);
    let passed_over = drawn.newly_passed_over(&stored.picks_json);
    let entry = Record::new(SEAT_REFILLED)
        .evidence("draw", stored.id)
        .hide_json(fields::PICKS, [&drawn.pick]);
    cx.acting_as(Actor::System).record(entry)?;
    stored.picks_json.push(drawn.pick);
    cx.tx.save_draw(&stored)?;
    let seated = drawn.person.map(|person| Seated { draw: stored.id, people: vec![person] });
    Ok(Refill { seated, passed_over })
}

/// The draw as the ledger has it, with tickets in place of people.
pub fn draw_record(stored: &StoredDraw) -> DrawRecord {
    DrawRecord {
        matter: stored.matter.clone(),
        seed: stored.seed.clone(),
        name_key_sha256: sha256(&stored.name_key),
        terms: stored.terms_json,
        seated_before: stored.seated_before,
        ranks: pool(stored).anonymous().ranks,
        picks: stored.picks_json.clone(),
    }
}

fn pool(stored: &StoredDraw) -> NamedPool<'_> {
    NamedPool { name_key: &stored.name_key, ranks: &stored.ranks_json, ..NamedPool::default() }
}

fn resume(stored: &StoredDraw) -> NamedDraw {
    let mut draw = NamedDraw::new(&stored.seed, pool(stored));
    draw.resume(&stored.picks_json);
    draw
}
