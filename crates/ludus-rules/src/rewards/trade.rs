//! Who may send lumens to whom.

use serde::{Deserialize, Serialize};

use crate::ids::{QuestId, UserId};
use crate::people::Tier;
use crate::{Amount, Refusal, Time};

const LARGEST: f64 = 1e9;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    pub id: i64,
    pub sender_id: UserId,
    pub recipient_id: UserId,
    pub lumens: Amount,
    /// The part that was taken back for a penalty.
    pub recalled: Amount,
    pub note: Option<String>,
    pub sent_ts: Time,
}

/// It is refused and never rounded, since someone means to pay exactly this.
pub fn typed_lumens(number: f64) -> Result<Amount, Refusal> {
    let amount = Amount::floor(number.clamp(0.0, LARGEST));
    if amount.is_zero() || (amount.value() - number).abs() > 1e-7 {
        return Err(Refusal::invalid(
            "bad_amount",
            format!("`{number}` is not an amount of lumens"),
        )
        .hint("Give a number from 0.01 to a billion, with at most two decimals."));
    }
    Ok(amount)
}

pub struct Sending {
    pub sender: UserId,
    pub recipient: UserId,
    pub recipient_tier: Tier,
    pub lumens: Amount,
    pub balance: Amount,
    /// The sender is accused in a dispute that is not over.
    pub accused: bool,
    /// A quest of the recipient's that the sender has won lately.
    pub won_quest: Option<QuestId>,
}

pub fn may_send(sending: &Sending) -> Result<(), Refusal> {
    if sending.sender == sending.recipient {
        return Err(Refusal::invalid("send_to_self", "you cannot send lumens to yourself"));
    }
    if !sending.recipient_tier.may_receive_lumens() {
        return Err(Refusal::conflict(
            "recipient_not_proven",
            "lumens can be sent only to a member who is Proven",
        ));
    }
    if sending.accused {
        return Err(Refusal::conflict(
            "party_to_open_dispute",
            "your lumens stay with you until the dispute against you has ended",
        ));
    }
    if let Some(quest) = sending.won_quest {
        let message =
            format!("you have won their quest {quest}, and nobody may profit from their own quest");
        return Err(Refusal::conflict("own_quest", message));
    }
    if sending.lumens > sending.balance {
        let message =
            format!("you have {} lumens, which is less than {}", sending.balance, sending.lumens);
        return Err(Refusal::conflict("insufficient_funds", message));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_exact_or_refused() {
        assert_eq!([0.01, 0.29, 12.0].map(|number| typed_lumens(number).unwrap().0), [1, 29, 1200]);
        for number in [0.0, -1.0, 1.005, 0.001, 1e300, f64::NAN, f64::INFINITY] {
            assert!(typed_lumens(number).is_err(), "{number}");
        }
    }
}
