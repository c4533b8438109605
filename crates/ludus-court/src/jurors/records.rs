//! A juror's record. It would tell who has sat, so only they, Auditors and the operator see it.

use ludus_kernel::people::Person;
use ludus_kernel::{Actor, Context, Operation, Result, Spec};
use ludus_rules::ids::UserId;
use ludus_rules::wording::count;
use ludus_rules::{Amount, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An Auditor sees a juror's number of ballots rounded down to a multiple of this.
const BALLOT_STEP: u32 = 10;

/// Show your record as a juror, and your pay
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowJuror {}

/// As an Auditor or the operator, list every juror's record
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListJurors {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct JurorView {
    pub juror: Person,
    /// Those in disputes that had ended by the last review.
    pub ballots: u32,
    /// Null until a review has covered a ballot of theirs.
    pub reliability: Option<Estimate>,
    /// The same for all of a bloc's members.
    pub bloc: Option<u32>,
    pub reviewed_at: Option<Time>,
    pub lumens_paid: Amount,
    /// What waits for a batch. It follows each dispute, and so is shown only to the juror.
    pub lumens_owed: Option<Amount>,
}

/// The share of ballots that were probably right, with a 90% interval.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{:.0}% ({:.0} to {:.0})",
            100.0 * self.value,
            100.0 * self.low,
            100.0 * self.high
        )
    }
}

impl JurorView {
    fn of(cx: &Context, user: UserId) -> Result<Self> {
        let record = cx.tx.juror_record(user)?;
        let dues = cx.tx.jury_dues_of(user)?;
        let sum =
            |paid: bool| dues.iter().filter(|due| due.paid == paid).map(|due| due.lumens).sum();
        let record = record.as_ref();
        Ok(Self {
            juror: Person::load(cx, user)?,
            ballots: record.map_or(0, |record| record.ballots),
            reliability: record.map(|record| Estimate {
                value: record.reliability,
                low: record.low,
                high: record.high,
            }),
            bloc: record.and_then(|record| record.bloc),
            reviewed_at: record.map(|record| record.reviewed_ts),
            lumens_paid: sum(true),
            lumens_owed: (cx.actor.member() == Some(user)).then(|| sum(false)),
        })
    }

    /// Rounds a record for an Auditor, who could otherwise learn a jury by comparing the records before and after its dispute.
    fn coarse(self) -> Self {
        let tenths = |share: f64| (share * 10.0).round() / 10.0;
        let reliability = self.reliability.map(|Estimate { value, low, high }| Estimate {
            value: tenths(value),
            low: tenths(low),
            high: tenths(high),
        });
        Self { ballots: self.ballots / BALLOT_STEP * BALLOT_STEP, reliability, ..self }
    }

    /// The record in sentences that are addressed to the juror.
    pub fn in_words(&self) -> Vec<String> {
        let record = match &self.reliability {
            Some(estimate) => format!(
                "On {}, your estimated reliability is {estimate}. \
                 It is compared with other jurors' ballots, and changes neither your vote's weight nor your pay.",
                count(self.ballots, "ballot")
            ),
            None => "No ballot of yours has been reviewed yet.".into(),
        };
        let pay = format!(
            "You have been paid {} Justice Lumens, and {} wait for a batch.",
            self.lumens_paid,
            self.lumens_owed.unwrap_or_default()
        );
        let mut sentences = vec![record, pay];
        if self.bloc.is_some() {
            let bloc = "You are counted in a voting bloc, which shares a limited number of each jury's seats.";
            sentences.push(bloc.into());
        }
        sentences
    }
}

impl Operation for ShowJuror {
    type Output = JurorView;
    const SPEC: Spec = Spec::query("show_juror", "/me/juror");

    fn run(&self, cx: &Context) -> Result<JurorView> {
        JurorView::of(cx, cx.member()?)
    }
}

impl Operation for ListJurors {
    type Output = Vec<JurorView>;
    const SPEC: Spec = Spec::query("list_jurors", "/jurors")
        .denial("only Auditors and the operator see other jurors' records");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let mut views = Vec::new();
        for record in cx.tx.juror_records()? {
            if cx.actor == Actor::Operator {
                views.push(JurorView::of(cx, record.user_id)?);
            } else if record.ballots >= BALLOT_STEP {
                views.push(JurorView::of(cx, record.user_id)?.coarse());
            }
        }
        // Those who are most surely unreliable come first.
        views.sort_by_key(|view| {
            view.reliability.as_ref().map(|estimate| (1000.0 * estimate.high) as u32)
        });
        Ok(views)
    }
}
