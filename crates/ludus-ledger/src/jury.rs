//! A panel without its names, and the promise that a juror gets for a ballot.

use ludus_rules::court::{Pick, SeatState, Ticket, Verdict};
use ludus_rules::ids::DisputeId;
use serde::{Deserialize, Serialize};

use crate::log::{LogKey, open_note};
use crate::{Checked, Receipt, fields};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PanelRecord {
    /// In the order made.
    pub picks: Vec<Pick>,
    pub holders: Vec<Holder>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Holder {
    pub seat: u32,
    pub replacement: bool,
    pub ticket: Ticket,
    pub state: SeatState,
    pub verdict: Option<Verdict>,
}

impl PanelRecord {
    pub(crate) fn check_ballots(&self) -> Checked<()> {
        match self
            .holders
            .iter()
            .find(|holder| (holder.state == SeatState::Voted) != holder.verdict.is_some())
        {
            Some(holder) if holder.verdict.is_none() => {
                Err(format!("the ballot of seat {} is gone", holder.seat))
            }
            Some(holder) => {
                Err(format!("seat {} has a ballot that its juror did not cast", holder.seat))
            }
            None => Ok(()),
        }
    }
}

/// Signed with the ledger's key when a ballot is cast, since the ledger cannot show it until the vote closes.
pub struct BallotSeal<'a> {
    pub dispute: DisputeId,
    pub ticket: &'a Ticket,
    pub verdict: Verdict,
}

impl BallotSeal<'_> {
    fn text(&self) -> String {
        format!(
            "ludus-ballot\ndispute {}\nticket {}\nverdict {}\n",
            self.dispute, self.ticket, self.verdict
        )
    }

    pub fn sign(&self, key: &LogKey) -> Checked<String> {
        key.sign(self.text().as_bytes())
    }

    pub fn is_sealed_by(&self, key: &str, seal: &str) -> bool {
        open_note(key, seal).is_ok_and(|text| text == self.text())
    }

    /// Whether `receipt`, for the close of a vote, counts this ballot.
    pub fn confirm(&self, receipt: &Receipt) -> Checked<()> {
        let (_, leaf) = receipt.check()?;
        if leaf.reason_code != "vote_closed" || leaf.about("dispute") != Some(self.dispute.0) {
            return Err("the receipt is for something else".into());
        }
        let panel: PanelRecord = receipt.entry.parsed(fields::PANEL)?;
        match panel
            .holders
            .iter()
            .find(|holder| holder.ticket == *self.ticket)
            .and_then(|holder| holder.verdict)
        {
            Some(counted) if counted == self.verdict => Ok(()),
            Some(counted) => {
                Err(format!("you voted {}, and the ledger counts it as {counted}", self.verdict))
            }
            None => Err("the ledger counts no ballot of yours".into()),
        }
    }
}
