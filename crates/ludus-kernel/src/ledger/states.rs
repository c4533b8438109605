//! What the ledger keeps of a record, for `verify` to compare with its table. These spellings are
//! part of the storage format.

use ludus_ledger::audit::Records;
use ludus_ledger::fields;
use ludus_rules::Time;
use ludus_rules::collegia::Collegium;
use ludus_rules::contests::{Arena, Award, Quest};
use ludus_rules::court::Strike;
use ludus_rules::offices::Act;
use ludus_rules::rewards::Transfer;
use ludus_store::act_reviews::{ActReview, ReviewSeat};
use ludus_store::acts::{Answer, Signature};
use ludus_store::citations::Citation;
use ludus_store::endorsements::Endorsement;
use ludus_store::stellar::PeerReview;
use serde_json::json;

use crate::{Context, Record, Result};

pub trait Stated {
    const KIND: &'static str;
    /// The record's number, and its state in one string that leaves out free text.
    fn state(&self) -> (i64, String);
}

impl Record {
    /// Points to `thing`, and says what it holds from now on.
    pub fn stating<T: Stated>(self, thing: &T) -> Self {
        let (id, state) = thing.state();
        self.evidence(T::KIND, id).hide(fields::STATE, state)
    }
}

pub fn enter_all(cx: &Context, records: &mut Records) -> Result<()> {
    fn enter<T: Stated>(records: &mut Records, things: Vec<T>) {
        things
            .iter()
            .map(T::state)
            .for_each(|(id, state)| records.set(format_args!("{}:{id}", T::KIND), state));
    }
    enter(records, cx.tx.all_strikes()?);
    enter(records, cx.tx.all_peer_reviews()?);
    enter(records, cx.tx.all_transfers()?);
    enter(records, cx.tx.collegia()?);
    enter(records, cx.tx.arenas(i64::MAX, u32::MAX)?);
    enter(records, cx.tx.quests(i64::MAX, u32::MAX)?);
    enter(records, cx.tx.all_awards()?);
    enter(records, cx.tx.acts(None, None, i64::MAX, u32::MAX)?);
    enter(records, cx.tx.all_signatures()?);
    enter(records, cx.tx.citations_of_all_acts()?);
    enter(records, cx.tx.all_answers()?);
    enter(records, cx.tx.all_act_reviews()?);
    enter(records, cx.tx.review_seats_of(None)?);
    enter(records, cx.tx.all_endorsements()?);
    enter(records, cx.tx.claims_after(Default::default(), u32::MAX)?);
    enter(records, cx.tx.all_stances()?);
    enter(records, cx.tx.all_notes()?);
    enter(records, cx.tx.edits(None, None, i64::MAX, u32::MAX)?);
    enter(records, cx.tx.all_trials()?);
    Ok(())
}

fn when(label: &str, time: Option<Time>) -> String {
    time.map(|time| format!(", {label} {time}")).unwrap_or_default()
}

impl Stated for Strike {
    const KIND: &'static str = "strike";

    fn state(&self) -> (i64, String) {
        let Self { severity, user_id, reason_code, evidence, expires_ts, .. } = self;
        let annulled = when("annulled", self.annulled_ts);
        (
            self.id,
            format!(
                "{severity} on person {user_id} for {reason_code} in {evidence} until {expires_ts}{annulled}"
            ),
        )
    }
}

impl Stated for PeerReview {
    const KIND: &'static str = "review";

    fn state(&self) -> (i64, String) {
        (
            self.id,
            format!("by person {} of contribution {}", self.reviewer_id, self.contribution_id),
        )
    }
}

impl Stated for Transfer {
    const KIND: &'static str = "transfer";

    fn state(&self) -> (i64, String) {
        let Self { sender_id, recipient_id, sent_ts, .. } = self;
        let lumens = self.lumens.value();
        let recalled = self.recalled.value();
        (
            self.id,
            format!(
                "{lumens} from person {sender_id} to person {recipient_id} at {sent_ts}, {recalled} recalled"
            ),
        )
    }
}

impl Stated for Collegium {
    const KIND: &'static str = "collegium";

    fn state(&self) -> (i64, String) {
        let log = if self.public_log { "public" } else { "private" };
        (
            self.id.0,
            format!("{} with a {log} log{}", self.name, when("dissolved", self.dissolved_ts)),
        )
    }
}

impl Stated for Arena {
    const KIND: &'static str = "arena";

    fn state(&self) -> (i64, String) {
        let Self { name, starts_ts, ends_ts, .. } = self;
        let kind = if self.ranked { "ranked" } else { "open" };
        let repositories = json!(self.repositories_json);
        let prizes = json!(self.prizes_json);
        let steps = [
            when("closed", self.closed_ts),
            when("final", self.final_ts),
            when("cancelled", self.cancelled_ts),
        ]
        .concat();
        (
            self.id.0,
            format!(
                "{name}, {kind}, from {starts_ts} until {ends_ts} in {repositories} for {prizes}{steps}"
            ),
        )
    }
}

impl Stated for Quest {
    const KIND: &'static str = "quest";

    fn state(&self) -> (i64, String) {
        let Self { setter_id, target, goal, places, deadline_ts, .. } = self;
        let repository = json!(self.community_id);
        let lumens = self.lumens.value();
        let ended = when("ended", self.ended_ts);
        (
            self.id.0,
            format!(
                "by person {setter_id}: {target} {goal} in {repository} until {deadline_ts}, {places} times {lumens}{ended}"
            ),
        )
    }
}

impl Stated for Award {
    const KIND: &'static str = "award";

    fn state(&self) -> (i64, String) {
        let Self { user_id, contest, status, held_until_ts, .. } = self;
        (
            self.id.0,
            format!(
                "{} for person {user_id} in {contest}, from {held_until_ts}: {status}",
                self.lumens.value()
            ),
        )
    }
}

impl Stated for Act {
    const KIND: &'static str = "act";

    fn state(&self) -> (i64, String) {
        let Self { kind, status, .. } = self;
        let parties =
            json!((self.domain_id, self.actor_id, self.subject_id, self.grant_id, self.strike_id));
        let terms = json!((&self.details_json, &self.slots_json, self.deadline_ts));
        (
            self.id.0,
            format!(
                "{kind} of {parties} on terms {}: {status}{}{}",
                ludus_ledger::sha256(terms.to_string()),
                when("enacted", self.enacted_ts),
                when("until", self.until_ts)
            ),
        )
    }
}

impl Stated for Signature {
    const KIND: &'static str = "signature";

    fn state(&self) -> (i64, String) {
        (self.id, format!("by person {} on act {}", self.user_id, self.act_id))
    }
}

impl Stated for Citation {
    const KIND: &'static str = "citation";

    fn state(&self) -> (i64, String) {
        (self.id, format!("of text {} in act {}", self.text_id, json!(self.act_id)))
    }
}

impl Stated for Answer {
    const KIND: &'static str = "act_answer";

    fn state(&self) -> (i64, String) {
        let way = if self.by_link { "by link" } else { "by its subject" };
        (self.id, format!("to act {} {way} at {}", self.act_id, self.at_ts))
    }
}

impl Stated for ActReview {
    const KIND: &'static str = "act_review";

    fn state(&self) -> (i64, String) {
        (
            self.id,
            format!(
                "{} of act {} by {}: {}{}",
                self.kind,
                self.act_id,
                self.deadline_ts,
                json!(self.outcome),
                when("decided", self.decided_ts)
            ),
        )
    }
}

impl Stated for ReviewSeat {
    const KIND: &'static str = "review_seat";

    fn state(&self) -> (i64, String) {
        (
            self.id,
            format!("person {} in review {}: {}", self.user_id, self.review_id, json!(self.vote)),
        )
    }
}

impl Stated for Endorsement {
    const KIND: &'static str = "endorsement";

    fn state(&self) -> (i64, String) {
        let Self { user_id, endorser_id, domain_id, given_ts, .. } = self;
        (
            self.id,
            format!(
                "of person {user_id} by person {endorser_id} of cluster {} in domain {domain_id} at {given_ts}{}",
                json!(self.cluster_id),
                when("withdrawn", self.withdrawn_ts)
            ),
        )
    }
}
