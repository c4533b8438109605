//! What every appeal goes through, whether it is against a verdict, an act, a flag or a label.
//!
//! A feature first checks the person's [`Right`](ludus_rules::appeal::Right). It then makes an [`Appeal`], stores it, and
//! either draws a panel or calls the hearers. At each deadline it calls [`end_overdue`], so that no appeal waits for ever.

use std::collections::BTreeSet;

use ludus_rules::Time;
use ludus_rules::appeal::{Hearers, Procedure, Silence};
use ludus_rules::grants::GrantKind;
use ludus_rules::ids::{DomainId, UserId};
use ludus_rules::offices::Position;

use crate::notices::About;
use crate::{Actor, Context, Record, Result};

/// An appeal that is being made.
pub struct Appeal {
    pub procedure: Procedure,
    pub statement: String,
    pub deadline: Time,
}

impl Appeal {
    /// Checks the statement, and starts the time in which the appeal must be heard.
    pub fn new(cx: &Context, procedure: Procedure, statement: &str) -> Result<Self> {
        let statement = cx.text(statement, "statement")?;
        Ok(Self { procedure, statement, deadline: procedure.deadline(cx.now) })
    }

    /// Its entry for the ledger, to which the feature adds what the appeal is against.
    pub fn entry(&self, reason_code: &'static str) -> Record {
        Record::new(reason_code).hide("statement", &self.statement)
    }
}

/// The notice that asks for an appeal to be heard.
pub struct Call<'a> {
    pub about: About<'a>,
    pub subject: String,
    /// Those whom the decision is against. They are not asked, even if they hold the office.
    pub parties: &'a [UserId],
    pub deadline: Time,
}

/// Tells everyone who can answer an appeal by when they must, and what follows if nobody does.
pub fn call_hearers(cx: &Context, procedure: Procedure, call: &Call) -> Result<()> {
    let hearers = match procedure.hearers {
        // Each member of a panel is told on being seated.
        Hearers::Panel => return Ok(()),
        Hearers::Masters => cx.tx.masters()?,
        Hearers::Auditors(domain) => auditors(cx, domain)?,
    };
    let body = format!(
        "Unless an auditor acts by {}, {}.",
        call.deadline.minute(),
        procedure.silence.in_words()
    );
    for hearer in hearers.into_iter().filter(|hearer| !call.parties.contains(hearer)) {
        cx.send(Some(hearer), call.about, &call.subject, &body)?;
    }
    cx.send(None, call.about, &call.subject, &body)
}

/// The Auditors of the whole community, and those of `domain`.
fn auditors(cx: &Context, domain: DomainId) -> Result<Vec<UserId>> {
    let mut auditors = BTreeSet::new();
    for grant in cx.tx.grants_in_scope(GrantKind::Auditor, "")? {
        if grant.holds_at(cx.now) {
            auditors.insert(grant.user_id);
        }
    }
    for grant in cx.tx.positions_held(cx.now)? {
        if grant.scoped::<Position>().is_some_and(|(held, place)| held.audits() && place == domain)
        {
            auditors.insert(grant.user_id);
        }
    }
    Ok(auditors.into_iter().collect())
}

/// An appeal that nobody has decided yet.
pub struct Waiting<A> {
    pub appeal: A,
    pub deadline: Time,
    pub silence: Silence,
}

/// A decision against which appeals may be waiting. Each feature keeps those in its own tables.
pub trait Appealed {
    type Appeal;

    fn waiting(&self, cx: &Context) -> Result<Vec<Waiting<Self::Appeal>>>;

    /// Ends an appeal as `silence` says, and tells the appellant. It must then no longer be waiting.
    fn end_unheard(&self, cx: &Context, appeal: Self::Appeal, silence: Silence) -> Result<()>;
}

/// Ends each appeal whose time has run out, and returns the deadlines of those that still wait.
pub fn end_overdue(cx: &Context, decision: &impl Appealed) -> Result<Vec<Time>> {
    let cx = &cx.acting_as(Actor::System);
    loop {
        // The list is read anew each time, because the end of one appeal can end others.
        let waiting = decision.waiting(cx)?;
        let deadlines = waiting.iter().map(|one| one.deadline).collect();
        match waiting.into_iter().min_by_key(|one| one.deadline) {
            Some(first) if first.deadline <= cx.now => {
                decision.end_unheard(cx, first.appeal, first.silence)?;
            }
            _ => return Ok(deadlines),
        }
    }
}
